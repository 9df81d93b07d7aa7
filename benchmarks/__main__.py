"""Print the benchmark's tables as Markdown: python -m benchmarks --help"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does, before NumPy loads

import argparse
import platform
from collections.abc import Iterator, Sequence
from importlib.metadata import version
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks import (
    app,
    baselines,
    colonies,
    hard,
    markets,
    optima,
    p_median,
    sales_fit,
    stress,
    towns,
    tranches,
    writing,
)
from benchmarks.table import Cells, Table, Trial

TABLES = {
    name: table
    for module in (
        markets,
        hard,
        optima,
        writing,
        stress,
        sales_fit,
        tranches,
        baselines,
        p_median,
        colonies,
        towns,
        app,
    )
    for name, table in module.tables().items()
}
GROUPS = {
    "targets": ("start", "proofs", "scale", "sobolev", "orlib"),
    "hard-cases": ("hard", "guo-large", "writing"),
}


def main(arguments: Sequence[str] | None = None) -> None:
    """Measure the chosen cases of the chosen tables, printing each row as it is known."""
    parser = _parser()
    options = parser.parse_args(arguments)
    names = [name for word in options.tables or TABLES for name in GROUPS.get(word, [word])]
    if unknown := [name for name in names if name not in TABLES]:
        parser.error(f"no table is called {unknown[0]}; choose from {', '.join(TABLES)}")
    chosen = {name: cases for name in names if (cases := _cases(TABLES[name], options))}
    if not chosen:
        parser.error("no case fits; --list shows them, and some need the folder ../shared")
    if options.list:
        print("\n".join(f"{name}: {' '.join(cases)}" for name, cases in chosen.items()))
        return
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "pulp", "highspy"))
    machine = f"{platform.system()}, {os.cpu_count()} cores"
    print(f"{machine}, Python {platform.python_version()}, {packages}")
    for name, cases in chosen.items():
        print(f"\n## {name}\n\n{TABLES[name].about}\n")
        for line in _lines(TABLES[name], cases, options):
            print(line, flush=True)


def _parser() -> argparse.ArgumentParser:
    listing = [f"  {name:12} {table.about}" for name, table in TABLES.items()]
    listing += [f"  {name:12} Short for: {' '.join(group)}" for name, group in GROUPS.items()]
    parser = argparse.ArgumentParser(
        "python -m benchmarks",
        epilog="\n".join(["tables:", *listing]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("tables", nargs="*", metavar="TABLE", help="all of them if none is named")
    add(
        "--only",
        nargs="+",
        default=[""],
        metavar="TEXT",
        help="cases with any of these in the name",
    )
    add("--skip", nargs="+", default=[], metavar="TEXT", help="cases with none of these")
    add("--seeds", nargs="+", type=int, default=[0], metavar="N", help="a row for each seed")
    add("--time-limit", type=float, metavar="S", help="seconds a solve, for a quick look")
    add("--list", action="store_true", help="name the cases and run nothing")
    return parser


def _cases(table: Table, options: argparse.Namespace) -> list[str]:
    wanted = [case for case in table.cases if any(text in case for text in options.only)]
    return [case for case in wanted if not any(text in case for text in options.skip)]


def _lines(table: Table, cases: list[str], options: argparse.Namespace) -> Iterator[str]:
    def line(cells: Cells) -> str:
        return f"| {' | '.join(cells)} |"

    yield line(("Case", *table.headings))
    yield line(("---",) * (1 + len(table.headings)))
    rows = []
    for case in cases:
        for seed in options.seeds:
            with TemporaryDirectory() as folder:
                cells = table.cases[case](Trial(Path(folder), seed, options.time_limit))
            rows.append(dict(zip(table.headings, cells, strict=True)))
            yield line((f"`{case}`" + (f", seed {seed}" if options.seeds != [0] else ""), *cells))
    if len(rows) > 1 and {"Result", "Seconds"} <= set(table.headings):
        proven = sum(row["Result"] == "proven" for row in rows)
        seconds = [float(row["Seconds"]) for row in rows]
        times = f"median {median(seconds):.1f} s, slowest {max(seconds):.1f} s"
        yield f"\n{proven} of {len(rows)} proven; {times}."


if __name__ == "__main__":
    main()
