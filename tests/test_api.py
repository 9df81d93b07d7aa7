import pandas as pd
import pytest

import cfl_excel


def test_frames_in_and_tables_and_files_out(tmp_path):
    problem = cfl_excel.read_frames(
        {
            "Settings": pd.DataFrame({"Setting": ["Customer choice"], "Value": ["best offer"]}),
            "Sites": pd.DataFrame({"Site": ["A", "B"], "Leader setup cost": [4, 9]}),
            "Customers": pd.DataFrame({"Customer": ["x", "y"]}),
            "Leader profit": pd.DataFrame({"Customer": ["x", "y"], "A": [5, 6], "B": [1, 8]}),
        }
    )
    heard = []
    result = cfl_excel.solve(problem, on_progress=heard.append)
    # A earns 5 + 6 - 4. With B the follower could take y, but 8 does not pay its cost of 9.
    assert (result.leader.sites, result.leader.profit, result.follower.sites) == (("A",), 7, ())
    assert cfl_excel.result_tables(result)["assignments"]["customer"].tolist() == ["x", "y"]
    assert heard[-1].profit == 7
    paths = cfl_excel.write_outputs(result, tmp_path / "new", name="mine")
    assert [path.name for path in paths if path.exists()] == [
        "mine-results.xlsx",
        "mine-report.html",
    ]


def test_every_public_name_resolves_and_no_other_does():
    assert [getattr(cfl_excel, name).__name__ for name in cfl_excel.__all__] == cfl_excel.__all__
    with pytest.raises(AttributeError):
        cfl_excel.solve_base  # noqa: B018
