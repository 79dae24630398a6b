"""`make test-chronos`: the real amazon/chronos-bolt-tiny, which is downloaded on first use."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import torch
from chronos import BaseChronosPipeline

from tsrepro.data.span import Span
from tsrepro.models.networks.chronos import Chronos
from tsrepro.runner import api

NAME = "amazon/chronos-bolt-tiny"
TINY = f"model=chronos model.name={NAME} tracking=false"
CAVEAT = "may have seen public series"


@pytest.fixture(autouse=True)
def may_download(monkeypatch):
    monkeypatch.setenv("TSREPRO_OFFLINE", "0")


@pytest.fixture(scope="module")
def pipeline():
    return BaseChronosPipeline.from_pretrained(NAME)


def median(pipeline, history, horizon):
    quantiles = pipeline.predict(torch.tensor(history, dtype=torch.float32), prediction_length=horizon)
    return quantiles[0, pipeline.quantiles.index(0.5)].numpy()


def test_each_case_and_target_gets_the_packages_own_median(pipeline, rng):
    values = rng.normal(size=(90, 3)).cumsum(axis=0) * [1, 100, 1]
    forecasts = Chronos(name=NAME, context=40).predict(Span(values, 30, targets=2, horizon=4))
    assert forecasts.shape == (57, 4, 2)
    for case, target in [(0, 0), (5, 1), (56, 0), (56, 1)]:
        history = values[: 30 + case, target][-40:]
        np.testing.assert_allclose(forecasts[case, :, target], median(pipeline, history, 4), rtol=1e-3, atol=1e-3)


def test_a_job_beats_the_seasonal_naive_forecast_and_its_stored_model_goes_on(tmp_path, load, pipeline):
    words = ["scenario.horizon=6", f"output_dir={tmp_path}"]
    generator = torch.get_rng_state()
    result = api.run(*TINY.split(), *words)
    assert result.metrics["mase"] < api.run("model=seasonal_naive", "tracking=false", *words).metrics["mase"]
    forecast = api.load_model(result.id, tmp_path).forecast(12, level=[80])
    np.testing.assert_allclose(forecast["passengers"], median(pipeline, load("airline").values[:, 0], 12), rtol=1e-4)
    assert torch.equal(torch.get_rng_state(), generator)


def test_a_folder_serves_offline_and_an_absent_model_gets_one_line(cli, pipeline, monkeypatch):
    pipeline.inner_model.save_pretrained("my model")
    monkeypatch.setenv("TSREPRO_OFFLINE", "1")
    assert cli("model=chronos tracking=false", f"model.name={Path('my model').resolve()}")[0] == 0
    Path("empty").mkdir()
    for name, advice in [("nobody/nothing", "TSREPRO_OFFLINE"), ("./absent", "is neither"), ("empty", "cannot be")]:
        code, _, said = cli(f"model=chronos tracking=false model.name={name}")
        assert (code, "Traceback" in said, advice in said.splitlines()[-1]) == (2, False, True)


@pytest.mark.parametrize("dataset", ["dataset=airline scenario.horizon=6", "dataset=m1 dataset.sample=3"])
def test_compare_ranks_it_with_its_caveat(cli, dataset):
    code, printed, _ = cli(f"compare {dataset} methods=naive hydra/launcher=basic {TINY}")
    page = Path(printed.split("Report: ")[1].strip())
    board = pd.read_csv(page.with_name("leaderboard.csv")).set_index("method")
    assert (code, CAVEAT in printed, CAVEAT in page.read_text()) == (0, True, True)
    assert board.loc[f"chronos name={NAME}", "mase"] < board.loc["naive", "mase"]


@pytest.mark.parametrize("paper", ["ga_lstm", "cqso", "dylstm", "toreesnn"])
def test_it_can_be_a_row_of_a_papers_table(cli, paper):
    assert cli(f"reproduce paper={paper} budget=smoke hydra/launcher=basic {TINY}")[0] == 0
    assert any(f"chronos name={NAME}" in file.read_text() for file in Path("outputs/report", paper).glob("*.csv"))
