"""A small market as plain rows, and ways to save, spoil and compare it."""

import zipfile

import numpy as np
import openpyxl
import pytest

from cfl_excel.model.errors import InputError
from cfl_excel.workbook.reader import read_workbook
from tests.workbook.quick_saving import is_plain, save_plain


def market():
    return {
        "Settings": [
            ["Setting", "Value"],
            ["Leader name", "Acme"],
            ["Leader budget", 5000],
            ["Follower budget", 2400.5],
            ["Customer choice", "nearest"],
        ],
        "Sites": [
            [
                "Site",
                "Leader setup cost",
                "Follower setup cost",
                "Decision",
                "Latitude",
                "Longitude",
            ],
            ["Lyon", 1234.5, 1500, None, 45.76, 4.84],
            ["Orléans", 1200, "n/a", "open", 47.9, 1.91],
            ["Le Mans", 2100, 1800, None, 48.01, 0.2],
        ],
        "Existing DCs": [
            ["DC", "Owner", "Max customers", "Latitude", "Longitude"],
            ["Home", "Leader", 3, 48.86, 2.35],
            ["Rival", "Follower", None, 43.3, 5.37],
        ],
        "Customers": [
            ["Customer", "Loyal to", "Demand", "Latitude", "Longitude"],
            ["Lyon", None, 10, 45.76, 4.84],
            ["Brest", "Leader", 20, 48.39, -4.49],
            ["Dijon", None, 35, 47.32, 5.04],
            [101, None, 40, 44.84, -0.58],
        ],
        "Leader profit": [
            ["Customer", "Lyon", "Orléans", "Le Mans", "Home"],
            ["Lyon", 2500, 800, None, 410],
            ["Brest", -300, 950.25, 1100, 520],
            ["Dijon", 1700, 1300, 640, 930],
            [101, 120, None, 770, 60],
        ],
        "Follower profit": [
            ["Customer", "Lyon", "Le Mans", "Rival"],
            ["Lyon", 2300, 90, 1010],
            ["Brest", 15, 1050, None],
            ["Dijon", 1650, 600, 720],
            [101, 140, 810, 330],
        ],
        "Scenarios": [
            ["Scenario", "Open sites", "Closed sites", "Leader budget"],
            ["Rich", "Lyon; Le Mans", None, "no limit"],
            ["Poor", None, "Lyon", 1300],
        ],
    }


def market_from_rates():
    tables = market()
    del tables["Leader profit"], tables["Follower profit"]
    tables["Settings"][4:] = [
        ["Leader margin per unit", 90],
        ["Leader transport cost per unit distance", 0.1],
    ]
    return tables


def put(tables, **sheets):
    """Set cells by address: put(tables, Leader_profit={"B2": 5})."""
    for sheet, cells in sheets.items():
        rows = tables.setdefault(sheet.replace("_", " "), [])
        for address, value in cells.items():
            row, column = openpyxl.utils.coordinate_to_tuple(address)
            rows.extend([] for _ in range(row - len(rows)))
            rows[row - 1].extend([None] * (column - len(rows[row - 1])))
            rows[row - 1][column - 1] = value
    return tables


def transposed(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def workbook_of(tables):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in tables.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return workbook


def save(source, folder, name="plan.xlsx"):
    (workbook_of(source) if isinstance(source, dict) else source).save(folder / name)
    return folder / name


def save_to_read(source, folder):
    """As `save`, for tests that look only at what the file holds."""
    if isinstance(source, dict) and is_plain(source):
        return save_plain(source, folder / "plan.xlsx")
    return save(source, folder)


def read(source, folder):
    return read_workbook(save_to_read(source, folder))


def faults_of(path):
    with pytest.raises(InputError) as raised:
        read_workbook(path)
    return raised.value.faults


def only_fault(source, folder=None):
    faults = faults_of(source if folder is None else save_to_read(source, folder))
    assert len(faults) == 1, "\n".join(map(str, faults))
    assert faults[0].remedy
    return faults[0]


def says(remarks, *phrases):
    return any(all(phrase in remark for phrase in phrases) for remark in remarks)


def rewrite(path, part, change):
    """Change the bytes of one part of a zipped workbook."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    changed = change(parts[part])
    assert changed != parts[part]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in {**parts, part: changed}.items():
            archive.writestr(name, content)
    return path


def without_coordinates(tables):
    """The tables with no map, against which made-up distances would be checked."""
    for name in ("Sites", "Existing DCs", "Customers"):
        rows = tables[name]
        kept = [at for at, text in enumerate(rows[0]) if text not in ("Latitude", "Longitude")]
        tables[name] = [[row[at] for at in kept] for row in rows]
    return tables


def essence(problem):
    """All that a solver sees of a problem, whatever the order of its lists."""

    def by_name(matrix):
        return {
            (problem.dc_names[dc], problem.customers[customer].name): round(matrix[dc, customer], 9)
            for dc, customer in np.argwhere(~np.isnan(matrix))
        }

    return {
        "settings": problem.settings,
        "lists": {*problem.sites, *problem.existing, *problem.customers},
        "profits": {firm: by_name(problem.profits(firm)) for firm in problem.links},
        "distances": None if problem.distances is None else by_name(problem.distances),
        "scenarios": {
            s.name: (dict(s.settings), set(s.open_sites), set(s.closed_sites))
            for s in problem.scenarios
        },
    }
