"""Settings that are changed from outside the workbook."""

import math

import numpy as np
import pytest
from typer.testing import CliRunner

from cfl_excel import InputError, evaluate, read_workbook, solve, with_overrides
from cfl_excel.cli.commands import app
from cfl_excel.workbook.reading.changed_problems import checked
from tests.workbook.books import market, read, save, says
from tests.workbook.studies import marked, study, study_over_years, with_columns, with_settings


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return save(study_over_years(), tmp_path_factory.mktemp("overrides"))


@pytest.fixture(scope="module")
def problem(path):
    return read_workbook(path)


@pytest.fixture(params=["on reading", "afterwards"])
def override(request, path, problem):
    if request.param == "on reading":
        return lambda overrides: read_workbook(path, overrides=overrides)
    return lambda overrides: with_overrides(problem, overrides)


@pytest.mark.parametrize(
    ("name", "typed", "cell"),
    [
        ("Leader budget", "5000000", 5_000_000),
        ("Leader budget", "5,000,000", 5_000_000),
        ("Leader budget", "no limit", None),
        ("Leader max new sites", np.int64(3), 3),
        ("Road factor", "1.125", 1.125),
        ("Tax rate", "12.5%", 0.125),
        ("Tax rate", "", None),
        ("Tax rate", None, None),
        ("Customer choice", "Nearest", "nearest"),
        ("Follower open sites", ["lyon", "LE MANS"], "Lyon; Le Mans"),
        ("Follower open sites", "none", None),
        ("Missing distances", "no link", "no link"),
        ("Currency", "EUR", "EUR"),
    ],
)
def test_an_override_is_read_as_its_cell_would_be(name, typed, cell, override, tmp_path):
    expected = read(with_settings(study_over_years(), **{name: cell}), tmp_path)
    changed = override({name.upper(): typed})
    assert changed.settings == expected.settings
    assert [name for name, _ in changed.overrides] == [name]
    found = [{warning.found for warning in p.warning_records} for p in (changed, expected)]
    assert found[0] == found[1]


@pytest.mark.parametrize(
    ("name", "typed", "phrase"),
    [
        ("Leader budget", "-5", "is negative"),
        ("Leader budget", "5,000", "Ambiguous"),
        ("Leader budget", "5.000", "Ambiguous"),
        ("Leader budget", "100", "The open sites ('Orléans') cost 1,200"),
        ("Leader budgte", "5", "did you mean 'Leader budget'"),
        ("Leader setup cost", "5", "Setup cost factor"),
        ("Demand factor", "-1", "above 0"),
        ("Tax rate", "25", "type 25%"),
        ("Years", "4", "after the last year"),
        ("Leader build years", "7", "would open in year 12"),
        ("Follower open sites", "Paris", "No site has this name"),
        ("Distance exponent", "2", "both given"),
        ("Time limit (minutes)", "2", "another unit"),
    ],
)
def test_an_error_names_the_override(name, typed, phrase, override):
    with pytest.raises(InputError) as raised:
        override({name: typed})
    (fault,) = raised.value.faults
    assert fault.overrides == (f"{name}={typed}",)
    assert says([str(fault)], f"verride '{name}={typed}'", phrase)


def test_gaps_in_the_distances_are_found_without_the_workbook(problem):
    with pytest.raises(InputError, match="leaves out distances"):
        with_overrides(problem, {"Missing distances": "error"})


def test_an_override_replaces_a_cell_that_is_at_fault(tmp_path):
    path = save(with_settings(market(), Leader_budget="lots"), tmp_path)
    assert read_workbook(path, overrides={"leader_budget": 4000}).settings.leader_budget == 4000


def test_overrides_add_up_and_warnings_follow_them(problem):
    poor = with_overrides(problem, {"Follower budget": 1, "Demand factor": 0.2})
    assert says(poor.doubts, "Override 'Demand factor=0.2'", "type 1.2")
    mended = with_overrides(poor, {"Demand factor": "1.2"})
    assert mended.overrides == (("Follower budget", "1"), ("Demand factor", "1.2"))
    assert not says(mended.warnings, "Demand factor")
    assert says(mended.warnings, "Override 'Follower budget=1'", "buys no site")
    assert problem.overrides == problem.warnings == ()


def test_an_override_does_not_switch_on_an_older_workbooks_column(tmp_path):
    path = save(marked(with_columns(study(), "Customers", Growth=[0.1] * 4)), tmp_path)
    problem = read_workbook(path, overrides={"Margin factor": 0.9})
    assert (problem.settings.margin_factor, problem.customers[0].growth) == (0.9, None)


@pytest.mark.parametrize(
    "change",
    [
        {"leader_budget": -5},
        {"leader_budget": math.nan},
        {"demand_factor": -1},
        {"leader_max_new_sites": 1.5},
        {"customer_choice": "cheapest"},
        {"customer_choice": "shared"},
        {"tax_rate": 0.25},
        {"follower_open_sites": ("Paris",)},
    ],
)
def test_a_programs_bad_setting_is_an_input_error(change, tmp_path):
    problem = read(market(), tmp_path).with_settings(**change)
    with pytest.raises(InputError):
        solve(problem)
    with pytest.raises(InputError):
        evaluate(problem, [])


def test_a_programs_sound_settings_pass(problem):
    assert checked(problem) is problem
    loose = checked(problem.with_settings(years=8.0, follower_budget=math.inf, demand_growth=1.5))
    assert repr(loose.settings.years) == "8"
    assert (loose.settings.follower_budget, loose.settings.demand_growth) == (None, 1.5)
    assert checked(problem.with_settings(leader_budget=0), for_scoring=True)


def test_the_commands_take_set(tmp_path):
    path = str(save(market(), tmp_path))
    for command in ("check", "solve", "evaluate"):
        run = CliRunner().invoke(app, [command, path, "--set", "Seed=1", "--set", "Years = 0"])
        assert "Override 'Years=0'" in str(run.exception)
    assert CliRunner().invoke(app, ["check", path, "--set", "Years"]).exit_code == 2
