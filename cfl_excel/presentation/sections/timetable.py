"""When both firms move, why the plan's later sites wait, and what waiting risks."""

from dataclasses import dataclass

from cfl_excel.model.findings import Delay, Exposure
from cfl_excel.model.schedule import Step
from cfl_excel.model.settings import Firm
from cfl_excel.presentation.charts import Chart, LegendEntry, Span, Timeline, TimelineRow
from cfl_excel.presentation.palette import FIRM_FILL, GREY, MUTED
from cfl_excel.presentation.section import PageTable, Section, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.shared_columns import all_proven, gain_columns
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import counted, estimate_mark, paragraph, upper_first
from cfl_excel.presentation.wording import timetable

MOST_BARS = 20
MOST_DELAYS_IN_BRIEF = 2
_PLAIN_REASONS = {
    "money": "Until enough money is released",
    "tie": "The earlier year is as good",
    "loss": "The earlier year would earn more",
    "untested": "Not tested, for lack of time",
}


@dataclass(frozen=True)
class _Move:
    firm: Firm
    step: Step
    takes_effect: int

    @property
    def label(self) -> str:
        return f"{'Close' if self.step.closes else 'Open'} {self.step.name}"


class Moves(TableSection):
    """A row for each step of either firm. It has none where all take effect at the start."""

    key = "timeline"
    sheet = "Timeline"
    about = "When each firm decides on each step, and when it takes effect."
    heading = "Who moves when"

    def _moves(self) -> list[_Move]:
        """In the order in which they are decided: what is announced, the leader, the follower."""
        horizon = self.problem.horizon
        moves = [
            _Move(firm, step, horizon.takes_effect(firm, step.year))
            for firm in Firm
            for step in self.result.outcome.plan(firm).steps
        ]
        if not self.problem.phases and all(move.takes_effect == 1 for move in moves):
            return []
        return sorted(moves, key=lambda move: (move.step.year, not self._is_announced(move)))

    def _is_announced(self, move: _Move) -> bool:
        announced = self.problem.settings.follower_open_sites or ()
        return move.firm is Firm.FOLLOWER and move.step.name in announced

    def build_table(self) -> ResultTable:
        moves = self._moves()
        columns = [
            col.count("decided", "Decided in year", [move.step.year for move in moves]),
            col.text("role", "", [move.firm.value for move in moves]),
            col.text("firm", "Firm", [self.terms.name(move.firm) for move in moves]),
            col.text("name", "", [move.step.name for move in moves]),
            col.yes_no("closes", "", [move.step.closes for move in moves]),
            col.text("step", "Step", [move.label for move in moves]),
            col.count("takes_effect", "In effect from year", [m.takes_effect for m in moves]),
            col.money("cost", "Cost", [self._cost(move) for move in moves]),
            col.text("basis", "Basis", [self._basis(move) for move in moves]),
            col.proven("proven", "Figures", [bool(self.result.outcome.proven)] * len(moves)),
        ]
        note = f"Both firms' steps{self.terms.in_base_case}. Each falls at the start of its year."
        return ResultTable("Timeline", note, columns)

    def _cost(self, move: _Move) -> float:
        facility = self.problem.facilities[move.firm][self.problem.dc_names.index(move.step.name)]
        return float(facility.closing_cost if move.step.closes else facility.setup_cost)

    def _basis(self, move: _Move) -> str:
        if move.firm is Firm.LEADER:
            return "Planned"
        return "Announced" if self._is_announced(move) else "Expected"

    def sentences(self) -> list[str]:
        if not len(self.table):
            return []
        terms = self.terms
        plan = timetable.timetable(self.result.leader) if self.problem.phases else ""
        ours = paragraph(plan, timetable.lead_time(terms), timetable.lost_sites(terms))
        return [ours, self._answer()]

    def _answer(self) -> str:
        moves = [move for move in self._moves() if move.firm is Firm.FOLLOWER]
        steps = [move.step for move in moves if not self._is_announced(move)]
        if not steps:
            return ""
        return f"{self.terms.follower} is expected to answer with {timetable.sites_by_year(steps)}."

    def charts(self) -> list[Chart]:
        moves = self._moves()
        if not moves:
            return []
        title = "Both firms' steps, year by year"
        if len(moves) > MOST_BARS:
            title = f"The first {MOST_BARS} of {counted(len(moves), 'step')}, year by year"
        shown = moves[:MOST_BARS]
        rows = [TimelineRow(move.label, self._spans(move)) for move in shown]
        title += estimate_mark(self.result.outcome.proven)
        return [Timeline(title, self.problem.horizon.last_year, rows, self._legend(shown))]

    def _spans(self, move: _Move) -> list[Span]:
        colour, last_year = FIRM_FILL[move.firm], self.problem.horizon.last_year
        waiting = Span(range(move.step.year, move.takes_effect), colour, hollow=True)
        in_effect = Span(
            range(move.takes_effect, last_year + 1), GREY if move.step.closes else colour
        )
        return [span for span in (waiting, in_effect) if span.years]

    def _legend(self, moves: list[_Move]) -> list[LegendEntry]:
        builders = dict.fromkeys(move.firm for move in moves if not move.step.closes)
        legend = [LegendEntry(self.terms.name(firm), FIRM_FILL[firm]) for firm in builders]
        if any(move.step.closes for move in moves):
            legend.append(LegendEntry("Closed", GREY))
        if any(move.takes_effect > move.step.year for move in moves):
            legend.append(LegendEntry("Decided, not yet in effect", MUTED, hollow=True))
        return legend


