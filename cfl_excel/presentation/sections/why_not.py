"""Why not another site? The best plan found for each step that the recommended plan leaves out."""

from cfl_excel.model.findings import WhyNot
from cfl_excel.model.schedule import Step
from cfl_excel.model.settings import Firm
from cfl_excel.presentation.cases import beyond, changes_to, moved_steps
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.section import PageTable, Section, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.shared_columns import gain_columns
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import counted, named, paragraph, upper_first

NEAREST = 3
# With more kept DCs than this, the first page gives the figure for the nearest miss only.
MOST_VERDICTS = 2
# The header for what a plan costs against the recommended one. {} is 'NPV' or 'Gain'.
_COST_HEADERS = {
    "base case": "{} given up",
    "average": "Average {} given up",
    "worst case": "{} given up in the worst future",
    "least regret": "Regret added, as {}",
}


class WhyNots(TableSection):
    """A row for each site that is left out and each DC that is kept. The brief has the nearest."""

    key = "why_not"
    sheet = "Why not"
    about = "The best plan found with each step that the plan leaves out."
    heading = "Why not another site?"

    @property
    def _rows(self) -> tuple[WhyNot, ...]:
        return self.result.analysis.why_not if self.result.analysis else ()

    def build_table(self) -> ResultTable:
        rows = self._rows
        header = _COST_HEADERS[self.problem.plan_for]
        questions = [f"{'Close' if row.closes else 'Open'} {row.name}" for row in rows]
        columns = [
            col.text("name", "", [row.name for row in rows]),
            col.yes_no("closes", "", [row.closes for row in rows]),
            col.text("step", "Why not", questions),
            *gain_columns(self.terms, [row.cost for row in rows], header, "lost_"),
            col.text("reason", "Because", [self._reason(row) for row in rows]),
            *self._plan_columns(),
        ]
        return ResultTable("Why not another site?", self._note(), columns)

    def _plan_columns(self) -> list[col.Column]:
        rows = self._rows
        standings = [_standing(row) for row in rows]
        return [
            col.yearly("objective", "", [finite(row.objective) for row in rows]),
            col.names("sites", "Its new sites", [row.outcome.leader.sites for row in rows]),
            col.names("closed", "It closes", [row.outcome.leader.closed for row in rows]).if_any(),
            col.text("standing", "Figure", standings).shown_if(not self._all_proven),
            col.proven("proven", "", [bool(row.proven) for row in rows]),
        ]

    @property
    def _all_proven(self) -> bool:
        return all(row.proven and row.cost.proven for row in self._rows)

    def _note(self) -> str:
        best = "best plan" if self._all_proven else "best plan found"
        note = f"Each row sets the {best} with that step against the {self.terms.plan}."
        if not self._all_proven:
            note += " Where it is not proven, a plan that gives up less may exist."
        if missing := self._steps_without_a_row():
            note += (
                f" For {counted(missing, 'other step')}, no plan was found in the limits and time."
            )
        if any(row.cost.value < 0 for row in self._rows):
            note += " A figure below zero means that it does better."
        return note

    def _steps_without_a_row(self) -> int:
        facilities = self.problem.facilities[Firm.LEADER].values()
        is_free = {dc.name for dc in facilities if dc.decision is None}
        taken = {step.name for step in self.result.leader.schedule}
        return len(is_free - taken) - len(self._rows)

    def _reason(self, row: WhyNot) -> str:
        """What the step displaces, and how the competitor then replies."""
        reason = self._what_gives_way(row)
        reply = changes_to(self.result.follower, row.outcome.follower)
        if self.terms.contested and row.outcome.follower.schedule != self.result.follower.schedule:
            reason += f". {self.terms.follower} replies differently: {reply}"
        return upper_first(reason)

    def _what_gives_way(self, row: WhyNot) -> str:
        plan, other = self.result.leader, row.outcome.leader
        changes = {
            "displaces": beyond(plan.sites, other.sites),
            "goes with": beyond(other.sites, (*plan.sites, row.name)),
            "closes": beyond(other.closed, (*plan.closed, row.name)),
            "keeps": beyond(plan.closed, other.closed),
            "moves": [f"{step.name} to year {step.year}" for step in moved_steps(plan, other)],
        }
        parts = [f"{verb} {named(names, 3)}" for verb, names in changes.items() if names]
        if parts:
            return f"it {', and '.join(parts)}"
        if row.cost.value <= 0:
            return "nothing else changes"
        return "it saves less than it loses" if row.closes else "it adds less than it costs"

    def page_table(self) -> PageTable:
        # Steps that go together have one best plan, whose first row names them all.
        first_rows: dict[frozenset[Step], int] = {}
        for position, row in enumerate(self._rows):
            first_rows.setdefault(frozenset(row.outcome.leader.schedule), position)
        nearest = self.table.rows(list(first_rows.values())[:NEAREST]).without("sites", "closed")
        if len(self.table) > len(nearest):
            nearest = nearest.with_note(f"The appendix has all {len(self.table):,} rows.")
        return PageTable(nearest, rounded=True)

    def why_no_site(self) -> str:
        """The verdict where the plan opens nothing: which site came nearest; else ''."""
        nearest = next((row for row in self._rows if not row.closes), None)
        if self.result.leader.sites or nearest is None:
            return ""
        return f"Of the sites, {nearest.name} comes nearest: {self._if_taken(nearest, 'it')}."

    def kept_dcs(self) -> str:
        """The verdict on the DCs that may close and that the plan keeps; '' if there are none."""
        kept = self._kept_by_choice()
        if not kept or self.terms.evaluated:
            return ""
        rows = [row for row in self._rows if row.closes]
        if len(kept) <= MOST_VERDICTS and len(rows) == len(kept):
            return paragraph(*(f"Keep {r.name}: {self._if_taken(r, 'it')}." for r in rows))
        said = f"Keep {named(kept)}."
        if not rows and self.problem.has_promise:
            return f"{said} No plan was found that closes more and keeps the promise."
        if not rows:
            return f"{said} A limit forbids closing, or time ran out before that was tried."
        return f"{said} The closest call: {self._if_taken(rows[0], rows[0].name)}."

    def _kept_by_choice(self) -> list[str]:
        closable = [dc.name for dc in self.problem.existing if dc.decision == "may close"]
        return beyond(closable, self.result.leader.closed)

    def _if_taken(self, row: WhyNot, name: str) -> str:
        terms = self.terms
        best = "best plan" if row.proven else "best plan found"
        plan = f"the {best} that {'closes' if row.closes else 'opens'} {name}"
        if not row.cost.value:
            return f"{plan} {'does' if row.cost.proven else 'seems to do'} no better"
        if row.cost.value < 0:
            return f"{plan} may do better, but that was not settled"
        if terms.less_is_better:
            return f"{plan} would add {terms.of_worth(row.cost)} to the largest regret"
        where = " in its worst future" if self.problem.plan_for == "worst case" else ""
        return f"{plan} would lose {terms.of_worth(row.cost)}{where}"


def _standing(row: WhyNot) -> str:
    if not row.cost.proven:
        return "Estimated"
    return "Proven" if row.proven else "Best found"


class AllWhyNots(Section):
    """Every row, where the brief has only the nearest."""

    key = "all_why_nots"

    def page_table(self) -> PageTable | None:
        why_nots = WhyNots(self.result)
        if len(why_nots.table) == len(why_nots.page_table().table):
            return None
        return PageTable(why_nots.table.without("sites", "closed"), filtered=True)
