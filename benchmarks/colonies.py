"""The colonies alone: the form of the paper's Table 1, and what the pheromone is worth."""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean

from benchmarks.instances import generated
from cfl_excel import Problem, Result, solve
from cfl_excel.model.settings import Rule

_SIZES = (
    "4x8 5x10 6x12 7x14 8x16 9x18 10x22 11x26 12x30 14x34 "
    "16x38 20x42 22x60 24x80 26x100 28x150 30x200 40x300 50x400 60x500"
)
_RUNS = 10
_ROUNDS = 40

TABLE_ONE_HEADINGS = (
    "Size",
    "Bound",
    "s",
    *(f"`{m}` {what}" for m in ("paper", "aco") for what in ("leader", "follower", "s")),
    "`aco` optimal",
    "without pheromone",
)
PHEROMONE_HEADINGS = ("Market", "Best seen", "With pheromone", "Without")


def table_one(folder: Path) -> Iterator[tuple[str, ...]]:
    for seed, size in enumerate(_SIZES.split(), 1):
        problem = generated(f"paper-{size}", seed)
        exact = solve(problem, method="exact")
        paper, aco, plain = (
            _runs(market, method)
            for market, method in (
                (problem, "paper"),
                (problem, "aco"),
                (_no_pheromone(problem), "aco"),
            )
        )
        bound = exact.no_follower_bound
        hits = (sum(run.colony.leader_profit >= bound for run in runs) for runs in (aco, plain))
        yield (
            size,
            f"{bound:,.0f}",
            f"{exact.seconds:.2f}",
            *_cells(paper),
            *_cells(aco),
            *map(str, hits),
        )


def pheromone(folder: Path) -> Iterator[tuple[str, ...]]:
    """Harder markets, and the same number of rounds for both."""
    markets = {
        "`region-60x300`": generated("region-60x300", 1),
        "`region-100x1000`": generated("region-100x1000", 1),
        "`paper-30x60`, best offer": _contested("paper-30x60", Rule.BEST_OFFER),
        "`paper-24x60`, nearest": _contested("paper-24x60", Rule.NEAREST),
    }
    for name, market in markets.items():
        problem = market.with_settings(colony_iterations=_ROUNDS)
        both = [
            [run.colony.leader_profit for run in _runs(variant, "aco")]
            for variant in (problem, _no_pheromone(problem))
        ]
        best = max(map(max, both))
        cells = (f"{p.count(best)} of {_RUNS}, {1 - mean(p) / best:.2%} short" for p in both)
        yield name, f"{best:,.0f}", *cells


def _contested(name: str, rule: Rule) -> Problem:
    return generated(name, 1).with_settings(customer_choice=rule, customers_per_existing_dc=None)


def _no_pheromone(problem: Problem) -> Problem:
    """With rho at 0 no update changes anything."""
    return problem.with_settings(leader_rho=0.0, follower_rho=0.0)


def _runs(problem: Problem, method: str) -> list[Result]:
    return [solve(problem, method=method, seed=seed) for seed in range(_RUNS)]


def _cells(runs: list[Result]) -> tuple[str, ...]:
    def span(profits: list[float]) -> str:
        return " / ".join(dict.fromkeys(f"{pick(profits):,.0f}" for pick in (max, min)))

    return (
        span([run.colony.leader_profit for run in runs]),
        span([run.colony.follower_profit for run in runs]),
        f"{mean(run.seconds for run in runs):.2f}",
    )
