"""The command `check`."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from cfl_excel.cli.screen import width_of
from cfl_excel.presentation.wording.cautions import may_count_many_times
from cfl_excel.presentation.wording.description import describe
from cfl_excel.workbook.reader import read_workbook

_TRIAL_SECONDS = 2


def check(path: Path, overrides: Mapping[str, str]) -> None:
    """Print what the workbook holds."""
    problem = read_workbook(path, overrides=overrides)
    trial = None
    # Only a plan can show whether customers count many times, so a short search finds one.
    if may_count_many_times(problem):
        from cfl_excel.api import solve

        trial = solve(replace(problem, scenarios=()), time_limit=_TRIAL_SECONDS).leader
    print(describe(problem, trial, width_of(sys.stdout)))
