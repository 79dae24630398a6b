"""What a user of Hydra expects to work."""

import json
import sys
from pathlib import Path

import pytest

from tsrepro.runner import api
from tsrepro.runner.cli import main
from tsrepro.runner.config.overrides import parsable
from tsrepro.runner.jobs import launch
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.storage.store import Store
from tsrepro.runner.verbs.arguments import split_hydra
from tsrepro.runner.verbs.help_texts import VERBS

pytestmark = pytest.mark.usefixtures("no_plots")

MINE = "--config-dir mine model=naive tracking=false"
CALLBACK = """
from hydra.experimental.callback import Callback

class Noting(Callback):
    pass

for name in ("run_start", "run_end", "multirun_start", "multirun_end", "job_start", "job_end"):
    setattr(Noting, f"on_{name}", lambda self, name=name, **_: print("called", name))
"""


@pytest.fixture
def overlay(write, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    return lambda text: write("mine/experiment/x.yaml", f"# @package _global_\n{text}")


def test_an_experiment_group_works_beside_the_key(cli, overlay):
    overlay("defaults:\n  - override /dataset: logistic\nrepeats: 2")
    assert cli(f"-m {MINE} +experiment=x experiment=trial")[0] == 0
    [row] = api.results().itertuples()
    assert (row.dataset, row.repeats, row.experiment) == ("logistic", 2, "trial")
    assert cli("compare --config-dir mine methods=ar dry_run=true")[0] == 0


def test_callbacks_in_a_file_fire(cli, overlay, write):
    write("mine/noting.py", CALLBACK)
    overlay("hydra:\n  callbacks:\n    noting: {_target_: noting.Noting}")
    for words, kind in (("", "run"), ("-m seed=1", "multirun")):
        calls = [line[7:] for line in cli(f"{MINE} +experiment=x {words}")[1].splitlines() if line.startswith("called")]
        assert calls == [f"{kind}_start", "job_start", "job_end", f"{kind}_end"]


def test_a_files_sweep_and_launcher_are_used(cli, overlay, launchers, monkeypatch):
    used = []
    monkeypatch.setattr(
        launchers["JoblibLauncher"], "launch", lambda self, jobs, first: used.append((self.joblib, jobs)) or []
    )
    overlay(
        "defaults:\n  - override /hydra/launcher: joblib\n"
        "hydra:\n  mode: MULTIRUN\n  launcher: {n_jobs: 3}\n  sweeper:\n    params: {seed: 'range(3)', repeats: '1,2'}"
    )
    cli(f"{MINE} +experiment=x repeats=4")
    [(settings, jobs)] = used
    assert (settings["n_jobs"], str(settings["batch_size"]), len(jobs)) == (3, "1", 3)


def test_a_files_sweep_is_not_run_as_one_job(cli, overlay):
    overlay("hydra:\n  sweeper:\n    params: {seed: '1,2'}")
    assert "Add --multirun" in cli(f"{MINE} +experiment=x")[2]


def test_a_sweep_may_set_a_key_that_the_default_option_lacks(cli):
    code, planned, _ = cli("-m model=esn,pso_esn model.units=50 dry_run=true")
    assert (code, planned.count("model.units=50")) == (0, 2)


@pytest.mark.parametrize("flag", ["--config-dir", "--config-path"])
def test_jobs_may_start_from_a_file_of_the_users(cli, write, overlay, flag):
    write("mine/base.yaml", "defaults: [config, {override model: ar}, _self_]\nseed: 5\ntracking: false")
    assert cli(f"-m {flag} mine --config-name base")[0] == 0
    assert api.results()[["model", "seed"]].to_numpy().tolist() == [["ar", 5]]


@pytest.mark.parametrize(
    ("command", "shown"),
    [
        ("--cfg hydra --resolve", "dir: outputs"),
        ("--cfg job --resolve -p model", "lags: 12"),
        ("compare --cfg job", "folds: 3"),
        ("reproduce paper=cqso --cfg job", "reading: reconstructed"),
        ("--hydra-help", "--shell-completion"),
        ("-sc install=bash", "hydra_bash_completion"),
    ],
)
def test_a_flag_that_shows_something_writes_nothing(cli, command, shown):
    code, printed, _ = cli(command)
    assert (code, list(Path().iterdir())) == (0, [])
    assert shown in printed


def test_info_shows_the_defaults(cli, monkeypatch):
    monkeypatch.setattr("logging.root.handlers", [])
    monkeypatch.setattr("logging.root.level", 30)
    assert "model/elman" in cli("--info defaults")[1]


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("repro", "reproduce"),
        ("model=el", "model=elman"),
        ("reproduce paper=cq", "paper=cqso"),
        ("-m model.hid", "model.hidden="),
    ],
)
def test_the_shell_completes_verbs_options_and_keys(cli, monkeypatch, typed, offered):
    monkeypatch.setenv("COMP_LINE", f"tsrepro {typed}")
    assert offered in cli("-sc query=bash")[1].split()


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("hydra.run.dir=elsewhere", "Set output_dir instead"),
        ("-m hydra.output_subdir=.hydra", "hydra.output_subdir cannot be set"),
        ("hydra.job.chdir=true", "hydra.job.chdir cannot be set"),
        ("-m model=glob(zz*)", "sweeps over no value"),
        ("-m seed=range(0)", "sweeps over no value"),
        ("+hydra.sweeper.params={seed:'1,2'}", "belongs in a config file"),
        ("+hydra.sweeper.params.seed='1,2'", "belongs in a config file"),
        ("report --cfg job", "not with report"),
        ("--config-name nowhere", "Cannot find primary config 'nowhere'"),
    ],
)
def test_what_would_have_no_effect_is_refused(cli, command, message):
    code, _, errors = cli(command)
    assert (code, Store("outputs").ids()) == (2, [])
    assert message in errors


