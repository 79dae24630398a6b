"""A job's model, loaded through MLflow, forecasts what `api.load_model` does."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tsrepro.runner import api
from tsrepro.runner.storage.store import Store

ROOT = Path(__file__).parents[3]
DRIFT = re.search(r"```python\n(.*?)```", (ROOT / "docs/extending.md").read_text(encoding="utf-8"), re.DOTALL)[1]
# The first release's store has a trained model of each other kind.
TRAINED_HERE = [
    "model=drift",
    "model=combination",
    "model=sklearn",
    "model=torch trainer.epochs=1",
    "model=naive scenario=each_series",
]
LOAD = """
import json, sys
import mlflow, pandas as pd
mlflow.set_tracking_uri(sys.argv[1])
history = pd.read_parquet("history.parquet").iloc[:, 0]
forecasts = {}
for run_id, with_history in json.loads(sys.argv[2]).items():
    model = mlflow.pyfunc.load_model(f"runs:/{run_id}/model")
    forecasts[run_id] = model.predict(history if with_history else None, params={"horizon": 12}).to_csv()
print(json.dumps(forecasts))
"""


@pytest.fixture
def history():
    months = pd.date_range("2001-01-01", periods=60, freq="MS", name="month")
    return pd.Series(0.5 + 0.3 * np.sin(np.arange(60)), months, name="units")


@pytest.mark.filterwarnings("ignore::tsrepro.runner.api.RunawayWarning")
def test_every_kind_of_model_loads_in_a_new_process(cli, write, no_plots, dashboard, history, monkeypatch, request):
    monkeypatch.setattr(sys, "path", [*sys.path, str(Path("mine").absolute())])
    request.addfinalizer(lambda: [sys.modules.pop(name, None) for name in ("drift", "beside")])
    write("mine/drift.py", f"import beside\n{DRIFT}")
    write("mine/beside.py", "")
    write("mine/unused.py", "")
    write("mine/model/drift.yaml", "_target_: drift.Drift\nwindow: 3")
    released = ROOT / "tests/released/format_1"
    for job_id in json.loads((released / "jobs.json").read_text()):
        shutil.copytree(released / "store/results" / job_id, f"outputs/results/{job_id}")
    for words in TRAINED_HERE:
        api.run(*words.split(), "tracking=false", config_dir="mine")
    assert cli("sync")[0] == 0

    shown, expected, with_history = dashboard(), {}, {}
    for run in shown.runs("tags.kind = 'job'"):
        try:
            model = api.load_model(run.data.tags["job_id"], config_dir="mine")
        except api.InputError:
            assert "model" not in shown.files(run)
            continue
        with_history[run.info.run_id] = run.data.params["scenario"] != "synchronize"
        expected[run.info.run_id] = model.forecast(12, history if with_history[run.info.run_id] else None).to_csv()
    assert len(expected) >= 14
    logged = [file for file in Path("outputs/mlflow-artifacts").glob("*/artifacts/model/**/*") if file.is_file()]
    assert {file.suffix for file in logged} == {"", ".yaml", ".txt", ".json", ".npz", ".csv", ".py"}
    assert sorted(file.name for file in logged if file.suffix == ".py") == ["beside.py", "drift.py"]

    history.to_frame().to_parquet("history.parquet")
    for folder in ("mine", "outputs/results"):
        shutil.rmtree(folder)
    command = [sys.executable, "-c", LOAD, shown.uri, json.dumps(with_history)]
    assert json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout) == expected


def test_a_registered_model_gives_intervals_and_names_its_dataset(cli, no_plots, dashboard, history, request):
    import mlflow

    history.to_csv("sales.csv")
    assert cli("dataset=csv dataset.path=sales.csv model=ar model.lags=3")[0] == 0
    shown, [job_id] = dashboard(), Store("outputs").ids()
    [run] = shown.runs()
    request.addfinalizer(lambda: mlflow.set_tracking_uri(None))
    mlflow.set_tracking_uri(shown.uri)
    mlflow.register_model(f"runs:/{run.info.run_id}/model", "sales")

    theirs, ours = mlflow.pyfunc.load_model("models:/sales/1"), api.load_model(job_id)
    forecast = theirs.predict(history[:50], params={"horizon": 4, "level": [80.0]})
    pd.testing.assert_frame_equal(forecast, ours.forecast(4, history[:50], level=[80]))
    np.testing.assert_array_equal(theirs.predict(history.to_numpy()[:50]), ours.predict(1, history[:50]))

    [dataset] = [each.dataset for each in run.inputs.dataset_inputs]
    assert dataset.name == "sales.csv"
    assert Store("outputs").load(job_id).provenance["data"]["checksum"].startswith(dataset.digest)
    assert Path(mlflow.data.get_source(dataset).uri).samefile("sales.csv")
