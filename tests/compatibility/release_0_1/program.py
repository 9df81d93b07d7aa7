"""A program written against release 0.1: every public function, attribute, flag, key and column.

`answers.json` is what it printed on that release. Neither file may change to suit a later one.
Whatever may vary (sentences, timings, the path of a search) is recorded by its type alone.
"""

import io
import json
import runpy
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import openpyxl
import pandas as pd

import cfl_excel

HERE = Path(__file__).resolve().parent
TEMPLATE, IBERIA, DAIRY = (HERE / f"{name}.xlsx" for name in ("filled-template", "iberia", "dairy"))

SENTENCES = {"label", "headline", "reply_change", "changes", "standing", "text", "item", "setting"}
LISTS_OF_SENTENCES = {"assumptions", "warnings", "notes"}
# These tables may gain rows, so theirs are found by this column.
ROW_KEYS = {"comparison": "case", "settings": "key", "solver": "key"}
COLUMNS_ONLY = {"notes", "progress", "alternatives"}
SEARCH_DETAILS = {"seconds", "iterations", "colony_leader", "colony_follower"}


def kind(value):
    return "<number>" if isinstance(value, int | float) else f"<{type(value).__name__}>"


def steady(value, key=""):
    """A JSON value or a table's cell, without what may vary."""
    if key in SENTENCES | LISTS_OF_SENTENCES | {"seconds"}:
        return kind(value)
    if key.endswith("breaches"):
        return bool(value)
    if key == "colony" and value:
        return {name: kind(figure) for name, figure in value.items()}
    if key == "alternatives":
        return {name: kind(cell) for name, cell in value[0].items()} if value else {}
    if isinstance(value, dict):
        return {name: steady(inner, name) for name, inner in value.items()}
    if isinstance(value, list | tuple):
        return [steady(inner) for inner in value]
    return None if pd.isna(value) else value


def table(key, frame):
    answer = {"columns": dict.fromkeys(frame.columns, True)}
    rows = [steady(row) for row in frame.to_dict("records")]
    if key in ROW_KEYS:
        rows = {row[ROW_KEYS[key]]: row for row in rows}
        rows |= {name: {} for name in SEARCH_DETAILS & set(rows)}
    return answer if key in COLUMNS_ONLY else answer | {"rows": rows}


def attributes(result):
    assert isinstance(result, cfl_excel.Result)
    figures = ("status", "stopped_by", "upper_bound", "gap", "no_follower_bound")
    return {name: getattr(result, name) for name in figures} | {
        "seconds": kind(result.seconds),
        "warnings": kind(result.warnings),
        "firms": [
            [list(firm.sites), firm.profit, firm.setup_cost]
            for firm in (result.leader, result.follower)
        ],
        "scenarios": {scenario.name: attributes(scenario.result) for scenario in result.scenarios},
    }


def everything(result):
    tables = cfl_excel.result_tables(result=result)
    return {
        "attributes": attributes(result),
        "json": steady(cfl_excel.result_json(result=result)),
        "tables": {key: table(key, frame) for key, frame in tables.items()},
    }


def command(*arguments):
    """The exit code and standard output of `python -m cfl_excel`."""
    output = io.StringIO()
    argv = ["cfl-excel", *map(str, arguments)]
    with patch.object(sys, "argv", argv), redirect_stdout(output), redirect_stderr(io.StringIO()):
        try:
            runpy.run_module("cfl_excel", run_name="__main__")
        except SystemExit as ending:
            return ending.code, output.getvalue()
    return 0, output.getvalue()


def printed_json(*arguments):
    code, output = command(*arguments, "--json")
    return {"exit code": code, "json": steady(json.loads(output))}


def solved(path):
    return attributes(cfl_excel.solve(cfl_excel.read_workbook(path)))


def files():
    return sorted(path.as_posix() for path in Path().rglob("*.*"))


def solving_a_filled_template():
    problem, heard = cfl_excel.read_workbook(path=TEMPLATE), []
    with ThreadPoolExecutor(1) as executor:
        result = cfl_excel.solve(
            problem=problem,
            method="auto",
            time_limit=300,
            seed=1,
            executor=executor,
            on_progress=heard.append,
        )
    last = heard[-1]
    assert isinstance(problem, cfl_excel.Problem)
    assert isinstance(last, cfl_excel.Progress)
    written = cfl_excel.write_outputs(result=result, folder="out", name="mine")
    return everything(result) | {
        "problem": [kind(problem.notes), kind(problem.warnings)],
        "progress": [kind(last.seconds), last.time_limit > 0, kind(last.stage)],
        "progress figures": [last.profit, last.bound],
        "written": [path.as_posix() for path in written],
        "sheets": dict.fromkeys(openpyxl.load_workbook(written[0]).sheetnames, True),
    }