@pytest.mark.parametrize(
    ("word", "value"),
    [
        ("output_dir=2024_01_05", "2024_01_05"),
        ("experiment=1.10", "1.10"),
        ("dataset.id=007", "007"),
        ("dataset.target=true", "true"),
        ("dataset.inputs=[Umsätze, 2_4,PM2.5]", ["Umsätze", "2_4", "PM2.5"]),
        ("dataset.inputs=['a, b']", ["a, b"]),
        ("dataset.inputs=[]", []),
        ("dataset.sheet=null", None),
        ("dataset.time=Zeit (UTC)", "Zeit (UTC)"),
        ("dataset.path=my data(1), new.csv", "my data(1), new.csv"),
    ],
)
def test_paths_ids_and_names_stay_text(composer, word, value):
    found = composer.settings(["dataset=csv", "dataset.path=x", parsable(word)]).values
    for key in word.partition("=")[0].split("."):
        found = found[key]
    assert found == value


def test_text_stays_text_in_a_sweep(cli):
    assert cli("-m model=naive tracking=false output_dir=2024_01_05 experiment=1.10")[0] == 0
    [file] = Path("2024_01_05").glob("results/*/result.json")
    assert json.loads(file.read_text())["experiment"] == "1.10"


def test_fail_fast_starts_no_job_after_a_failure(cli):
    code, _, errors = cli("-m model=ar model.lags=200,201,202 tracking=false --fail-fast")
    assert (code, "0 trained, 0 already stored, 1 failed, 2 not started." in errors) == (1, True)


def test_slurm_gets_arrays_that_fit_its_limit(cli, launchers, monkeypatch):
    sizes = []
    basic = launchers["BasicLauncher"].launch
    monkeypatch.setattr(
        launchers["BasicLauncher"],
        "launch",
        lambda self, jobs, first: sizes.append(len(jobs)) or basic(self, jobs, first),
    )
    monkeypatch.setattr(launch, "_sends_arrays", lambda config: True)
    monkeypatch.setattr(launch, "_LONGEST_ARRAY", 2)
    assert "5 trained" in cli("-m model=naive seed=range(5) tracking=false")[2]
    assert sizes == [2, 2, 1]


def test_a_launcher_that_asks_for_gpus_plans_jobs_for_them():
    assert split_hydra(["model=lstm", "hydra.launcher.gpus_per_node=1"])[0] == ["model=lstm", "device=cuda"]
    assert split_hydra(["device=cpu", "hydra.launcher.gpus_per_node=1"])[0] == ["device=cpu"]
    assert split_hydra(["hydra.launcher.gpus_per_node=0"])[0] == []
    assert split_hydra(["+hydra.launcher.ray.init.num_gpus=4"])[0] == []
    assert split_hydra(["+hydra.launcher.ray.remote.num_gpus=0.05"])[0] == ["device=cuda"]


@pytest.mark.parametrize("planned", ["cpu", "cuda"])
def test_a_worker_gets_the_device_that_was_planned(composer, monkeypatch, planned):
    monkeypatch.setattr("tsrepro.runner.jobs.identity.resolve", lambda device: planned)
    assert launch._for_worker(Job.of(["model=torch"], composer)) == ["model=torch", f"model.device={planned}"]


@pytest.mark.parametrize("verb", VERBS)
def test_each_verb_has_a_help_of_its_own(verb, capsys):
    with pytest.raises(SystemExit):
        main([verb, "--help"])
    printed = capsys.readouterr().out
    assert f"usage: tsrepro {verb} " in printed
    assert [other for other in VERBS if VERBS[other].example in printed] == [verb]
