import numpy as np
import pandas as pd
import pytest

from tsrepro.data.series import Series
from tsrepro.runner import api

pytestmark = pytest.mark.usefixtures("no_plots")


def wave(rows):
    return 500 + 2 * np.arange(rows) + 40 * np.sin(np.arange(rows) * 0.9)


def test_python_takes_a_series_or_a_frame_in_place_of_a_file(tmp_path):
    sales = pd.Series(wave(80), pd.bdate_range("2024-01-01", periods=80), name="units")
    words = ["model=ar", "model.lags=4", "tracking=false", f"output_dir={tmp_path}"]
    result = api.run(*words, data=sales[:70])
    assert api.run(*words, data=sales[:70].rename_axis("day").reset_index()[::-1]).id == result.id
    model = api.load_model(result.id, tmp_path)
    for forecast, right in [(model.forecast(5), sales[70:75]), (model.forecast(5, sales[70:75]), sales[75:])]:
        assert forecast.index.tolist() == right.index.tolist()
        np.testing.assert_allclose(forecast["units"], right, rtol=1e-6)
    with pytest.raises(api.InputError, match="trained on units"):
        model.forecast(1, sales.rename("price"))
    with pytest.raises(api.InputError, match="either data or dataset=airline"):
        api.run("dataset=airline", data=sales)


@pytest.mark.parametrize("scenario", ["holdout", "rolling_cv", "sliding_1", "phases"])
def test_a_loaded_model_repeats_the_last_forecast_of_its_job(tmp_path, load, scenario):
    result = api.run("model=elman", "trainer=rprop", f"scenario={scenario}", f"output_dir={tmp_path}", "tracking=false")
    table = result.table("forecasts")
    again = api.load_model(result.id, tmp_path).predict(1, load("airline").values[: int(table["row"][-1])])
    assert again.item() == pytest.approx(table["forecast"][-1], rel=1e-12)
    frame = api.results(tmp_path)
    assert frame.loc[result.id, ["model", "model.lags", "mse"]].tolist() == ["elman", 12, result.metrics["mse"]]


def test_a_loaded_model_repeats_a_prepared_forecast_from_any_place_in_the_season(tmp_path, load):
    steps = [f"scenario.{step}=true" for step in ("log", "deseason", "difference", "recursive")]
    words = ["model=ar", "scenario.horizon=5", "scenario.test=null", f"output_dir={tmp_path}", "tracking=false"]
    result = api.run(*words, *steps)
    model = api.load_model(result.id, tmp_path)
    forecast = result.table("forecasts")["forecast"]
    values = load("airline").values
    np.testing.assert_allclose(model.predict(5, values[:-5]).ravel(), forecast)
    np.testing.assert_allclose(model.predict(5, values[7:-5]).ravel(), forecast, rtol=0.01)
    with pytest.raises(api.InputError, match="two seasons"):
        model.predict(5, values[:20])


def test_a_decomposer_runs_on_beyond_its_series(tmp_path, load):
    words = "dataset=mso model=known_frequencies scenario=synchronize tracking=false"
    forecast = api.load_model(api.run(*words.split(), f"output_dir={tmp_path}").id, tmp_path).forecast(20)
    series = load("mso")
    frequencies, rows = series.truth["frequencies"], np.arange(len(series) + 20)[:, None]
    waves = np.hstack([np.sin(rows * frequencies), np.cos(rows * frequencies)])
    ending = api.load_model("", tmp_path).ending.values
    np.testing.assert_allclose(forecast, waves[-20:] @ np.linalg.lstsq(waves[:-20], ending)[0], atol=1e-8)
    assert forecast.index[0] == len(series)


def test_esmon_as_a_forecaster_follows_two_waves(make, rng):

    series = Series(np.sin(np.arange(300) * 0.5) + 0.5 * np.sin(np.arange(300) * 1.3))
    outcome = make("scenario", "holdout").run(series, make("model", "esmon", waves=2), make("trainer", "direct"), rng)
    assert outcome.metrics["rmse"] < 0.02
