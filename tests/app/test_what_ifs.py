"""The what-ifs as the routes call them, with no server."""

import re
from dataclasses import replace
from io import BytesIO

import pytest

from cfl_excel import InputError, evaluate, read_workbook
from cfl_excel.interactive.answers import Answers
from cfl_excel.model.schedule import Schedule, Step


@pytest.fixture
def act(workspace, saved):
    workspace.open_path(saved("germany"))
    return lambda action, **arguments: workspace.act(action, arguments)


def shown(workspace):
    view = Answers(workspace, prove=True).what_if()
    return view | {figure["key"]: figure["value"] for figure in view["figures"]}


def test_changed_figures_score_as_evaluate_does(workspace, act, saved, without_stress_tests):
    act("toggle", name="Munich")
    act("toggle", name="Kassel")
    act("set_guess", attribute="demand_factor", text="1.2")
    act("set_figure", name="Munich", attribute="capacity", text="50,000")
    act("place_rival", name="Leipzig", placed=True)
    overrides = {"Demand factor": 1.2, "Follower open sites": "Leipzig"}
    problem = read_workbook(saved("germany"), overrides=overrides)
    sites = (replace(s, capacity=50_000) if s.name == "Munich" else s for s in problem.sites)
    result = evaluate(replace(problem, sites=tuple(sites)), ["Munich"], close=["Kassel"])
    view = shown(workspace)
    assert view["headline"] == pytest.approx(result.headline_gain.npv)
    assert view["base"] == pytest.approx(result.finance.npv)
    assert set(view["network"]["reply"]) == set(result.follower.sites) >= {"Leipzig"}


def test_a_scenario_has_its_own_figures_which_cannot_be_typed_over(workspace, act):
    act("set_scenario", name="Rival builds nothing")
    assert shown(workspace)["reply"] == ["Builds nothing"]
    with pytest.raises(InputError, match="sets Follower budget"):
        act("set_guess", attribute="follower_budget", text="5")


def test_another_size_replaces_the_first_and_keeps_its_year(workspace, saved):
    workspace.open_path(saved("france"))
    exploration = workspace.explored()
    small, large = list(exploration.problem.sites[:2])
    grouped = (replace(small, group="g"), replace(large, group="g"), *exploration.problem.sites[2:])
    exploration = type(exploration)(replace(exploration.problem, sites=grouped))
    exploration.decide(small.name, 3)
    exploration.decide(large.name)
    assert exploration.draft.plan == Schedule((Step(large.name, 3),))
    with pytest.raises(InputError, match="no phase"):
        exploration.decide(large.name, 2)


def test_a_plan_over_budget_is_scored_and_flagged(workspace, act):
    for name in ("Munich", "Cologne", "Stuttgart"):
        act("toggle", name=name)
    view = shown(workspace)
    assert view["proven"] and "over the budget" in view["warnings"][0]


def test_holding_the_rival_tells_our_move_from_its_answer(workspace, act):
    before = shown(workspace)["reply"]
    act("hold_reply", held=True)
    act("toggle", name="Hamburg large")
    held = shown(workspace)
    act("hold_reply", held=False)
    free = shown(workspace)
    assert held["reply"] == before != free["reply"]
    assert f"{abs(free['headline'] - held['headline']) / 1e6:.3g}"[:3] in held["held"]


@pytest.mark.parametrize(
    ("names", "said"),
    [(["Munich"], "Munich takes"), (["Kassel"], "Kassel gives up"), (["Munich", "Hanover"], "")],
)
def test_the_parts_of_the_volume_add_up(workspace, act, names, said):
    for name in names:
        act("toggle", name=name)
    sentence = shown(workspace)["volume"]
    usual, _, opposite = sentence.partition("while")
    (total, *parts), against = (
        [int(number.replace(",", "")) for number in re.findall(r"\d[\d,]*", text)]
        for text in (usual, opposite)
    )
    assert said in sentence and total > 0
    assert sum(parts) - sum(against) == pytest.approx(total, abs=2)


