"""Whole jobs on a GPU. Here they run on the stand-in, and `make test-gpu` runs the same class on a real one."""

import numpy as np
import pytest
import torch

from tsrepro.models import device
from tsrepro.runner import api
from tsrepro.runner.config.composer import Composer

LSTM = "model=lstm model.layers=[3,2] model.engine=torch"
SWARM = "model=torch trainer.iterations=2 trainer.particles_per_group=3"
JOBS = {
    ("lstm", "adam"): f"{LSTM} trainer.epochs=2",
    ("lstm", "genetic"): f"{LSTM} trainer.epochs=1 trainer.population=2 trainer.generations=1 trainer.narrowest=1",
    ("lstm", "grow_prune"): (
        f"{LSTM} scenario=phases scenario.parts=3 "
        "trainer.epochs=1 trainer.short_epochs=1 trainer.tuning_epochs=1 trainer.most_rounds=1"
    ),
    ("torch", "adam"): "model=torch trainer.epochs=2",
    ("torch", "rprop"): "model=torch trainer.iterations=2",
    ("torch", "pso"): SWARM,
    ("torch", "cqso"): SWARM,
}


class TestJobs:
    @pytest.fixture
    def run(self, gpu, no_plots, tmp_path, monkeypatch):
        monkeypatch.chdir(tmp_path)
        return lambda words, **more: api.run("dataset=logistic", "tracking=false", *words.split(), **more)

    @pytest.fixture
    def remove_gpus(self, monkeypatch):
        def remove():
            monkeypatch.setattr(device, "_gpu_count", lambda: 0)
            monkeypatch.setattr(device, "_best_device", device._best_device.__wrapped__)
            monkeypatch.setattr(device, "_why_unusable", device._why_unusable.__wrapped__)

        return remove

    @pytest.mark.parametrize(("model", "trainer"), JOBS)
    def test_a_job_logs_gpu_time_agrees_with_a_cpu_and_forecasts_without_a_gpu(self, run, remove_gpus, model, trainer):
        job = f"{JOBS[model, trainer]} trainer={trainer} model.lags=3"
        on_gpu = run(f"{job} device=cuda")
        on_cpu = run(f"{job} device=cpu")
        assert on_gpu.metrics["gpu_seconds"] > 0
        assert "gpu_seconds" not in on_cpu.metrics
        assert on_gpu.id != on_cpu.id
        assert on_gpu.metrics["mse"] == pytest.approx(on_cpu.metrics["mse"], rel=1e-3)

        forecast = api.load_model(on_gpu.id).predict(3)
        remove_gpus()
        np.testing.assert_allclose(api.load_model(on_gpu.id).predict(3), forecast, atol=1e-5)

    def test_a_seed_repeats_its_numbers_on_the_gpu_that_is_named(self, run):
        last = f"cuda:{device._gpu_count() - 1}"
        job = f"{JOBS['lstm', 'adam']} device={last}"
        first = run(job)
        assert first.provenance["device"] == torch.cuda.get_device_name(last)
        assert run(f"{job} rerun=true").metrics["mse"] == first.metrics["mse"]

    def test_an_lstm_inside_another_model_counts_as_a_gpu_job_and_loads_without_one(self, run, remove_gpus, tmp_path):
        (tmp_path / "mine/model").mkdir(parents=True)
        (tmp_path / "mine/model/corrected_lstm.yaml").write_text(CORRECTED_LSTM)
        job = "model=corrected_lstm trainer=adam trainer.epochs=1"
        on_gpu = run(f"{job} device=auto", config_dir="mine")
        assert on_gpu.metrics["gpu_seconds"] > 0
        named = run(f"{job} device=cuda:0 rerun=true", config_dir="mine")
        assert named.id == on_gpu.id
        forecast = api.load_model(named.id).predict(2)

        remove_gpus()
        np.testing.assert_allclose(api.load_model(named.id).predict(2), forecast, atol=1e-5)
        assert run(f"{job} device=auto", config_dir="mine").id != on_gpu.id


CORRECTED_LSTM = """
_target_: tsrepro.models.networks.corrected.Corrected
base: {_target_: tsrepro.models.networks.lstm.model.LSTM, lags: 3, layers: [2], engine: torch, device: "${device}"}
classifier:
  _target_: tsrepro.models.networks.network.Network
  lags: 2
  hidden: 2
  hidden_activation: sigmoid
  output_activation: tanh
  initial_range: 0.01
rate: 0.01
epochs: 1
quantiles: [0.5]
"""


def test_the_jobs_cover_every_model_that_has_a_device_with_every_trainer_that_fits_it():
    composer = Composer()
    models = [name for name in composer.options("model") if "device" in composer.file(f"model/{name}")]
    fitting = {
        (model, trainer)
        for model in models
        for trainer in composer.options("trainer")
        if composer.about("model", model)["kind"] in composer.about("trainer", trainer)["fits"]
    }
    assert fitting == set(JOBS)
