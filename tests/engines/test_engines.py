"""Other launchers give the serial results, and a search never sees a test error."""

import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from omegaconf import OmegaConf

from tsrepro.runner import api
from tsrepro.runner.storage.store import Store

COMMANDS = [
    "-m dataset=csv dataset.path=walk.csv model=elman trainer=rprop seed=0,1 repeats=2 tracking=false",
    "-m paper=toreesnn budget=smoke table=8 tracking=false",
]


@pytest.fixture
def serial(cli, rng):
    np.savetxt("walk.csv", rng.normal(size=100).cumsum())
    for command in COMMANDS:
        assert cli(f"{command} hydra/launcher=basic output_dir=serial")[0] == 0
    return api.results("serial")["mse"].to_dict()


def test_submitit_with_its_local_executor(cli, serial):
    for command in COMMANDS:
        assert cli(f"{command} hydra/launcher=submitit_local")[0] == 0
    assert api.results()["mse"].to_dict() == serial


def test_ray_with_a_head_and_a_second_node(serial, tmp_path):
    isolated = ["unshare", "--map-root-user", "--net"]
    if not shutil.which("unshare") or subprocess.run([*isolated, "true"]).returncode:
        pytest.skip("needs a network namespace of its own, which this system does not grant")
    (elsewhere := tmp_path / "elsewhere").mkdir()  # the nodes start in another folder than the command
    script = Path(__file__).with_name("on_ray.py")
    subprocess.run([*isolated, sys.executable, script, tmp_path, *COMMANDS], cwd=elsewhere, check=True, timeout=400)
    assert api.results()["mse"].to_dict() == serial


def test_the_optuna_example_minimises_the_validation_error_and_is_stored_as_a_sweep(cli):
    code, printed, _ = cli("-m +search=lstm hydra.sweeper.n_trials=6 trainer.epochs=5 tracking=false")
    trials, best = api.results(), OmegaConf.load("outputs/optimization_results.yaml")
    assert (code, len(trials)) == (0, 6)
    assert best.best_value == trials["validation_mse"].min()
    assert api.sweep().query("best")["job"].tolist() == [trials["validation_mse"].idxmin()]
    command = shlex.split(printed.split("Rerun it: tsrepro ")[1].splitlines()[0])
    assert f"job {trials['validation_mse'].idxmin()}" in cli("", *command)[1]


def test_under_rolling_cv_a_search_sees_only_the_first_folds_validation_error(cli):
    search = "-m hydra/sweeper=optuna hydra.sweeper.n_trials=3 hydra.sweeper.n_jobs=1 hydra.sweeper.sampler.seed=0"
    assert cli(f"{search} model=ar model.lags=range(1,9) scenario=rolling_cv tracking=false")[0] == 0
    store = Store("outputs")
    first_folds = [store.load(job).curves()["fold_validation_mse"][0, 0] for job in store.ids()]
    assert OmegaConf.load("outputs/optimization_results.yaml").best_value == min(first_folds)


def test_a_scenario_without_a_validation_part_cannot_be_searched(cli):
    code, _, errors = cli(
        "-m +search=lstm dataset=logistic scenario=phases scenario.parts=3 trainer.epochs=1 tracking=false"
    )
    assert code == 2
    assert "never uses test errors" in errors
