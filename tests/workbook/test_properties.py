"""Random changes to a workbook: harmless ones change nothing, and none gives a traceback."""

import datetime
import random
import unicodedata

import numpy as np
import pytest

from cfl_excel.model.errors import InputError
from tests.workbook.books import essence, market, put, read, transposed, workbook_of

LISTS = ("Sites", "Existing DCs", "Customers")
MATRICES = ("Leader profit", "Follower profit")


def respelt(text, rng):
    text = rng.choice([str, str.upper, str.lower])(text)
    text = unicodedata.normalize(rng.choice(["NFC", "NFD"]), text)
    return rng.choice(["", " "]) + text.replace(" ", rng.choice([" ", "\u00a0", "  "])) + " "


def retyped(number, decimal_mark, rng):
    text = f"{abs(number):,.2f}".replace(",", rng.choice([",", " ", ""]))
    if decimal_mark == ",":
        text = text.translate(str.maketrans(".,", ",."))
    return rng.choice(["({})", "-{}"] if number < 0 else ["{}", "€{}", "{} EUR"]).format(text)


def reworded(name, rows, decimal_mark, rng):
    """Respell and retype any cell but those whose spelling the problem keeps."""
    for index, row in enumerate(rows):
        for column, cell in enumerate(row):
            is_name = index > 0 and column == 0
            if rng.random() < 0.6 or cell == "Acme" or (is_name and name in (*LISTS, "Scenarios")):
                continue
            if isinstance(cell, str):
                row[column] = respelt(cell, rng)
            elif cell is not None:
                row[column] = str(cell) if is_name else retyped(cell, decimal_mark, rng)


def rearranged(name, rows, totals, rng):
    if name in MATRICES and rng.random() < 0.5:
        rows = transposed(rows)
    headings, *body = rows
    rng.shuffle(body)
    if totals:
        body.append(["Total", *["=SUM(B2:B3)"] * (len(headings) - 1)])
    columns = transposed([headings, *body])
    if rng.random() < 0.5:
        columns.append(["Comment", *(rng.choice(["see mail", None, 7]) for _ in body)])
    columns += [[None] * len(columns[0])] * rng.randrange(2)
    rng.shuffle(columns)
    rows = transposed(columns)
    rows.insert(rng.randint(1, len(rows)), [])
    titles = rng.choice(
        [[], [[name], []], [["Network study"], ["As of", datetime.date(2024, 5, 1)]]]
    )
    margin = [None] * rng.randrange(3)
    return [margin + row for row in (*titles, *rows)]


@pytest.mark.parametrize("seed", range(100))
def test_harmless_changes_never_change_the_problem(seed, tmp_path, clean):
    rng = random.Random(seed)
    decimal_mark, sheets = rng.choice(".,"), [("Workings", [["Site", "#REF!"]])]
    for name, rows in market().items():
        reworded(name, rows, decimal_mark, rng)
        totals = name in (*LISTS, *MATRICES) and rng.random() < 0.3
        sheets.append((respelt(name, rng), rearranged(name, rows, totals, rng)))
    rng.shuffle(sheets)
    workbook = workbook_of(dict(sheets))
    for sheet in workbook:
        sheet.row_dimensions[rng.randint(1, 8)].hidden = True
    assert essence(read(workbook, tmp_path)) == clean


JUNK = [
    None,
    None,
    0,
    -1,
    1e30,
    "x",
    "Total",
    "n/a",
    "1,200",
    "#REF!",
    "=A1",
    True,
    "Customer",
    "Lyon",
]


# Heavy damage nearly always gives an error. A single cell often leaves a problem to check.
@pytest.mark.parametrize(("seed", "most"), [(n, 6 if n < 60 else 1) for n in range(85)])
def test_random_damage_gives_a_usable_problem_or_an_input_error(seed, most, tmp_path):
    rng, tables = random.Random(seed), market()
    for sheet in rng.choices(list(tables), k=rng.randint(1, most)):
        put(tables, **{sheet: {f"{rng.choice('AABCDEF')}{rng.randint(1, 6)}": rng.choice(JUNK)}})
    try:
        problem = read(tables, tmp_path)
    except InputError as error:
        assert error.faults
        assert all(fault.found and fault.remedy for fault in error.faults)
    else:
        assert 0 < problem.tolerance < np.inf
        for case in (problem, *map(problem.in_scenario, problem.scenarios)):
            forced = [site.leader_cost for site in case.sites if site.decision == "open"]
            assert sum(forced) <= (case.settings.leader_budget or np.inf)
            for firm, links in case.links.items():
                assert links.shape == (len(case.dc_names), len(case.customers))
                assert not np.isinf(links).any()
                assert np.isnan(links[~case.usable(firm)]).all()
                if case.choice.needs_distances:
                    assert (case.distances[~np.isnan(links)] >= 0).all()
