"""Figures typed into a blank template's matrix without any names."""

import pytest

from cfl_excel import solve
from cfl_excel.model.errors import InputError
from tests.workbook.books import essence, market, read, says
from tests.workbook.filling import filled_template


def two_sites(*figures):
    return {
        "Settings": [["Setting", "Value"]],
        "Sites": [["Site", "Leader setup cost"], ["A", 5], ["B", 7]],
        "Existing DCs": [["DC", "Owner"], ["Old", "Leader"]],
        "Customers": [["Customer"], ["C1"], ["C2"]],
        "Leader profit": [["Customer"], *([None, *row] for row in figures)],
    }


def test_a_blank_template_filled_by_position_is_read_in_the_order_of_the_lists(tmp_path):
    workbook = filled_template({**two_sites(), "Leader profit": [["Customer"]]})
    for row, figures in enumerate([(10, 3, 1), (2, 3, 1)], start=2):
        for column, value in enumerate(figures, start=2):
            workbook["Leader profit"].cell(row, column, value)
    problem = read(workbook, tmp_path)
    assert solve(problem).leader.profit == 9
    assert says(problem.doubts, "order of the lists", "'A', 'B' and 'Old'", "'C1' and 'C2'")
    assert problem.notes == ()
    record = next(w for w in problem.warning_records if "order of the lists" in w.found)
    assert (record.sheet, record.cells, record.is_doubt) == ("Leader profit", ("B1", "A2"), True)
    assert tuple(map(str, problem.warning_records)) == problem.warnings


@pytest.mark.parametrize(
    "figures",
    [
        [(10, 3, 1)],
        [(10, 3, 1)] * 3,
        [(10, 3), (2, 3)],
        [(10, 3, 1, 4), (2, 3, 1, 4)],
        [(10, 2), (3, 3), (1, 1)],
    ],
)
def test_any_other_shape_is_an_error(figures, tmp_path):
    with pytest.raises(InputError, match="Leader profit"):
        read(two_sites(*figures), tmp_path)


@pytest.mark.parametrize("nameless", ["rows", "columns"])
def test_names_on_one_side_are_kept(nameless, tmp_path, clean):
    tables = market()
    top, *body = tables["Leader profit"]
    if nameless == "rows":
        tables["Leader profit"] = [top, *([None, *row[1:]] for row in body)]
    else:
        tables["Leader profit"] = [["Customer"], *reversed(body)]
    problem = read(tables, tmp_path)
    assert essence(problem) == clean
    assert says(problem.warnings, "order of the lists", nameless)


def test_a_column_that_the_planner_hid_in_a_template_still_gets_its_note(tmp_path):
    workbook = filled_template()
    workbook["Sites"].column_dimensions["C"].hidden = True
    assert says(read(workbook, tmp_path).notes, "Hidden columns were included: C")
