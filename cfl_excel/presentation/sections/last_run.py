"""What has changed since the run whose results lay in the output folder."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from cfl_excel.model.finance import Gain
from cfl_excel.model.result import GivenPlan
from cfl_excel.model.run_record import RunRecord
from cfl_excel.model.schedule import Step
from cfl_excel.presentation.amounts import worth_of
from cfl_excel.presentation.section import PageTable, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import named, paragraph
from cfl_excel.presentation.wording.settings import differing_settings, setting_label, setting_text
from cfl_excel.presentation.wording.stamp import moment

_NOTE = "Only what differs is listed."


class _Change(NamedTuple):
    """A row of the table. `kind` is 'run', 'setting', 'sheet', 'site' or 'dc'."""

    kind: str
    name: str
    before: str
    after: str


class SinceLastRun(TableSection):
    """A row for each setting, sheet and step of the plan that differs from the last run's."""

    key = "changes"
    sheet = "Since the last run"
    about = "The settings, sheets and sites that have changed."

    def build_table(self) -> ResultTable:
        changes = list(self._changes())
        columns = [
            col.text("kind", "", [change.kind for change in changes]),
            col.text("name", "What", [change.name for change in changes]),
            col.text("before", "Last run", [change.before for change in changes]),
            col.text("after", "This run", [change.after for change in changes]),
        ]
        note = paragraph(_NOTE, self._old_plan())
        return ResultTable("What has changed", note, columns)

    def _changes(self) -> Iterator[_Change]:
        last, now = self.result.last_run, self.result.record
        if last is not None:
            yield from self._plan_changes(last, now)
            yield from _setting_changes(last, now)
            yield from _sheet_changes(last, now)
            yield from _run_changes(last, now)

    def _plan_changes(self, last: RunRecord, now: RunRecord) -> Iterator[_Change]:
        before, after = ({step.name: step for step in run.schedule} for run in (last, now))
        has_years = any(step.year > 1 for step in (*last.schedule, *now.schedule))
        listed = set(self.problem.dc_names)
        for name, step in (before | after).items():
            if before.get(name) != after.get(name):
                old = _decision(before.get(name), step.closes, has_years)
                new = _decision(after.get(name), step.closes, has_years)
                kind = "dc" if step.closes else "site"
                yield _Change(kind, name, old, new if name in listed else "No longer listed")

    def page_table(self) -> PageTable:
        return PageTable(replace(self.table, note=_NOTE))

    def sentences(self) -> list[str]:
        last = self.result.last_run
        if last is None:
            return []
        which = f"The last run in this folder was on {moment(last.finished)}"
        if last.source:
            which += f", from {last.source} (fingerprint {last.fingerprint})"
        return [paragraph(f"{which}.", self._input(last)), self._old_plan()]

    def terminal(self) -> list[str]:
        last, given = self.result.last_run, self.result.given_plan
        if last is None:
            return []
        is_unchanged = last.schedule == self.result.leader.schedule
        return [] if is_unchanged and not (given and given.adopted) else [self._old_plan()]

    def _input(self, last: RunRecord) -> str:
        now = self.result.record
        changed = [change.name for change in _setting_changes(last, now)]
        changed += [f"the sheet '{name}'" for name in last.sheets_changed_in(now)]
        if not changed:
            return "The settings and the sheets are the same."
        return f"What has changed in the input: {named(changed)}."

    def _old_plan(self) -> str:
        """What became of the last run's plan, and what keeping it would cost."""
        last, given = self.result.last_run, self.result.given_plan
        if last is None:
            return ""
        if given and given.adopted:
            return "The last run's plan is kept, as this run's own search found none as good."
        if last.schedule == self.result.leader.schedule:
            return "The plan is the same as the last run's."
        return paragraph("The plan differs from the last run's.", self._keeping(given))

    def _keeping(self, given: GivenPlan | None) -> str:
        if given and given.breaches:
            return paragraph("That plan is no longer allowed.", *given.breaches)
        if given is None or given.cost is None:
            return "That plan was not scored on this run's figures."
        said = f"On this run's figures, keeping that plan would {self._effect(given.cost)}."
        if given.cost.value < 0 and self.result.method == "paper":
            return f"{said} The method 'paper' still reports its own plan."
        return said

    def _effect(self, cost: Gain) -> str:
        """Such as 'lose €2 million of net present value'."""
        terms = self.terms
        if not cost.value:
            return "do just as well" if cost.proven else "do about as well"
        amount, is_worse = terms.money(abs(worth_of(cost))), cost.value > 0
        if terms.less_is_better:
            return f"{'raise' if is_worse else 'lower'} the largest regret by {amount}"
        where = {"average": " on average", "worst case": " in the worst future"}
        if terms.has_years:
            effect = f"{'lose' if is_worse else 'add'} {amount} of net present value"
        else:
            effect = f"earn {amount} {'less' if is_worse else 'more'}"
        return effect + where.get(self.problem.plan_for, "")


def _decision(step: Step | None, closes: bool, has_years: bool) -> str:
    if step is None:
        return "Kept" if closes else "Not opened"
    done = "Closed" if step.closes else "Opened"
    return f"{done}, decided in year {step.year}" if has_years else done


def _setting_changes(last: RunRecord, now: RunRecord) -> Iterator[_Change]:
    for attribute in differing_settings(last.settings, now.settings):
        before, after = (_typed(attribute, getattr(run.settings, attribute)) for run in (last, now))
        yield _Change("setting", setting_label(attribute, now.settings), before, after)


def _typed(attribute: str, value: object) -> str:
    return "Blank" if value in (None, "") else setting_text(attribute, value)


def _sheet_changes(last: RunRecord, now: RunRecord) -> Iterator[_Change]:
    for name in last.sheets_changed_in(now):
        label = f"Sheet '{name}'"
        if name not in last.sheet_fingerprints:
            yield _Change("sheet", label, "Absent", "Added")
        elif name not in now.sheet_fingerprints:
            yield _Change("sheet", label, "Present", "Removed")
        else:
            yield _Change("sheet", label, "Present", "Changed")


def _run_changes(last: RunRecord, now: RunRecord) -> Iterator[_Change]:
    changes = [
        _Change("run", "Input", last.source, now.source),
        _Change("run", "Method", last.method, now.method),
        _Change("run", "Version of cfl-excel", last.version, now.version),
    ]
    return (change for change in changes if change.before != change.after)
