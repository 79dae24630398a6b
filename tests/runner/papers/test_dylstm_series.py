import pytest

from tsrepro.data.download import fetch
from tsrepro.runner.papers.dylstm import identify
from tsrepro.runner.papers.dylstm.design import IDENTIFIED


def test_table_6_points_to_seven_series_among_the_first_99(load):
    load("m4_daily", excerpt=True)  # skips without the file
    found = identify.candidates(fetch("m4_daily/fedot/Daily-train.csv"))
    assert {number: ids for number, ids in found.items() if ids} == {
        1: {"D1": 8},
        2: {"D2": 9},
        3: {"D7": 9},
        4: {"D31": 8, "D32": 8},
        5: {"D36": 8},
        6: {"D44": 9},
        7: {"D66": 9},
        9: {"D64": 8},
    }


def test_the_sweep_runs_on_the_series_that_were_found(composer):
    series = composer.file("paper/dylstm")["series"]
    identified = {number: each["id"] for number, each in series.items() if each.get("identified")}
    assert identified == dict(zip(IDENTIFIED, ["D1", "D2", "D7", "D31", "D36", "D44", "D66"], strict=True))


def test_a_file_that_is_not_there_is_named(tmp_path):
    with pytest.raises(SystemExit, match=r"absent\.csv cannot be read"):
        identify.main([str(tmp_path / "absent.csv")])
