import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tsrepro.runner import api

FILE = "dataset=csv dataset.path=sales.csv tracking=false"
SAMPLES = Path(__file__).parents[2] / "data/files/samples"

pytestmark = pytest.mark.usefixtures("no_plots")


def wave(rows):
    return 500 + 2 * np.arange(rows) + 40 * np.sin(np.arange(rows) * 0.9)


def save(values, name="sales.csv", start="2010-01-31", **columns):
    months = pd.date_range(start, periods=len(values), freq="ME")
    pd.DataFrame({"month": months, "=units": values, **columns}).to_csv(name, index=False)


def job_id(printed):
    return printed.split("job ")[1][:16]


def test_a_forecast_continues_the_series_in_its_units_and_dates_even_from_a_newer_file(cli):
    save(wave(120))
    job = job_id(cli(f"{FILE} model=ar model.lags=4")[1])
    Path("sales.csv").unlink()
    code, printed, _ = cli(f"forecast job={job[:6]} horizon=14")
    forecast = pd.read_csv(io.StringIO(printed))
    assert (code, list(forecast)) == (0, ["time", "'=units"])
    assert forecast["time"].tolist()[:3] == ["2020-01-31", "2020-02-29", "2020-03-31"]
    np.testing.assert_allclose(forecast.iloc[:, 1], wave(134)[120:], rtol=1e-6)
    assert len(list(Path("outputs/forecasts").glob("*.png"))) == 1

    save(wave(130), "newer.csv")
    forecast = pd.read_csv(io.StringIO(cli(f"forecast job={job} horizon=2 dataset.path=newer.csv")[1]))
    assert forecast["time"].tolist() == ["2020-11-30", "2020-12-31"]
    np.testing.assert_allclose(forecast.iloc[:, 1], wave(132)[130:], rtol=1e-6)

    pd.DataFrame({"price": wave(50)}).to_csv("other.csv", index=False)
    assert "was trained on =units" in cli(f"forecast job={job} horizon=2 dataset.path=other.csv")[2]


def test_a_job_and_its_forecast_say_what_was_read_and_keep_the_zone(cli):
    code, printed, said = cli("dataset=csv model=naive tracking=false", f"dataset.path={SAMPLES / 'zone_hours.csv'}")
    line = "Read y: 60 rows by ds from 2025-06-02 08:00:00+05:30"
    assert (code, said.count(line)) == (0, 1)
    _, printed, said = cli(f"forecast job={job_id(printed)} horizon=1")
    assert (printed.splitlines()[1], said.count(line)) == ("2025-06-04 20:00:00+05:30,286.73", 1)


def test_a_newer_file_of_another_spacing_is_refused(cli):
    monthly = f"dataset.path={SAMPLES / 'filled_month.csv'}"
    job = job_id(cli("dataset=csv model=naive tracking=false dataset.gaps=drop", monthly)[1])
    code, printed, said = cli(f"forecast job={job} horizon=2", f"dataset.path={SAMPLES / 'newer_spacing.csv'}")
    assert (code, printed) == (2, "")
    assert "rows that come every month, and the newer ones come every day" in said


def test_uneven_dates_are_forecast_by_row_with_a_note(cli, rng):
    dates = pd.Timestamp("2021") + pd.to_timedelta(np.sort(rng.integers(0, 10**7, 60)), "s")
    pd.Series(wave(60), dates).to_csv("sales.csv")
    _, printed, said = cli(f"forecast job={job_id(cli(f'{FILE} model=naive dataset.gaps=drop')[1])} horizon=1")
    assert printed.splitlines()[1].startswith("60,")
    assert "cannot be continued" in said


def test_a_forecast_that_runs_away_is_called_out_and_a_bounded_reservoir_stays_put(cli, load):
    save(load("m3", id="N2593").values[:-18, 0])
    command = f"{FILE} model=esn scenario=rolling_cv scenario.folds=3"
    job = job_id(cli(command)[1])
    code, printed, said = cli(f"forecast job={job} horizon=18")
    assert (code, len(printed.splitlines()), "Do not trust this forecast" in said) == (1, 19, True)
    with pytest.warns(api.RunawayWarning):
        api.load_model(job).predict(18)

    model = api.load_model(job_id(cli(command, "model.bounded=true")[1]))
    forecast = model.predict(60)
    assert model.ending.values.min() - 1e-6 <= forecast.min() <= forecast.max() <= model.ending.values.max() + 1e-6


def test_a_long_straight_trend_is_no_runaway_and_bad_levels_are_refused(cli):
    save(wave(60))
    job = job_id(cli(f"{FILE} model=ar model.lags=4")[1])
    assert cli(f"forecast job={job} horizon=600")[0] == 0
    for level in ("0.8", "100", "nan", "high"):
        code, printed, said = cli(f"forecast job={job} horizon=2 level={level}")
        assert (code, printed, f"level={level} is not valid" in said) == (2, "", True)
    job = job_id(cli(f"{FILE} model=naive scenario.score_scaled=true")[1])
    assert "Intervals need a backtest" in cli(f"forecast job={job} horizon=2 level=80")[2]


def test_the_same_values_at_other_dates_are_another_job(cli):
    ids = set()
    for start in ("2010-01-31", "2011-01-31"):
        save(wave(60), start=start)
        ids.add(job_id(cli(f"{FILE} model=naive")[1]))
    assert len(ids) == 2


def test_unknown_future_inputs_limit_the_horizon(cli, rng):
    save(wave(120), price=rng.random(120))
    job = job_id(cli(f"{FILE} dataset.inputs=[price] model=ar scenario.horizon=3")[1])
    assert len(cli(f"forecast job={job} horizon=3")[1].splitlines()) == 4
    assert "scenario.horizon=4" in cli(f"forecast job={job} horizon=4")[2]


def test_a_series_that_was_never_negative_is_not_forecast_below_zero_unless_that_is_allowed(cli):
    file = Path(__file__).parent / "samples/below_zero.csv"
    words = "dataset=csv model=combination scenario=rolling_cv scenario.horizon=7 scenario.refit=true tracking=false"
    job = job_id(cli(words, f"dataset.path={file}")[1])
    floored, free = (
        pd.read_csv(io.StringIO(cli(f"forecast job={job} horizon=7 level=80,95 {more}")[1]), index_col="time")
        for more in ("", "allow_negative=true")
    )
    assert free["loaves"].min() < 0
    np.testing.assert_array_equal(floored, free.clip(lower=0))
    model = api.load_model(job)
    assert model.predict(7).min() == 0 > model.predict(7, allow_negative=True).min()
    assert model.predict(7, model.ending.values - 1).min() < 0
    assert "expected true or false" in cli(f"forecast job={job} horizon=7 allow_negative=maybe")[2]


def test_a_negative_value_long_ago_lifts_the_floor(cli):
    np.savetxt("sales.csv", np.append(-1.5, np.linspace(2100, 1, 2100)))
    assert (
        api.load_model(job_id(cli(f"{FILE} model=ar model.lags=2 scenario.validation=null")[1])).predict(50).min() < 0
    )
