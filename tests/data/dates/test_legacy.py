import pandas as pd
import pytest

from tsrepro.data.dates.legacy import following


@pytest.mark.parametrize(
    ("step", "last"),
    [("B", "2021-12-31"), ("MS", "2021-12-01"), ("QE", "2021-09-30"), ("YS", "2021"), ("W", "2021"), ("30min", "2021")],
)
def test_a_model_of_the_first_release_continues_dates_as_pandas_does(step, last):
    past = pd.date_range(end=last, periods=20, freq=step)
    expected = pd.date_range(past[-1], periods=31, freq=step)[1:]
    assert pd.DatetimeIndex(following(past.to_numpy(), 30)).tolist() == expected.tolist()
