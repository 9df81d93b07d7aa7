"""Follows docs/walkthrough.md: runs its commands, types its tables and looks for what it quotes."""

import json
import re
import shlex
import sys
import webbrowser
from pathlib import Path

import openpyxl
import pytest

PAGE = (Path(__file__).parents[2] / "docs" / "walkthrough.md").read_text("utf-8")
STEP = re.compile(r"^cfl-excel (?P<command>.+)|^### (?P<sheet>.+)\n\n(?P<table>(?:\|.*\n)+)", re.M)


def as_typed(text):
    """What Excel stores when the text is typed."""
    if not re.fullmatch(r"[\d,.]+%?", text):
        return text
    return float(text.replace(",", "").rstrip("%")) / (100 if text.endswith("%") else 1)


def type_in(path, name, table):
    """Put each row beside its name, or else on a new row, in cells that are in view."""
    headings, _, *rows = (line.strip("| ").split(" | ") for line in table.splitlines())
    workbook = openpyxl.load_workbook(path)
    sheet = workbook[name]
    columns = {cell.value: cell.column_letter for cell in sheet[1]}
    for cells in rows:
        names = [cell.value for cell in sheet["A"]]
        row = [*names, cells[0]].index(cells[0]) + 1
        assert not sheet.row_dimensions[row].hidden
        for heading, text in zip(headings, cells, strict=True):
            assert not sheet.column_dimensions[columns[heading]].hidden
            sheet[f"{columns[heading]}{row}"] = as_typed(text)
    workbook.save(path)


@pytest.mark.slow
def test_the_walkthrough_leads_to_the_report_that_it_describes(
    run, tmp_path, monkeypatch, without_stress_tests
):
    opened, outputs, codes = [], [], iter([0, 2, 0, 0, 0, 0])
    monkeypatch.setattr(webbrowser, "open", lambda address: opened.append(address) or True)
    for step in STEP.finditer(PAGE):
        if step["command"]:
            as_json = ["--json"] * step["command"].startswith(("solve", "evaluate"))
            outputs.append(run(*shlex.split(step["command"]), *as_json, code=next(codes)))
        else:
            type_in(tmp_path / "plan.xlsx", step["sheet"], step["table"])
    _, refused, checked, solved, taxed, scored = outputs

    quote = " ".join(re.findall(r"^> (.*)", PAGE, re.M))
    assert quote
    assert quote in " ".join(refused.stderr.split())
    assert "Columbus, Ohio" in checked.stdout
    assert "from the towns, in miles" in checked.stdout
    answer = json.loads(solved.stdout)
    assert answer["status"] == "optimal"
    assert answer["leader"]["sites"] == re.findall(r"\*\*(\w+)\*\*", PAGE)
    npv, after_tax, of_other_plan = (
        json.loads(each.stdout)["analysis"]["finance"]["npv"] for each in (solved, taxed, scored)
    )
    assert npv > max(after_tax, of_other_plan)
    report = tmp_path / "plan-report.html"
    assert opened == [str(report) if sys.platform == "win32" else report.as_uri()]
    assert all((tmp_path / name).exists() for name in re.findall(r"`(plan\S+)`", PAGE))
