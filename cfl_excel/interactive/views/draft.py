"""The what-if as it has been set, which needs no scoring: its plan, its figures and its tools."""

from cfl_excel.interactive import editable
from cfl_excel.interactive.exploration import Exploration
from cfl_excel.interactive.views.data import Data
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import ExistingDC, Site
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import figure, with_currency
from cfl_excel.presentation.numbers import CHOSEN_SCALES, in_short, typed_percent
from cfl_excel.presentation.wording.settings import setting_label
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import FIELDS


def of_exploration(exploration: Exploration) -> Data:
    """Everything that the controls show."""
    problem, draft = exploration.problem, exploration.draft
    no_new_sites = editable.why_no_new_sites(problem)
    return {
        "years": {step.name: step.year for step in draft.plan},
        "phase_years": list(problem.horizon.phase_years),
        "dcs": _own_dcs(exploration),
        "why_no_new_sites": str(no_new_sites) if no_new_sites else None,
        "rival_can_be_steered": problem.choice.contested and problem.may_build(Firm.FOLLOWER),
        "rival_sites": list(problem.settings.follower_open_sites or ()),
        "rival_may_use": [site.name for site in problem.sites if site.follower_cost is not None],
        "is_held": draft.reply_to is not None,
        "guesses": [_guess(exploration, name) for name in editable.guesses(exploration.workbook)],
        "scenario": draft.changes.scenario,
        "scenarios": [scenario.name for scenario in exploration.workbook.scenarios],
        "changes": [f"{label}: {value}" for label, value in draft.changes.listed(problem)],
        "can_undo": bool(exploration.earlier),
        "can_redo": bool(exploration.undone),
        "has_recommendation": exploration.recommended is not None,
        "is_starting_plan": draft.plan == exploration.starting_plan and draft.reply_to is None,
    }


def _own_dcs(exploration: Exploration) -> dict[str, Data]:
    problem, workbook = exploration.problem, exploration.workbook
    dcs = [problem.dcs[row] for row in problem.facilities[Firm.LEADER]]
    # The columns are the same for all sites, and for all existing DCs.
    examples = {type(dc): dc for dc in dcs}
    columns = {kind: editable.dc_columns(workbook, dc) for kind, dc in examples.items()}
    labels = {column: _label(workbook, column) for each in columns.values() for column in each}
    changed = exploration.draft.changes.cells
    return {
        dc.name: {
            "decision": _decision(dc),
            "cost": _money(problem, dc.leader_cost or 0.0) if isinstance(dc, Site) else "",
            "figures": [
                _field(column, labels[column], dc, (dc.name, column.attribute) in changed)
                for column in columns[type(dc)]
            ],
        }
        for dc in dcs
    }


def _decision(dc: Site | ExistingDC) -> str | None:
    """'open' if it is pinned, 'closed' if it is banned, and None if the search decides."""
    if isinstance(dc, Site):
        return dc.decision
    return None if dc.decision == "may close" else dc.decision or "open"


def _label(problem: Problem, column: Field) -> str:
    label = column.name.removeprefix("Leader ").capitalize()
    is_shared = problem.has_competitor and editable.shared_with_follower(problem, column)
    return f"{label}, either firm" if is_shared else label


def _guess(exploration: Exploration, attribute: str) -> Data:
    settings, changes = exploration.problem.settings, exploration.draft.changes
    scenarios = (s for s in exploration.workbook.scenarios if s.name == changes.scenario)
    label, column = setting_label(attribute, settings), FIELDS[attribute]
    return _field(column, label, settings, attribute in changes.settings) | {
        "original": _typed(column, exploration.workbook.settings) or column.blank,
        "is_set_by_scenario": any(attribute in scenario.settings for scenario in scenarios),
    }


def _field(column: Field, label: str, record: object, is_changed: bool) -> Data:
    return {
        "attribute": column.attribute,
        "label": label,
        "text": _typed(column, record),
        "blank": column.blank,
        "is_changed": is_changed,
    }


def _typed(column: Field, record: object) -> str:
    value = getattr(record, column.attribute)
    if value is None:
        return ""
    return typed_percent(value) if column.kind.is_percentage else figure(value)


def _money(problem: Problem, value: float) -> str:
    scale = CHOSEN_SCALES.get(problem.settings.money_scale or "")
    return with_currency(in_short(value, scale), problem.settings.currency)
