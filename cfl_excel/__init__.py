"""Where to open distribution centres when a competitor will respond.

The names in `__all__` are the public API. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cfl_excel.api import evaluate, solve
    from cfl_excel.interactive.ready_market import ReadyMarket
    from cfl_excel.model.errors import InputError
    from cfl_excel.model.problem import Problem
    from cfl_excel.model.result import Progress, Result
    from cfl_excel.outputs import write_outputs
    from cfl_excel.presentation.frames import result_tables
    from cfl_excel.presentation.json_object import result_json
    from cfl_excel.workbook.reader import read_frames, read_workbook
    from cfl_excel.workbook.reading.changed_problems import with_overrides

__all__ = [
    "InputError",
    "Problem",
    "Progress",
    "ReadyMarket",
    "Result",
    "evaluate",
    "read_frames",
    "read_workbook",
    "result_json",
    "result_tables",
    "solve",
    "with_overrides",
    "write_outputs",
]

# Imported on first use, so that `cfl-excel --help` does not wait for NumPy and pandas.
_HOMES = {
    "InputError": "model.errors",
    "Problem": "model.problem",
    "Progress": "model.result",
    "ReadyMarket": "interactive.ready_market",
    "Result": "model.result",
    "evaluate": "api",
    "read_frames": "workbook.reader",
    "read_workbook": "workbook.reader",
    "result_json": "presentation.json_object",
    "result_tables": "presentation.frames",
    "solve": "api",
    "with_overrides": "workbook.reading.changed_problems",
    "write_outputs": "outputs",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*globals(), *__all__]
