"""The benchmark's own workings. Nothing here is timed."""

import pytest

from benchmarks import baselines, instances
from benchmarks.__main__ import main


@pytest.mark.slow
def test_a_chosen_case_is_measured_by_the_whole_command(capsys):
    main(["orlib", "--only", "cap7", "--skip", "72", "73", "74"])
    rows = [line for line in capsys.readouterr().out.splitlines() if line.startswith("| `")]
    assert len(rows) == 1
    assert rows[0].startswith("| `cap71` | 932,615.75 | 932,615.75 | 0 | proven |")


@pytest.mark.parametrize("arguments", [["nonesuch"], ["orlib", "--only", "nonesuch"]])
def test_asking_for_nothing_that_exists_is_an_error(arguments):
    with pytest.raises(SystemExit, match="2"):
        main(arguments)


def test_a_generated_market_stands_in_for_an_absent_workbook_under_its_own_name(
    monkeypatch, tmp_path
):
    monkeypatch.setattr(instances, "SHARED", tmp_path)
    names = instances.at_hand("cases/region-9x16+capacity", "samples/tiny")
    assert names == ["generated/region-9x16+capacity", "samples/tiny"]
    assert [site.max_customers for site in instances.load(names[0]).sites] == [2] * 9


@pytest.mark.parametrize("family", ["paper", "region"])
def test_the_enumeration_baseline_gets_through_a_small_market(family):
    _, finished = baselines.enumeration(instances.load(f"generated/{family}-4x8"))
    assert finished
