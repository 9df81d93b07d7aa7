"""Every section of the results, in the order in which the outputs show them."""

from dataclasses import dataclass

from cfl_excel.model.result import Result
from cfl_excel.presentation.section import Section, TableSection
from cfl_excel.presentation.sections import (
    actuals,
    alternatives,
    assumptions,
    bridge,
    budgets,
    by_year,
    cash_flow,
    comparison,
    customers,
    decision,
    distances,
    futures,
    guesses,
    last_run,
    limits,
    loads,
    market_share,
    network,
    options,
    rival,
    scenarios,
    service,
    settings,
    site_values,
    solver,
    steps,
    stress_tests,
    timetable,
    why_not,
)
from cfl_excel.presentation.tables.table import ResultTable


@dataclass(frozen=True)
class Part:
    """A page of the brief, or a chapter of the appendix."""

    title: str
    sections: list[type[Section]]


# Each of these must fit one printed page, on A4 and on Letter.
BRIEF = (
    Part(
        "The decision",
        [
            decision.Decision,
            decision.MainPoints,
            steps.Steps,
            decision.Network,
        ],
    ),
    Part(
        "Why this plan",
        [
            options.Options,
            bridge.Recovery,
            cash_flow.CashByYear,
            timetable.Timing,
            why_not.WhyNots,
        ],
    ),
    Part(
        "What could go wrong",
        [
            guesses.Guesses,
            rival.RivalMoves,
            futures.Futures,
            actuals.ActualSales,
            limits.MainAssumptions,
            limits.LeftOut,
        ],
    ),
)
APPENDIX = (
    Part("Since the last run", [last_run.SinceLastRun]),
    Part(
        "The money",
        [
            comparison.Comparisons,
            bridge.Bridge,
            cash_flow.CashLines,
        ],
    ),
    Part(
        "Year by year",
        [
            timetable.Moves,
            timetable.LaterSites,
            by_year.ShareByYear,
            by_year.LoadsByYear,
        ],
    ),
    Part(
        "Sites, one by one",
        [
            steps.AllSteps,
            site_values.NewSites,
            site_values.Closures,
            why_not.AllWhyNots,
            alternatives.Alternatives,
        ],
    ),
    Part(
        "Stress tests, futures and scenarios",
        [
            stress_tests.StressTests,
            stress_tests.ProfitSensitivity,
            futures.FuturesInFull,
            scenarios.Scenarios,
            scenarios.ScenarioSites,
            budgets.Budgets,
        ],
    ),
    Part(
        "Customers, distances and loads",
        [
            market_share.MarketShare,
            customers.CustomerChanges,
            service.Promise,
            service.DistanceBands,
            distances.Coverage,
            distances.DeliveryDistances,
            loads.Loads,
            loads.LoadsBeforeAndAfter,
        ],
    ),
    Part(
        "The networks in detail",
        [
            network.Diagram,
            network.Firms,
            network.OpenDcs,
            customers.Customers,
            network.Assignments,
            network.CandidateSites,
        ],
    ),
    Part(
        "What the answer rests on",
        [
            assumptions.Remarks,
            actuals.SalesByRegion,
            actuals.SalesByCustomer,
            assumptions.Notes,
            settings.SettingsUsed,
            assumptions.Reading,
            assumptions.MatchedTowns,
        ],
    ),
    Part(
        "Method",
        [
            solver.SolverDetails,
            solver.SearchProgress,
        ],
    ),
)


def sections_of(result: Result, parts: tuple[Part, ...] = BRIEF + APPENDIX) -> list[Section]:
    """The sections of these parts, for this result."""
    return [section(result) for part in parts for section in part.sections]


def table_sections(result: Result) -> list[TableSection]:
    """The sections that have a table of their own."""
    return [section for section in sections_of(result) if isinstance(section, TableSection)]


def all_tables(result: Result) -> dict[str, ResultTable]:
    """The same keys and columns for every result. A table that does not apply has no rows."""
    return {section.key: section.table for section in table_sections(result)}
