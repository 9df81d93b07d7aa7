"""A program written against release 0.2: what that release added to the promises of 0.1.

`answers.json` is what it printed on that release. Neither file may change to suit a later one.
Whatever may vary (sentences, timings, the path of a search, ties) is recorded by its type alone.
"""

import json
import shutil
import threading
import webbrowser
from pathlib import Path
from unittest.mock import patch

import openpyxl
import pandas as pd

import cfl_excel
from tests.compatibility.release_0_1.program import answer, command, files, kind

HERE = Path(__file__).resolve().parent
GERMANY, IBERIA, DAIRY, TINY = (HERE / f"{n}.xlsx" for n in ("germany", "iberia", "dairy", "tiny"))
LISTS = ("Sites", "Existing DCs", "Customers", "Scenarios")
HEADER_ROW = 4

MAY_VARY = {
    *("label", "headline", "reply_change", "changes", "standing", "text", "item", "setting"),
    *("assumptions", "warnings", "notes", "seconds", "worse_case", "better_case", "region"),
}
# These lists may gain rows or change their order, so a row is found by these columns.
ROW_KEYS = {
    "comparison": ("case",),
    "settings": ("key",),
    "solver": ("key",),
    "sensitivity": ("guess",),
    "stress_tests": ("guess", "change"),
    "bridge": ("step",),
    "assignments": ("dc", "customer"),
    "new_sites": ("site",),
    "site_values": ("site",),
    "closures": ("dc",),
}
COLUMNS_ONLY = {"notes", "progress", "alternatives"}
SEARCH_DETAILS = {"seconds", "iterations", "colony_leader", "colony_follower"}

# A study with every feature that 0.2 brought, small enough to prove at once.
STUDY_SETTINGS = {
    "Customer choice": "shared",
    "Halving distance": 120,
    "Leader share today": 0.35,
    "Leader name": "Nord",
    "Follower name": "Sud",
    "Currency": "EUR",
    "Leader budget": 5200,
    "Follower budget": 2500,
    "Follower max new sites": 1,
    "Follower may build beside you": "no",
    "Leader margin per unit": 12,
    "Leader transport cost per unit distance": 0.01,
    "Years": 6,
    "Discount rate": 0.08,
    "Country": "France",
    "Distance unit": "km",
    "Road factor": 1.2,
    "Split deliveries": "yes",
    "Demand factor": 1.1,
    "Plan for": "average",
}
STUDY_LISTS = {
    "Sites": {
        "Site": ["Lyon small", "Lyon large", "Bordeaux", "Lille"],
        "Town": ["Lyon", "Lyon", "Bordeaux", "Lille"],
        "Leader setup cost": [1500, 2600, 2100, 1900],
        "Leader running cost": [110, 170, 130, 120],
        "Handling cost per unit": [0.5, 0.3, 0.4, 0.45],
        "Capacity": [150, 420, 260, 240],
        "Either-or group": ["Lyon", "Lyon", None, None],
    },
    "Existing DCs": {
        "DC": ["Paris", "Brest", "Toulouse", "Strasbourg"],
        "Town": ["Paris", "Brest", "Toulouse", "Strasbourg"],
        "Owner": ["Nord", "Nord", "Sud", "Other"],
        "Running cost": [200, 450, 150, None],
        "Capacity": [380, 100, 500, None],
        "Decision": [None, "may close", None, None],
        "Closing cost": [None, -300, None, None],
    },
    "Customers": {
        "Customer": ["A", "B", "C", "D", "E", "F"],
        "Town": ["Marseille", "Grenoble", "Nantes", "Rouen", "Pau", "Dijon"],
        "Demand": [310, 170, 140, 220, 130, 90],
    },
    "Scenarios": {
        "Scenario": ["Slump", "Stay in Brest"],
        "Open sites": [None, "Brest"],
        "Likelihood": [0.3, None],
        "Demand factor": [0.8, None],
    },
}


def steady(value, key=""):
    """A JSON value or a table's rows, without what may vary."""
    if key in MAY_VARY:
        return kind(value)
    if key.endswith("breaches"):
        return bool(value)
    if key == "colony" and value:
        return {name: kind(figure) for name, figure in value.items()}
    if key == "alternatives":
        return dict.fromkeys(value[0], True) if value else {}
    if key in ROW_KEYS and isinstance(value, list):
        return rows_by_key(value, ROW_KEYS[key])
    if isinstance(value, dict):
        return {name: steady(inner, name) for name, inner in value.items()}
    if isinstance(value, list | tuple):
        return [steady(inner) for inner in value]
    return None if pd.isna(value) else value


def rows_by_key(rows, columns):
    keyed = {" ".join(str(row[column]) for column in columns): steady(row) for row in rows}
    return keyed | {name: {} for name in SEARCH_DETAILS & set(keyed)}


def table(key, frame):
    columns = {"columns": dict.fromkeys(frame.columns, True)}
    if key in COLUMNS_ONLY:
        return columns
    return columns | {"rows": steady(frame.to_dict("records"), key)}


def attributes(result):
    figures = ("status", "stopped_by", "objective", "upper_bound", "gap")
    return {name: getattr(result, name) for name in figures} | {
        "firms": [
            [list(firm.sites), list(firm.closed), firm.profit, firm.setup_cost]
            for firm in (result.leader, result.follower)
        ],
        "scenarios": {scenario.name: attributes(scenario.result) for scenario in result.scenarios},
        "failed_scenarios": list(result.failed_scenarios),
    }


