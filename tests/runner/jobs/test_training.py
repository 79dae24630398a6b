import pytest

from tsrepro.models import clocks
from tsrepro.models.device import gpu_clock
from tsrepro.models.trainers.adam import Adam
from tsrepro.runner import api

pytestmark = pytest.mark.usefixtures("no_plots")


def test_a_model_that_cannot_use_the_requested_gpu_says_so_once(cli):
    code, _, errors = cli("-m model=naive,ar seed=0,1 device=cuda tracking=false")
    assert code == 0
    for model in ("naive", "ar"):
        assert errors.count(f"model={model} runs on the CPU in spite of device=cuda") == 1
    assert "CPU" not in cli("model=seasonal_naive device=auto tracking=false")[2]


def test_a_resumed_search_stores_the_time_of_the_whole_search(cli, monkeypatch):
    """Only training moves the clocks here: by 3 elapsed, 2 CPU and 1 GPU second for each candidate."""
    trainings = []

    def fit(trainer, model, task):
        trainings.append(model.layers)
        gpu_clock.seconds += 1
        if len(trainings) == 3:
            raise KeyboardInterrupt

    class Time:
        perf_counter = staticmethod(lambda: 3.0 * len(trainings))
        process_time = staticmethod(lambda: 2.0 * len(trainings))

    monkeypatch.setattr(Adam, "fit", fit)
    monkeypatch.setattr(clocks, "time", Time)
    monkeypatch.setattr("torch.cuda.get_device_name", lambda device: "stand-in")
    job = ["model=lstm", "trainer=genetic", "trainer.narrowest=1", "trainer.generations=0", "tracking=false"]
    with pytest.raises(KeyboardInterrupt):
        api.run(*job)
    metrics = api.run(*job).metrics
    count = metrics["trainings"]
    assert len(trainings) == count + 1
    times = [metrics[f"{clock}_seconds"] for clock in ("elapsed", "cpu", "gpu")]
    assert times == pytest.approx([3 * count, 2 * count, count])
