import numpy as np
import pandas as pd
import pytest

from cfl_excel.model.errors import InputError
from cfl_excel.workbook.reader import read_frames
from tests.workbook.books import essence, market, save


def frames():
    return {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in market().items()}


def indexed(frame):
    return frame.set_index(frame.columns[0])


SHAPES = {
    "names in a column": lambda frame: frame,
    "names in the index": indexed,
    "names in an unnamed index": lambda frame: indexed(frame).rename_axis(None),
    "shuffled": lambda frame: frame.sample(frac=1, random_state=1),
    "nullable types": lambda frame: frame.convert_dtypes(),
}


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_frames_mean_the_same_as_the_workbook(shape, clean):
    problem = read_frames({name: shape(frame) for name, frame in frames().items()})
    assert essence(problem) == clean
    assert problem.notes == ()


def test_a_transposed_frame(clean):
    given = frames()
    given["Leader profit"] = indexed(given["Leader profit"]).T
    assert essence(read_frames(given)) == clean


@pytest.mark.parametrize("header", [0, None])
def test_frames_from_read_excel(header, tmp_path, clean):
    path = save(market(), tmp_path)
    given = pd.read_excel(path, None, header=header, keep_default_na=False, engine="calamine")
    assert essence(read_frames(given)) == clean


def test_frames_get_the_same_checks():
    given = frames()
    given["Sites"].loc[0, "Leader setup cost"] = -1
    given["Leader profit"].loc[1, "Orléans"] = np.inf
    given["Scenarios"] = [1, 2]
    with pytest.raises(InputError) as raised:
        read_frames(given)
    places = [(fault.sheet, fault.cells) for fault in raised.value.faults]
    assert places == [("Sites", ("B2",)), ("Leader profit", ("C3",)), ("Scenarios", ())]
