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


def marked(tables, version=2):
    """With the mark of a format."""
    return {"Start here": [[f"Template format {version}"]], **tables}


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


def study_over_years():
    """The study with all that format 3 adds. Customers has columns F to J for it."""
    tables = with_settings(
        study(),
        Demand_growth="3%",
        Leader_build_years=1,
        Follower_build_years=2,
        Tax_rate=0.25,
        Asset_life=20,
        Follower_open_sites="le mans",
        Follower_max_delivery_distance="no limit",
        Service_level="80%",
        Service_distance=400,
        Margin_factor=0.9,
        Minimum_charged_distance=15,
        Setup_cost_factor=1.1,
        Running_cost_factor=1.2,
        Missing_distances="from the map",
        Show_money_in="thousands",
    )
    tables["Phases"] = [["Year", "Leader budget", "Follower budget"], [5, 900, None], [3, 0, 700]]
    tables["Distances"] = [["From", "To", "Distance"], ["Home", "Brest", 590], ["Lyon", 101, "n/a"]]
    return with_columns(
        tables,
        "Customers",
        Growth=[-0.025, None, "12%", None],
        Leader_margin_per_unit=[95, None, None, 85],
        Follower_margin_per_unit=[None, 80, None, None],
        Sales_today=[4, 20, None, 0],
        Region=["South", "West", None, "West"],
    )
