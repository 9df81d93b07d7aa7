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
    # The fields in view, from left to right and separated by spaces.
    shown: Mapping[SheetSpec, str]
    left_out: Collection[str] = ()
    reworded: Mapping[Field, Field] = field(default_factory=dict)

    def arrange(
        self, sheet: SheetSpec, fields: Iterable[Field], filled: Collection[str]
    ) -> tuple[list[Field], list[Field]]:
        """The fields in view, and those folded away. One that is `filled` is always in view."""
        by_name = {column.attribute: self.reworded.get(column, column) for column in fields}
        names = [*self.shown[sheet].split(), *(name for name in by_name if name in filled)]
        shown = [by_name.pop(name) for name in names if name in by_name]
        return shown, [column for name, column in by_name.items() if name not in self.left_out]


_SETTINGS = (
    "customer_choice halving_distance distance_exponent leader_share_today "
    "leader_name follower_name currency "
    "leader_budget follower_budget leader_max_new_sites follower_max_new_sites years "
    "discount_rate country distance_unit road_factor max_delivery_distance plan_for time_limit"
)
_SCENARIOS = "name open_sites closed_sites leader_budget follower_budget leader_max_new_sites"
_POSITION = "latitude longitude x y town region country"

# The columns of format 1 keep their places, for those who paste or fill by position.
_PROFITS = Design(
    "cfl-excel-template.xlsx",
    schema.MATRICES,
    {
        schema.SETTINGS: f"{_SETTINGS} customers_per_existing_dc dcs_per_customer",
        schema.SITES: f"name leader_cost follower_cost max_customers decision {_POSITION}",
        schema.EXISTING: f"name owner max_customers {_POSITION}",
        schema.CUSTOMERS: f"name loyal_to demand {_POSITION}",
        schema.SCENARIOS: f"{_SCENARIOS} follower_max_new_sites customer_choice likelihood",
    },
)

_CHOICE = FIELDS["customer_choice"]
_NEEDED = (schema.DEMAND, FIELDS["leader_margin"], FIELDS["leader_transport_cost"])
_COSTS = Design(
    "cfl-excel-template-costs.xlsx",
    (),
    {
        schema.SETTINGS: f"{_SETTINGS} follower_builds_beside leader_margin "
        "leader_transport_cost follower_margin follower_transport_cost",
        schema.SITES: "name town region country leader_cost leader_running_cost capacity decision "
        "latitude longitude",
        schema.EXISTING: "name town region country owner running_cost capacity decision "
        "closing_cost latitude longitude",
        schema.CUSTOMERS: "name town region country demand latitude longitude",
        schema.SCENARIOS: f"{_SCENARIOS} demand_factor likelihood",
    },
    left_out=("max_customers", "customers_per_existing_dc", "dcs_per_customer", "x", "y", "ref"),
    reworded={
        **{needed: replace(needed, required=True, blank="") for needed in _NEEDED},
        # The reader refuses 'first claim' where profits come from rates.
        _CHOICE: replace(
            _CHOICE,
            kind=kinds.choice({w: r for w, r in _CHOICE.kind.words.items() if w != "first claim"}),
            note=_CHOICE.note.partition(" 'first claim':")[0],
            blank="nearest",
        ),
    },
)

DESIGNS: Mapping[Layout, Design] = {"profits": _PROFITS, "costs": _COSTS}
