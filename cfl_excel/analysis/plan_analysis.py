"""The analysis of a settled plan, after its comparisons: its risks, its parts and its timing."""

from dataclasses import replace

from cfl_excel.analysis.break_even import break_evens
from cfl_excel.analysis.gains import DO_NOTHING
from cfl_excel.analysis.markets import Markets
from cfl_excel.analysis.options import Options, step_values
from cfl_excel.analysis.service import service_of
from cfl_excel.analysis.stress import StressedPlan, with_stress_tests
from cfl_excel.analysis.timing import delays, exposures
from cfl_excel.model.finance import Gain
from cfl_excel.model.findings import Analysis
from cfl_excel.model.result import Result
from cfl_excel.model.schedule import Schedule
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.clock import Clock


def analyse(
    markets: Markets, result: Result, analysis: Analysis, cheaper: Schedule | None, clock: Clock
) -> Analysis:
    """The comparisons, with all else that there is time for. The most important comes first."""
    result = replace(result, analysis=analysis)
    base, schedule = markets.base, result.leader.schedule
    clock = clock.within(markets.problem.settings.time_limit * time_shares.RISKS_OF_LIMIT)
    analysis = replace(
        analysis,
        service=service_of(markets.problem, result.leader),
        floor=base.floor(schedule, clock.share(time_shares.FLOOR)),
    )
    headline = markets.of_headline(result)
    plan = StressedPlan(base, result.outcome, analysis.do_nothing)
    # The deliveries of `paper` are its ants', which a changed market could not be set against.
    if result.method != "paper":
        analysis = with_stress_tests(plan, analysis, clock.share(time_shares.STRESS_TESTS))
    steps = step_values(result, analysis, headline, clock.share(time_shares.STEPS))
    analysis = replace(analysis, steps=steps)
    if base.reply_matters and not clock.expired:
        without_reply = [base.outcome_without_reply(each, clock) for each in (schedule, DO_NOTHING)]
        gain = Gain.between(markets.problem, *without_reply)
        analysis = replace(analysis, gain_if_rival_stands_still=gain)
    share = clock.share(time_shares.OPTIONS)
    options = Options(markets, result, analysis).without_scenarios(cheaper, share)
    timing = clock.share(time_shares.TIMING)
    analysis = replace(
        analysis,
        options=options,
        delays=tuple(delays(result.outcome, headline, timing)),
        exposures=tuple(exposures(base, result.outcome, timing)),
    )
    if (base_gain := result.base_gain) is None:
        return analysis
    share = clock.share(time_shares.BREAK_EVENS)
    return replace(analysis, break_evens=break_evens(plan, base_gain, analysis.stress_tests, share))
