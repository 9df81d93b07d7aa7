import zipfile
from dataclasses import fields, replace
from io import BytesIO
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from cfl_excel.model.errors import InputError
from cfl_excel.model.records import Scenario
from cfl_excel.model.settings import Firm, Settings
from cfl_excel.workbook import reference
from cfl_excel.workbook.reader import read_workbook
from cfl_excel.workbook.schema.setting_rows import FIELDS
from cfl_excel.workbook.schema.sheets import LISTS, MATRICES, REF, SCENARIOS, SHEETS
from cfl_excel.workbook.template import DESIGNS, template_bytes
from tests.workbook.books import (
    essence,
    market,
    market_from_rates,
    only_fault,
    put,
    read,
)
from tests.workbook.filling import FORMAT_1, blank_template, fill, filled_template
from tests.workbook.studies import marked, study

ROOT = Path(__file__).parents[2]
REBUILD = "run: python -m cfl_excel.workbook.reference"
LEFT_OUT = ("Max customers", "Customer choice")


def contents(file):
    """Cells, notes and validations, which unlike the bytes do not vary with openpyxl's version."""
    return {
        sheet.title: (
            list(sheet.values),
            [cell.comment.text for cell in sheet[1] if cell.comment],
            [(str(rule.sqref), rule.formula1) for rule in sheet.data_validations.dataValidation],
        )
        for sheet in openpyxl.load_workbook(file)
    }


@pytest.mark.parametrize("layout", DESIGNS)
def test_the_shipped_template_matches_the_schema(layout):
    shipped = ROOT / reference.TEMPLATES / DESIGNS[layout].file_name
    assert contents(shipped) == contents(BytesIO(blank_template(layout))), REBUILD


def test_the_reference_page_matches_the_schema():
    page = (ROOT / reference.PAGE).read_text("utf-8")
    assert all(f"| {field.name} |" in page for field in FIELDS.values())
    assert page == reference.refreshed(page), REBUILD


def test_the_schema_has_every_setting():
    assert set(FIELDS) == {field.name for field in fields(Settings)}


def test_the_blank_template_guides_and_holds_no_examples():
    workbook = openpyxl.load_workbook(BytesIO(blank_template()))
    visible = [sheet.title for sheet in workbook if sheet.sheet_state == "visible"]
    assert visible == ["Start here", *(sheet.name for sheet in SHEETS)]
    for sheet in SHEETS:
        assert workbook[sheet.name].freeze_panes == "B2"
        assert workbook[sheet.name].data_validations.count > 0
    # With nothing below its headings, a sheet prints on one page.
    for page in (workbook[sheet.name] for sheet in SHEETS[1:]):
        assert all(cell.comment for cell in page[1])
        assert page.max_row == 1


@pytest.mark.parametrize("layout", DESIGNS)
def test_the_unfilled_template_is_refused(layout, tmp_path):
    (tmp_path / "plan.xlsx").write_bytes(blank_template(layout))
    assert "has not been filled in" in only_fault(tmp_path / "plan.xlsx").found


def test_a_newer_format_is_refused(tmp_path):
    tables = put(market(), Start_here={"B30": "Template format 4"})
    assert "template format 4" in only_fault(tables, tmp_path).found


@pytest.mark.parametrize(("layout", "tables"), [("profits", market), ("costs", study)])
def test_a_filled_template_is_read_as_typed(layout, tables, tmp_path):
    tables = tables()
    if layout == "costs":
        for rows in (tables[sheet.name] for sheet in (*LISTS, SCENARIOS)):
            rows[0] = [None if name in LEFT_OUT else name for name in rows[0]]
            rows[:] = [[c for c, name in zip(r, rows[0], strict=False) if name] for r in rows]
    problem = read(filled_template(tables, layout), tmp_path)
    assert essence(problem) == essence(read(marked(tables), tmp_path))
    assert problem.warnings == ()
    assert problem.notes == ()


def test_a_list_pasted_back_in_another_order_keeps_names_with_their_figures(tmp_path, clean):
    tables = market()
    workbook = filled_template(tables)
    lists = {s.name: tables[s.name][:1] + tables[s.name][:0:-1] for s in LISTS}
    for sheet in LISTS:
        workbook[sheet.name].delete_rows(2, 10)
    fill(workbook, {"Settings": tables["Settings"], **lists})
    assert essence(read(workbook, tmp_path)) == clean


def test_the_default_template_has_every_heading_and_setting_of_format_1():
    old = openpyxl.load_workbook(FORMAT_1, read_only=True)
    new = openpyxl.load_workbook(BytesIO(blank_template()))
    for sheet in (*LISTS, SCENARIOS):
        before, after = (list(next(book[sheet.name].values)) for book in (old, new))
        assert set(before) <= set(after)
        assert after[: len(before) - 1] == before[:-1]
    assert {field.name for field in FIELDS.values()} <= {row[0] for row in new["Settings"].values}


