"""The what-if scenarios: each one's own plan, and the recommended plan played in it."""

from dataclasses import replace

from cfl_excel.model.finance import Gain
from cfl_excel.model.result import ScenarioResult
from cfl_excel.presentation.amounts import Amount, profit_of, worth_of
from cfl_excel.presentation.cases import changes_cell, changes_to
from cfl_excel.presentation.charts import BarChart, Chart, LegendEntry, Series
from cfl_excel.presentation.numbers import finite, percent_at_most
from cfl_excel.presentation.palette import BLUE, PALE_BLUE
from cfl_excel.presentation.section import PageTable, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.shared_columns import all_proven, gain_columns
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms, counted, is_or_are, named, paragraph, quoted
from cfl_excel.presentation.wording.cautions import unchanged_scenarios
from cfl_excel.presentation.wording.settings import scenario_changes

# With more scenarios than this, the terminal only sums them up.
MOST_IN_TERMINAL = 8


def _shortfall(row: ScenarioResult) -> Amount | None:
    """None where the scenario forbids the plan, which then is no option and falls short of none."""
    if row.base_plan_breaches:
        return None
    return Terms(row.result).lead(profit_of(row.result.outcome), profit_of(row.base_plan))


def _standing(row: ScenarioResult) -> str:
    """How sure the scenario's own plan is. A plan that it dictates is never called the best."""
    own = row.result
    if not own.outcome.proven:
        return "Estimated"
    if row.scenario.open_sites or row.scenario.closed_sites:
        rest = "proven" if own.status == "optimal" else "as found"
        return f"As required, the rest {rest}"
    if own.status == "optimal":
        return "Proven best"
    return f"Best found, gap {percent_at_most(own.gap)}" if finite(own.gap) else "Best found"


