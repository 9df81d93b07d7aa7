"""The plan step by step: what each site and closure costs, adds, and how sure a choice it is."""

from cfl_excel.model.finance import Gain
from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.schedule import Step
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.amounts import worth_of
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.other_plans import OtherPlan, all_other_plans
from cfl_excel.presentation.section import PageTable, Section, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.shared_columns import all_proven, gain_columns
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import named, paragraph, upper_first

# A step is a close call if a plan without it comes within this share of the headline gain.
CLOSE_CALL = 0.05
# The first page has room for this many rows. Further steps share the last of them.
MOST_ROWS_WITH_A_MAP, MOST_ROWS_WITHOUT = 9, 18
MOST_NAMES = 30


class Steps(TableSection):
    """A row for each site that opens and each DC that closes."""

    key = "steps"
    sheet = "Steps"
    about = "Each site that opens and each DC that closes, with its cost and what it adds."

    def build_table(self) -> ResultTable:
        analysis = self.result.analysis
        added = {value.step.name: value.added for value in analysis.steps} if analysis else {}
        position = {name: position for position, name in enumerate(added)}
        steps = sorted(self.result.leader.steps, key=lambda s: position.get(s.name, len(position)))
        gains = [added.get(step.name) for step in steps]
        columns = [
            *self._naming_columns(steps),
            col.money("cost", "Cost", [self._cost(step) for step in steps]),
            *self._load_columns(steps),
            *gain_columns(self.terms, gains, "{} added"),
            col.text("close_call", "Close call?", self._close_calls(steps)),
            col.proven("proven", "Figures", [self._is_exact(gain) for gain in gains]),
        ]
        return ResultTable("The plan, step by step", self._note(columns, gains), columns)

    def _is_exact(self, added: Gain | None) -> bool:
        return bool(self.result.outcome.proven) and all_proven(added)

    def _naming_columns(self, steps: list[Step]) -> list[col.Column]:
        labels = [f"{'Close' if step.closes else 'Open'} {step.name}" for step in steps]
        return [
            col.text("name", "", [step.name for step in steps]),
            col.yes_no("closes", "", [step.closes for step in steps]),
            col.text("step", "Step", labels),
            col.count("year", "Year", [step.year for step in steps]).shown_if(self.terms.has_years),
        ]

    def _cost(self, step: Step) -> float:
        facility = self.problem.facilities[Firm.LEADER][self.problem.dc_names.index(step.name)]
        return float(facility.closing_cost if step.closes else facility.setup_cost)

    def _load_columns(self, steps: list[Step]) -> list[col.Column]:
        problem = self.problem
        customers: list[int | None] = []
        loads: list[float | None] = []
        used: list[float | None] = []
        for step in steps:
            dc = problem.dc_names.index(step.name)
            links = market.links_from(self.result.leader, dc)
            load = None if step.closes else market.load(problem, links)
            capacity = finite(problem.dcs[dc].capacity)
            customers.append(None if step.closes else len(links.link_dcs))
            loads.append(load)
            used.append(load / capacity if load is not None and capacity else None)
        has_demand = any(load is not None for load in loads)
        return [
            col.count("customers", "Customers", customers).shown_if(not has_demand),
            col.demand("load", "Load", loads),
            col.share("utilisation", "Of capacity", used),
        ]

    def _close_calls(self, steps: list[Step]) -> list[str | None]:
        headline = self.result.headline_gain
        if headline is None or self.terms.evaluated:
            return [None] * len(steps)
        others = all_other_plans(self.result)
        return [self._close_call(step, others, CLOSE_CALL * abs(headline.value)) for step in steps]

    def _close_call(self, step: Step, others: list[OtherPlan], margin: float) -> str | None:
        decision = self.problem.dcs[self.problem.dc_names.index(step.name)].decision
        if decision in ("open", "closed"):
            return "Decided beforehand"
        without = (other for other in others if step.name not in other.outcome.leader.decided)
        nearest = next(without, None)
        if nearest is None or nearest.cost.value > margin:
            return "No" if others and self.result.single_changes_tried else None
        return f"Yes: {self._instead(step, nearest.outcome.leader)} {self._behind(nearest.cost)}"

    def _instead(self, step: Step, other: FirmPlan) -> str:
        if step.closes:
            return "keeping it"
        added = [site for site in other.sites if site not in self.result.leader.sites]
        return f"a plan with {named(added, 2)}" if added else "leaving it out"

    def _behind(self, cost: Gain) -> str:
        if not cost.value:
            return "does as well" if cost.proven else "seems to do as well"
        side = "behind" if cost.value > 0 else "ahead"
        return f"is {self.terms.money(abs(worth_of(cost)))} {side}"

    def _note(self, columns: list[col.Column], gains: list[Gain | None]) -> str:
        terms, said = self.terms, []
        known = {column.key for column in columns if any(v is not None for v in column.values)}
        if "gain" in known and len(gains) > 1:
            said.append(
                f"Each row adds to those above it. But for rounding, they sum to the "
                f"{terms.worth}{terms.headline_markets}."
            )
        if any(gain and gain.value < 0 for gain in gains[:-1]):
            said.append("A row below zero may still pay together with the rows after it.")
        if "close_call" in known:
            said.append(
                f"A step is a close call if a plan without it was found within {CLOSE_CALL:.0%} "
                f"of the {terms.worth}."
            )
        if "load" in known and self.result.outcome.year > 1:
            said.append(f"Loads are those of year {self.result.outcome.year}.")
        return paragraph(*said)

    @property
    def most_rows(self) -> int:
        """How many rows the first page has room for."""
        return MOST_ROWS_WITH_A_MAP if self.problem.geography else MOST_ROWS_WITHOUT

    def page_table(self) -> PageTable:
        table, most = self.table, self.most_rows
        if len(table) > most:
            rest = table.rows(range(most - 1, len(table)))
            table = table.head(most - 1).with_row(_sums(rest) | {"step": _in_one(rest)})
        if len(self.table) > 1:
            # The sum is the headline figure, which can be exact where its parts are not.
            total = {"step": "The whole plan", "proven": self._is_exact(self.result.headline_gain)}
            table = table.with_row(_sums(self.table) | total)
        return PageTable(table, rounded=True, has_total=len(self.table) > 1)


def _in_one(steps: ResultTable) -> str:
    """Several steps as one: 'Open A and B; close C'."""
    opened, closed = (steps.where("closes", closes)["name"] for closes in (False, True))
    moves = {"open": opened, "close": closed}
    parts = [f"{verb} {named(names, MOST_NAMES)}" for verb, names in moves.items() if names]
    return upper_first("; ".join(parts))


def _sums(steps: ResultTable) -> dict[str, object]:
    sums: dict[str, object] = {"proven": all(steps["proven"])}
    for key in ("cost", "gain", "npv"):
        if None not in steps[key]:
            sums[key] = sum(steps[key])
    return sums


class AllSteps(Section):
    """The steps in full, where the first page has no room for them all."""

    key = "all_steps"

    def page_table(self) -> PageTable | None:
        steps = Steps(self.result)
        return PageTable(steps.table) if len(steps.table) > steps.most_rows else None
