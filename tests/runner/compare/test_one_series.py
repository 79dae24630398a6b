import csv
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tsrepro.runner import api
from tsrepro.runner.compare.ranking import recommendation

FILE = "dataset=csv dataset.path=sales.csv tracking=false"
SAMPLES = Path(__file__).parents[2] / "data/files/samples"
COMPARE = f"compare {FILE} hydra/launcher=basic methods=ar"

pytestmark = pytest.mark.usefixtures("no_plots", "quick_launcher")


def save(values, name="sales.csv"):
    pd.Series(values, pd.date_range("2010", periods=len(values), freq="ME", name="month"), name="=units").to_csv(name)


def test_compare_keeps_a_long_season_while_it_fits_and_else_goes_on_without(cli):
    command = "compare dataset=csv tracking=false hydra/launcher=basic methods=naive dry_run=true"
    weekly = f"dataset.path={SAMPLES / 'compare_season.csv'}"
    code, _, said = cli(command, weekly)
    assert (code, "dataset.season=1" in said) == (0, False)
    code, _, said = cli(command, weekly, "scenario.horizon=26")
    assert (code, "season of 52" in said) == (0, True)


def test_compare_ranks_at_a_long_horizon_and_its_recommendation_forecasts_with_intervals(cli, rows, monkeypatch):
    monkeypatch.setattr("tsrepro.runner.compare.one_series_ranking.as_png", lambda figure: b"")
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
    assert ((np.diff(in_order) > 0) | (in_order.iloc[:, 1:] == 0)).all(axis=None)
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


def test_compare_names_a_real_gain_and_its_numbers_are_right(cli, rng):
    save(values := 500 + 2 * np.arange(200) + 40 * np.sin(np.arange(200) * 0.9) + rng.normal(size=200))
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
