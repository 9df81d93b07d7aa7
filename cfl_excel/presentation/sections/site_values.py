"""What the leader would lose without each new site, or by keeping each DC that closes."""

from collections.abc import Sequence

from cfl_excel.model.findings import SiteValue
from cfl_excel.model.settings import Firm
from cfl_excel.presentation.amounts import Amount
from cfl_excel.presentation.cases import changes_cell
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.section import TableSection
from cfl_excel.presentation.sections.network import OpenDcs
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms, paragraph

# A DC delivers little if it earns less than this share of what the firm's DCs do on average.
LITTLE = 0.25


class NewSites(TableSection):
    """What each of the plan's sites costs and brings."""

    key = "new_sites"
    sheet = "New sites"
    about = "What each new site delivers, and the profit lost without it."
    shows_one_year = True

    def build_table(self) -> ResultTable:
        terms, analysis = self.terms, self.result.analysis
        ours = OpenDcs(self.result).table.where("role", Firm.LEADER)
        new = ours.where("type", "New")
        values = _values_of(new["dc"], analysis.site_values if analysis else ())
        usual = sum(ours["delivery_profit"]) / max(len(ours), 1)
        blocking = [
            value is not None and self._blocks(value, earned, usual)
            for value, earned in zip(values, new["delivery_profit"], strict=True)
        ]
        keeps_out = terms.about_competitor("Mainly keeps {} out")
        columns = [
            col.text("site", "Site", new["dc"]),
            new.column("setup_cost"),
            new.column("running_cost"),
            new.column("customers"),
            new.column("demand").shown_if(self.problem.has_capacity),
            new.column("delivery_profit"),
            *_value_columns(terms, values, "without it"),
            col.yes_no("blocking", keeps_out, blocking).if_any(),
        ]
        note = paragraph(
            "Delivery profit is before the site's own costs.",
            _value_note(terms, values, "that site alone is left out and its costs are saved"),
        )
        return ResultTable("New sites", note, columns)

    def _blocks(self, value: SiteValue, earned: float, usual: float) -> bool:
        """Whether a site delivers little, and is worth most for what it denies the competitor."""
        terms, problem = self.terms, self.problem
        site = problem.facilities[Firm.LEADER][problem.dc_names.index(value.site)]
        denies = terms.difference(value.without.follower.profit, self.result.follower.profit) > 0
        horizon, decided = problem.horizon, self.result.leader.decided.get(value.site, 1)
        charge = horizon.charge_to_open(Firm.LEADER, site, decided)
        # The charge is a level amount after tax, so the deliveries must be made one too.
        open_years = horizon.years_from(horizon.takes_effect(Firm.LEADER, decided))
        adds = earned * horizon.weight(open_years)
        mainly = value.profit_lost > max(2 * (adds - charge), problem.tolerance)
        delivers_little = adds < charge or earned < LITTLE * usual
        return terms.contested and denies and mainly and delivers_little

    def sentences(self) -> list[str]:
        """Name the sites that are there mainly to keep the competitor out."""
        terms, said = self.terms, []
        for row in self.table.where("blocking", True).records():
            earned = Amount(row["delivery_profit"], self.result.outcome.proven)
            own = "It delivers nothing"
            if earned.value:
                own = f"Its deliveries earn only {terms.yearly(earned)}"
            lost = terms.yearly(Amount(row["profit_lost"], row["proven"]))
            said.append(
                f"{row['site']} is there mainly to keep {terms.follower} out. {own}, but without "
                f"it {terms.leader} would earn {lost} less."
            )
        return said


class Closures(TableSection):
    """What closing each DC costs and saves."""

    key = "closures"
    sheet = "Closures"
    about = "What each closure costs and saves."

    def build_table(self) -> ResultTable:
        analysis = self.result.analysis
        owned = self.problem.facilities[Firm.LEADER].values()
        closed = [facility for facility in owned if facility.name in self.result.leader.closed]
        names = [dc.name for dc in closed]
        values = _values_of(names, analysis.closure_values if analysis else ())
        saved = [finite(dc.running_cost) for dc in closed]
        columns = [
            col.text("dc", "DC", names),
            col.money("closing_cost", "Closing cost", [finite(dc.closing_cost) for dc in closed]),
            col.yearly("running_cost", "Running cost saved", saved),
            *_value_columns(self.terms, values, "if kept"),
        ]
        note = paragraph(
            "A closing cost below zero is the proceeds of a sale.",
            _value_note(self.terms, values, "that DC alone stays open"),
        )
        return ResultTable("DCs that close", note, columns)


def _values_of(names: Sequence[str], known: Sequence[SiteValue]) -> list[SiteValue | None]:
    by_name = {value.site: value for value in known}
    return [by_name.get(name) for name in names]


def _value_columns(terms: Terms, values: list[SiteValue | None], when: str) -> list[col.Column]:
    """What the leader loses, and how the reply changes, if one part of the plan is undone."""
    result = terms.result
    lost = [value and finite(value.profit_lost) for value in values]
    replies = [value and value.without.follower for value in values]
    changes = [reply and changes_cell(result.follower, reply) for reply in replies]
    proven = [_is_exact(terms, value) for value in values]
    return [
        col.yearly("profit_lost", f"Profit lost {when}", lost),
        col.names("follower_sites_without", "", [reply and reply.sites for reply in replies]),
        col.text("reply_change", terms.about_competitor(f"Reply of {{}} {when}"), changes),
        col.proven("proven", "Figures", proven),
    ]


def _is_exact(terms: Terms, value: SiteValue | None) -> bool:
    return bool(terms.result.outcome.proven and (value is None or value.proven))


def _value_note(terms: Terms, values: list[SiteValue | None], undone: str) -> str:
    problem = terms.result.problem
    known = [value for value in values if value]
    if not known:
        return ""
    replied = f", once {terms.follower} has replied anew" if problem.has_competitor else ""
    note = f"Profit lost is the fall in total profit{terms.in_base_case} if {undone}{replied}."
    if any(value.profit_lost < -problem.tolerance for value in known):
        note += " A figure below zero means that the plan would then earn more."
    if len(known) < len(values):
        note += " It is blank where it was not worked out."
    return note
