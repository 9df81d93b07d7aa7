"""Print the benchmark's tables as Markdown: python -m benchmarks [TABLE ...]"""

import os
import platform
import sys
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory


def main(names: list[str]) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does, before NumPy loads
    from benchmarks import baselines, colonies, reach, targets

    tables = {
        "targets": (targets.HEADINGS, targets.rows),
        "baselines": (baselines.HEADINGS, baselines.rows),
        "table-one": (colonies.TABLE_ONE_HEADINGS, colonies.table_one),
        "pheromone": (colonies.PHEROMONE_HEADINGS, colonies.pheromone),
        "reach": (reach.HEADINGS, reach.rows),
    }
    if set(names) - set(tables):
        sys.exit(f"The tables are: {', '.join(tables)}.")
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "pulp", "highspy"))
    machine = f"{platform.system()}, {os.cpu_count()} cores"
    print(f"{machine}, Python {platform.python_version()}, {packages}")
    for name in names or tables:
        headings, rows = tables[name]
        print(f"\n## {name}\n\n| {' | '.join(headings)} |\n|{' --- |' * len(headings)}")
        with TemporaryDirectory() as folder:
            for row in rows(Path(folder)):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