class Scenarios(TableSection):
    """A row for each scenario that was solved."""

    key = "scenarios"
    sheet = "Scenarios"
    about = "Each scenario's own plan, and how the plan fares there."
    heading = "The best plan for each scenario"

    def build_table(self) -> ResultTable:
        terms, rows = self.terms, self.result.scenarios
        changes = [scenario_changes(self.problem, r.result.problem, r.scenario) for r in rows]
        columns = [
            col.text("scenario", "Scenario", [row.name for row in rows]),
            col.share("likelihood", "", [row.scenario.likelihood for row in rows]),
            col.text("changes", "What changes", [change or "Nothing" for change in changes]),
            *self._own_plan_columns(),
            self._reply_column(),
            *self._base_plan_columns(),
            *self._gain_columns(),
        ]
        note = (
            f"Each scenario is solved afresh for its own plan. The {terms.plan} is then played in "
            "it unchanged; the shortfall is how much less it earns there, if it is allowed at all. "
            f"Each {terms.worth} is against doing nothing in that scenario."
        )
        if self._failed():
            note += f" {self._failed()} could not be solved."
        return ResultTable("Scenarios", note, columns)

    def _own_plan_columns(self) -> list[col.Column]:
        rows = self.result.scenarios
        runs = [row.result for row in rows]
        return [
            col.names("leader_sites", "Its own sites", [run.leader.sites for run in runs]),
            col.names("closed", "It closes", [run.leader.closed for run in runs]).if_any(),
            col.yearly(
                "leader_profit", "Its own plan earns", [finite(r.leader.profit) for r in runs]
            ),
            col.text("standing", "Its own plan is", [_standing(row) for row in rows]),
            col.text("status", "", [run.status for run in runs]),
            col.proven("proven", "", [bool(run.outcome.proven) for run in runs]),
        ]

    def _reply_column(self) -> col.Column:
        runs = [row.result for row in self.result.scenarios]
        replies = [run.follower.sites for run in runs]
        has_competitor = any(run.problem.has_competitor for run in runs)
        header = f"{self.terms.follower} opens"
        return col.names("follower_sites", header, replies).shown_if(has_competitor)

    def _base_plan_columns(self) -> list[col.Column]:
        rows = self.result.scenarios
        profits = [finite(row.base_plan.leader.profit) for row in rows]
        shortfalls = [shortfall and shortfall.value for shortfall in map(_shortfall, rows)]
        proven = [bool(row.base_plan.proven) and all_proven(row.base_plan_gain) for row in rows]
        breaches = [" ".join(row.base_plan_breaches) or None for row in rows]
        return [
            col.yearly("base_plan_profit", f"{self.terms.plan.capitalize()} earns", profits),
            col.yearly("shortfall", "Shortfall", shortfalls),
            col.proven("base_plan_proven", "Figures", proven),
            col.text("base_plan_breaches", "Why the plan is not allowed", breaches),
        ]

    def _gain_columns(self) -> list[col.Column]:
        terms, rows = self.terms, self.result.scenarios
        differences = [changes_cell(self.result.leader, row.result.leader) for row in rows]
        played = [row.base_plan_gain for row in rows]
        return [
            col.text("change", f"Its own plan against the {terms.plan}", differences),
            *gain_columns(terms, [row.own_plan_gain for row in rows], "{} of its own plan"),
            *gain_columns(terms, played, f"{{}} of the {terms.plan}", "base_plan_"),
        ]

    def _failed(self) -> str:
        return quoted([name for name, _ in self.result.failed_scenarios])

    def page_table(self) -> PageTable:
        own, played = (
            ("npv", "base_plan_npv") if self.terms.has_years else ("gain", "base_plan_gain")
        )
        table = self.table.only(
            *("scenario", "changes", "change", "leader_sites", "follower_sites", own, "standing"),
            *(played, "base_plan_proven", "shortfall", "base_plan_breaches"),
        )
        beneath = {
            "changes": "scenario",
            "leader_sites": "change",
            "standing": own,
            "base_plan_proven": played,
            "base_plan_breaches": "shortfall",
        }
        return PageTable(table, beneath)

    def sentences(self) -> list[str]:
        said = [self._unchanged(), self._shortfalls(), self._barred()]
        if self._failed():
            said.append(f"{self._failed()} could not be solved: see the warnings for the planner.")
        return list(filter(None, said))

    def _unchanged(self) -> str:
        names = unchanged_scenarios(self.result)
        if not names:
            return ""
        verb = "changes" if len(names) == 1 else "change"
        return f"{quoted(names)} {verb} nothing, and so cannot test the plan."

    def _shortfalls(self) -> str:
        """Where the plan does as well as a scenario's own, and where it falls furthest short."""
        unchanged = unchanged_scenarios(self.result)
        tests = [row for row in self.result.scenarios if row.name not in unchanged]
        allowed = [(shortfall, row) for row in tests if (shortfall := _shortfall(row))]
        if not allowed:
            return ""
        shortfall, worst = max(allowed, key=lambda pair: pair[0].value)
        said = self._does_as_well(allowed, len(tests))
        if shortfall.value <= 0:
            return said
        where = f"furthest short in '{worst.name}'," if len(allowed) > 1 else "short"
        at_least = "at least " if shortfall.proven and worst.result.status != "optimal" else ""
        lost = Gain.of(worst.result.problem, shortfall.value, 0.0, shortfall.proven)
        return f"{said} It falls {where} by {at_least}{Terms(worst.result).of_worth(lost)}."

    def _does_as_well(self, allowed: list[tuple[Amount, ScenarioResult]], tests: int) -> str:
        as_well = sum(shortfall.value <= 0 for shortfall, _ in allowed)
        sure = all(amount.proven and row.result.status == "optimal" for amount, row in allowed)
        plan = f"The {self.terms.plan}"
        own = "the scenario's own plan" if sure else "the best plan found for the scenario"
        if len(allowed) == 1:
            does = "does" if as_well else "does not do"
            return f"{plan} {does} as well as {own} in '{allowed[0][1].name}'."
        among = counted(len(allowed), "scenario")
        if len(allowed) < tests:
            among += " where it is allowed"
        if not as_well:
            return f"{plan} does less well than {own} in each of {among}."
        return f"{plan} does as well as {own} in {as_well} of {among}."

    def _barred(self) -> str:
        barred = [row.name for row in self.result.scenarios if row.base_plan_breaches]
        return f"The {self.terms.plan} is not allowed in {quoted(barred)}." if barred else ""

    def terminal(self) -> list[str]:
        rows = self.result.scenarios
        if not rows:
            return []
        always_chosen = ScenarioSites(self.result).sentences() if len(rows) > 1 else []
        lines = [
            paragraph(f"{counted(len(rows), 'scenario')}:", *always_chosen, self._shortfalls())
        ]
        if len(rows) <= MOST_IN_TERMINAL:
            lines += [f"  {row.name}: {self._own_plan(row)}" for row in rows]
        return lines

    def _own_plan(self, row: ScenarioResult) -> str:
        if row.name in unchanged_scenarios(self.result):
            return "changes nothing"
        changes = changes_to(self.result.leader, row.result.leader)
        if row.own_plan_gain is None:
            return changes
        return f"{changes} ({self.terms.worth} {self.terms.money(worth_of(row.own_plan_gain))})"

    def charts(self) -> list[Chart]:
        # The futures have a chart of their own.
        what_ifs = [
            row for row, likelihood in enumerate(self.table["likelihood"]) if not likelihood
        ]
        return [self._chart(self.table.rows(what_ifs))] if what_ifs else []

    def sheet_chart(self) -> Chart:
        return self._chart(self.table)

    def sheet_sentences(self) -> list[str]:
        return []

    def _chart(self, table: ResultTable) -> BarChart:
        terms = self.terms
        if None in table["gain"]:
            title = terms.profit_title("in each scenario")
            own_key, played_key = "leader_profit", "base_plan_profit"
        else:
            title = f"{terms.worth_label} in each scenario"
            own_key = "npv" if terms.has_years else "gain"
            played_key = f"base_plan_{own_key}"

        def series(key: str, proven_key: str, colour: str) -> Series:
            amounts = map(Amount, table[key], table[proven_key])
            return Series.of(table.column(key), colour, list(map(terms.label, amounts)))

        barred = frozenset(row for row, why in enumerate(table["base_plan_breaches"]) if why)
        played = replace(series(played_key, "base_plan_proven", BLUE), hollow=barred)
        legend = [LegendEntry(terms.plan.capitalize(), BLUE)]
        if barred:
            legend.append(LegendEntry("The same, but not allowed there", BLUE, hollow=True))
        legend.append(LegendEntry("The scenario's own plan", PALE_BLUE))
        own = series(own_key, "proven", PALE_BLUE)
        return BarChart(title, table["scenario"], [played, own], legend)


