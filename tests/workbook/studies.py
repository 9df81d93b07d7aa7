"""A small study with every kind of column of format 2, as plain rows."""

from tests.workbook.books import market_from_rates


def with_columns(tables, sheet, **columns):
    """Append columns: with_columns(tables, "Sites", Running_cost=[1, None, 3])."""
    rows = tables[sheet]
    for heading, cells in columns.items():
        width = max(map(len, rows))
        for row, cell in zip(rows, [heading.replace("_", " "), *cells], strict=True):
            row.extend([*[None] * (width - len(row)), cell])
    return tables


def with_settings(tables, **settings):
    """Set settings by name, in their own row or in a new last one."""
    rows = {row[0]: row[1] for row in tables["Settings"]}
    rows |= {name.replace("_", " "): value for name, value in settings.items()}
    tables["Settings"] = [list(row) for row in rows.items()]
    return tables


def marked(tables):
    """With the mark of format 2."""
    return {"Start here": [["Template format 2"]], **tables}


def study():
    """Sites has columns G to L, Existing DCs F to K and Scenarios E for format 2."""
    tables = with_settings(market_from_rates(), Years=8, Discount_rate=0.08)
    with_settings(tables, Customer_choice="shared", Halving_distance=150)
    tables["Existing DCs"][1][2] = None
    with_columns(
        tables,
        "Sites",
        Leader_running_cost=[100, 110, 120],
        Follower_running_cost=[130, None, 140],
        Handling_cost_per_unit=[1.5, None, 2],
        Capacity=[60, "no limit", 45],
        Appeal=[1.25, None, 2],
        **{"Either-or group": ["West", "East", None]},
    )
    with_columns(
        tables,
        "Existing DCs",
        Running_cost=[200, 210],
        Decision=["may close", None],
        Closing_cost=[-500, None],
        Handling_cost_per_unit=[3, 4],
        Capacity=[50, 70],
        Appeal=[None, 0.5],
    )
    tables["Scenarios"].append(["Slump", None, None, None])
    return with_columns(
        tables, "Scenarios", Likelihood=[None, None, 0.3], Demand_factor=[None, None, 0.7]
    )
