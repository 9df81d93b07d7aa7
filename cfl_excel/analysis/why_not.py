"""Why not that site? For each step that the plan leaves out, the best plan that takes it."""

from cfl_excel.analysis.recommendation import Recommendation
from cfl_excel.model.finance import Gain
from cfl_excel.model.findings import WhyNot
from cfl_excel.model.settings import Firm
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.search.forced_step import ForcedStep

_SMALL_SITES, _SMALL_CUSTOMERS = 20, 100
# This many of the best plans that have been played are looked through for the rows.
_PLAYED_PLANS = 200


class WhyNots:
    """The searches behind the rows. Each plan that they find is offered to the main objective."""

    def __init__(self, recommendation: Recommendation) -> None:
        self._recommendation, self._objective = recommendation, recommendation.objective
        self._problem = self._objective.problem
        self._searches: dict[str, ForcedStep] = {}

    def _left_out(self) -> list[str]:
        taken = {step.name for step in self._recommendation.schedule}
        # Closures come first, because the brief gives a verdict on each.
        facilities = sorted(self._problem.facilities[Firm.LEADER].values(), key=lambda d: d.is_new)
        return [dc.name for dc in facilities if dc.decision is None and dc.name not in taken]

    @property
    def market_is_small(self) -> bool:
        """Whether every row is worth the time of a proof."""
        problem = self._problem
        return len(problem.sites) <= _SMALL_SITES and len(problem.customers) <= _SMALL_CUSTOMERS

    def _own_time(self, clock: Clock, allowance: tuple[float, float]) -> Clock:
        """Beyond a small market, a share of the time so far or some seconds, whichever is more."""
        if self.market_is_small:
            return clock
        share, seconds = allowance
        return clock.within(max(share * clock.elapsed, seconds))

    def find_first_plans(self, clock: Clock) -> None:
        """Play a plan near the recommended one for each step, the most promising first."""
        clock, estimates = self._own_time(clock, time_shares.FIRST_WHY_NOTS_ALLOWANCE), {}
        estimating = clock.share(0.5)
        for name in self._left_out():
            if name not in self._searches and not estimating.expired:
                search = ForcedStep(self._objective, name)
                estimates[search] = search.first_estimate(estimating)
        sites = self._problem.places
        for search in sorted(estimates, key=lambda each: (each.name in sites, -estimates[each])):
            if not clock.expired:
                search.play_first(clock)
                self._searches[search.name] = search
                self._offer(search)

    def _offer(self, search: ForcedStep) -> None:
        """Only an exact value may displace the recommended plan: these estimates are hasty."""
        if (part := search.best) and part.is_exact(plan := part.incumbent.plan):
            self._objective.offer(plan)

    def _nearest_first(self) -> list[ForcedStep]:
        def value(search: ForcedStep) -> float:
            return search.best.incumbent.value if search.best else -float("inf")

        searches = (self._searches[name] for name in self._left_out() if name in self._searches)
        return sorted(searches, key=value, reverse=True)

    def improve(self, clock: Clock) -> None:
        """Improve each plan by local search, and prove it if the recommended plan is proven."""
        clock = self._own_time(clock, time_shares.BETTER_WHY_NOTS_ALLOWANCE)
        proof = self._recommendation.finding.proof
        for search in self._nearest_first():
            if clock.expired:
                break
            if self._objective.incumbent.proven:
                proof = search.prove(proof, clock)
            else:
                search.improve(clock)
            self._offer(search)

    def rows(self, clock: Clock) -> tuple[WhyNot, ...]:
        """A row for each step with a plan, as far as the time allows; the nearest miss first."""
        self._share_played_plans()
        rows: list[WhyNot] = []
        for search in self._nearest_first():
            part = search.best
            if part is None or (rows and clock.overtime.expired):
                continue
            # An estimate that beats the recommended plan is not believed, and so not shown.
            if self._objective.problem.difference(self._value, part.incumbent.value) >= 0:
                rows.append(self._row(search, part.incumbent.plan, part.incumbent.value, clock))
        return tuple(rows)

    def _share_played_plans(self) -> None:
        """Let no row fall short of a plan with its step that another table, or row, can show."""
        objective, left_out = self._objective, set(self._left_out())
        plans = objective.incumbent.ranked()[:_PLAYED_PLANS]
        plans += [part.incumbent.plan for each in self._searches.values() if (part := each.best)]
        for plan in filter(objective.has_played, dict.fromkeys(plans)):
            for name in left_out & {step.name for step in objective.schedule_of(plan)}:
                if name not in self._searches:
                    self._searches[name] = ForcedStep(objective, name)
                self._searches[name].offer(plan)

    @property
    def _value(self) -> float:
        return self._objective.incumbent.value

    def _row(self, search: ForcedStep, plan: Plan, value: float, clock: Clock) -> WhyNot:
        objective, base = self._objective, self._recommendation.base_objective.games[0]
        schedule = objective.schedule_of(plan)
        outcome = base.outcome(schedule, objective.reply_clock(clock))
        # A regret is exact only if the optima behind it are proven.
        sound = all(o.proven for o in self._recommendation.optima) and not base.beyond_precision
        exact = sound and objective.is_exact(plan)
        both_exact = exact and objective.is_exact(objective.incumbent.plan)
        return WhyNot(
            name=search.name,
            closes=search.name in schedule.closed,
            outcome=outcome,
            objective=value,
            cost=Gain.of(self._problem, self._value, value, both_exact),
            proven=exact and search.proven,
        )
