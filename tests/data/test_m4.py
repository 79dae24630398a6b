import pytest

from tsrepro.data import m4
from tsrepro.data.errors import InputError, MissingDataError

WIDE = '"V1","V2","V3","V4"\n"D1","1.5","2",\n"D12","7","8","9"\n"D2","4",,"6"\n'


@pytest.fixture
def wide(tmp_path):
    (tmp_path / "Daily-train.csv").write_text(WIDE)
    return str(tmp_path / "Daily-train.csv")


def test_any_id_is_read_from_a_wide_file(load, wide):
    assert load("m4_daily", id="D1", path=wide).values.ravel().tolist() == [1.5, 2]
    assert load("m4_daily", id="D12", path=wide, length=2).values.ravel().tolist() == [7, 8]


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"id": "D3"}, "begins with D3"), ({"id": "D2"}, "has a gap"), ({"length": 3}, "more than the 2 values")],
)
def test_what_a_wide_file_lacks_is_named(load, wide, settings, message):
    with pytest.raises(InputError, match=message):
        load("m4_daily", path=wide, **settings)


@pytest.mark.parametrize(("name", "length", "first"), [("D1", 1006, 1017.1), ("D2", 1006, 2793.7)])
def test_a_series_in_windows_has_the_competitions_training_part(load, name, length, first):
    series = load("m4_daily", id=name)
    assert (len(series), series.values[0, 0]) == (length, first)


def test_the_excerpt_has_the_first_999_values(load):
    assert load("m4_daily", excerpt=True).values.tolist() == load("m4_daily", length=999).values.tolist()


def test_a_series_whose_small_files_cannot_be_had_comes_from_the_competitions_file(make, monkeypatch, tmp_path, rng):
    def fetch(path):
        if "official" not in path or not whole.exists():
            raise MissingDataError(f"{path} is gone")
        return whole

    whole = tmp_path / "whole.csv"
    monkeypatch.setattr(m4, "fetch", fetch)
    dataset = make("dataset", "m4_daily", id="D1634")
    with pytest.raises(MissingDataError, match=r"T1634_TRAIN\.tsf is gone"):
        dataset.load(rng)
    whole.write_text('"V1","V2","V3"\n"D1634","4","5"\n')
    assert dataset.load(rng).values.ravel().tolist() == [4, 5]
