"""The plan on the map, what a planner can do to it, and the plans that they keep."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from cfl_excel.interactive import editable
from cfl_excel.interactive.changes import Changes
from cfl_excel.interactive.ready_market import ReadyMarket
from cfl_excel.model.names import name_key
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import ExistingDC, Site
from cfl_excel.model.schedule import Schedule, Step
from cfl_excel.model.settings import Firm
from cfl_excel.presentation.terms import printable
from cfl_excel.workbook.files.grid import refusal
from cfl_excel.workbook.schema.setting_rows import FIELDS

_UNDO_STEPS = 200
MOST_KEPT = 12
_LONGEST_NAME = 60


@dataclass(frozen=True)
class Draft:
    """Everything that undo brings back."""

    plan: Schedule = field(default_factory=Schedule)
    changes: Changes = field(default_factory=Changes)
    # While the follower is held still, the plan whose reply it keeps to.
    reply_to: Schedule | None = None


# What the page may ask for, by name. Each is a method of `Exploration`, and may return a remark.
ACTIONS: dict[str, Callable[..., str | None]] = {}


def _action(method: Callable[..., str | None]) -> Callable[..., str | None]:
    ACTIONS[method.__name__] = method
    return method


class Exploration:
    """An action that raises `InputError` changes nothing."""

    def __init__(self, workbook: Problem) -> None:
        self.workbook = workbook
        self.market = ReadyMarket(workbook)
        self.recommended: Schedule | None = None
        self.draft = Draft(self._forced_plan())
        self.kept: dict[str, Schedule] = {}
        self.earlier: deque[Draft] = deque(maxlen=_UNDO_STEPS)
        self.undone: list[Draft] = []

    @property
    def problem(self) -> Problem:
        """The market with the changes."""
        return self.market.problem

    @property
    def starting_plan(self) -> Schedule:
        """The recommended plan, or before a solve what `Decision` forces."""
        return self._forced_plan() if self.recommended is None else self.recommended

    def recommend(self, plan: Schedule) -> None:
        """Take note of the solve's plan, and show it unless the planner has begun on their own."""
        is_untouched = self.draft == Draft(self.starting_plan)
        self.recommended = plan
        if is_untouched:
            self.draft = Draft(plan)

    def show(self, plan: Schedule) -> None:
        """Put a plan on the map, and let the follower answer it."""
        if not self.problem.can_play(plan):
            found = "This plan has a site or a year that the market now lacks."
            raise refusal(found, "Add the site again, or undo.")
        self._move_to(plan=plan, reply_to=None)

    # The plan

    @_action
    def toggle(self, name: str) -> None:
        """Open or drop a site, or close or keep a DC."""
        if name in (step.name for step in self.draft.plan):
            self._move_to(plan=self.draft.plan.without(name))
        else:
            self.decide(name)

    @_action
    def decide(self, name: str, year: int | None = None) -> None:
        """Open a site or close a DC. Another size at its place goes, and lends it its year."""
        plan, replaced = self._without_place(self.draft.plan, self._own_dc(name))
        year = year or (replaced.year if replaced else 1)
        if year not in self.problem.horizon.phase_years:
            raise refusal(f"Year {year} has no phase.", "Add it to the sheet 'Phases'.")
        self._move_to(plan=plan.with_step(Step(name, year, name not in self.problem.places)))

    @_action
    def return_to_recommended(self) -> None:
        """Show the recommended plan. The changed figures stay."""
        self.show(self.starting_plan)

    # The follower

    @_action
    def hold_reply(self, held: bool) -> None:
        """Hold the follower to its present reply, or let it answer again."""
        self._move_to(reply_to=self.draft.plan if held else None)

    @_action
    def place_rival(self, name: str, placed: bool) -> None:
        """Add the site to `Follower open sites`, or take it off."""
        places, known = self.problem.places, self.problem.settings.follower_open_sites or ()
        others = [site for site in known if places[site] != places.get(name)]
        self._set("follower_open_sites", (*others, name) if placed else tuple(others) or None)

    # The figures

    @_action
    def set_guess(self, attribute: str, text: str) -> None:
        """Change a setting."""
        if attribute not in editable.guesses(self.workbook):
            raise refusal("That setting cannot be changed here.", "Change it in the workbook.")
        self._set(attribute, editable.read_typed(text, FIELDS[attribute]))

    @_action
    def set_figure(self, name: str, attribute: str, text: str) -> None:
        """Change a cost or the capacity of a site or a DC."""
        columns = editable.dc_columns(self.workbook, self._own_dc(name))
        column = next((each for each in columns if each.attribute == attribute), None)
        if column is None:
            raise refusal("That figure cannot be changed here.", "Change it in the workbook.")
        value = editable.read_typed(text, column)
        if value is None and column.required:
            raise refusal(f"{column.name} needs a figure.", "To rule the site out, ban it.")
        both = filter(None, [attribute, editable.shared_with_follower(self.workbook, column)])
        self._move_to(changes=self._with_cells({(name, each): value for each in both}))

    @_action
    def set_decision(self, names: list[str], decision: str | None) -> None:
        """Pin ('open') or ban ('closed') sites or DCs, or leave them to the search (None)."""
        if decision not in ("open", "closed", None):
            raise refusal(f"There is no decision '{decision}'.", "Choose open or closed.")
        plan, cells = self.draft.plan, {}
        for dc in map(self._own_dc, names):
            is_site = isinstance(dc, Site)
            if decision == ("open" if is_site else "closed"):
                plan = self._without_place(plan, dc)[0].with_step(Step(dc.name, 1, not is_site))
            elif decision:
                plan = plan.without(dc.name)
            cells[dc.name, "decision"] = decision if is_site else decision or "may close"
        self._move_to(plan=plan, changes=self._with_cells(cells))

    @_action
    def add_site(self, town: str, like: str) -> str:
        """Add a candidate with another's figures, and open it."""
        model, changes = self._own_dc(like), self.draft.changes
        if not isinstance(model, Site):
            raise refusal(f"'{like}' is no candidate site.", "Choose one from the list.")
        added, found = editable.new_site(self.problem, town, model)
        plan = self.draft.plan.with_step(Step(added.site.name))
        self._move_to(plan=plan, changes=replace(changes, added=(*changes.added, added)))
        return f"Added a site at {found}, with the figures of {like}."

    @_action
    def set_scenario(self, name: str | None) -> None:
        """Switch to a row of Scenarios, or with None to the base case."""
        if name not in (None, *(scenario.name for scenario in self.workbook.scenarios)):
            raise refusal(f"There is no scenario '{name}'.", "Choose one from the list.")
        self._move_to(changes=replace(self.draft.changes, scenario=name))

    @_action
    def reset_figures(self) -> None:
        """Go back to the workbook's figures. Added sites leave the plan."""
        plan = Schedule(tuple(s for s in self.draft.plan if s.name in self.workbook.dc_rows))
        self._move_to(plan=plan, changes=Changes())

    # Undo

    @_action
    def undo(self) -> None:
        """Take the last action back."""
        if self.earlier:
            self.undone.append(self._swap(self.earlier[-1]))
            self.earlier.pop()

    @_action
    def redo(self) -> None:
        """Do again what was undone."""
        if self.undone:
            self.earlier.append(self._swap(self.undone[-1]))
            self.undone.pop()

    # Kept plans

    @_action
    def keep(self, name: str) -> str:
        """Keep the plan under a name. It will be a row of Scenarios, so no such row may have it."""
        name = " ".join(printable(name).split())
        taken = [*self.kept, *(scenario.name for scenario in self.workbook.scenarios)]
        if not 0 < len(name) <= _LONGEST_NAME:
            raise refusal("The plan needs a name.", f"Type up to {_LONGEST_NAME} characters.")
        if name_key(name) in map(name_key, taken):
            raise refusal(f"A plan or a scenario is called '{name}' already.", "Type another name.")
        if len(self.kept) >= MOST_KEPT:
            raise refusal(f"{MOST_KEPT} plans are kept already.", "Remove one under Compare.")
        self.kept[name] = self.draft.plan
        return f"Kept as '{name}'. It is under Compare."

    @_action
    def forget(self, name: str) -> None:
        """Remove a kept plan."""
        self.kept.pop(name, None)

    @_action
    def show_compared(self, kind: str, name: str) -> None:
        """Put one of the compared plans on the map."""
        self.show(self.compared_plan(kind, name))

    def compared_plans(self) -> dict[tuple[str, str], Schedule]:
        """By kind and name: the one to compare with, the kept ones, and any other on the map."""
        plans = {("nothing", "Do nothing"): Schedule()}
        if self.recommended is not None:
            plans = {("recommended", "Recommended"): self.recommended}
        plans |= {("kept", name): plan for name, plan in self.kept.items()}
        if self.draft.plan not in plans.values():
            plans["draft", "On the map"] = self.draft.plan
        return plans

    def compared_plan(self, kind: str, name: str) -> Schedule:
        """One of those. The kind 'draft' is always the plan on the map."""
        plan = self.draft.plan if kind == "draft" else self.compared_plans().get((kind, name))
        if plan is None:
            raise refusal(f"No plan is kept as '{name}'.", "Choose one from the list.")
        return plan

    def _forced_plan(self) -> Schedule:
        opened = [site.name for site in self.workbook.sites if site.decision == "open"]
        own = (dc for dc in self.workbook.existing if dc.owner == Firm.LEADER)
        return Schedule.of(opened, [dc.name for dc in own if dc.decision == "closed"])

    def _own_dc(self, name: str) -> Site | ExistingDC:
        row = self.problem.dc_rows.get(name)
        if row is None or row not in self.problem.facilities[Firm.LEADER]:
            leader = self.problem.settings.leader_name
            raise refusal(f"{leader} can neither build nor close '{name}'.", "")
        return self.problem.dcs[row]

    def _without_place(self, plan: Schedule, dc: Site | ExistingDC) -> tuple[Schedule, Step | None]:
        """The plan less its step at this DC's place, and that step."""
        places = self.problem.places
        here = (s for s in plan if places.get(s.name, s.name) == places.get(dc.name, dc.name))
        step = next(here, None)
        return (plan.without(step.name) if step else plan), step

    def _set(self, attribute: str, value: Any) -> None:
        changes = self.draft.changes
        for scenario in self.workbook.scenarios:
            if scenario.name == changes.scenario and attribute in scenario.settings:
                found = f"The scenario '{scenario.name}' sets {FIELDS[attribute].name}."
                raise refusal(found, "Switch to the base case first.")
        settings = {**changes.settings, attribute: value}
        if value == getattr(self.workbook.settings, attribute):
            del settings[attribute]
        self._move_to(changes=replace(changes, settings=settings))

    def _with_cells(self, values: dict[tuple[str, str], Any]) -> Changes:
        """The changes with these too. A value that is the workbook's own is no change."""
        changes = self.draft.changes
        listed = {dc.name: dc for dc in (*self.workbook.dcs, *(a.site for a in changes.added))}
        cells = {
            (name, attribute): value
            for (name, attribute), value in {**changes.cells, **values}.items()
            if value != getattr(listed[name], attribute)
        }
        return replace(changes, cells=cells)

    def _move_to(self, **parts: Any) -> None:
        draft = replace(self.draft, **parts)
        if draft != self.draft:
            self.earlier.append(self._swap(draft))
            self.undone.clear()

    def _swap(self, draft: Draft) -> Draft:
        """Make this the draft, and return the one before."""
        before, market = self.draft, self.market
        if draft.changes != before.changes:
            market = ReadyMarket(draft.changes.applied_to(self.workbook))
        if not market.problem.can_play(draft.plan):
            raise refusal("The plan has a year that this market lacks.", "Change the plan first.")
        if draft.reply_to is not None and not market.problem.can_play(draft.reply_to):
            draft = replace(draft, reply_to=None)
        self.draft, self.market = draft, market
        return before
