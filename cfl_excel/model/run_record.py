"""Which run this is: what an output says of itself, and what the next run can learn from it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from datetime import datetime
from functools import cache
from importlib import metadata
from typing import Any

from cfl_excel.model.schedule import Schedule, Step
from cfl_excel.model.settings import Settings


@cache
def program_version() -> str:
    """The version of cfl-excel that is installed."""
    try:
        return metadata.version("cfl-excel")
    except metadata.PackageNotFoundError:
        return "unknown"


def local_time() -> datetime:
    """The time on this computer, with its offset from UTC."""
    return datetime.now().astimezone()


@dataclass(frozen=True)
class RunRecord:
    """A run's input in brief, and its plan. Later releases read it, so fields are only added."""

    version: str
    finished: datetime
    source: str
    fingerprint: str
    # Of each input sheet, by its name in the schema.
    sheet_fingerprints: Mapping[str, str]
    # Those in force, with any overrides.
    settings: Settings
    method: str
    schedule: Schedule
    # The plan's value by `Plan for`, on that run's figures.
    objective: float
    # Whether the plan was proven the best.
    proven: bool = False

    def has_same_figures(self, other: "RunRecord") -> bool:
        """Whether both runs solved one market, however long they searched and from which seed."""
        theirs = other.settings
        ours = replace(self.settings, time_limit=theirs.time_limit, seed=theirs.seed)
        return ours == theirs and not self.sheets_changed_in(other)

    def sheets_changed_in(self, other: "RunRecord") -> list[str]:
        """The sheets that differ, but for Settings, whose values can be compared one by one."""
        ours, theirs = self.sheet_fingerprints, other.sheet_fingerprints
        names = sorted({*ours, *theirs} - {"Settings"})
        return [name for name in names if ours.get(name) != theirs.get(name)]

    def to_json(self) -> str:
        """The record as text. Settings that have their default are left out."""
        defaults = vars(Settings())
        settings = {name: v for name, v in vars(self.settings).items() if v != defaults[name]}
        return json.dumps(
            {
                "version": self.version,
                "finished": self.finished.isoformat(),
                "source": self.source,
                "fingerprint": self.fingerprint,
                "sheets": dict(self.sheet_fingerprints),
                "settings": settings,
                "method": self.method,
                "steps": [step._asdict() for step in self.schedule],
                "objective": self.objective,
                "proven": self.proven,
            },
            default=float,  # NumPy's numbers
        )

    @classmethod
    def from_json(cls, text: str | bytes) -> "RunRecord | None":
        """The record that `to_json` wrote, in any release. None if the text is no such record."""
        try:
            saved = json.loads(text)
            return cls(
                version=str(saved["version"]),
                finished=datetime.fromisoformat(saved["finished"]).astimezone(),
                source=str(saved["source"]),
                fingerprint=str(saved["fingerprint"]),
                sheet_fingerprints=dict(saved["sheets"]),
                settings=_settings(saved["settings"]),
                method=str(saved["method"]),
                schedule=Schedule(tuple(map(_step, saved["steps"]))),
                objective=float(saved["objective"]),
                proven=saved.get("proven") is True,
            )
        except (ValueError, TypeError, LookupError, AttributeError, OverflowError, OSError):
            return None


def _settings(saved: dict[str, Any]) -> Settings:
    """The settings that this release knows. JSON has made lists of their tuples."""
    known: dict[str, Any] = {
        field.name: tuple(map(str, value)) if isinstance(value, list) else value
        for field in fields(Settings)
        if (value := saved.get(field.name, field.default)) != field.default
    }
    return Settings(**known)


def _step(saved: dict[str, Any]) -> Step:
    return Step(str(saved["name"]), int(saved["year"]), bool(saved["closes"]))
