"""What both firms deliver and earn, year by year, once their schedules are known."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.model.facility import Facility
from cfl_excel.model.outcome import FirmPlan, Outcome, YearDeliveries
from cfl_excel.model.problem import Problem
from cfl_excel.model.rules.base import ContestedRule
from cfl_excel.model.schedule import Schedule, Step
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.choices import Choices
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.columns import Columns, Stage, split_at
from cfl_excel.solvers.firm_model import FirmModel
from cfl_excel.solvers.single_level.location import LocationProblem
from cfl_excel.solvers.single_level.network import Deliveries


def strength_by_column(
    problem: Problem, firm: Firm, schedule: Schedule | None, columns: Columns
) -> Floats:
    """The strength of the firm's best open link in each column. With no schedule it is absent."""
    if schedule is None:
        return np.full(len(problem.customers) * len(columns.blocks), -np.inf)
    assert isinstance(problem.choice, ContestedRule)
    strengths = problem.choice.strengths[firm]
    opened = (problem.open_in(firm, schedule, block.years.start) for block in columns.blocks)
    return np.concatenate([strengths[dcs].max(axis=0, initial=-np.inf) for dcs in opened])


def change_years(problem: Problem, firm: Firm, schedule: Schedule | None) -> list[int]:
    """The years in which the firm's steps take effect."""
    return [problem.horizon.takes_effect(firm, step.year) for step in schedule or ()]


@dataclass
class Trade:
    """A firm's deliveries over some years."""

    # What they add to the profit, and the most that any could. The two are equal if `exact`.
    revenue: float = 0.0
    most_revenue: float = 0.0
    exact: bool = True
    yearly: list[YearDeliveries] = field(default_factory=list)


def trade_over(
    problem: Problem,
    firm: Firm,
    years: range,
    schedules: tuple[Schedule, Schedule | None],
    clock: Clock,
) -> Trade:
    """The firm's best deliveries under a contested rule, given its schedule and its rival's.

    Against an absent rival, as in the no-follower bound, deliveries may always be split.
    """
    own, rivals = schedules
    rival = Firm.FOLLOWER if firm is Firm.LEADER else Firm.LEADER
    changes = change_years(problem, firm, own) + change_years(problem, rival, rivals)
    trade = Trade()
    for stage in split_at(years, changes):
        rows = np.flatnonzero(problem.open_in(firm, own, stage.start))
        # Existing DCs come first, as in the searches, so that both break ties alike.
        rows = rows[np.argsort(rows < len(problem.sites), kind="stable")]
        fixed, nothing = range(len(rows)), Choices.of_nothing(len(rows))
        model = FirmModel(problem, firm, nothing, fixed, [Stage(stage)], rows)
        network = model.network.with_split_deliveries() if rivals is None else model.network
        strength = strength_by_column(problem, rival, rivals, model.columns)
        _add_stage(trade, model, model.against(strength, clock, network=network), rows)
    return trade


def _add_stage(trade: Trade, model: FirmModel, location: LocationProblem, dcs: Ints) -> None:
    revenue, exact = 0.0, True
    for years, deliveries in _by_period(model, location):
        revenue += deliveries.profit
        exact = exact and deliveries.exact
        trade.yearly += [year_deliveries(model, deliveries, dcs)] * len(years)
    trade.revenue += revenue
    trade.most_revenue += revenue if exact else location.upper_bound(())
    trade.exact = trade.exact and exact


def _by_period(model: FirmModel, location: LocationProblem) -> Iterator[tuple[range, Deliveries]]:
    """The deliveries of each run of years. Links earn what they would over their whole column."""
    network = location.network
    if network.periods:
        for period, assignment in zip(network.periods, location.by_period(()), strict=True):
            rows, customers = np.nonzero(assignment.extents)
            columns = customers + period.columns.start
            earned = location.profit[rows, columns] * assignment.extents[rows, customers]
            profit = float(earned @ period.part[customers])
            made = Deliveries((), profit, rows, columns, earned, assignment.duals, assignment.exact)
            yield period.years, made
        return
    whole = location.deliver(())
    for block in model.columns.blocks:
        within = (block.columns.start <= whole.customers) & (whole.customers < block.columns.stop)
        rows, columns, earned = whole.dcs[within], whole.customers[within], whole.earned[within]
        made = Deliveries((), float(earned.sum()), rows, columns, earned, whole.duals, whole.exact)
        yield block.years, made


