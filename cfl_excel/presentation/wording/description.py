"""What `check` says about a workbook."""

from collections.abc import Sequence

import numpy as np

from cfl_excel.model.assumptions import assumptions
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import figure, money


def describe(problem: Problem) -> str:
    """The workbook as it was understood, with its assumptions and warnings."""
    source = "from demand, margin and transport cost" if problem.profits_derived else "as typed"
    facts = {
        "Customer choice": f"{problem.rule} ({problem.choice.summary})",
        "Candidate sites": f"{len(problem.sites):,}" + _decided(problem),
        "Customers": f"{len(problem.customers):,}",
        **{str(firm): _firm(problem, firm) for firm in Firm},
        "Profits": source,
        "Distances": _distances(problem),
        "Scenarios": ", ".join(scenario.name for scenario in problem.scenarios) or "none",
        "Time limit": f"{figure(problem.settings.time_limit)} s",
    }
    verdict = "can be solved, but see the warnings" if problem.warnings else "is ready to solve"
    return "\n".join(
        [
            f"{problem.source} {verdict}.",
            "",
            *(f"  {label + ':':17}{fact}" for label, fact in facts.items()),
            *_listed("Assumptions", assumptions(problem)),
            *_listed("How it was read", problem.notes),
            *_listed("Warnings", problem.warnings),
        ]
    )


def _decided(problem: Problem) -> str:
    decisions = [site.decision for site in problem.sites]
    return "".join(
        f", {decisions.count(d)} marked {d}" for d in ("open", "closed") if d in decisions
    )


def _firm(problem: Problem, firm: Firm) -> str:
    if firm is Firm.FOLLOWER and not problem.has_competitor:
        return "none"
    settings = problem.settings
    budget, most = settings.budget(firm), settings.max_new_sites(firm)
    parts = [
        "no budget limit" if budget is None else f"budget {money(budget, settings)}",
        *([] if most is None else [f"new sites at most {most}"]),
        f"existing DCs {problem.owns(firm).sum()}",
        f"possible deliveries {np.isfinite(problem.links[firm]).sum():,}",
    ]
    return "; ".join(parts if settings.name(firm) == firm else [settings.name(firm), *parts])


def _distances(problem: Problem) -> str:
    if problem.distance_sheet is not None:
        return "from the sheet 'Distances'"
    if problem.geography is None:
        return "none"
    return "from latitude and longitude" if problem.geography.on_globe else "from X and Y"


def _listed(title: str, lines: Sequence[str]) -> list[str]:
    return ["", f"{title}:", *(f"  - {line}" for line in lines)] if lines else []
