"""compare, forecast and the Python API."""

import csv
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tsrepro.data.dates.legacy import following
from tsrepro.data.series import Series
from tsrepro.runner import api
from tsrepro.runner.compare.one_series import recommendation
from tsrepro.runner.config.composer import Composer

FILE = "dataset=csv dataset.path=sales.csv tracking=false"
SAMPLES = Path(__file__).parents[2] / "data/files/samples"
COMPARE = f"compare {FILE} hydra/launcher=basic methods=ar"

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


def test_compare_keeps_a_long_season_while_it_fits_and_else_goes_on_without(cli):
    command = "compare dataset=csv tracking=false hydra/launcher=basic methods=naive dry_run=true"
    weekly = f"dataset.path={SAMPLES / 'compare_season.csv'}"
    code, _, said = cli(command, weekly)
    assert (code, "dataset.season=1" in said) == (0, False)
    code, _, said = cli(command, weekly, "scenario.horizon=26")
    assert (code, "season of 52" in said) == (0, True)


def test_compare_ranks_at_a_long_horizon_and_its_recommendation_forecasts_with_intervals(cli, rows, monkeypatch):
    monkeypatch.setattr("tsrepro.runner.compare.one_series.as_png", lambda figure: b"")
    command = "compare dataset=m3 dataset.id=N1402 tracking=false hydra/launcher=basic methods=combination,fnn_cqso"
    code, printed, said = cli(command)
    board = rows(Path(printed.split("Report: ")[1].strip()).with_name("leaderboard.csv"))
    assert (code, len(board), "too few to tell" in printed) == (0, 4, True)
    assert " ".join(board[0]) == "method mase rmse skill skill_low skill_high p seconds job recommended"
    [chosen] = [row for row in board if row["recommended"] == "True"]
    assert chosen["method"] == "combination"

    code, printed, _ = cli(said.split("To go on: tsrepro ")[1])
    forecast = pd.read_csv(io.StringIO(printed), index_col="row")
    assert (code, forecast.index.tolist()) == (0, list(range(68, 86)))
    in_order = forecast[["N1402_lo_95", "N1402_lo_80", "N1402", "N1402_hi_80", "N1402_hi_95"]]
    assert (np.diff(in_order) > 0).all()
    assert forecast["N1402"].tolist() == pytest.approx(api.load_model(chosen["job"]).predict(18).ravel())


@pytest.mark.parametrize(
    ("ranked", "p_values", "expected"),
    [
        (["a", "b", "default"], {"a": 0.2, "b": np.nan}, "default"),
        (["a", "b", "default"], {"a": 0.2, "b": 0.01}, "b"),
        (["default", "a"], {"a": 0.001}, "default"),
        (["b", "a"], {}, "b"),
    ],
)
def test_only_a_significant_lead_displaces_the_default(ranked, p_values, expected):
    assert recommendation(ranked, "default", lambda baseline: p_values)[0] == expected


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


@pytest.mark.parametrize(
    ("step", "last"),
    [("B", "2021-12-31"), ("MS", "2021-12-01"), ("QE", "2021-09-30"), ("YS", "2021"), ("W", "2021"), ("30min", "2021")],
)
def test_a_model_of_the_first_release_continues_dates_as_pandas_does(step, last):
    past = pd.date_range(end=last, periods=20, freq=step)
    expected = pd.date_range(past[-1], periods=31, freq=step)[1:]
    assert pd.DatetimeIndex(following(past.to_numpy(), 30)).tolist() == expected.tolist()


def test_compare_names_a_real_gain_and_its_numbers_are_right(cli, rng):
    save(values := wave(200) + rng.normal(size=200))
    code, printed, _ = cli(COMPARE)
    assert (code, printed.splitlines()[1].split()[0]) == (0, "ar")
    assert "Significantly better than the last value, the stronger naive forecast: ar." in printed
    page = Path(printed.split("Report: ")[1].strip())
    rows = {row["method"]: row for row in csv.DictReader(page.with_name("leaderboard.csv").read_text().splitlines())}
    last, seasonal = (np.abs(values[-60:] - values[-60 - lag : -lag]).mean() for lag in (1, 12))
    assert float(rows["naive"]["skill"]) == pytest.approx(1 - last / seasonal)


def test_compare_says_when_nothing_wins_and_what_it_left_out(cli, rng):
    save(rng.normal(size=40).cumsum(), "<b>.csv")
    code, printed, errors = cli(f"{COMPARE},esmon", "dataset.path=<b>.csv")
    assert code == 0
    assert "Nothing beats the last value" in printed
    assert "Left out: esmon" in errors
    assert "&lt;b&gt;.csv" in Path(printed.split("Report: ")[1].strip()).read_text()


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


@pytest.mark.parametrize("paper", Composer().options("paper"))
def test_a_method_and_a_dataset_can_be_added_to_every_paper(cli, paper):
    command = f"reproduce paper={paper} budget=smoke tracking=false hydra/launcher=basic"
    assert cli(f"{command} model=ar model.lags=3")[0] == 0
    rows = [line for file in Path("outputs/report", paper).glob("*.csv") for line in file.read_text().splitlines()]
    assert any("ar lags=3" in row and ",smoke," in row for row in rows)
    save(wave(600))
    code, planned, _ = cli(f"{command} dataset=csv dataset.path=sales.csv dry_run=true")
    assert (code, planned.count("dataset.path=sales.csv")) == (0, len(planned.splitlines()))


def test_an_added_dataset_gets_a_table(cli):
    save(wave(600))
    assert (
        cli(f"reproduce paper=ga_lstm budget=smoke hydra/launcher=basic {FILE} paper.added.dataset.grid.method=[ar]")[0]
        == 0
    )
    assert "csv path=sales.csv,ar,holdout,mse" in Path("outputs/report/ga_lstm/table_added.csv").read_text()
