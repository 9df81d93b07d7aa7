"""The exact solution of one firm's problem, by whichever search suits it."""

import math
from collections.abc import Iterable

from cfl_excel.solvers import schedule
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.single_level.branch_and_bound import branch_and_bound
from cfl_excel.solvers.single_level.capture import CaptureProblem
from cfl_excel.solvers.single_level.claim import ClaimProblem
from cfl_excel.solvers.single_level.claim_search import search_claims
from cfl_excel.solvers.single_level.enumeration import enumerate_plans
from cfl_excel.solvers.single_level.local_search import greedy, improve
from cfl_excel.solvers.single_level.location import LocationProblem
from cfl_excel.solvers.single_level.uncapacitated import UncapacitatedProblem

# Plans times customers up to which listing every plan is the quickest proof.
_ENUMERATED_CELLS = 20_000_000
# The same, in batches, against a MILP that is weak under `first claim`.
_CLAIM_CELLS = 1_000_000_000
# PuLP loads about this many links a second into HiGHS, and cannot be stopped meanwhile.
_MILP_LINKS = 60_000


def best_plan(
    location: LocationProblem,
    clock: Clock,
    starts: Iterable[Plan] = (),
    incumbent: Incumbent | None = None,
) -> Incumbent:
    """Search until a proof or the end of time. The incumbent holds a plan and a valid bound."""
    incumbent = incumbent or Incumbent(location.choices, location.network.resolution)
    for start in list(starts) or [greedy(location)]:
        incumbent.offer(start, location.value(start))
    if location.choices.most_added:
        _prove(location, incumbent, clock)
    elif location.is_exact(incumbent.plan):
        incumbent.limit_rest(-math.inf)
    if not incumbent.proven:
        incumbent.limit_rest(location.rough_bound(location.duals_near(incumbent.plan)))
    return incumbent


def _prove(location: LocationProblem, incumbent: Incumbent, clock: Clock) -> None:
    choices = location.choices
    if clock.expired:
        return
    plans, customers = choices.catalogue, location.network.profit.shape[1]
    listed = plans is not None and len(plans) * customers <= _ENUMERATED_CELLS
    if not listed:
        plan = improve(location, incumbent.plan, clock.share(schedule.LOCAL_SEARCH))
        incumbent.offer(plan, location.value(plan))

    if plans is not None and listed:
        if isinstance(location, UncapacitatedProblem):
            plans = location.shortlist(plans, incumbent.plan, incumbent.cutoff)
        incumbent.limit_rest(enumerate_plans(location, plans, incumbent, clock))
    elif isinstance(location, CaptureProblem) and location.network.uncapacitated_single_source:
        branch_and_bound(location, incumbent, clock)
    elif isinstance(location, ClaimProblem) and (
        location.additive
        or choices.plan_count * customers <= _CLAIM_CELLS
        or not _fits_milp(location)
    ):
        search_claims(location, incumbent, clock)
    elif isinstance(location, ClaimProblem | CaptureProblem) and _fits_milp(location):
        from cfl_excel.solvers.single_level.milp import solve_milp  # PuLP is slow to import

        solve_milp(location, incumbent, clock)


def _fits_milp(location: LocationProblem) -> bool:
    return int((location.usable_profit > 0).sum()) <= _MILP_LINKS
