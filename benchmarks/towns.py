"""How well the gazetteer places the towns of real lists, and how long it takes to load."""

import csv
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.public import SHARED
from benchmarks.table import Cells, Table, Trial
from cfl_excel.places import PlaceError, find_town, kilometres_between

FAR_KM = 100
_FIRST_LOOKUP = """
import sys, time
from cfl_excel.places import find_town
start = time.process_time()
find_town("Chicago", "", sys.argv[1])
print(time.process_time() - start)
"""


class _Point(NamedTuple):
    latitude: float
    longitude: float


def tables() -> dict[str, Table]:
    """Any list with the columns town, region, country, latitude and longitude can be measured."""
    lists = sorted((SHARED / "public" / "towns").glob("*.csv"))
    return {
        "towns": Table(
            "Each town of a list, against the list's own coordinates.",
            ("Rows", "Refused", "With a warning", f"Over {FAR_KM} km off, with no warning"),
            {file.stem: partial(_place_list, file) for file in lists},
        ),
        "gazetteer": Table(
            "The first town that a process looks up.",
            ("Processor seconds",),
            {"one country": partial(_first_lookup, "US"), "world": partial(_first_lookup, "")},
        ),
    }


def _place_list(file: Path, _: Trial) -> Cells:
    rows = list(csv.DictReader(file.read_text(encoding="utf-8").splitlines()))
    refused = warned = far_off = 0
    for row in rows:
        try:
            match = find_town(row["town"], row["region"], row["country"])
        except PlaceError:
            refused += 1
            continue
        listed = _Point(float(row["latitude"]), float(row["longitude"]))
        if match.doubt:
            warned += 1
        elif kilometres_between(match.town, listed) > FAR_KM:
            far_off += 1
    return f"{len(rows):,}", f"{refused / len(rows):.1%}", f"{warned / len(rows):.1%}", str(far_off)


def _first_lookup(country: str, _: Trial) -> Cells:
    seconds = subprocess.check_output([sys.executable, "-c", _FIRST_LOOKUP, country])
    return (f"{float(seconds):.2f}",)
