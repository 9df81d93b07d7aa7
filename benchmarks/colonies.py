"""The colonies alone: the form of the paper's Table 1, and what the pheromone is worth."""

import math
from functools import partial
from statistics import mean
from unittest import mock

from benchmarks.instances import load
from benchmarks.table import Cells, Table, Trial
from cfl_excel import Problem, Result, solve
from cfl_excel.solvers.colonies import ants

_SIZES = (
    "4x8 5x10 6x12 7x14 8x16 9x18 10x22 11x26 12x30 14x34 "
    "16x38 20x42 22x60 24x80 26x100 28x150 30x200 40x300 50x400 60x500"
)
_RUNS = 10
# Markets where the local search is far from finding the best plan from any start, with the runs and
# the seconds for each. Few new sites keep a round among 500 short, so that there are many rounds.
_PHEROMONE_MARKETS = {"region-500x200+few": (5, 6), "region-200x5000": (3, 25)}


def tables() -> dict[str, Table]:
    """The tables `table-one` and `pheromone`."""
    figures = [f"`{m}` {what}" for m in ("paper", "aco") for what in ("leader", "follower", "s")]
    papers = [f"generated/paper-{size}" for size in _SIZES.split()]
    regions = [f"generated/{name}" for name in _PHEROMONE_MARKETS]
    return {
        "table-one": Table(
            f"The colonies' own profits in {_RUNS} runs, best / worst, and mean seconds.",
            ("Optimum", "`exact` s", *figures, "`aco` optimal"),
            {name: partial(_table_one, name) for name in papers},
        ),
        "pheromone": Table(
            "`aco` in equal time: how often it ends on the best plan, and the mean shortfall.",
            ("Best seen", "Without pheromone", "With it", "With wide MAX-MIN limits"),
            {name: partial(_pheromone, name) for name in regions},
        ),
    }


def _table_one(name: str, trial: Trial) -> Cells:
    problem = load(name, trial.seed).with_settings(time_limit=trial.limit(60))
    exact = solve(problem, method="exact")
    paper, aco = (_runs(problem, method, _RUNS) for method in ("paper", "aco"))
    bound = exact.no_follower_bound
    hits = sum(math.isclose(run.colony.leader_profit, bound) for run in aco)
    return f"{bound:,.0f}", f"{exact.seconds:.2f}", *_spans(paper), *_spans(aco), str(hits)


def _pheromone(name: str, trial: Trial) -> Cells:
    count, seconds = _PHEROMONE_MARKETS[name.removeprefix("generated/")]
    problem = load(name, trial.seed).with_settings(time_limit=trial.limit(seconds))
    # With rho at 0 no update changes anything.
    without = problem.with_settings(leader_rho=0.0, follower_rho=0.0)
    variants = [_runs(variant, "aco", count) for variant in (without, problem)]
    # Stuetzle and Hoos (2000) let the ratio of the limits grow with the size of the problem.
    with mock.patch.object(ants, "_REINFORCED", len(problem.sites)):
        variants.append(_runs(problem, "aco", count))
    best = max(run.leader.profit for runs in variants for run in runs if run.outcome.proven)

    def cell(runs: list[Result]) -> str:
        # An estimated reply can flatter a plan, so such runs are only counted.
        profits = [run.leader.profit for run in runs if run.outcome.proven] or [math.nan]
        hits = sum(math.isclose(profit, best) for profit in profits)
        rounds = mean(run.colony.iterations if run.colony else 0 for run in runs)
        estimated = sum(not run.outcome.proven for run in runs)
        text = f"{hits} of {len(runs)}, {1 - mean(profits) / best:.2%} short, {rounds:.0f} rounds"
        return text + (f", {estimated} estimated" if estimated else "")

    return f"{best:,.0f}", *map(cell, variants)


def _runs(problem: Problem, method: str, count: int) -> list[Result]:
    return [solve(problem, method=method, seed=seed) for seed in range(count)]


def _spans(runs: list[Result]) -> Cells:
    def span(profits: list[float]) -> str:
        return " / ".join(dict.fromkeys(f"{pick(profits):,.0f}" for pick in (max, min)))

    return (
        span([run.colony.leader_profit for run in runs]),
        span([run.colony.follower_profit for run in runs]),
        f"{mean(run.seconds for run in runs):.2f}",
    )
