"""The commands that write an input workbook."""

import os
import sys
from pathlib import Path

from cfl_excel.generators import FAMILIES, existing_per_firm
from cfl_excel.model.errors import Fault, InputError
from cfl_excel.samples import SAMPLES, sample_bytes
from cfl_excel.saving import check_writable, save
from cfl_excel.workbook.schema.limits import MAX_CUSTOMERS, MAX_DCS, MAX_MATRIX_CELLS
from cfl_excel.workbook.template import Layout, template_bytes


def write_template(path: Path, sample: str | None, layout: Layout | None, force: bool) -> None:
    """Write the blank template, or the named sample."""
    _check_target(path, force)
    if sample is None:
        advice = "Fill it in, starting from the sheet 'Start here', then run"
        _write(path, template_bytes(layout=layout or "profits"), advice)
    else:
        _write(path, _sample(sample.lower(), layout))


def _sample(name: str, layout: Layout | None) -> bytes:
    if name not in SAMPLES:
        remedy = f"Choose one of: {', '.join(SAMPLES)}."
        raise InputError([Fault(f"There is no sample '{name}'.", remedy)])
    if layout is None:
        return sample_bytes(name)
    problem = SAMPLES[name].problem()
    if layout == "costs" and not problem.profits_derived:
        found = f"The sample '{name}' has profit sheets, which the layout 'costs' lacks."
        raise InputError([Fault(found, "Leave out --layout, or choose another sample.")])
    return template_bytes(problem, SAMPLES[name].ABOUT, layout)


def write_generated(
    path: Path, family: str, sites: int, customers: int, seed: int, force: bool
) -> None:
    """Write a random market, unless no workbook could hold it."""
    dcs = sites + 2 * existing_per_firm(family, sites, customers)
    if dcs > MAX_DCS or customers > MAX_CUSTOMERS or dcs * customers > MAX_MATRIX_CELLS:
        found = f"With its existing DCs, that market has {dcs:,} DCs and {customers:,} customers."
        remedy = (
            f"A workbook holds at most {MAX_DCS:,} DCs, {MAX_CUSTOMERS:,} customers and "
            f"{MAX_MATRIX_CELLS:,} cells a matrix: ask for fewer."
        )
        raise InputError([Fault(found, remedy)])
    _check_target(path, force)
    about = [f"A random market of the '{family}' family, from seed {seed}."]
    _write(path, template_bytes(FAMILIES[family](sites, customers, seed), about=about))


def _check_target(path: Path, force: bool) -> None:
    if path.suffix.lower() != ".xlsx":
        raise InputError([Fault(f"'{path}' does not end in .xlsx.", "Give a name like plan.xlsx.")])
    if os.path.lexists(path) and not force:
        remedy = "Choose another name, or add --force to replace it."
        raise InputError([Fault(f"'{path}' already exists.", remedy)])
    check_writable(path)


def _write(path: Path, content: bytes, advice: str = "To solve it, run") -> None:
    saved = save(path, content).path
    if saved != path:
        print(f"'{path.name}' is open or read-only, so it was left as it is.", file=sys.stderr)
    print(f'Wrote {saved}\n{advice}: cfl-excel solve "{saved}"', file=sys.stderr)
