"""compare on a long table and on the competitions."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from tsrepro.data.errors import InputError
from tsrepro.runner import api
from tsrepro.runner.compare import batches
from tsrepro.runner.compare.many_series_ranking import ManySeriesRanking, Scores
from tsrepro.runner.scenarios.each_future import EachFuture
from tsrepro.runner.scenarios.each_series import EachSeries

COMPARE = "compare tracking=false hydra/launcher=basic"

pytestmark = pytest.mark.usefixtures("quick_launcher")


@pytest.fixture(autouse=True)
def no_plot_of_a_batch(monkeypatch):
    for scenario in (EachSeries, EachFuture):
        monkeypatch.setattr(scenario, "draw", lambda self, series, outcome: Figure(figsize=(0.1, 0.1)))


@pytest.fixture
def no_picture(monkeypatch):
    monkeypatch.setattr(ManySeriesRanking, "_picture", lambda self: Figure(figsize=(0.1, 0.1)))


def save_long(series, frequency="MS"):
    """Each series ends in December 2019, or at 60 if there is no `frequency`."""
    frames = []
    for name, values in series.items():
        times = pd.date_range(end="2019-12-01", periods=len(values), freq=frequency or "D")
        frames.append(
            pd.DataFrame({"unique_id": name, "ds": times if frequency else np.arange(61)[-len(values) :], "y": values})
        )
    pd.concat(frames).to_csv("long.csv", index=False)


def read(printed, name):
    return pd.read_csv(Path(printed.split("Report: ")[1].strip()).with_name(name))


def test_a_long_table_gives_one_leaderboard_that_counts_failures_and_resumes(cli, rng, monkeypatch, no_picture):
    monkeypatch.setattr(batches, "_MOST_SERIES", 3)
    monkeypatch.setattr(batches, "_BATCHES_AT_ONCE", 1)
    walks = {name: 50 + rng.normal(size=60).cumsum() for name in ("a", "=b", "c")}
    walks |= {"<below>": walks["a"] - 100, "flat": np.ones(60)}
    table = pd.DataFrame(walks, pd.date_range("2015", periods=60, freq="MS", name="ds"))
    table.stack().rename_axis(["ds", "unique_id"]).rename("y").to_csv("long.csv")
    command = f"{COMPARE} dataset=csv dataset.path=long.csv methods=ar scenario.horizon=4 scenario.log=true"

    code, printed, _ = cli(command)
    board = read(printed, "leaderboard.csv").set_index("method")
    each = read(printed, "series.csv").set_index(["method", "series"])["mase"]
    values = table.to_numpy()[:, :4]
    scales = np.abs(values[12:-4] - values[:-16]).mean(axis=0)
    assert board.loc["naive", "mase"] == pytest.approx(np.mean(np.abs(values[-4:] - values[-5]) / scales))
    assert (code, board["failures"].to_dict()) == (0, {"naive": 0, "seasonal_naive": 0, "ar": 1})
    assert board.loc["ar", "mase"] == pytest.approx((each["ar"].sum() + each["seasonal_naive", "<below>"]) / 4)
    assert "'=b" in each["ar"]
    assert "ar failed on 1 series. Most often: scenario.log=true needs positive values" in printed
    assert "1 series were left out, and series.csv lists them. flat: Column 'y' never changes" in printed

    _, again, said = cli(command)
    assert (again, said.count("0 trained, 3 already stored")) == (printed, 2)
    assert said.count(" trained, ") == said.count("0 trained, ")


def test_each_series_gets_the_forecast_and_the_intervals_that_it_would_get_alone(cli, rng, no_plots, no_picture):
    season = 10 * np.sin(np.arange(60) * np.pi / 6)
    save_long({"007": 80 + season + rng.normal(size=60), "=b": rng.normal(size=45).cumsum()})
    command = f"{COMPARE} dataset=csv dataset.path=long.csv methods=combination scenario.horizon=3"
    code, printed, _ = cli(command)
    forecasts = pd.read_csv(printed.split("Forecasts: ")[1].splitlines()[0], dtype={"series": str})
    assert (code, " ".join(forecasts)) == (0, "series time forecast lo_80 hi_80 lo_95 hi_95")
    assert forecasts["series"].tolist() == ["007"] * 3 + ["'=b"] * 3
    assert forecasts["time"].tolist() == ["2020-01-01", "2020-02-01", "2020-03-01"] * 2
    assert read(printed, "fallbacks.csv").empty

    words = "model=combination scenario=rolling_cv scenario.folds=3 scenario.test=null scenario.validation=null"
    words += " scenario.refit=true scenario.horizon=3 dataset=csv dataset.path=long.csv dataset.id='007' tracking=false"
    alone = api.load_model(api.run(*words.split()).id).forecast(3, level=[80, 95])
    np.testing.assert_allclose(forecasts.iloc[:3, 2:].to_numpy(float), alone, rtol=1e-8)


def test_a_series_that_the_method_cannot_take_gets_a_named_fallback_or_is_listed(cli, rng, no_picture):
    walks = {name: 50 + rng.normal(size=30).cumsum() for name in "ab"}
    save_long(walks | {"new": [5.5, 7.5, 6.5], "newer": [1.5, 2.5], "flat": np.ones(9)}, frequency=None)
    code, printed, _ = cli(f"{COMPARE} dataset=csv dataset.path=long.csv methods=combination scenario.horizon=2")
    forecasts = read(printed, "forecasts.csv").set_index("series")
    assert (code, sorted(set(forecasts.index)), set(forecasts["time"])) == (0, ["a", "b", "new"], {61, 62})
    assert forecasts.loc["new", "forecast"].tolist() == [6.5, 6.5]
    assert (np.diff(forecasts[["lo_95", "lo_80", "forecast", "hi_80", "hi_95"]]) > 0).all()
    fallbacks = read(printed, "fallbacks.csv").set_index("series")
    assert fallbacks["method"].fillna("").to_dict() == {"flat": "", "new": "seasonal_naive", "newer": ""}
    assert "seasonal_naive stood in for 1 series" in printed
    assert "2 series got no forecast" in printed


def test_only_a_series_that_was_never_negative_stops_at_zero(cli, rng, no_picture):
    falling = np.linspace(60, 1, 40) + rng.random(40)
    save_long({"sales": falling, "profit": falling - 5})
    command = f"{COMPARE} dataset=csv dataset.path=long.csv methods=combination scenario.horizon=6"
    lowest = read(cli(command)[1], "forecasts.csv").groupby("series")[["forecast", "lo_95"]].min()
    assert lowest.loc["sales"].tolist() == [0, 0]
    assert (lowest.loc["profit"] < 0).all()
    lowest = read(cli(command, "allow_negative=true")[1], "forecasts.csv").groupby("series")["forecast"].min()
    assert lowest["sales"] < 0


def test_several_targets_are_forecast_under_their_own_names(cli, rng, no_picture):
    table = pd.DataFrame({"id": np.repeat(["a", "b"], 20), "t": [*range(20)] * 2})
    table.assign(x=rng.random(40), y=100 + rng.random(40)).to_csv("long.csv", index=False)
    printed = cli(f"{COMPARE} dataset=csv dataset.path=long.csv dataset.target=[x,y] methods=naive scenario.horizon=2")[
        1
    ]
    forecasts = read(printed, "forecasts.csv").groupby("series")["forecast"].min()
    assert (forecasts > 50).to_dict() == {"a/x": False, "a/y": True, "b/x": False, "b/y": True}


def test_a_nearly_flat_series_is_named_and_forecast_and_decides_no_ranking(cli, no_picture):
    file = Path(__file__).parent / "samples/one_swamps.csv"
    printed = cli(f"{COMPARE} dataset=csv scenario.horizon=6 methods=combination", f"dataset.path={file}")[1]
    assert "Series fee is not ranked" in printed
    assert read(printed, "leaderboard.csv").set_index("method").loc["combination", "skill"] > 0.3
    assert "fee" in set(read(printed, "forecasts.csv")["series"])


def test_a_competition_is_scored_on_its_official_split_and_the_intervals_too(cli, make):
    words = "dataset=tourism dataset.frequency=quarterly dataset.sample=3 methods=combination"
    code, printed, _ = cli(f"{COMPARE} {words}")
    each = read(printed, "series.csv").set_index(["method", "series"]).loc["combination"]
    assert (code, "3 series, each forecast once, 8 step(s) ahead" in printed) == (0, True)
    [line] = [line for line in printed.splitlines() if line.startswith("combination  ")]
    assert line.split()[-5:-2] == [
        *(f"{each[f'coverage_{n}'].mean():.1%}" for n in (80, 95)),
        f"{each['msis'].mean():.2f}",
    ]

    name = each.index[0]
    alone = cli("dataset=tourism dataset.frequency=quarterly model=combination tracking=false", f"dataset.id={name}")
    assert float(alone[1].split("mase")[1].split()[0]) == pytest.approx(each.loc[name, "mase"], rel=1e-5)


def test_a_sample_is_seeded_and_holds_the_smaller_ones(make, load):
    def names(**settings):
        return [name for name, _ in make("dataset", "m1", **settings).each()]

    assert names(sample=5) == names(sample=9)[:5] != names(sample=5, sample_seed=1)
    with pytest.raises(InputError, match="more than the 617"):
        names(sample=618)
    with pytest.raises(InputError, match="only compare takes them all"):
        load("m1")


def scores_of(errors):
    scores = Scores()
    scores.values = {name: list(errors) for name in scores.values}
    scores.failures = ["It failed." if np.isnan(error) else "" for error in errors]
    return scores


def test_skill_and_win_rate_with_their_intervals_and_the_recommendation(rng):
    errors = {"seasonal_naive": np.ones(400), "default": rng.normal(0.9, 0.2, 400)}
    errors["better"] = errors["default"] - 0.01 * rng.random(400)
    errors["failing"] = np.append(np.full(399, 0.01), np.nan)
    board = ManySeriesRanking(range(400), {name: scores_of(each) for name, each in errors.items()}, {}, "default")
    failing, _, default, _ = board.rows
    assert (failing.failures, failing.mase, failing.win_rate) == pytest.approx((1, (3.99 + 1) / 400, 399 / 400))
    assert default.skill == pytest.approx(1 - errors["default"].mean())
    assert default.skill_high - default.skill_low == pytest.approx(2 * 1.96 * 0.2 / 20, rel=0.15)
    assert np.mean([row.win_rate for row in board.rows]) == pytest.approx(0.5)
    assert board.recommended == "better"


def test_several_series_can_swamp_and_a_method_that_blows_up_alone_keeps_its_error(rng):
    errors = {name: 0.5 + rng.random(30) for name in ("seasonal_naive", "naive", "wild")}
    for each in errors.values():
        each[:5] = 500
    errors["wild"][9] = 1000
    board = ManySeriesRanking(range(30), {name: scores_of(each) for name, each in errors.items()}, {}, "naive")
    assert (list(board.left_out), board.rows[-1].mase) == ([0, 1, 2, 3, 4], pytest.approx(errors["wild"][5:].mean()))
    assert "Series 9 alone makes up 97% of wild's MASE." in board.notes()


def test_a_hard_series_among_many_swamps_nothing(rng):
    errors = np.append(0.5 + rng.random(400), 30)
    board = ManySeriesRanking(range(401), dict.fromkeys(["seasonal_naive", "naive"], scores_of(errors)), {}, "naive")
    assert (board.left_out, board.notes()) == ({}, [])
