"""Real towns as a sample's customers and map."""

import csv
from collections.abc import Iterable
from importlib.resources import files

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.geography import Geography
from cfl_excel.model.records import Customer


class Towns:
    """One of this package's tables of towns, with their coordinates and populations."""

    def __init__(self, file_name: str) -> None:
        table = files(__package__).joinpath(file_name).read_text(encoding="utf-8")
        self._rows = {row["town"]: row for row in csv.DictReader(table.splitlines())}

    def customers(self, demand_per_person: float) -> tuple[Customer, ...]:
        """Each town as a customer, its demand rounded to tens."""
        return tuple(
            Customer(name, demand=round(int(row["population"]) * demand_per_person, -1))
            for name, row in self._rows.items()
        )

    def geography(self, dc_towns: Iterable[str]) -> Geography:
        """The map of these customers, and of a DC in each of the given towns."""
        return Geography(
            on_globe=True, dcs=self._places(dc_towns), customers=self._places(self._rows)
        )

    def _places(self, names: Iterable[str]) -> Floats:
        rows = (self._rows[name] for name in names)
        return np.array([(float(row["longitude"]), float(row["latitude"])) for row in rows])
