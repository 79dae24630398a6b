"""compare on a long table and on the competitions."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from tsrepro.data.errors import InputError
from tsrepro.runner.compare import many_series
from tsrepro.runner.compare.many_series_ranking import ManySeriesRanking, Scores
from tsrepro.runner.scenarios.each_series import EachSeries

COMPARE = "compare tracking=false hydra/launcher=basic"


@pytest.fixture(autouse=True)
def no_plot_of_a_batch(monkeypatch):
    monkeypatch.setattr(EachSeries, "draw", lambda self, series, outcome: Figure(figsize=(0.1, 0.1)))


def read(printed, name):
    return pd.read_csv(Path(printed.split("Report: ")[1].strip()).with_name(name))


def test_a_long_table_gives_one_leaderboard_that_counts_failures_and_resumes(cli, rng, monkeypatch):
    monkeypatch.setattr(many_series, "_MOST_SERIES", 3)
    monkeypatch.setattr(many_series, "_BATCHES_AT_ONCE", 1)
    monkeypatch.setattr(ManySeriesRanking, "_picture", lambda self: Figure(figsize=(0.1, 0.1)))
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


def test_a_competition_is_scored_on_its_official_split_and_the_intervals_too(cli, make):
    words = "dataset=tourism dataset.frequency=quarterly dataset.sample=3 methods=combination"
    code, printed, _ = cli(f"{COMPARE} {words}")
    each = read(printed, "series.csv").set_index(["method", "series"]).loc["combination"]
    assert (code, "3 series, each forecast once, 8 step(s) ahead" in printed) == (0, True)
    assert f"80% intervals {each['coverage_80'].mean():.1%}" in printed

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
