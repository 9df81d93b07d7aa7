"""The obvious ways to solve the same cases, beside ours. Times are for solving alone."""

import math
from functools import partial
from time import perf_counter

import numpy as np
import pulp

from benchmarks.instances import at_hand, load
from benchmarks.public import orlib, published
from benchmarks.table import Cells, Table, Trial
from cfl_excel import Problem, solve
from cfl_excel.model.settings import Firm, Rule
from cfl_excel.solvers.choices import as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.market import Market

_HEADINGS = ("`auto`", "Textbook MILP", "Plain enumeration", "`paper`")
_CASES = (
    "paper-12x42",
    "paper-20x42",
    "paper-30x200",
    "paper-100x1000",
    "region-20x100",
    "region-30x200",
)
_YEAR = 365 * 86_400
_MILP_SECONDS = 30
_ENUMERATION_SECONDS = 5


def tables() -> dict[str, Table]:
    """The table `baselines`."""
    cases = {name: partial(_row, name) for name in at_hand(*(f"cases/{name}" for name in _CASES))}
    about = "The obvious methods beside ours, solving alone. Brackets give the ratio of the times."
    return {"baselines": Table(about, _HEADINGS, cases | {"orlib": _orlib_row})}


def _row(name: str, trial: Trial) -> Cells:
    problem = load(name, trial.seed).with_settings(seed=trial.seed, time_limit=trial.limit(60))
    ours = solve(problem)
    milp = paper = "does not apply"
    if problem.rule is Rule.FIRST_CLAIM:
        seconds, gap = textbook_milp(problem, trial.limit(_MILP_SECONDS))
        milp = _against(seconds, ours.seconds) if gap == 0 else _unfinished(seconds, gap)
        theirs = solve(problem, method="paper")
        share = theirs.leader.profit / ours.leader.profit
        paper = f"{share:.0%} of the profit in {theirs.seconds:.1f} s"
    seconds, finished = enumeration(problem)
    listing = ("" if finished else "about ") + _against(seconds, ours.seconds)
    return f"{ours.seconds:.2f} s", milp, listing, paper


def _orlib_row(trial: Trial) -> Cells:
    """All the uncapacitated instances together."""
    problems = [orlib(row["instance"])[0] for row in published("orlib/optima.csv")]
    ours = sum(solve(problem, seed=trial.seed).seconds for problem in problems)
    milp = _against(sum(textbook_milp(problem, _MILP_SECONDS)[0] for problem in problems), ours)
    return f"{ours:.2f} s", milp, "not run", "does not apply"


def _against(seconds: float, ours: float) -> str:
    if seconds > _YEAR:
        return f"{float(f'{seconds / _YEAR:.1g}'):,.0f} years"
    digits = 2 if seconds < 10 else 0
    return f"{seconds:,.{digits}f} s ({seconds / ours:,.{1 if seconds < 10 * ours else 0}f} x)"


def _unfinished(seconds: float, gap: float) -> str:
    return f"{f'gap {gap:.0%}' if gap < 0.99 else 'no useful plan'} after {seconds:.0f} s"


def textbook_milp(problem: Problem, time_limit: float) -> tuple[float, float]:
    """Seconds and gap for equations 28 to 36; plain facility location under other rules."""
    started = perf_counter()
    links, sites = problem.links[Firm.LEADER], len(problem.sites)
    lp = pulp.LpProblem("textbook", pulp.LpMinimize)
    opens = [lp.add_variable(f"open_{i}", 0, 1, "Integer") for i in range(sites)]
    serves = {
        (i, j): lp.add_variable(f"serve_{i}_{j}", 0, 1, "Integer")
        for i, j in np.argwhere(np.isfinite(links)).tolist()
    }
    setup = pulp.lpSum(site.leader_cost * y for site, y in zip(problem.sites, opens, strict=True))
    lp += setup - pulp.lpSum(float(links[link]) * x for link, x in serves.items())
    if problem.settings.leader_budget is not None:
        lp += setup <= problem.settings.leader_budget
    existing = np.flatnonzero(problem.owns(Firm.LEADER)).tolist()
    customers = range(len(problem.customers))
    for j in customers:
        claims = pulp.lpSum(serves[i, j] for i in existing)
        for i in range(sites):
            lp += serves[i, j] <= opens[i]
            if problem.rule is Rule.FIRST_CLAIM:
                lp += serves[i, j] <= claims
        if problem.rule is not Rule.FIRST_CLAIM:
            lp += pulp.lpSum(serves[i, j] for i in range(sites)) <= 1
    for i in existing:
        lp += pulp.lpSum(serves[i, j] for j in customers) <= int(problem.max_customers[i])
    lp.solve(pulp.HiGHS(msg=False, gapRel=0, timeLimit=time_limit))
    info = lp.solverModel.getInfo()
    gap = 1 - info.objective_function_value / info.mip_dual_bound
    return perf_counter() - started, 1.0 if math.isnan(gap) else max(0.0, round(gap, 8))


def enumeration(problem: Problem) -> tuple[float, bool]:
    """Seconds to score every plan against every reply, extrapolated if they do not all fit."""
    clock = Clock.start(math.inf)
    market = Market(problem, clock)
    choices, rng = market.leader.choices, np.random.default_rng(0)
    if choices.catalogue is None:
        cheap = choices.optional[: 2 * choices.most_added]
        plans = (
            as_plan(rng.choice(cheap, choices.most_added, replace=False)) for _ in iter(int, 1)
        )
        total = choices.plan_count
    else:
        plans, total = map(as_plan, rng.permutation(choices.catalogue)), len(choices.catalogue)
    started = perf_counter()
    for done, plan in enumerate(plans, 1):
        if not market.reply_matters:
            market.without_follower(clock).value(plan)
        else:
            follower = market.follower_against(plan, clock)
            replies = follower.choices.catalogue
            reply = replies[follower.upper_bounds(replies, follower.duals_near(())).argmax()]
            market.leader_against(as_plan(reply), clock).value(plan)
        if (spent := perf_counter() - started) > _ENUMERATION_SECONDS:
            return spent * total / done, False
    return perf_counter() - started, True
