"""How far proofs go within the default time limit."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.instances import generated
from cfl_excel import Problem, solve

HEADINGS = ("Market", "Size", "Result")


def _capacitated(problem: Problem) -> Problem:
    limit = len(problem.customers) // 8
    return replace(problem, sites=tuple(replace(s, max_customers=limit) for s in problem.sites))


def _own_margins(problem: Problem) -> Problem:
    factors = np.random.default_rng(0).uniform(0.85, 1.15, (len(problem.dc_names), 1))
    sheets = {firm: (sheet * factors).round() for firm, sheet in problem.profit_sheets.items()}
    return replace(problem, profit_sheets=sheets)


_MARKETS = (
    ("paper", "", lambda problem: problem, ("150x2000",)),
    (
        "paper",
        ", one DC a customer",
        lambda p: p.with_settings(dcs_per_customer=1),
        ("30x200", "50x400"),
    ),
    ("region", "", lambda problem: problem, ("35x200", "40x200", "60x300")),
    ("region", ", margins that differ by DC", _own_margins, ("30x200", "100x1000")),
    (
        "region",
        ", sites that hold an eighth of the customers",
        _capacitated,
        ("20x100", "30x200", "100x1000"),
    ),
)


def rows(folder: Path) -> Iterator[tuple[str, ...]]:
    for family, variety, change, sizes in _MARKETS:
        for size in sizes:
            result = solve(change(generated(f"{family}-{size}", 0)))
            reply = "proven" if result.outcome.proven else "estimated"
            proven = f"proven in {result.seconds:.0f} s"
            verdict = (
                proven if result.status == "optimal" else f"gap {result.gap:.1%}, reply {reply}"
            )
            yield f"`{family}`{variety}", size, verdict
