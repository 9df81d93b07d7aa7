"""Fails if the package's functions are too complex, by radon's cyclomatic complexity.

Ruff's C901 counts differently: it passes over `and`, `or` and comprehensions.
"""

import sys
from pathlib import Path
from typing import NamedTuple

from radon.visitors import ComplexityVisitor

ROOT = Path(__file__).resolve().parents[1]
# No function may exceed the first, and only this share of them may exceed the second.
HIGHEST = 15
USUAL = 10
SHARE_OVER_USUAL = 0.03


class Function(NamedTuple):
    complexity: int
    place: str


def functions_in(path):
    """The file's functions and methods, and those nested in them."""
    module = ComplexityVisitor.from_code(path.read_text(encoding="utf-8"))
    waiting = [*module.functions, *(method for c in module.classes for method in c.methods)]
    while waiting:
        block = waiting.pop()
        waiting += block.closures
        place = f"{path.relative_to(ROOT)}:{block.lineno} {block.fullname}"
        yield Function(block.complexity, place)


def main():
    functions = [f for path in (ROOT / "cfl_excel").rglob("*.py") for f in functions_in(path)]
    over_usual = sorted((f for f in functions if f.complexity > USUAL), reverse=True)
    share = len(over_usual) / len(functions)
    worst = max(functions).complexity
    passes = share <= SHARE_OVER_USUAL and worst <= HIGHEST
    if not passes:
        for function in over_usual:
            print(f"{function.complexity:3}  {function.place}")
    print(
        f"Complexity: {share:.1%} of {len(functions)} functions are over {USUAL} "
        f"(limit {SHARE_OVER_USUAL:.0%}). The worst has {worst} (limit {HIGHEST})."
    )
    return 0 if passes else 1


if __name__ == "__main__":
    sys.exit(main())
