"""The copy of the workbook: it reads back as the what-if, and keeps what the planner had."""

import csv
from io import BytesIO
from zipfile import ZipFile

import openpyxl
import pytest

from cfl_excel import read_workbook
from cfl_excel.interactive import copying, downloads
from tests.workbook import books


@pytest.fixture
def copy_of(workspace, tmp_path):
    """Open the path, do the actions, and return the copy and what it reads as."""

    def copy(path, *actions):
        workspace.open_path(path)
        for action, arguments in actions:
            workspace.act(action, arguments)
        made = downloads.copy(workspace)
        (tmp_path / made.name).write_bytes(made.content)
        return made, read_workbook(tmp_path / made.name)

    return copy


BUDGET = "set_guess", {"attribute": "leader_budget", "text": "3,000"}
COST = "set_figure", {"name": "Lyon", "attribute": "leader_cost", "text": "999"}
OPEN_LYON = "toggle", {"name": "Lyon"}


def test_only_the_changed_sheets_differ_and_the_input_not_at_all(copy_of, saved):
    path = saved("germany")
    before = path.read_bytes()
    made, problem = copy_of(
        path,
        ("set_guess", {"attribute": "demand_factor", "text": "1.1"}),
        ("add_site", {"town": "Chemnitz", "like": "Leipzig"}),
        ("set_decision", {"names": ["Munich"], "decision": "closed"}),
        ("toggle", {"name": "Kassel"}),
        ("keep", {"name": "=East & <Co>"}),
    )
    assert (made.name, made.notes, path.read_bytes()) == ("germany-what-if.xlsx", (), before)
    old, new = ZipFile(path), ZipFile(BytesIO(made.content))
    assert old.namelist() == new.namelist()
    changed = [name for name in old.namelist() if old.read(name) != new.read(name)]
    assert len([name for name in changed if "worksheets" in name]) == 3 and len(changed) <= 5
    row = problem.scenarios[-1]
    assert (problem.settings.demand_factor, row.name) == (1.1, "=East & <Co>")
    assert set(row.open_sites) == {"Chemnitz", "Hanover", "Nuremberg"}
    assert {"Kassel", "Leipzig"} <= set(row.closed_sites)
    assert openpyxl.load_workbook(BytesIO(made.content))["Scenarios"]["A5"].data_type == "s"


def test_a_planners_own_layout_gains_rows_columns_and_a_sheet(copy_of, tmp_path):
    tables = books.market_from_rates()
    del tables["Scenarios"]
    tables["Workings"] = [["Twice the cost", "=2*Sites!B2"]]
    limit = "set_figure", {"name": "Lyon", "attribute": "max_customers", "text": "2"}
    factor = "set_guess", {"attribute": "demand_factor", "text": "2"}
    made, problem = copy_of(books.save(tables, tmp_path), COST, limit, factor, OPEN_LYON)
    assert (problem.sites[0].leader_cost, problem.sites[0].follower_cost) == (999, 1500)
    assert (problem.sites[0].max_customers, problem.settings.demand_factor) == (2, 2)
    assert [scenario.name for scenario in problem.scenarios] == ["On the map"]
    assert openpyxl.load_workbook(BytesIO(made.content))["Workings"]["B1"].value == "=2*Sites!B2"
    assert "recalculate" in made.notes[0]


def test_a_formula_in_a_changed_cell_goes_and_with_it_excels_list_of_formulas(copy_of, tmp_path):
    path = books.save(books.market(), tmp_path)
    with ZipFile(path) as original:
        parts = {name: original.read(name) for name in original.namelist()}
    sites, links = "xl/worksheets/sheet2.xml", "xl/_rels/workbook.xml.rels"
    parts[sites] = parts[sites].replace(b"<v>1234.5</v>", b"<f>2469/2</f><v>1234.5</v>")
    link = b'<Relationship Id="c" Type="x/calcChain" Target="calcChain.xml"/></Relationships>'
    parts[links] = parts[links].replace(b"</Relationships>", link)
    parts["xl/calcChain.xml"] = b'<calcChain><c r="B2" i="2"/></calcChain>'
    with ZipFile(path, "w") as as_excel_saves:
        for name, content in parts.items():
            as_excel_saves.writestr(name, content)
    made, problem = copy_of(path, COST)
    copy = ZipFile(BytesIO(made.content))
    assert (problem.sites[0].leader_cost, made.notes) == (999, ())
    assert b"<f>" in parts[sites] and b"<f>" not in copy.read(sites)
    assert b"calcChain" not in copy.read(links) and "xl/calcChain.xml" not in copy.namelist()


def test_what_a_row_cannot_hold_is_said(copy_of, saved):
    steps = [("decide", {"name": "Lille", "year": 3})]
    steps += [("toggle", {"name": name}) for name in ("Meaux", "Metz")]
    made, problem = copy_of(saved("france"), *steps)
    row = problem.scenarios[-1]
    assert "Lille" not in (*row.open_sites, *row.closed_sites)
    assert row.settings == {"leader_budget": 28_500_000}
    assert "over your limits" in made.notes[0] and "open Lille in year 3" in made.notes[1]


def test_a_folder_of_csv_files_becomes_a_workbook_with_all_its_columns(copy_of, tmp_path):
    folder, tables = tmp_path / "study", books.market()
    folder.mkdir()
    tables["Contacts"] = [["Landlord"], ["=Dupont"]]
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    made, problem = copy_of(folder, BUDGET, OPEN_LYON)
    assert (made.name, problem.settings.leader_budget) == ("study-what-if.xlsx", 3000)
    assert "values of all your sheets" in made.notes[0]
    cell = openpyxl.load_workbook(BytesIO(made.content))["Contacts"]["A2"]
    assert (cell.value, cell.data_type) == ("=Dupont", "s")


def test_a_copy_that_would_mean_something_else_gives_way_to_a_template(
    copy_of, tmp_path, monkeypatch
):
    monkeypatch.setattr(copying, "changed_cells", lambda *_: {})
    made, problem = copy_of(books.save(books.market(), tmp_path), BUDGET, COST)
    assert (problem.settings.leader_budget, problem.sites[0].leader_cost) == (3000, 999)
    assert "a new template" in made.notes[0]
