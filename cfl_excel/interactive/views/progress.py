"""How a run is getting on, and what a search has found."""

from cfl_excel.interactive.jobs import Job
from cfl_excel.interactive.views.data import Data
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import Result
from cfl_excel.model.wording import with_currency
from cfl_excel.presentation.numbers import CHOSEN_SCALES, in_short
from cfl_excel.presentation.terms import OBJECTIVES
from cfl_excel.presentation.wording.certainty import certainty


def of_job(job: Job, problem: Problem) -> Data:
    """The stage, the time and the best value so far. `plan` changes when the best plan does."""
    now, settings = job.progress(), problem.settings

    def money(value: float | None) -> str | None:
        if value is None or job.kind != "solve":
            return None
        shown = 0 - value if problem.plan_for == "least regret" else value
        scale = CHOSEN_SCALES.get(settings.money_scale or "")
        return with_currency(in_short(shown, scale), settings.currency)

    return {
        "kind": job.kind,
        "stage": now.stage,
        "seconds": int(job.seconds),
        "time_limit": settings.time_limit,
        "objective": OBJECTIVES[problem.plan_for],
        "value": money(now.profit),
        "bound": money(now.bound),
        "plan": None if now.plan is None else repr(sorted(now.plan)),
        "is_stopping": job.stop_asked,
    }


def search_verdict(result: Result) -> str:
    """Whether the plan that a search has put on the map is proven to be the best."""
    found = "The best plan" if result.status == "optimal" else "The best plan found"
    return f"{found} is on the map. {certainty(result).sentence}"
