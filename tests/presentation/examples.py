"""Results made without a solver, so that tests of the outputs can be checked by hand.

The road market lies along one road. A delivery earns 100 less its distance, and none is longer
than 45. Acme pays 30 for a site and Rival pays 20.

    position    0     10    30    40    50    60    70    90    100   200
    DC or site  Home              Mill        Ford        Dock  Away
    customer          Ash   Birch       Cedar       Elm   Fir         Gum
    demand            1     2           3           4     5           6

                  Acme serves                       Rival serves              Acme  Rival
    today         Ash 90, Birch 70                  Elm 70, Fir 90            160   160
    do nothing    Ash 90                            all but Gum, with Mill    90    320
    Ford, Mill    Ash 90, Cedar 90, Elm 90          Birch 90, Fir 90          240   160

The figures of each outcome follow from its sites. Which outcome is called the best is made up.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from cfl_excel.model.finance import Gain
from cfl_excel.model.findings import Analysis, Option, SiteValue, StepValue, WhyNot
from cfl_excel.model.geography import Geography
from cfl_excel.model.outcome import FirmPlan, Outcome
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Customer, ExistingDC, Scenario, Site
from cfl_excel.model.result import ColonyFigures, Progress, Result, ScenarioResult
from cfl_excel.model.schedule import Step
from cfl_excel.model.settings import Firm, Rule, Settings

DCS = ("Mill", "Ford", "Dock", "Home", "Away")
CUSTOMERS = ("Ash", "Birch", "Cedar", "Elm", "Fir", "Gum")
AWKWARD_DCS = ("<script>alert(1)</script>", "=1+1", "$x^$ & _x0041_", "<r>a</r>", "تهران")
AWKWARD_CUSTOMERS = ("007", "@SUM(A1)", "</td><b>", "東京", "bell\x07", "Very long " * 30 + "end")
AWKWARD_FIRMS = {"leader_name": "=2+2", "follower_name": "<i>$y$", "currency": "<u>"}


def rows(table, *keys):
    return list(zip(*(table[key] for key in keys), strict=True))


def road_market(dcs=DCS, customers=CUSTOMERS, money=1.0, **settings):
    dc_x, customer_x = np.array([40.0, 60, 90, 0, 100]), np.array([10.0, 30, 50, 70, 90, 200])
    profits = (100 - np.abs(dc_x[:, None] - customer_x)) * money
    usual = {
        "leader_name": "Acme",
        "follower_name": "Rival",
        "currency": "€",
        "leader_budget": 40 * money,
        "follower_budget": 20 * money,
        "customer_choice": Rule.NEAREST,
        "max_delivery_distance": 45.0,
    }
    return Problem(
        Settings(**usual | settings),
        tuple(Site(name, 30 * money, 20 * money) for name in dcs[:3]),
        (ExistingDC(dcs[3], Firm.LEADER), ExistingDC(dcs[4], Firm.FOLLOWER)),
        tuple(Customer(name, demand=float(n)) for n, name in enumerate(customers, 1)),
        dict.fromkeys(Firm, profits),
        geography=Geography(
            False, np.column_stack([dc_x, 0 * dc_x]), np.column_stack([customer_x, 0 * customer_x])
        ),
        source="road.xlsx",
    )


def play(problem, leader_sites=(), follower_sites=()):
    """Each customer goes to the nearest open DC with a link. Sites are given by position."""
    built = {Firm.LEADER: list(leader_sites), Firm.FOLLOWER: list(follower_sites)}
    reach = {}
    for firm in Firm:
        is_open = problem.owns(firm)
        is_open[built[firm]] = True
        usable = is_open[:, None] & ~np.isnan(problem.links[firm])
        reach[firm] = np.where(usable, problem.distances, np.inf)
    ours, theirs = reach[Firm.LEADER].min(axis=0), reach[Firm.FOLLOWER].min(axis=0)
    plans = []
    for firm, wins in zip(Firm, (np.isfinite(ours) & (ours <= theirs), theirs < ours), strict=True):
        customers = np.flatnonzero(wins)
        dcs = reach[firm].argmin(axis=0)[customers]
        profits = problem.links[firm][dcs, customers]
        cost = float(sum(problem.sites[site].cost(firm) for site in built[firm]))
        names = tuple(problem.sites[site].name for site in built[firm])
        links = (dcs, customers, profits, np.ones(len(dcs)))
        plans.append(FirmPlan(names, float(profits.sum() - cost), cost, *links))
    return Outcome(*plans, proven=True)


def bare_result(problem, outcome):
    profit = outcome.leader.profit
    return Result(problem, "auto", outcome, "proof", profit, 2 * abs(profit), True, None, 1.5)


def steps_in_sequence(problem, ours, theirs):
    outcomes = [play(problem, list(ours)[:done], theirs) for done in range(len(ours) + 1)]
    return tuple(
        StepValue(Step(problem.sites[site].name), Gain.between(problem, after, before))
        for site, (before, after) in zip(ours, pairwise(outcomes), strict=True)
    )


def options(problem, ours, theirs):
    idle = play(problem, (), theirs)
    plans = {"do nothing": idle, "recommended": play(problem, ours, theirs)}
    return tuple(
        Option(kind, "", outcome, Gain.between(problem, outcome, idle), None)
        for kind, outcome in plans.items()
    )


def why_not(problem, plan, site, ours, theirs, proven=True):
    other = play(problem, ours, theirs)
    cost = Gain.between(problem, plan, other)
    return WhyNot(problem.sites[site].name, False, other, other.leader.profit, cost, proven)


def full_result(problem, ours=(1,), theirs=(0,), naive=(2,)):
    """A result with every part of the analysis."""
    outcome = play(problem, ours, theirs)
    profit, values = outcome.leader.profit, []
    for site in ours:
        without = play(problem, [other for other in ours if other != site], theirs)
        lost = profit - without.leader.profit
        values.append(SiteValue(problem.sites[site].name, lost, True, without))
    analysis = Analysis(
        today=play(problem),
        do_nothing=play(problem, (), theirs),
        naive_promised=play(problem, naive),
        naive_real=play(problem, naive, theirs),
        site_values=tuple(values),
        alternatives=(play(problem, naive, theirs),),
        steps=steps_in_sequence(problem, ours, theirs),
        options=options(problem, ours, theirs),
        why_not=tuple(why_not(problem, outcome, s, naive, theirs) for s in naive if s not in ours),
    )
    history = (
        Progress(0.1, 60, "Colonies", None, None),
        Progress(0.2, 60, "Colonies", 0.8 * profit, None),
        Progress(0.9, 60, "Proof", profit, 1.3 * profit),
    )
    colony = ColonyFigures(profit, outcome.follower.profit, 12)
    return replace(bare_result(problem, outcome), analysis=analysis, history=history, colony=colony)


def what_if(base, scenario, ours, theirs, breaches=()):
    problem = base.problem.in_scenario(scenario)
    base_sites = [problem.dc_names.index(name) for name in base.leader.sites]
    own = bare_result(problem, play(problem, ours, theirs))
    played, idle = play(problem, base_sites, theirs), play(problem, (), theirs)
    return ScenarioResult(scenario, own, played, breaches, idle)


def road_result(problem=None, names=("More money", "Less money", "Idle rival")):
    """Acme opens Ford and Rival opens Mill; with three scenarios."""
    base = full_result(problem or road_market())
    budget = base.problem.settings.leader_budget
    scenarios = (
        what_if(base, Scenario(names[0], {"leader_budget": 2 * budget}), (1, 2), ()),
        what_if(
            base, Scenario(names[1], {"leader_budget": 0.0}), (), (0,), ("It costs too much.",)
        ),
        what_if(base, Scenario(names[2], {"follower_budget": 0.0}), (1,), ()),
    )
    return replace(base, scenarios=scenarios)


def awkward_result():
    problem = road_market(AWKWARD_DCS, AWKWARD_CUSTOMERS, **AWKWARD_FIRMS)
    return road_result(problem, ("=3+3", "<img src=x onerror=alert(1)>", r"$\frac$"))


def with_geography(result, geography):
    """The same result with other coordinates, or none; distances stay as they were."""
    problem = result.problem
    problem = replace(problem, geography=geography, distance_sheet=problem.distances)
    return replace(result, problem=problem)


def with_analysis(result, **changes):
    return replace(result, analysis=replace(result.analysis, **changes))


def unproven(result):
    return replace(result, outcome=replace(result.outcome, proven=False), stopped_by="time limit")


def scattered_result(sites, customers, corner=(-1.0, 43.5), size=(8.0, 7.0)):
    """A seeded market on the globe with derived profits, for sizes that no one would type."""
    random = np.random.default_rng(0)
    places = corner + random.random((sites + 4 + customers, 2)) * size
    places[:, 0] = (places[:, 0] + 180) % 360 - 180
    problem = Problem(
        Settings("Acme", "Rival", "EUR", 9e6, 6e6, leader_margin=90.0, leader_transport_cost=0.2),
        tuple(Site(f"Site {n}", 1.1e6, 1.3e6) for n in range(sites)),
        tuple(ExistingDC(f"Depot {n}", list(Firm)[n % 2]) for n in range(4)),
        tuple(Customer(f"Town {n}", demand=random.lognormal(9, 1) // 1) for n in range(customers)),
        None,
        geography=Geography(True, places[: sites + 4], places[sites + 4 :]),
    )
    few = max(sites // 7, 1)
    return full_result(problem, range(few), range(few, 2 * few), range(2 * few, 3 * few))


def interrupted_result():
    """Stopped before any bound or comparison."""
    result = full_result(road_market())
    analysis = Analysis(result.analysis.today, None, None, None, (), ())
    unknown = {"upper_bound": np.inf, "no_follower_bound": np.inf, "history": (), "colony": None}
    return replace(unproven(result), analysis=analysis, stopped_by="interrupt", **unknown)


def monopoly_result():
    problem = road_market(follower_max_new_sites=0)
    geography = replace(problem.geography, dcs=problem.geography.dcs[:4])
    sheets = {firm: sheet[:4] for firm, sheet in problem.profit_sheets.items()}
    alone = replace(
        problem, existing=problem.existing[:1], geography=geography, profit_sheets=sheets
    )
    return full_result(alone, (2,), (), (2,))


def loss_result():
    problem = road_market()
    dear = tuple(replace(site, leader_cost=500.0, decision="open") for site in problem.sites[:1])
    return full_result(replace(problem, sites=dear + problem.sites[1:]), (0,), (1,), (0,))


def partly_placed_result():
    result = road_result()
    dcs, customers = result.problem.geography.dcs.copy(), result.problem.geography.customers.copy()
    dcs[1], customers[:2] = np.nan, np.nan
    return with_geography(result, Geography(False, dcs, customers))


# Every shape of result that the outputs must cope with.
VARIETIES = {
    "usual": road_result,
    "awkward names": awkward_result,
    "no coordinates": lambda: with_geography(road_result(), None),
    "some coordinates": partly_placed_result,
    "one spot": lambda: with_geography(
        road_result(), Geography(True, np.ones((5, 2)), np.ones((6, 2)))
    ),
    "no competitor": monopoly_result,
    "no new site": lambda: full_result(road_market(), (), (0,), ()),
    "nobody served": lambda: full_result(road_market(max_delivery_distance=-1.0), (), (), ()),
    "loss": loss_result,
    "interrupted": interrupted_result,
    "tiny money": lambda: road_result(road_market(money=1e-6)),
    "huge money": lambda: road_result(road_market(money=1e12, currency="IRR")),
    "derived profits": lambda: scattered_result(14, 30),
}