@dataclass(frozen=True)
class _LaterSite:
    step: Step
    # None where the site is not affordable earlier, and where the follower cannot take it first.
    delay: Delay | None
    exposure: Exposure | None
    waits_for_money: bool

    @property
    def reason(self) -> str | None:
        if self.delay:
            return self.delay.reason
        return "money" if self.waits_for_money else None

    @property
    def proven(self) -> bool:
        waiting = self.delay.worth if self.delay else None
        return all_proven(waiting, self.exposure.cost if self.exposure else None)


class LaterSites(TableSection):
    """A row for each site that the plan decides after year 1."""

    key = "later_sites"
    sheet = "Later sites"
    about = "Why each later site waits, and what waiting puts at risk."
    heading = "Why the later sites wait"

    def build_table(self) -> ResultTable:
        sites = self._later_sites()
        columns = [
            col.text("site", "Site", [site.step.name for site in sites]),
            col.count("year", "Decided in year", [site.step.year for site in sites]),
            *self._delay_columns(sites),
            *self._exposure_columns([site.exposure for site in sites]),
            col.proven("proven", "Figures", [site.proven for site in sites]),
        ]
        note = "Each site is moved by itself, and the rest of the plan stays as it is."
        return ResultTable("Later sites", note, columns)

    def _later_sites(self) -> list[_LaterSite]:
        analysis = self.result.analysis
        if analysis is None:
            return []
        delays = {delay.step: delay for delay in analysis.delays}
        exposures = {exposure.step: exposure for exposure in analysis.exposures}
        unfunded = timetable.waiting_for_money(self.result)
        return [
            _LaterSite(step, delays.get(step), exposures.get(step), step in unfunded)
            for step in self.result.leader.steps
            if step.year > 1 and not step.closes
        ]

    def _delay_columns(self, sites: list[_LaterSite]) -> list[col.Column]:
        delays = [site.delay for site in sites]
        years = [delay and delay.affordable_in for delay in delays]
        worths = [delay.worth if delay else None for delay in delays]
        return [
            col.count("affordable_in", "Affordable in year", years),
            col.text("reason", "", [site.reason for site in sites]),
            col.text("why", "Why it waits", [self._why(site) for site in sites]),
            *gain_columns(self.terms, worths, "{} added by waiting", "waiting_"),
        ]

    def _why(self, site: _LaterSite) -> str | None:
        if site.delay and site.reason not in _PLAIN_REASONS:
            return upper_first(timetable.why_it_waits(self.terms, site.delay))
        return _PLAIN_REASONS.get(site.reason or "")

    def _exposure_columns(self, exposures: list[Exposure | None]) -> list[col.Column]:
        header = self.terms.about_competitor("{} can afford it in year")
        costs = [exposure.cost if exposure else None for exposure in exposures]
        return [
            col.count("rival_can_in", header, [each and each.rival_can_in for each in exposures]),
            *gain_columns(self.terms, costs, "{} lost if taken at once", "taken_"),
        ]

    def sentences(self) -> list[str]:
        analysis = self.result.analysis
        if analysis is None:
            return []
        delays = [timetable.delay_sentence(self.terms, delay) for delay in analysis.delays]
        money = timetable.money_sentence(self.result)
        return [money, *delays, timetable.exposure_sentence(self.terms, analysis.exposures)]

    def page_table(self) -> PageTable | None:
        is_explained = any(self.table["affordable_in"]) or any(self.table["rival_can_in"])
        return PageTable(self.table) if is_explained else None


class Timing(Section):
    """For the brief: the delays that matter most, and the sites that waiting puts at risk."""

    key = "timing"
    heading = "Why these years"

    def sentences(self) -> list[str]:
        analysis = self.result.analysis
        if analysis is None:
            return []
        delays = sorted(analysis.delays, key=lambda d: -abs(d.worth.value) if d.worth else 0.0)
        said = [timetable.delay_sentence(self.terms, d) for d in delays[:MOST_DELAYS_IN_BRIEF]]
        if any(delay.reason == "rival" for delay in delays):
            said.append(f"This relies on {self.terms.follower} not foreseeing the later steps.")
        risk = timetable.exposure_sentence(self.terms, analysis.exposures)
        return [paragraph(timetable.money_sentence(self.result), *said, risk)]

    def terminal(self) -> list[str]:
        return [f"Timing. {text}" for text in self.sentences() if text]
