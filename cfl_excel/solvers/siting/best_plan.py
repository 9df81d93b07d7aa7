"""The exact solution of one firm's problem, by whichever search suits it."""

import math
from collections.abc import Iterable

from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.siting.base import Siting
from cfl_excel.solvers.siting.capture import CaptureSiting
from cfl_excel.solvers.siting.choices import Plan
from cfl_excel.solvers.siting.claim import ClaimSiting
from cfl_excel.solvers.siting.claim_search import search_claims
from cfl_excel.solvers.siting.lagrangian import branch_and_bound
from cfl_excel.solvers.siting.local_search import greedy, improve
from cfl_excel.solvers.siting.podium import Podium
from cfl_excel.solvers.siting.screening import screen
from cfl_excel.solvers.siting.simple import SimpleSiting

# Plans times customers up to which listing every plan is the quickest proof.
_SCREENED_CELLS = 20_000_000
# The same, in batches, against a MILP that is weak under `first claim`.
_CLAIM_CELLS = 1_000_000_000
# PuLP loads about this many links a second into HiGHS, and cannot be stopped meanwhile.
_MILP_LINKS = 60_000


def best_plan(
    siting: Siting, clock: Clock, starts: Iterable[Plan] = (), podium: Podium | None = None
) -> Podium:
    """Search until a proof or the end of time. The podium holds a plan and a valid bound."""
    podium = podium or Podium(siting.network)
    for start in list(starts) or [greedy(siting)]:
        podium.offer(start, siting.value(start))
    if siting.choices.room:
        _prove(siting, podium, clock)
    elif siting.is_exact(podium.plan):
        podium.limit_rest(-math.inf)
    if not podium.proven:
        podium.limit_rest(siting.rough_bound(siting.prices_near(podium.plan)))
    return podium


def _prove(siting: Siting, podium: Podium, clock: Clock) -> None:
    choices = siting.choices
    if clock.expired:
        return
    plans, customers = choices.catalogue, siting.network.profit.shape[1]
    listed = plans is not None and len(plans) * customers <= _SCREENED_CELLS
    if not listed:
        plan = improve(siting, podium.plan, clock.share(0.5))
        podium.offer(plan, siting.value(plan))

    if plans is not None and listed:
        if isinstance(siting, SimpleSiting):
            plans = siting.shortlist(plans, podium.plan, podium.needed)
        podium.limit_rest(screen(siting, plans, podium, clock))
    elif isinstance(siting, CaptureSiting) and siting.network.uncapacitated_single_source:
        branch_and_bound(siting, podium, clock)
    elif isinstance(siting, ClaimSiting) and (
        siting.additive or choices.plan_count * customers <= _CLAIM_CELLS or not _fits_milp(siting)
    ):
        search_claims(siting, podium, clock)
    elif isinstance(siting, ClaimSiting | CaptureSiting) and _fits_milp(siting):
        from cfl_excel.solvers.siting.milp import solve_milp  # PuLP is slow to import

        solve_milp(siting, podium, clock)


def _fits_milp(siting: Siting) -> bool:
    return int((siting.usable_profit > 0).sum()) <= _MILP_LINKS