class ScenarioSites(TableSection):
    """How often the scenarios choose each site."""

    key = "scenario_sites"
    sheet = "Sites across scenarios"
    about = "Which scenarios choose each site."
    heading = "Sites across scenarios"

    def build_table(self) -> ResultTable:
        chosen_in, total = self._chosen_in(), len(self.result.scenarios)
        sites = sorted(chosen_in, key=lambda site: -len(chosen_in[site]))
        counts = [len(chosen_in[site]) for site in sites]
        in_plan = [site in self.result.leader.sites for site in sites]
        columns = [
            col.text("site", "Site", sites),
            col.yes_no("in_base_plan", f"In the {self.terms.plan}", in_plan),
            col.count("times_chosen", f"Times chosen, of {total}", counts),
            col.yes_no("in_every_scenario", "Every time", [count == total for count in counts]),
            col.names("scenarios", "Chosen in", [tuple(chosen_in[site]) for site in sites]),
        ]
        note = "A site that most scenarios choose depends little on which of them comes true."
        if any(row.scenario.open_sites for row in self.result.scenarios):
            note += " A scenario that requires a site counts as choosing it."
        return ResultTable("Sites across scenarios", note, columns)

    def _chosen_in(self) -> dict[str, list[str]]:
        scenarios = self.result.scenarios
        chosen_in: dict[str, list[str]] = {s: [] for s in self.result.leader.sites if scenarios}
        for row in scenarios:
            for site in row.result.leader.sites:
                chosen_in.setdefault(site, []).append(row.name)
        return chosen_in

    def always_chosen(self) -> list[str]:
        """The sites that every solved scenario's own plan opens."""
        return list(self.table.where("in_every_scenario", True)["site"])

    def page_table(self) -> PageTable:
        return PageTable(self.table.without("in_every_scenario"))

    def sentences(self) -> list[str]:
        result, always = self.result, self.always_chosen()
        if not result.scenarios:
            return []
        where = "every scenario"
        if len(result.scenarios) == 1:
            where = f"'{result.scenarios[0].name}'"
        elif len(result.scenarios) < len(self.problem.scenarios) or result.failed_scenarios:
            where = "every scenario that was solved"
        said = f"{named(always) or 'No site'} {is_or_are(always)} chosen in {where}."
        if left_out := [site for site in always if site not in result.leader.sites]:
            said += f" The {self.terms.plan} does not open {named(left_out, last=' or ')}."
        return [said]
