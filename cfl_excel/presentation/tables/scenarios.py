"""Tables of the what-if scenarios, and the series of profit against budget."""

from collections import defaultdict
from dataclasses import asdict, dataclass
from itertools import pairwise

from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Scenario
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import figure, listed
from cfl_excel.presentation.numbers import finite, percent_at_most
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.inputs import SEARCH_SETTINGS, setting_label, setting_value
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms

BUDGETS = {"leader_budget", "follower_budget"}
PULL_FORMS = ("halving_distance", "distance_exponent")


def _changed_settings(base: Problem, what_if: Problem) -> list[str]:
    before, after = asdict(base.settings), asdict(what_if.settings)
    # A scenario is always planned for itself, and one form of pull clears the other.
    implied = {"plan_for", *(form for form in PULL_FORMS if after[form] is None)}
    return [name for name in before if before[name] != after[name] and name not in implied]


def changes(base: Problem, what_if: Problem, scenario: Scenario) -> str:
    """What a scenario changes, in words."""
    settings, said = what_if.settings, []
    for name in _changed_settings(base, what_if):
        value = setting_value(name, getattr(settings, name))
        text = value if isinstance(value, str) else figure(value)
        said.append(f"{setting_label(name, settings)}: {text}")
    sites = {site.name for site in base.sites}
    for names, new, existing in (
        (scenario.open_sites, "open", "keep"),
        (scenario.closed_sites, "not open", "close"),
    ):
        for verb, is_site in ((new, True), (existing, False)):
            if chosen := [name for name in names if (name in sites) == is_site]:
                said.append(f"Must {verb} {listed(chosen, 8)}")
    return "; ".join(said) or "Nothing"


def _standing(result: Result) -> str:
    if not result.outcome.proven:
        return "Estimated"
    if result.status == "optimal":
        return "Proven best"
    return f"Best found, gap {percent_at_most(result.gap)}" if finite(result.gap) else "Best found"


def scenarios_table(result: Result) -> ResultTable:
    """Each scenario's own plan beside the base plan."""
    terms, rows = Terms(result), result.scenarios
    best = [row.result for row in rows]
    changed = [changes(result.problem, row.result.problem, row.scenario) for row in rows]
    # A plan that the scenario forbids is not an option, so it falls short of nothing.
    shortfall = [
        None
        if row.base_plan_breaches
        else Terms(row.result).difference(row.result.leader.profit, row.base_plan.leader.profit)
        for row in rows
    ]
    columns = [
        col.text("scenario", "Scenario", [row.name for row in rows]),
        col.share("likelihood", "", [row.scenario.likelihood for row in rows]),
        col.text("changes", "What changes", changed),
        col.names("leader_sites", "Its own sites", [r.leader.sites for r in best]),
        col.names("closed", "It closes", [r.leader.closed for r in best]).if_any(),
        col.yearly("leader_profit", "Its own plan earns", [finite(r.leader.profit) for r in best]),
        col.text("standing", "Its own plan is", [_standing(r) for r in best]),
        col.text("status", "", [r.status for r in best]),
        col.proven("proven", "", [bool(r.outcome.proven) for r in best]),
        col.names(
            "follower_sites",
            f"{terms.follower} opens" if any(r.problem.has_competitor for r in best) else "",
            [r.follower.sites for r in best],
        ),
        col.yearly(
            "base_plan_profit",
            f"{terms.plan.capitalize()} earns",
            [finite(row.base_plan.leader.profit) for row in rows],
        ),
        col.yearly("shortfall", "Shortfall", shortfall),
        col.proven("base_plan_proven", "Figures", [bool(row.base_plan.proven) for row in rows]),
        col.text(
            "base_plan_breaches",
            "Why the plan is not allowed",
            [" ".join(row.base_plan_breaches) or None for row in rows],
        ),
    ]
    note = (
        f"Each scenario is solved afresh for its own best plan. The {terms.plan} is then played "
        "in it unchanged; the shortfall is how much less it earns there, if it is allowed at all."
    )
    if failed := [f"'{name}'" for name, _ in result.failed_scenarios]:
        note += f" {listed(failed)} could not be solved."
    return ResultTable("Scenarios", note, columns)


def scenario_sites_table(result: Result) -> ResultTable:
    """How often the scenarios choose each site."""
    chosen_in: dict[str, list[str]] = {site: [] for site in result.leader.sites if result.scenarios}
    for row in result.scenarios:
        for site in row.result.leader.sites:
            chosen_in.setdefault(site, []).append(row.name)
    sites = sorted(chosen_in, key=lambda site: -len(chosen_in[site]))
    counts, total = [len(chosen_in[site]) for site in sites], len(result.scenarios)
    columns = [
        col.text("site", "Site", sites),
        col.yes_no(
            "in_base_plan",
            f"In the {Terms(result).plan}",
            [site in result.leader.sites for site in sites],
        ),
        col.count("times_chosen", f"Times chosen, of {total}", counts),
        col.yes_no("in_every_scenario", "Every time", [n == total for n in counts]),
        col.names("scenarios", "Chosen in", [tuple(chosen_in[s]) for s in sites]),
    ]
    note = "A site that most scenarios choose depends little on which of them comes true."
    return ResultTable("Sites across scenarios", note, columns)


@dataclass(frozen=True)
class BudgetSeries:
    """The leader's best profit as one firm's budget varies."""

    label: str
    points: list[tuple[float, float]]


def budget_series(result: Result, firm: Firm) -> list[BudgetSeries]:
    """A series for each budget of the other firm, from the scenarios that change budgets only."""
    terms, other = Terms(result), next(rival for rival in Firm if rival is not firm)
    best = result.analysis.base_case_best if result.analysis else None
    base = best if terms.evaluated or terms.for_futures else result.outcome
    runs = [(result.problem.settings, base.leader.profit)] if base else []
    runs += [
        (row.result.problem.settings, row.result.leader.profit)
        for row in result.scenarios
        if set(_changed_settings(result.problem, row.result.problem))
        <= BUDGETS | set(SEARCH_SETTINGS)
        and not (row.scenario.open_sites or row.scenario.closed_sites)
    ]
    groups: dict[float | None, dict[float, float]] = defaultdict(dict)
    for settings, profit in runs:
        if (budget := settings.budget(firm)) is not None:
            groups[settings.budget(other)].setdefault(budget, profit)

    name = result.problem.settings.name(other)
    series = [
        BudgetSeries(
            f"While the budget of {name} is {'unlimited' if held is None else terms.money(held)}",
            sorted(points.items()),
        )
        for held, points in groups.items()
        if len(points) > 1
    ]
    if series or firm is Firm.FOLLOWER:
        return series
    # Budgets that grow together make a line too. Any others would credit one with the other's work.
    rows = sorted((own, held or 0.0, p) for held in groups for own, p in groups[held].items())
    if (
        len(rows) > 1
        and None not in groups
        and all(a[0] < b[0] and a[1] < b[1] for a, b in pairwise(rows))
    ):
        points = [(own, profit) for own, _, profit in rows]
        return [BudgetSeries(f"While the budget of {name} grows too", points)]
    return []
