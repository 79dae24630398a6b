import numpy as np
import pytest

from tsrepro.data.errors import InputError
from tsrepro.data.series import Series


@pytest.mark.parametrize(
    ("name", "length", "mean", "maximum"),
    [
        ("airline", 144, 280.30, 622),
        ("wine", 187, 3262.61, 5725),
        ("deaths", 72, 8787.74, 11317),
        ("sunspots", 289, 48.61, 190.2),
        ("internet_traffic", 1657, 46397.15, 125058.79),
        ("min_temperature", 3650, 11.18, 26.3),
        ("logistic", 150, 0.64, 1.33),
        ("mackey_glass", 480, 0.57, 1),
    ],
)
def test_a_series_has_its_known_statistics(load, name, length, mean, maximum):
    values = load(name).values
    assert (len(values), values.mean(), values.max()) == pytest.approx((length, mean, maximum), abs=0.006)


def test_monthly_dates_end_where_the_source_says(load):
    assert str(load("airline").time[-1]) == "1960-12"


def test_a_gap_is_refused_with_its_place():
    with pytest.raises(InputError, match="'b' is nan in row 2"):
        Series(np.array([[1, 2], [3, np.nan]]), ("a", "b"))


def test_the_checksum_follows_values_and_season_but_not_names():
    plain = Series(np.arange(5)).checksum
    assert Series(np.arange(5), ("other",)).checksum == plain
    assert plain not in (Series(np.arange(5) + 1e-12).checksum, Series(np.arange(5), season=2).checksum)
