from dataclasses import replace

import numpy as np
import pytest

from cfl_excel import evaluate, solve
from cfl_excel.generators import region_market
from cfl_excel.model.audit import AuditError, audit
from cfl_excel.model.outcome import FirmPlan, Outcome
from cfl_excel.model.settings import Firm
from cfl_excel.samples import germany, tiny

NORTH, SOUTH, EAST, OURS, THEIRS = range(5)
PROBLEM = tiny.problem()


def plan(firm, sites, links, problem=PROBLEM):
    dcs, customers = np.array(links, dtype=int).reshape(-1, 2).T
    profits = problem.links[firm][dcs, customers]
    cost = sum(problem.sites[site].cost(firm) for site in sites)
    names = tuple(problem.dc_names[site] for site in sites)
    return FirmPlan(names, profits.sum() - cost, cost, dcs, customers, profits, np.ones(len(dcs)))


def outcome(sites, links, their_sites=(), their_links=()):
    return Outcome(
        plan(Firm.LEADER, sites, links), plan(Firm.FOLLOWER, their_sites, their_links), True
    )


@pytest.mark.parametrize(
    ("broken", "complaint"),
    [
        (outcome([NORTH, EAST], []), "EUR 400 over the budget"),
        (outcome([], [], [NORTH, EAST]), "over the budget"),
        (outcome([NORTH], [], [NORTH]), "Both firms open one site"),
        (outcome([], [(OURS, 0)], [], [(THEIRS, 0)]), "Both firms serve one customer"),
        (outcome([], [(OURS, 0), (NORTH, 0)]), "not open"),
        (outcome([NORTH], [(NORTH, 0)]), "no existing DC has claimed"),
        (outcome([], [(OURS, 0), (OURS, 1), (OURS, 2)]), "too many customers"),
        (outcome([], [(OURS, 0), (OURS, 0)]), "counted twice"),
        (outcome([], [(THEIRS, 0)]), "does not exist"),
    ],
)
def test_each_broken_rule_is_caught(broken, complaint):
    with pytest.raises(AuditError, match=complaint):
        audit(PROBLEM, broken)


def test_a_wrong_total_is_caught():
    good = outcome([NORTH], [(OURS, 0), (NORTH, 0)])
    audit(PROBLEM, good)
    with pytest.raises(AuditError, match="does not add up"):
        audit(PROBLEM, replace(good, leader=replace(good.leader, profit=good.leader.profit + 1)))


def test_serving_a_customer_that_chose_the_other_firm_is_caught():
    problem = region_market(6, 20)
    good = solve(problem).outcome
    reachable = np.isfinite(problem.links[Firm.LEADER][6, good.follower.link_customers])
    theft = [(6, good.follower.link_customers[reachable][0])]
    sites = [problem.dc_names.index(name) for name in good.follower.sites]
    stolen = Outcome(
        plan(Firm.LEADER, [], theft, problem), plan(Firm.FOLLOWER, sites, [], problem), True
    )
    with pytest.raises(AuditError, match="chose the other"):
        audit(problem, stolen)


@pytest.fixture(scope="module")
def study():
    problem = replace(germany.problem(), scenarios=()).with_settings(plan_for=None)
    return problem, evaluate(problem, ["Berlin small"], close=["Kassel"]).outcome


def scaled(plan, factor):
    profits = plan.link_profits * factor
    profit = plan.profit + (profits - plan.link_profits).sum()
    return replace(plan, link_shares=plan.link_shares * factor, link_profits=profits, profit=profit)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda plan: scaled(plan, 1.01), "not the share that its link has won"),
        (lambda plan: scaled(plan, 9), "more than its capacity"),
        (lambda plan: replace(plan, running_cost=0.0), "does not add up"),
        (lambda plan: replace(plan, closed=()), "does not add up"),
        (lambda plan: replace(plan, sites=("Berlin small", "Berlin large")), "alternatives"),
    ],
)
def test_each_broken_rule_of_a_study_is_caught(study, change, complaint):
    problem, good = study
    with pytest.raises(AuditError, match=complaint):
        audit(problem, replace(good, leader=change(good.leader)))


def test_a_rule_without_a_module_fails_loudly():
    with pytest.raises(KeyError, match="loudest"):
        _ = PROBLEM.with_settings(customer_choice="loudest").choice