def headings(result):
    """The headings of each result sheet but the first, which is laid out for people."""
    workbook, _ = cfl_excel.write_outputs(result)
    book = openpyxl.load_workbook(workbook, read_only=True)
    found = {
        sheet.title: {cell.value: True for cell in sheet[HEADER_ROW] if cell.value}
        for sheet in book
    }
    book.close()
    return found | {name: {} for name in found if name == "Summary"}


def everything(result):
    tables = cfl_excel.result_tables(result)
    return {
        "attributes": attributes(result),
        "json": steady(cfl_excel.result_json(result)),
        "tables": {key: table(key, frame) for key, frame in tables.items()},
        "headings": headings(result),
    }


def fill(path, settings, lists, matrices=()):
    """Fill a blank template in: settings by name, lists by heading, and matrices from A1."""
    book = openpyxl.load_workbook(path)
    rows = {cell.value: cell.row for cell in book["Settings"]["A"]}
    for name, value in settings.items():
        book["Settings"].cell(rows[name], 2, value)
    for title, columns in lists.items():
        positions = {cell.value: cell.column for cell in book[title][1]}
        for heading, values in columns.items():
            for row, value in enumerate(values, 2):
                book[title].cell(row, positions[heading], value)
    for title, matrix in matrices:
        for row, values in enumerate(matrix, 1):
            for column, value in enumerate(values, 1):
                book[title].cell(row, column, value)
    book.save(path)
    return path


def study():
    blank = shutil.copy(HERE / "blank-costs.xlsx", "study.xlsx")
    return cfl_excel.read_workbook(fill(blank, STUDY_SETTINGS, STUDY_LISTS))


def with_profits(path):
    settings = {"Customer choice": "best offer", "Follower max new sites": 1}
    lists = {
        "Sites": {"Site": ["A", "B"], "Leader setup cost": [5, 7]},
        "Existing DCs": {"DC": ["Old"], "Owner": ["Leader"]},
        "Customers": {"Customer": ["C1", "C2"]},
    }
    profits = [["Customer", "A", "B", "Old"], ["C1", 20, 3, 1], ["C2", 2, 15, 4]]
    return cfl_excel.read_workbook(fill(path, settings, lists, [("Leader profit", profits)]))


def solving_a_study():
    return everything(cfl_excel.solve(study(), method="exact", stop=threading.Event()))


def evaluating_a_closure():
    result = cfl_excel.evaluate(study(), sites=["Lille"], close=["Brest"], stop=threading.Event())
    return {"attributes": attributes(result), "json": steady(cfl_excel.result_json(result))}


def stopping_from_another_thread():
    stop = threading.Event()
    stop.set()
    return cfl_excel.solve(cfl_excel.read_workbook(DAIRY), stop=stop).stopped_by


def opening_the_samples():
    plans = {
        GERMANY: (["Berlin large", "Hamburg small"], ["Kassel"]),
        IBERIA: (["Madrid"], []),
        DAIRY: ([], []),
    }
    answers = {}
    for path, (sites, close) in plans.items():
        problem = cfl_excel.read_workbook(path)
        answers[path.stem] = attributes(cfl_excel.evaluate(problem, sites, close=close))
    return answers


def reading_result_sheets_of_profits():
    result = cfl_excel.solve(cfl_excel.read_workbook(TINY), method="exact")
    return {"attributes": attributes(result), "headings": headings(result)}


def filling_blank_templates():
    shutil.copy(HERE / "blank-profits.xlsx", "released.xlsx")
    command("template", "profits.xlsx", "--layout", "profits")
    command("template", "costs.xlsx", "--layout", "costs")
    costs = cfl_excel.read_workbook(fill("costs.xlsx", STUDY_SETTINGS, STUDY_LISTS))
    return {
        "released": attributes(cfl_excel.solve(with_profits("released.xlsx"), method="exact")),
        "profits": attributes(cfl_excel.solve(with_profits("profits.xlsx"), method="exact")),
        "costs": attributes(cfl_excel.evaluate(costs, ["Lyon large"], close=["Brest"])),
    }


def template_names(layout):
    command("template", f"{layout}.xlsx", "--layout", layout)
    book = openpyxl.load_workbook(f"{layout}.xlsx", read_only=True)
    names = {title: {} for title in book.sheetnames}
    for title in LISTS:
        names[title] = {c.value: True for c in book[title][1] if c.value not in ("Ref", None)}
    rows = book["Settings"].iter_rows(min_row=2, max_col=3, values_only=True)
    names["Settings"] = {name: True for name, _, note in rows if note}
    book.close()
    return names


def finding_names_in_blank_templates():
    return {layout: template_names(layout) for layout in ("profits", "costs")}


def using_the_new_flags():
    study()
    with patch.object(webbrowser, "open", return_value=True) as browser:
        code, output = command("evaluate", "study.xlsx", "--close", "Brest", "--json", "--show")
        shown = command("solve", TINY, "--out", "out", "--method", "exact", "--show")[0]
    samples = [
        command("template", f"{name}.xlsx", "--sample", name, "--layout", layout)[0]
        for name, layout in (("germany", "costs"), ("tiny", "costs"))
    ]
    return {
        "exit codes": [code, shown, *samples],
        "closed": json.loads(output)["leader"]["closed"],
        "pages shown": browser.call_count,
        "files": files(),
    }


STEPS = (
    solving_a_study,
    evaluating_a_closure,
    stopping_from_another_thread,
    opening_the_samples,
    reading_result_sheets_of_profits,
    filling_blank_templates,
    finding_names_in_blank_templates,
    using_the_new_flags,
)

if __name__ == "__main__":
    print(json.dumps({step.__name__: answer(step) for step in STEPS}, allow_nan=False))
