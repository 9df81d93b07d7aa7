"""Workbooks and a program from each release give the answers that they gave then."""

import json

import pytest

from tests.compatibility.release_0_1 import program as release_0_1
from tests.compatibility.release_0_2 import program as release_0_2

STEPS = [
    pytest.param(program, step, id=f"{program.HERE.name}-{step.__name__}")
    for program in (release_0_1, release_0_2)
    for step in program.STEPS
]


def differences(promised, given, where=""):
    """Where `given` falls short of `promised`. It may have further keys."""
    if isinstance(promised, dict) and isinstance(given, dict):
        for key, value in promised.items():
            yield from differences(value, given.get(key, "<missing>"), f"{where}/{key}")
    elif isinstance(promised, list) and isinstance(given, list) and len(promised) == len(given):
        for number, pair in enumerate(zip(promised, given, strict=True)):
            yield from differences(*pair, f"{where}/{number}")
    elif given != (pytest.approx(promised, 1e-9, 1e-6) if type(promised) is float else promised):
        yield f"{where}: was {promised!r}, is {given!r}"


@pytest.mark.parametrize(("program", "step"), STEPS)
@pytest.mark.slow
def test_the_answers_are_the_same(program, step):
    answers = json.loads((program.HERE / "answers.json").read_text(encoding="utf-8"))
    assert list(differences(answers[step.__name__], program.answer(step))) == []


def test_only_additions_pass():
    promised = {"profit": 7.0, "sites": ["A"]}
    assert not list(differences(promised, promised | {"closed": []}))
    for broken in ({"profit": 7.0}, promised | {"profit": 7.01}, promised | {"sites": ["A", "B"]}):
        assert len(list(differences(promised, broken))) == 1