def test_a_customer_is_explained_by_the_shares_on_the_map(workspace, act):
    act("toggle", name="Munich")
    index = [c.name for c in workspace.explored().problem.customers].index("Munich")
    share = shown(workspace)["network"]["shares"]["leader"][index]
    card = workspace.customer(index)
    assert card["firms"][0]["share"] == pytest.approx(share, abs=1e-3)
    assert sum(firm["share"] for firm in card["firms"]) == pytest.approx(1, abs=1e-3)
    assert "Munich (0.0 km), which Quellhof Drinks runs" in card["reasons"][0]


def test_a_town_becomes_a_candidate_like_another_and_undo_takes_it_back(workspace, act):
    assert "Saxony" in act("add_site", town="Chemnitz", like="Leipzig")
    sites = {site.name: site for site in workspace.explored().problem.sites}
    assert replace(sites["Chemnitz"], name="Leipzig") == sites["Leipzig"]
    assert shown(workspace)["plan"] == ["Open Chemnitz"]
    act("keep", name="East")
    act("undo")
    assert [plan["network"] is None for plan in Answers(workspace).comparison()["plans"]] == [
        False,
        True,
    ]
    act("redo")
    assert shown(workspace)["plan"] == ["Open Chemnitz"]


@pytest.mark.parametrize(
    ("action", "arguments", "said"),
    [
        ("set_guess", {"attribute": "leader_budget", "text": "plenty"}, "number"),
        ("set_guess", {"attribute": "leader_budget", "text": "40.000"}, "40.000"),
        ("set_guess", {"attribute": "seed", "text": "1"}, "cannot be changed"),
        ("set_figure", {"name": "Munich", "attribute": "leader_cost", "text": ""}, "blank"),
        ("set_figure", {"name": "Munich", "attribute": "capacity", "text": "-4"}, "Capacity"),
        ("add_site", {"town": "Xyzzyhausen", "like": "Munich"}, "No town"),
        ("toggle", {"name": "Bielefeld"}, "neither build nor close"),
        ("keep", {"name": "rival builds NOTHING"}, "already"),
        ("_swap", {}, "no action"),
    ],
)
def test_what_cannot_be_done_is_explained_and_changes_nothing(
    workspace, act, action, arguments, said
):
    before = workspace.controls("")
    with pytest.raises(InputError, match=said):
        act(action, **arguments)
    assert workspace.controls("") == before


def test_a_click_ends_the_scoring_of_the_one_before(workspace, act):
    act("toggle", name="Munich")
    late = Answers(workspace, prove=True)
    act("toggle", name="Bremen")
    view = late.what_if()
    assert not view["proven"] and view["revision"] < workspace.revision
    assert workspace.shown is None


def test_a_saved_workbook_is_noticed_and_keeps_the_kept_plans(workspace, act, saved):
    def was_saved():
        return [workspace.status()["input"]["was_saved"] for _ in range(2)]

    act("keep", name="Mine")
    assert was_saved() == [False, False]
    path = workspace._watch.path
    good = path.read_bytes()
    path.write_bytes(b"half a file")
    assert was_saved() == [False, True]
    workspace.open_again()
    assert "not a workbook" in workspace.workbook()["errors"][0]["found"]
    path.write_bytes(good)
    was_saved()  # with errors, it is read again unasked
    assert list(workspace.explored().kept) == ["Mine"]


@pytest.mark.parametrize(
    "name", ["../../up.xlsx", "..\\..\\up.xlsx", "C:up.xlsx", "..", "NUL.xlsx"]
)
def test_an_uploads_name_leads_to_no_other_folder(workspace, saved, name):
    workspace.open_upload([(name, BytesIO(saved("tiny").read_bytes()))], "")
    assert workspace.input.snapshot.resolve().parents[1] == workspace._scratch.resolve()
    assert workspace.input.problem is not None