@pytest.mark.parametrize("layout", DESIGNS)
def test_customer_choice_comes_first_and_the_colonies_are_folded_away(layout):
    page = openpyxl.load_workbook(BytesIO(blank_template(layout)))["Settings"]
    names = {field.name for field in FIELDS.values()}
    rows = {cell.value: cell.row for cell in page["A"] if cell.value in names}
    assert next(iter(rows)) == "Customer choice"
    assert page.row_dimensions[rows["Beta"]].hidden
    assert sum(not page.row_dimensions[row].hidden for row in rows.values()) in (12, 13)
    question = rows["Service level"] - 1
    assert page.cell(question, 1).value.endswith("?")
    assert page.row_dimensions[question].collapsed
    assert not page.row_dimensions[question].hidden
    assert not page.row_dimensions[rows["Leader budget"]].hidden
    assert {field.name for field in FIELDS.values() if field.since > 1} <= set(rows)


def test_a_design_names_only_fields_that_exist():
    for design in DESIGNS.values():
        for sheet, shown in design.shown.items():
            known = {*FIELDS, *(column.attribute for column in sheet.columns)}
            assert set(shown.split()) <= known


def accepts(sheet, cell, word):
    """Whether Excel lets the word stand in that cell."""
    (rule,) = (rule for rule in sheet.data_validations.dataValidation if cell in rule.sqref)
    return rule.errorStyle == "warning" or f'="{word}"' in rule.formula1


def test_validation_accepts_every_word_that_is_read():
    workbook = openpyxl.load_workbook(BytesIO(blank_template()))
    settings = {field.name: field for field in FIELDS.values()}
    cells = [
        ("Settings", f"B{name.row}", settings[name.value].kind)
        for name in workbook["Settings"]["A"]
        if name.value in settings
    ]
    cells += [(sheet.name, "C9", sheet.cells) for sheet in MATRICES]
    for sheet in (*LISTS, SCENARIOS):
        columns = settings | {column.name: column for column in (*sheet.columns, REF)}
        for heading in workbook[sheet.name][1]:
            cell = f"{heading.column_letter}9"
            cells.append((sheet.name, cell, columns[heading.value].kind))
            if sheet is SCENARIOS and heading.value in settings:
                assert accepts(workbook[sheet.name], cell, "default")
    for sheet, cell, kind in cells:
        for word in (*kind.words, *kind.synonyms) if kind.form != "text" else ():
            assert accepts(workbook[sheet], cell, word), (sheet, cell, word)


def written_and_read(problem, folder, **options):
    (folder / "filled.xlsx").write_bytes(template_bytes(problem, **options))
    return read_workbook(folder / "filled.xlsx")


@pytest.mark.parametrize("tables", [market, market_from_rates])
def test_a_problem_survives_the_round_trip(tables, tmp_path):
    problem = read(tables(), tmp_path).with_settings(currency="EUR", leader_q0=0.25, seed=7)
    changes = {"minimum_link_profit": "auto", "dcs_per_customer": None, "currency": "", "seed": 0}
    problem = replace(
        problem,
        distance_sheet=np.arange(20).reshape(5, 4) / 8,
        scenarios=(*problem.scenarios, Scenario("Defaults", changes), Scenario("As it is today")),
    )
    again = written_and_read(problem, tmp_path)
    assert essence(again) == essence(problem)
    assert (again.dc_names, again.customers) == (problem.dc_names, problem.customers)
    np.testing.assert_array_equal(again.geography.dcs, problem.geography.dcs)
    assert again.notes == ()


def test_text_that_looks_like_a_formula_stays_text(tmp_path):
    problem = read(market(), tmp_path).with_settings(leader_name="=1+1")
    first, second, *others = problem.customers
    customers = (replace(first, name="=2+2"), replace(second, name="{=A1}"), *others)
    again = written_and_read(replace(problem, customers=customers), tmp_path, about=["=3+3"])
    assert (again.settings.leader_name, again.customers) == ("=1+1", customers)
    with zipfile.ZipFile(tmp_path / "filled.xlsx") as archive:
        assert b"=3+3" in archive.read("xl/worksheets/sheet1.xml")
        assert not any(b"<f>" in archive.read(part) for part in archive.namelist())


def test_only_settings_that_differ_from_the_default_are_written(tmp_path):
    problem = read(market(), tmp_path)
    rows = openpyxl.load_workbook(BytesIO(template_bytes(problem)))["Settings"].values
    assert {name: value for name, value, _ in rows if value} == dict(market()["Settings"])


@pytest.mark.parametrize("layout", DESIGNS)
def test_a_study_survives_the_round_trip_with_nothing_folded_away(layout, tmp_path):
    problem = read(marked(study()), tmp_path).with_settings(road_factor=0.1 + 1.2 / 7 * 7, beta=0.3)
    problem = replace(problem, distance_sheet=problem.distances / 3)
    again = written_and_read(problem, tmp_path, layout=layout)
    for part in ("settings", "sites", "existing", "customers", "scenarios"):
        assert getattr(again, part) == getattr(problem, part)
    np.testing.assert_array_equal(again.distance_sheet, problem.distance_sheet)
    assert again.notes == ()


def test_a_site_without_links_does_not_come_back_with_the_leaders(tmp_path):
    problem = read(market(), tmp_path)
    sheets = {firm: figures.copy() for firm, figures in problem.profit_sheets.items()}
    sheets[Firm.FOLLOWER][0] = np.nan
    with pytest.raises(InputError, match="no profit for any customer"):
        written_and_read(replace(problem, profit_sheets=sheets), tmp_path, layout="costs")
