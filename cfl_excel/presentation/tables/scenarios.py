"""Tables of the what-if scenarios, and the series of profit against budget."""

from collections import defaultdict
from dataclasses import dataclass, fields

from cfl_excel.model.assumptions import figure
from cfl_excel.model.result import Result, ScenarioResult
from cfl_excel.model.settings import Firm, Settings
from cfl_excel.presentation.numbers import finite, percent_at_most
from cfl_excel.presentation.tables.inputs import NO_LIMIT, SEARCH_SETTINGS, setting_label
from cfl_excel.presentation.tables.table import Column, Content, ResultTable
from cfl_excel.presentation.terms import Terms, listed

BUDGETS = {"leader_budget", "follower_budget"}


def _changed_settings(base: Result, what_if: ScenarioResult) -> list[str]:
    before, after = base.problem.settings, what_if.result.problem.settings
    names = (field.name for field in fields(Settings))
    return [name for name in names if getattr(before, name) != getattr(after, name)]


def _changes(base: Result, what_if: ScenarioResult) -> str:
    settings, said = what_if.result.problem.settings, []
    for name in _changed_settings(base, what_if):
        value = getattr(settings, name)
        text = figure(value) if isinstance(value, int | float) else value or NO_LIMIT
        said.append(f"{setting_label(name, settings)}: {text}")
    if what_if.scenario.open_sites:
        said.append(f"Must open {listed(what_if.scenario.open_sites)}")
    if what_if.scenario.closed_sites:
        said.append(f"Must not open {listed(what_if.scenario.closed_sites)}")
    return "; ".join(said) or "Nothing"


def _standing(result: Result) -> str:
    if not result.outcome.proven:
        return "Estimated"
    if result.status == "optimal":
        return "Proven best"
    return f"Best found, gap {percent_at_most(result.gap)}" if finite(result.gap) else "Best found"


def scenarios_table(result: Result) -> ResultTable:
    terms, rows = Terms(result), result.scenarios
    best = [row.result for row in rows]
    shortfall = [
        Terms(row.result).difference(row.result.leader.profit, row.base_plan.leader.profit)
        for row in rows
    ]
    return ResultTable(
        "Scenarios",
        f"Each scenario is solved afresh for its own best plan. The {terms.plan} is then played "
        "in it unchanged; the shortfall is how much less it earns there, if it is allowed at all.",
        (
            Column("scenario", "Scenario", Content.TEXT, [row.name for row in rows]),
            Column(
                "changes", "What changes", Content.TEXT, [_changes(result, row) for row in rows]
            ),
            Column("leader_sites", "Its own sites", Content.NAMES, [r.leader.sites for r in best]),
            Column(
                "leader_profit",
                "Its own plan earns",
                Content.MONEY,
                [finite(r.leader.profit) for r in best],
            ),
            Column("standing", "Its own plan is", Content.TEXT, [_standing(r) for r in best]),
            Column("status", "", Content.TEXT, [r.status for r in best]),
            Column("proven", "", Content.PROVEN, [bool(r.outcome.proven) for r in best]),
            Column(
                "follower_sites",
                f"{terms.follower} opens" if any(r.problem.has_competitor for r in best) else "",
                Content.NAMES,
                [r.follower.sites for r in best],
            ),
            Column(
                "base_plan_profit",
                f"{terms.plan.capitalize()} earns",
                Content.MONEY,
                [finite(row.base_plan.leader.profit) for row in rows],
            ),
            Column(
                "shortfall",
                "Shortfall",
                Content.MONEY,
                # A plan that the scenario forbids is not an option, so it falls short of nothing.
                [None if r.base_plan_breaches else s for r, s in zip(rows, shortfall, strict=True)],
            ),
            Column(
                "base_plan_proven",
                "Figures",
                Content.PROVEN,
                [bool(row.base_plan.proven) for row in rows],
            ),
            Column(
                "base_plan_breaches",
                "Why the plan is not allowed",
                Content.TEXT,
                [" ".join(row.base_plan_breaches) or None for row in rows],
            ),
        ),
    )


def scenario_sites_table(result: Result) -> ResultTable:
    chosen_in: dict[str, list[str]] = {site: [] for site in result.leader.sites if result.scenarios}
    for row in result.scenarios:
        for site in row.result.leader.sites:
            chosen_in.setdefault(site, []).append(row.name)
    sites = sorted(chosen_in, key=lambda site: -len(chosen_in[site]))
    counts, total = [len(chosen_in[site]) for site in sites], len(result.scenarios)
    return ResultTable(
        "Sites across scenarios",
        "A site that most scenarios choose depends little on which of them comes true.",
        (
            Column("site", "Site", Content.TEXT, sites),
            Column(
                "in_base_plan",
                f"In the {Terms(result).plan}",
                Content.YES_NO,
                [site in result.leader.sites for site in sites],
            ),
            Column("times_chosen", f"Times chosen, of {total}", Content.COUNT, counts),
            Column("in_every_scenario", "Every time", Content.YES_NO, [n == total for n in counts]),
            Column("scenarios", "Chosen in", Content.NAMES, [tuple(chosen_in[s]) for s in sites]),
        ),
    )


@dataclass(frozen=True)
class BudgetSeries:
    """The leader's best profit as one firm's budget varies."""

    label: str
    points: list[tuple[float, float]]


def budget_series(result: Result, firm: Firm) -> list[BudgetSeries]:
    """A series for each budget of the other firm, from the scenarios that change budgets only."""
    terms, other = Terms(result), next(rival for rival in Firm if rival is not firm)
    runs = [] if terms.evaluated else [result]
    runs += [
        row.result
        for row in result.scenarios
        if set(_changed_settings(result, row)) <= BUDGETS | set(SEARCH_SETTINGS)
        and not (row.scenario.open_sites or row.scenario.closed_sites)
    ]
    groups: dict[float | None, dict[float, float]] = defaultdict(dict)
    for run in runs:
        settings = run.problem.settings
        if (budget := settings.budget(firm)) is not None:
            groups[settings.budget(other)].setdefault(budget, run.leader.profit)

    name = result.problem.settings.name(other)
    series = [
        BudgetSeries(
            f"While the budget of {name} is {'unlimited' if held is None else terms.money(held)}",
            sorted(points.items()),
        )
        for held, points in groups.items()
        if len(points) > 1
    ]
    together = [point for points in groups.values() for point in points.items()]
    if not series and len(dict(together)) == len(together) > 1:
        return [BudgetSeries(f"While the budget of {name} changes too", sorted(together))]
    return series
