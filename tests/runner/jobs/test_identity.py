"""No stored number is served that today's code and data would not give."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tsrepro.data.plugin import plugin
from tsrepro.models import source_digest
from tsrepro.models.networks import baselines
from tsrepro.runner import api
from tsrepro.runner.jobs import identity, training
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.storage.store import Store

pytestmark = pytest.mark.usefixtures("no_plots")

CONSTANT = """
import numpy as np
from {name}_level import LEVEL

class Constant:
    lookback = 1
    def reset(self, shape, rng): ...
    def fit(self, task): ...
    def predict(self, span): return np.full((len(span), 1, 1), LEVEL + 1.0)
    def state(self): return {{}}
"""


def save(values, column="units"):
    pd.DataFrame({column: values}).to_csv("series.csv", index=False)


def test_results_of_other_code_are_named_and_rerun_trains_them_anew(cli, monkeypatch):
    job = "model=ar tracking=false"
    first = cli(job)
    assert "other code" not in cli(job)[2]
    assert "0 trained" in cli(f"-m {job} rerun=changed")[2]

    source, predict = source_digest._source, baselines.Autoregression.predict
    monkeypatch.setattr(source_digest, "_source", lambda name: source(name) + "#" * (name == baselines.__name__))
    monkeypatch.setattr(baselines.Autoregression, "predict", lambda model, span: predict(model, span) / 2)
    _, printed, errors = cli(job)
    assert printed == first[1]
    assert "comes from other code" in errors
    assert "to run" in cli(f"{job} rerun=changed dry_run=true")[1]
    assert "1 trained" in cli(f"-m {job} rerun=changed")[2]
    _, printed, errors = cli(job)
    assert (printed != first[1], "other code" in errors) == (True, False)
    assert "1 trained" in cli(f"-m {job} rerun=true")[2]
    assert len(Store("outputs").ids()) == 1


def test_a_result_stays_until_its_rerun_has_finished(cli, monkeypatch):
    cli("model=ar tracking=false")
    monkeypatch.setattr(baselines.Autoregression, "fit", lambda model, task: 1 / 0)
    assert cli("-m model=ar tracking=false rerun=true")[0] == 1
    assert len(api.results()) == 1


def test_an_edit_between_two_calls_in_one_process_takes_effect(cli, write, monkeypatch):
    def forecast():
        result = api.run("model=own", "scenario.scaling=none", "tracking=false", *more, config_dir="mine")
        return result.id, result.table("forecasts")["forecast"][0]

    monkeypatch.setattr(sys, "path", [*sys.path])
    write("mine/model/own.yaml", "_target_: edited_twice.Constant")
    write("mine/edited_twice.py", CONSTANT.format(name="edited_twice"))
    write("mine/edited_twice_level.py", "LEVEL = 10")
    more = []
    first_id, first = forecast()
    write("mine/edited_twice.py", CONSTANT.format(name="edited_twice").replace("1.0", "2.0"))  # as long as before
    second_id, second = forecast()
    write("mine/edited_twice_level.py", "LEVEL = 20")
    more = ["rerun=changed"]
    assert (first, second, forecast()) == (11, 12, (second_id, 22))
    assert first_id != second_id


def test_all_repeats_get_the_file_that_the_id_was_made_from(cli, composer, rng):
    save(rng.normal(size=60))
    job = Job.of(["dataset=csv", "dataset.path=series.csv", "model=naive", "repeats=3", "tracking=false"], composer)
    result = training.run(job, on_repeat=lambda: save(100 * rng.normal(size=60)))
    assert len(set(result.per_repeat["mse"])) == 1


def test_a_drawn_dataset_whose_file_changes_is_refused(cli, write, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    write("mine/dataset/noisy.yaml", "_target_: noisy_file.Noisy")
    write(
        "mine/noisy_file.py",
        "import numpy as np\nfrom tsrepro.data.series import Series\n"
        "class Noisy:\n    def load(self, rng): return Series(np.loadtxt('level.txt') + rng.normal(size=50))",
    )
    write("level.txt", "1")
    monkeypatch.setattr(baselines.Naive, "fit", lambda model, task: write("level.txt", "2"))
    code, _, errors = cli("--config-dir mine dataset=noisy model=naive repeats=2 tracking=false")
    assert (code, Store("outputs").ids()) == (2, [])
    assert "changed while its job was running" in errors


def test_the_same_values_under_another_name_are_another_job(cli, rng):
    values = rng.normal(size=60)
    for column in ("units", "price"):
        save(values, column)
        result = api.run("dataset=csv", "dataset.path=series.csv", "model=naive", "tracking=false")
        assert list(api.load_model(result.id).forecast()) == [column]


def test_a_new_setting_changes_no_id_until_it_is_used_and_old_models_still_load(cli, composer, monkeypatch):
    old = api.run("model=ar", "tracking=false")

    @plugin
    class Autoregression(baselines.Autoregression):
        ridge: float = 0.0

    monkeypatch.setattr(baselines, "Autoregression", Autoregression)
    monkeypatch.setattr(identity, "_defaults", identity._defaults.__wrapped__)
    ids = [Job.of(["model=ar", f"+model.ridge={ridge}"], composer).id for ridge in (0.0, 0.1)]
    assert ids[0] == old.id != ids[1]
    assert np.isfinite(api.load_model(old.id).predict(2)).all()


def test_a_device_counts_only_as_a_cpu_or_a_gpu(composer, monkeypatch):
    def ids(*devices, width=128):
        job = ["dataset=logistic", "model=lstm", f"model.layers=[{width}]"]
        return {Job.of([*job, f"device={device}"], composer).id for device in devices}

    monkeypatch.setattr(identity, "resolve", lambda device: "cpu")
    on_cpu = ids("auto", "cpu")
    monkeypatch.setattr(identity, "resolve", lambda device: "cuda")
    on_gpu = ids("auto", "cuda", "cuda:1")
    assert (len(on_cpu), len(on_gpu), len(on_cpu | on_gpu)) == (1, 1, 2)
    assert ids("auto", width=8) == ids("cpu", width=8) != ids("cuda", width=8)  # auto keeps a narrow LSTM on the CPU


def test_an_edit_to_the_packaged_module_of_model_torch_counts_as_other_code(composer, monkeypatch):
    before = Job.of(["model=torch"], composer)
    source = source_digest._source
    monkeypatch.setattr(source_digest, "_source", lambda name: source(name) + "#" * name.endswith(".dlinear"))
    after = Job.of(["model=torch"], composer)
    assert (after.id == before.id, after.source == before.source) == (True, False)


def test_a_model_from_a_gpu_forecasts_on_a_cpu(cli):
    result = api.run("dataset=logistic", "model=lstm", "trainer.epochs=1", "device=cpu", "tracking=false")
    expected = api.load_model(result.id).predict(2)
    file = Path(result.folder, "result.json")
    file.write_text(file.read_text().replace('"device": "cpu"', '"device": "cuda:7"'))
    np.testing.assert_allclose(api.load_model(result.id).predict(2), expected, rtol=1e-5)
