"""The whole command against its targets."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.commands import Run, command, solve
from benchmarks.instances import case, generated, orlib, reference_values, sobolev, written

HEADINGS = ("Case", "Target", "Measured")
_PROOF_SECONDS = {
    "paper-12x42": 3,
    "paper-20x42": 3,
    "paper-30x200": 15,
    "region-20x100": 10,
    "region-30x200": 60,
}
_OTHER_SEEDS = (1, 2, 3)
# What leaves a 60-second command time to read and write.
_LIMIT = ("--time-limit", 56)


def rows(folder: Path) -> Iterator[tuple[str, ...]]:
    yield "`--help`", "0.3 s", f"{min(command('--help').seconds for _ in range(5)):.2f} s"
    for name, seconds in _PROOF_SECONDS.items():
        yield f"`{name}`", f"proven in {seconds} s", _one(solve(case(name, folder), folder))
        yield _other_seeds(name, folder)
    quick = solve(case("region-30x200", folder), folder, "--time-limit", 8)
    yield "`region-30x200`, limit 8 s", "optimum found in 10 s", _one(quick)

    large = solve(case("paper-100x1000", folder), folder, *_LIMIT)
    yield "`paper-100x1000`", "21,394,180, gap 10%, 60 s", _one(large)
    yield _other_seeds("paper-100x1000", folder)
    path = case("region-100x1000", folder)
    seeds = [solve(path, folder, *_LIMIT, "--seed", seed) for seed in range(5)]
    spread = 1 - min(run.profit for run in seeds) / max(run.profit for run in seeds)
    yield (
        "`region-100x1000`, five search seeds",
        "reply proven, within 1%, 60 s",
        f"{_one(max(seeds, key=lambda run: run.seconds))}; {spread:.2%} apart",
    )
    yield "Around `paper-100x1000`", "6 s, 1 GB", _around(large)
    yield "Around `region-100x1000`", "6 s, 1 GB", _around(seeds[0])
    for name in ("paper-200x5000", "region-200x5000"):
        run = solve(case(name, folder), folder)
        solving = f"{run.profit:,.0f}, {run.verdict}, {run.answer['seconds']:.1f} s of solving"
        yield f"`{name}`", "a good plan in 60 s, 4 GB", f"{solving}; {_around(run)}"
    yield from _public(folder)


def _one(run: Run) -> str:
    return f"{run.profit:,.0f}, {run.verdict}, {run.seconds:.1f} s"


def _around(run: Run) -> str:
    return f"{run.seconds - run.answer['seconds']:.1f} s to start, read and write; {run.memory}"


def _other_seeds(name: str, folder: Path) -> tuple[str, ...]:
    paths = (written(generated(name, seed), folder / "other.xlsx") for seed in _OTHER_SEEDS)
    runs = [solve(path, folder, *_LIMIT) for path in paths]
    measured = "; ".join(f"{run.verdict}, {run.seconds:.1f} s" for run in runs)
    return f"`{name}`, three generated", "the same", measured


def _public(folder: Path) -> Iterator[tuple[str, ...]]:
    for name, optimum in reference_values("public/sobolev/optima.csv", "leader_profit").items():
        path = written(sobolev(name), folder / f"{name}.xlsx")
        runs = [solve(path, folder, "--time-limit", 3, "--seed", seed) for seed in range(10)]
        hits = sum(run.profit == optimum and run.answer["follower"]["proven"] for run in runs)
        full = solve(path, folder)
        yield (
            f"Sobolev `{name}`",
            f"{optimum:.0f} in 5 s, ten seeds of ten; then the bound",
            f"{hits} of 10 within {max(run.seconds for run in runs):.1f} s; "
            f"bound {full.answer['upper_bound']:.0f} after {full.seconds:.0f} s",
        )
    costs = reference_values("public/orlib/optima.csv", "total_cost")
    if not costs:
        yield "Sobolev, OR-Library", "", "skipped: ../shared/public is not present"
        return
    runs, hits = [], 0
    for name, cost in costs.items():
        problem, revenue = orlib(name)
        runs.append(run := solve(written(problem, folder / f"{name}.xlsx"), folder))
        hits += run.verdict == "proven" and abs(revenue - run.profit - cost) < 0.01
    slowest = max(run.seconds for run in runs)
    measured = f"{hits} of {len(runs)} proven at the published cost, within {slowest:.1f} s"
    yield "OR-Library, eight instances", "proven in 5 s each", measured
