"""What the answer rests on: the market's rules, defaults, warnings and matched towns."""

from cfl_excel.model.assumptions import assumptions
from cfl_excel.model.records import OTHER
from cfl_excel.places import CREDIT
from cfl_excel.presentation.section import PageTable, Section, TableSection
from cfl_excel.presentation.sections.decision import MOST_DOUBTS, Decision
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.wording import cautions
from cfl_excel.presentation.wording.inputs import choice_notes, places_sentence


class Notes(TableSection):
    """Warnings, assumptions and notes on the reading. The report shows them as lists."""

    key = "notes"
    sheet = "Assumptions"
    about = "Warnings, assumptions, and notes on how the input was read."
    heading = "Assumptions"
    is_list = True
    half_width = True

    def build_table(self) -> ResultTable:
        by_kind = {
            "Warning": cautions.warnings(self.result),
            "Assumption": [*assumptions(self.problem), *choice_notes(self.problem)],
            "Note": Reading(self.result).sentences(),
        }
        columns = [
            col.text("kind", "Kind", [kind for kind, texts in by_kind.items() for _ in texts]),
            col.text("text", "Detail", [text for texts in by_kind.values() for text in texts]),
        ]
        note = "Warnings, defaults that shape the answer, and notes on how the workbook was read."
        return ResultTable("Assumptions", note, columns)

    def page_table(self) -> PageTable | None:
        return None

    def sentences(self) -> list[str]:
        """The rules of the market, and then the defaults."""
        return [
            *self._order_of_moves(),
            *self._choice(),
            self._profit(),
            *assumptions(self.problem),
        ]

    def _order_of_moves(self) -> list[str]:
        ours, theirs = self.terms.leader, self.terms.follower
        if not self.problem.has_competitor:
            return []
        return [
            f"{ours} builds first. {theirs} sees that and builds whatever earns it the most. If it "
            f"has equally good replies, we assume the one that is worst for {ours}."
        ]

    def _choice(self) -> list[str]:
        problem = self.problem
        is_alone = not problem.has_competitor and not problem.owns(OTHER).any()
        if is_alone and problem.choice.contested:
            return []
        return [problem.choice.explain(), *choice_notes(problem)]

    def _profit(self) -> str:
        period = self.terms.a_year or " in the period that the workbook's figures cover"
        return f"Profit is what deliveries earn{period}, less {self.terms.costs}."


class MatchedTowns(TableSection):
    """A row for each place that was found by its town's name."""

    key = "towns"
    sheet = "Matched towns"
    about = "The town that each place was taken to be."

    def build_table(self) -> ResultTable:
        towns = self.problem.matched_towns
        columns = [
            col.text("sheet", "Sheet", [match.sheet for match in towns]),
            col.text("name", "Name", [match.name for match in towns]),
            col.text("town", "Placed at", [match.town for match in towns]),
            col.text("region", "Region", [match.region or None for match in towns]),
            col.text("country", "Country", [match.country for match in towns]),
            col.number("latitude", "Latitude", [match.latitude for match in towns]),
            col.number("longitude", "Longitude", [match.longitude for match in towns]),
        ]
        note = f"Where each row without coordinates was placed. {CREDIT}"
        return ResultTable("Matched towns", note, columns)

    def page_table(self) -> PageTable:
        return PageTable(self.table, filtered=True)


class Remarks(Section):
    """The warnings that the first page has no room for, or that are only for the planner."""

    key = "remarks"
    heading = "For the planner to check"
    is_list = True

    def sentences(self) -> list[str]:
        return [*Decision(self.result).doubts()[MOST_DOUBTS:], *cautions.remarks(self.result)]

    def terminal(self) -> list[str]:
        alarm = Decision(self.result).alarm()
        return [f"Warning: {text}" for text in cautions.warnings(self.result) if text != alarm]


class Reading(Section):
    """How the workbook was understood."""

    key = "reading"
    heading = "How the workbook was read"
    is_list = True

    def sentences(self) -> list[str]:
        return list(filter(None, [places_sentence(self.problem), *self.problem.notes]))
