"""The solution of one firm's problem, by whichever search suits it."""

from collections.abc import Iterable

from cfl_excel.solvers import time_shares
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.single_level.branch_and_bound import branch_and_bound, rounded_plan
from cfl_excel.solvers.single_level.claim import ClaimProblem
from cfl_excel.solvers.single_level.claim_search import search_claims
from cfl_excel.solvers.single_level.enumeration import enumerate_plans, settle
from cfl_excel.solvers.single_level.local_search import greedy, improve
from cfl_excel.solvers.single_level.location import LocationProblem

# Up to this many plans times customers, listing every plan is the quickest proof.
_ENUMERATED_CELLS = 20_000_000
# Under `first claim` the MILP is weak, so up to this many the claims' own search is quicker.
_CLAIM_CELLS = 1_000_000_000
# The most links for the MILP. PuLP takes about a second to load them, and cannot be stopped.
_MILP_LINKS = 60_000
# From this many sites in a plan, rounding is quicker than a local search.
_MANY_SITES = 10


def best_plan(
    location: LocationProblem,
    clock: Clock,
    starts: Iterable[Plan] = (),
    incumbent: Incumbent | None = None,
) -> Incumbent:
    """Search until the best plan is proven or time runs out, beginning with the allowed `starts`.

    Either way, the incumbent that is returned holds a plan and a valid bound.
    """
    choices = location.choices
    incumbent = incumbent or Incumbent(choices, location.network.resolution)
    allowed_starts = [plan for plan in starts if choices.allows(plan)]
    for start in allowed_starts or [greedy(location)]:
        settle(location, start, incumbent)
    if not choices.most_added:
        incumbent.tighten_upper_bound(settle(location, choices.required, incumbent))
    elif not clock.expired:
        _prove(location, incumbent, clock)
    if not incumbent.proven:
        incumbent.tighten_upper_bound(location.rough_bound(location.duals_near(incumbent.plan)))
    return incumbent


def better_plan(location: LocationProblem, plan: Plan, clock: Clock) -> Plan:
    """A plan whose estimate is at least this one's, found quickly and with no proof.

    Under capacities, a local search needs a linear programme for each move. Where a plan has many
    sites, rounding the Lagrangian relaxation is quicker and comes nearer to the best.
    """
    network = location.network
    if network.capacitated and network.per_customer == 1 and len(plan) >= _MANY_SITES:
        return max(plan, rounded_plan(location, plan, clock), key=location.estimate)
    return improve(location, plan, clock)


def _prove(location: LocationProblem, incumbent: Incumbent, clock: Clock) -> None:
    plans = location.choices.catalogue
    customers = location.network.profit.shape[1]
    if plans is not None and len(plans) * customers <= _ENUMERATED_CELLS:
        plans = location.shortlist(plans, incumbent.plan, incumbent.cutoff)
        incumbent.tighten_upper_bound(enumerate_plans(location, plans, incumbent, clock))
        return
    better = improve(location, incumbent.plan, clock.share(time_shares.LOCAL_SEARCH))
    settle(location, better, incumbent)
    _branch(location, incumbent, clock)


def _branch(location: LocationProblem, incumbent: Incumbent, clock: Clock) -> None:
    """Run the search that suits a problem with too many plans to list, if there is one."""
    fits_milp = int((location.usable_profit > 0).sum()) <= _MILP_LINKS
    if isinstance(location, ClaimProblem):
        if not fits_milp or _suits_claim_search(location):
            search_claims(location, incumbent, clock)
            return
    elif location.network.per_customer == 1:
        branch_and_bound(location, incumbent, clock)
        return
    if fits_milp:
        from cfl_excel.solvers.single_level.milp import solve_milp  # PuLP is slow to import

        solve_milp(location, incumbent, clock)


def _suits_claim_search(location: ClaimProblem) -> bool:
    customers = location.network.profit.shape[1]
    return location.additive or location.choices.plan_count * customers <= _CLAIM_CELLS
