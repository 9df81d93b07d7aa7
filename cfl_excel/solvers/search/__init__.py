"""The four methods: what runs, and in what order."""

from collections.abc import Sequence

from cfl_excel.model.result import Method
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.objective import Objective
from cfl_excel.solvers.progress import ProgressLog
from cfl_excel.solvers.search.against_replies import BilevelSearch
from cfl_excel.solvers.search.common import Finding, single_level_game
from cfl_excel.solvers.search.without_replies import SingleLevelSearch, search_as_published

__all__ = ["Finding", "search"]


def search(
    objective: Objective,
    method: Method,
    clock: Clock,
    progress: ProgressLog,
    starts: Sequence[Plan] = (),
    with_runners_up: bool = True,
    whole_run: Clock | None = None,
) -> Finding:
    """Search until a proof, the method's own end or the end of time.

    The best plan and the bound are left in the objective's incumbent, and that plan is played.
    `starts` are plans to try first. Given the `whole_run`, a search against replies takes not just
    its own clock, but all that the rest of the run can spare.
    """
    game = single_level_game(objective)
    if game is None:
        return BilevelSearch(objective, method, progress, with_runners_up).run(
            clock, starts, whole_run
        )
    if method == "paper":
        return search_as_published(objective, game, clock, progress)
    return SingleLevelSearch(objective, game, method, progress).run(clock, starts)