def year_deliveries(
    model: FirmModel, deliveries: Deliveries, dcs: Ints | None = None
) -> YearDeliveries:
    """Deliveries within one block of columns, in the model's terms. Row i is DC `dcs[i]`."""
    links = model.links[deliveries.dcs, deliveries.customers]
    shares = np.divide(deliveries.earned, links, out=np.ones(len(links)), where=links != 0)
    customers = deliveries.customers % len(model.columns.blocks[0].customer_weights)
    return YearDeliveries(deliveries.dcs if dcs is None else dcs[deliveries.dcs], customers, shares)


def charge_of(problem: Problem, firm: Firm, built: Schedule) -> float:
    """What the firm's DCs take from its profit, if it carries out these steps."""
    horizon, decided = problem.horizon, {step.name: step.year for step in built}
    charges = []
    for dc in problem.facilities[firm].values():
        if dc.name in decided:
            charge = horizon.charge_to_open if dc.is_new else horizon.charge_to_close
            charges.append(charge(firm, dc, decided[dc.name]))
        elif not dc.is_new:
            charges.append(horizon.charge_to_keep(firm, dc))
    return math.fsum(charges)


def lost_steps(problem: Problem, schedule: Schedule, reply: Schedule) -> tuple[Step, ...]:
    """The leader's sites whose place the follower has announced, or takes in an earlier phase."""
    if not problem.sites_are_exclusive:
        return ()
    announced, places = problem.settings.follower_open_sites or (), problem.places

    def is_lost(step: Step) -> bool:
        before = [move for move in reply if move.year < step.year or move.name in announced]
        return any(places[move.name] == places.get(step.name) for move in before)

    return tuple(filter(is_lost, schedule))


@dataclass(frozen=True)
class FirmResult:
    """A firm's steps that are carried out, its profit, and its deliveries in every year."""

    built: Schedule
    profit: float
    # A single entry stands for all years.
    yearly: Sequence[YearDeliveries]
    lost: tuple[Step, ...] = ()


def outcome_of(problem: Problem, results: dict[Firm, FirmResult], proven: bool) -> Outcome:
    """Both firms' results, showing the first year in which all their steps have taken effect."""
    changes = [year for f in Firm for year in change_years(problem, f, results[f].built)]
    year = max(changes, default=1)
    leader, follower = (_firm_plan(problem, firm, results[firm], year) for firm in Firm)
    return Outcome(leader, follower, proven)


def _built_closed_and_kept(
    problem: Problem, firm: Firm, decided: Collection[str]
) -> tuple[list[Facility], list[Facility], list[Facility]]:
    built, closed, kept = [], [], []
    for dc in problem.facilities[firm].values():
        if dc.is_new:
            if dc.name in decided:
                built.append(dc)
        elif dc.name in decided:
            closed.append(dc)
        else:
            kept.append(dc)
    return built, closed, kept


def _firm_plan(problem: Problem, firm: Firm, result: FirmResult, year: int) -> FirmPlan:
    decided = {step.name: step.year for step in result.built}
    built, closed, kept = _built_closed_and_kept(problem, firm, decided)
    level = problem.horizon.trade_is_level
    shown = result.yearly[0 if level else year - 1]
    return FirmPlan(
        sites=tuple(dc.name for dc in built),
        profit=result.profit,
        setup_cost=math.fsum(dc.setup_cost for dc in built),
        link_dcs=shown.dcs,
        link_customers=shown.customers,
        link_profits=shown.profits(problem, firm, year),
        link_shares=shown.shares,
        closed=tuple(dc.name for dc in closed),
        closing_cost=math.fsum(dc.closing_cost for dc in closed),
        running_cost=math.fsum(dc.running_cost for dc in (*kept, *built)),
        decided={dc.name: decided[dc.name] for dc in (*built, *closed)},
        lost=result.lost,
        year=year,
        yearly=() if level else tuple(result.yearly),
    )


def outcome_of_schedules(
    problem: Problem, schedule: Schedule, reply: Schedule, clock: Clock
) -> Outcome:
    """The market under a contested rule if both firms keep to these schedules.

    It is `proven` if both firms' deliveries are the best. The reply need not be.
    """
    lost = lost_steps(problem, schedule, reply)
    built = Schedule(tuple(step for step in schedule if step not in lost))
    results, exact = {}, True
    for firm, own, rivals in ((Firm.LEADER, built, reply), (Firm.FOLLOWER, reply, built)):
        trade = trade_over(problem, firm, problem.horizon.years, (own, rivals), clock)
        profit = trade.revenue - charge_of(problem, firm, own)
        results[firm] = FirmResult(own, profit, trade.yearly, lost if firm is Firm.LEADER else ())
        exact = exact and trade.exact
    return outcome_of(problem, results, exact)
