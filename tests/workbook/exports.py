"""A market of real French towns, to be spoilt in the ways that exports are."""

import numpy as np
import pandas as pd
import pytest

from cfl_excel import InputError, read_frames
from cfl_excel.model.geography import Geography

DCS = {
    "Lyon DC": (45.76, 4.84),
    "Nantes DC": (47.22, -1.55),
    "Lille DC": (50.63, 3.06),
    "Home": (48.86, 2.35),
    "Rival": (43.60, 1.44),
}
CUSTOMERS = {
    "Brest": (48.39, -4.49),
    "Dijon": (47.32, 5.04),
    "Bordeaux": (44.84, -0.58),
    "Marseille": (43.30, 5.37),
    "Strasbourg": (48.58, 7.75),
    "Rouen": (49.44, 1.10),
    "Limoges": (45.83, 1.26),
    "Nice": (43.70, 7.27),
}
DEMANDS = [410, 265, 193, 870, 333, 507, 121, 719]


def france(*, placed=True, **settings):
    values = {
        "Distance unit": "km",
        "Leader budget": 9000,
        "Leader margin per unit": 90,
        "Leader transport cost per unit distance": 0.1,
    } | {name.replace("_", " "): value for name, value in settings.items()}
    tables = {
        "Sites": [["Site", "Leader setup cost"], *zip(DCS, (4200, 4700, 3900), strict=False)],
        "Existing DCs": [["DC", "Owner"], ["Home", "Leader"], ["Rival", "Follower"]],
        "Customers": [["Customer", "Demand"], *zip(CUSTOMERS, DEMANDS, strict=True)],
    }
    points = {"Site": ("Latitude", "Longitude"), **DCS, **CUSTOMERS}
    for name, rows in tables.items():
        tables[name] = [
            [*row, *(points.get(row[0], points["Site"]) if placed else ())] for row in rows
        ]
    return {"Settings": [["Setting", "Value"], *map(list, values.items())], **tables}


def roads(detour=1.25):
    """DCs by customers, in km."""
    dcs, customers = (np.array(list(places.values()))[:, ::-1] for places in (DCS, CUSTOMERS))
    return np.round(Geography(True, dcs, customers).distances() * detour)


def as_matrix(figures, corner="Customer"):
    rows = zip(CUSTOMERS, np.array(figures, dtype=object).T.tolist(), strict=True)
    return [[corner, *DCS], *([name, *row] for name, row in rows)]


def as_pairs(figures):
    pairs = [
        [dc, customer, figures[row][column]]
        for row, dc in enumerate(DCS)
        for column, customer in enumerate(CUSTOMERS)
    ]
    return [["From", "To", "Distance"], *pairs]


def with_column(rows, heading, cells, rest=None):
    """The rows with one more column, which starts with these cells."""
    column = [heading, *cells, *[rest] * len(rows)]
    return [[*row, cell] for row, cell in zip(rows, column, strict=False)]


def read_tables(tables, **options):
    frames = {
        name: pd.DataFrame(rows[1:], columns=rows[0], dtype=object) for name, rows in tables.items()
    }
    return read_frames(frames, **options)


def only_warning(tables):
    warnings = read_tables(tables).warnings
    assert len(warnings) == 1, warnings
    return warnings[0]


def only_error(tables):
    with pytest.raises(InputError) as raised:
        read_tables(tables)
    assert len(raised.value.faults) == 1, str(raised.value)
    return str(raised.value.faults[0])