def evaluating_a_plan_over_budget():
    result = cfl_excel.evaluate(
        problem=cfl_excel.read_workbook(str(TEMPLATE)),
        sites=["Lyon", "Orléans", "Dijon", "Tours"],
        time_limit=300,
        on_progress=lambda progress: None,
    )
    return everything(result) | {"warned": bool(result.warnings)}


def solving_a_sample():
    return solved(DAIRY)


def solving_frames_with_rates():
    sheets = ["Settings", "Sites", "Existing DCs", "Customers"]
    frames = pd.read_excel(IBERIA, sheets, engine="openpyxl")
    frames["Customers"] = frames["Customers"].head(12)
    frames["Sites"] = frames["Sites"].head(6)
    return everything(cfl_excel.solve(cfl_excel.read_frames(frames=frames), method="exact"))


def evaluating_a_sample():
    return attributes(cfl_excel.evaluate(cfl_excel.read_workbook(IBERIA), ["Madrid"]))


def catching_bad_input():
    sites = pd.DataFrame({"Site": ["A", "B"], "Leader setup cost": [4, "dear"]})
    profits = pd.DataFrame({"Customer": ["x"], "A": [5], "B": [1]})
    settings = pd.DataFrame({"Setting": ["Customer choice"], "Value": ["best offer"]})
    frames = {"Settings": settings, "Sites": sites, "Leader profit": profits}
    try:
        cfl_excel.read_frames(frames | {"Customers": profits[["Customer"]]})
    except ValueError as error:
        assert isinstance(error, cfl_excel.InputError)
        return [[f.sheet, list(f.cells), kind(f.found), kind(f.remedy)] for f in error.faults]
    return None


def writing_a_blank_template():
    codes = [command("template", "plan.xlsx", *more)[0] for more in ([], [])]
    book = openpyxl.load_workbook("plan.xlsx", read_only=True)
    lists = ("Settings", "Sites", "Existing DCs", "Customers", "Scenarios")
    sheets = {name: [cell.value for cell in book[name][1]] for name in lists}
    # The grey Ref columns only steer the template's own formulas.
    headings = {name: dict.fromkeys(set(row) - {"Ref", None}, True) for name, row in sheets.items()}
    rows = book["Settings"].iter_rows(min_row=2, max_col=3, values_only=True)
    settings = {name: True for name, _, note in rows if note}
    matrices = [
        book[name]["A1"].value for name in ("Leader profit", "Follower profit", "Distances")
    ]
    book.close()
    return {"exit codes": codes, "headings": headings, "settings": settings, "matrices": matrices}


def writing_samples_and_random_markets():
    answers = {}
    for name in ("tiny", "dairy"):
        command("template", "plan.xlsx", "--sample", name, "--force")
        answers[name] = solved("plan.xlsx")
    command("template", "plan.xlsx", "--sample", "iberia", "--force")
    answers["iberia"] = attributes(cfl_excel.evaluate(cfl_excel.read_workbook("plan.xlsx"), []))
    for family in ("paper", "region"):
        flags = ["--family", family, "--sites", 5, "--customers", 12, "--seed", 7, "--force"]
        command("generate", "plan.xlsx", *flags)
        answers[family] = solved("plan.xlsx")
    return answers


def solving_and_evaluating_by_command():
    command("template", "plan.xlsx", "--sample", "tiny")
    flags = ["--out", "out", "--time-limit", 300]
    return {
        "solve": printed_json("solve", "plan.xlsx", "--method", "paper", "--seed", 2, *flags),
        "evaluate": printed_json(
            "evaluate", "plan.xlsx", "--open", "North", "--open", "East", *flags
        ),
        "files": files(),
    }


def exit_codes():
    runs = {
        "--help": ["--help"],
        "-h": ["solve", "-h"],
        "--version": ["--version"],
        "check": ["check", DAIRY],
        "no such file": ["solve", "missing.xlsx"],
        "no such site": ["evaluate", DAIRY, "--open", "Atlantis"],
        "no such method": ["solve", DAIRY, "--method", "guess"],
    }
    return {name: command(*arguments)[0] for name, arguments in runs.items()}


def each_method():
    command("template", "plan.xlsx", "--sample", "tiny")
    problem = cfl_excel.read_workbook("plan.xlsx")
    results = {m: cfl_excel.solve(problem, method=m) for m in ("auto", "aco", "exact", "paper")}
    return {method: [result.status, result.leader.profit] for method, result in results.items()}


STEPS = (
    solving_a_filled_template,
    evaluating_a_plan_over_budget,
    solving_a_sample,
    solving_frames_with_rates,
    evaluating_a_sample,
    each_method,
    catching_bad_input,
    writing_a_blank_template,
    writing_samples_and_random_markets,
    solving_and_evaluating_by_command,
    exit_codes,
)


def answer(step):
    """What a step returns, in a folder of its own."""
    with TemporaryDirectory() as folder, chdir(folder):
        return step()


if __name__ == "__main__":
    print(json.dumps({step.__name__: answer(step) for step in STEPS}, allow_nan=False))
