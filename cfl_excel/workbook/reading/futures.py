"""What must hold of the scenarios that have a Likelihood."""

import math
from collections.abc import Iterator

from cfl_excel.model.arrays import PRECISION
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Scenario
from cfl_excel.workbook.reading.sources import Sources
from cfl_excel.workbook.reading.study_checks import rules_with
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import FIELDS
from cfl_excel.workbook.schema.sheets import CLOSED_SITES, LIKELIHOOD, OPEN_SITES

_WHAT_IF = "or clear its Likelihood to make it a what-if."


def check_futures(problem: Problem, sources: Sources) -> None:
    """Log likelihoods above 100%, and futures that one plan could not serve alike."""
    table, faults = sources.scenarios, sources.log.faults
    rows = zip(problem.scenarios, table.records, strict=True)
    futures = [(scenario, record) for scenario, record in rows if scenario.likelihood]
    total = math.fsum(scenario.likelihood or 0.0 for scenario, _ in futures)
    if total > 1 + PRECISION:
        faults.add(
            table.title,
            [table.address(record, LIKELIHOOD) for _, record in futures],
            f"The likelihoods add up to {100 * total:.10g}%",
            "Lower them to 100% at most. The base case has what is left.",
        )
    for scenario, record in futures:
        future = f"Scenario '{scenario.name}' has a Likelihood, and so may not"
        for column in _changes_to_the_plan(problem, scenario):
            found = f"{future} change {column.name}: one plan is chosen and paid for in all futures"
            remedy = f"Clear this cell, {_WHAT_IF}"
            faults.add(table.title, table.address(record, column), found, remedy)
        case = problem.in_scenario(scenario)
        if "customer_choice" in scenario.settings and not case.choice.contested:
            cell = table.address(record, FIELDS["customer_choice"])
            remedy = f"Choose {rules_with('contested')}, {_WHAT_IF}"
            faults.add(table.title, cell, f"{future} choose '{case.rule}'", remedy)


def _changes_to_the_plan(problem: Problem, scenario: Scenario) -> Iterator[Field]:
    """The columns that change what the leader may build or close, or how it is paid for."""
    base, changes = problem.settings, scenario.settings
    for name in ("leader_budget", "leader_max_new_sites", "years"):
        if name in changes and changes[name] != getattr(base, name):
            yield FIELDS[name]
    if (changes.get("discount_rate", base.discount_rate) or 0) != (base.discount_rate or 0):
        yield FIELDS["discount_rate"]
    decisions: dict[str, str | None] = {site.name: site.decision for site in problem.sites}
    decisions |= {dc.name: dc.decision or "open" for dc in problem.existing}
    if any(decisions[name] != "open" for name in scenario.open_sites):
        yield OPEN_SITES
    if any(decisions[name] != "closed" for name in scenario.closed_sites):
        yield CLOSED_SITES
