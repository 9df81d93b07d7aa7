"""What each template shows, folds away and leaves out. Fields are named by their attributes."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import FIELDS
from cfl_excel.workbook.schema.sheets import SheetSpec

Layout = Literal["profits", "costs"]


@dataclass(frozen=True)
class Design:
    """One template. Any field that it neither shows nor leaves out is folded away."""

    file_name: str
    matrices: tuple[SheetSpec, ...]
    # The settings in view, separated by spaces, under each title.
    basics: Mapping[str, str]
    # The columns in view, from left to right and separated by spaces.
    shown: Mapping[SheetSpec, str]
    left_out: Collection[str] = ()
    # Fields that this template describes in its own way.
    reworded: Mapping[Field, Field] = field(default_factory=dict)

    def as_shown(self, original: Field) -> Field:
        """The field as this template describes it."""
        return self.reworded.get(original, original)

    def basic_settings(self) -> dict[str, list[Field]]:
        """The settings in view, under each title."""
        return {
            title: [self.as_shown(FIELDS[name]) for name in names.split()]
            for title, names in self.basics.items()
        }

    def other_settings(self, group: Iterable[Field], filled: Collection[str]) -> list[Field]:
        """Those of the group that are not basics. One that is `filled` is never left out."""
        excluded = {*" ".join(self.basics.values()).split(), *(set(self.left_out) - set(filled))}
        return [self.as_shown(setting) for setting in group if setting.attribute not in excluded]

    def arrange_columns(
        self, sheet: SheetSpec, columns: Iterable[Field], filled: Collection[str]
    ) -> tuple[list[Field], list[Field]]:
        """The columns in view, and those folded away. One that is `filled` is always in view."""
        by_name = {column.attribute: self.as_shown(column) for column in columns}
        in_view = [*self.shown[sheet].split(), *(name for name in by_name if name in filled)]
        shown = [by_name.pop(name) for name in in_view if name in by_name]
        folded = [column for name, column in by_name.items() if name not in self.left_out]
        return shown, folded


_FIRST_BASICS = {
    "First: how customers choose": "customer_choice",
    "The two firms": "leader_name follower_name currency",
}
_YEARS = {"Money over the years": "years discount_rate"}
_SCENARIOS = "name open_sites closed_sites leader_budget follower_budget leader_max_new_sites"
_PHASES = "year leader_budget follower_budget"
_POSITION = "latitude longitude x y town region country"

# The columns of format 1 keep their places, for those who paste or fill by position.
_PROFITS = Design(
    "cfl-excel-template.xlsx",
    schema.MATRICES,
    basics={
        **_FIRST_BASICS,
        "What each firm can build": "leader_budget follower_budget leader_max_new_sites "
        "follower_max_new_sites",
        **_YEARS,
        "Limits on serving customers": "customers_per_existing_dc dcs_per_customer",
    },
    shown={
        schema.SITES: f"name leader_cost follower_cost max_customers decision {_POSITION}",
        schema.EXISTING: f"name owner max_customers {_POSITION}",
        schema.CUSTOMERS: f"name loyal_to demand {_POSITION}",
        schema.SCENARIOS: f"{_SCENARIOS} follower_max_new_sites customer_choice likelihood",
        schema.PHASES: _PHASES,
    },
)

_CHOICE = FIELDS["customer_choice"]
_CONTESTED_RULES = {word: rule for word, rule in kinds.RULE.words.items() if word != "first claim"}
_NEEDED = (schema.DEMAND, FIELDS["leader_margin"], FIELDS["leader_transport_cost"])
_COSTS = Design(
    "cfl-excel-template-costs.xlsx",
    (),
    basics={
        **_FIRST_BASICS,
        "What each firm can spend": "leader_budget follower_budget",
        "Your margin and transport cost": "leader_margin leader_transport_cost",
        **_YEARS,
        "Places": "country distance_unit road_factor",
    },
    shown={
        schema.SITES: "name town region country leader_cost leader_running_cost capacity decision "
        "latitude longitude",
        schema.EXISTING: "name town region country owner running_cost capacity decision "
        "closing_cost latitude longitude",
        schema.CUSTOMERS: "name town region country demand latitude longitude",
        schema.SCENARIOS: f"{_SCENARIOS} demand_factor likelihood",
        schema.PHASES: _PHASES,
    },
    left_out=("max_customers", "customers_per_existing_dc", "dcs_per_customer", "x", "y", "ref"),
    reworded={
        **{needed: replace(needed, required=True, blank="") for needed in _NEEDED},
        # The reader refuses 'first claim' where profits come from rates.
        _CHOICE: replace(
            _CHOICE,
            kind=kinds.choice(_CONTESTED_RULES),
            note=_CHOICE.note.partition(" 'first claim':")[0],
            blank="nearest",
        ),
    },
)

DESIGNS: Mapping[Layout, Design] = {"profits": _PROFITS, "costs": _COSTS}
