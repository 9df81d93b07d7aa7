"""The arrays of the gazetteer's file, each read when first needed. See `data/README.md`."""

from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import NDArray

STEPS_PER_DEGREE = 1_000


@cache
def array(name: str) -> NDArray[Any]:
    """An array as it is stored."""
    packed = files("cfl_excel.places").joinpath("data", "gazetteer.npz")
    with packed.open("rb") as file, np.load(file) as arrays:
        return np.asarray(arrays[name])


@cache
def numbers(name: str) -> NDArray[np.int32]:
    """Whole numbers that are stored as four rows of bytes, the lowest first."""
    return np.ascontiguousarray(array(name).T).view("<i4").ravel()


@cache
def lines(name: str) -> list[bytes]:
    """Lines of UTF-8. They are left to be decoded one by one, as few are ever needed."""
    return array(name).tobytes().split(b"\n")
