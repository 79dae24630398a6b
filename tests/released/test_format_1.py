"""What the first release stored and offered still opens and works. `format_1` was written by commit 7d3fb8e."""

import inspect
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml
from hydra.utils import get_object
from omegaconf import OmegaConf

from tsrepro.runner import api

RELEASE = Path(__file__).parent / "format_1"
JOBS = json.loads((RELEASE / "jobs.json").read_text())
SURFACE = yaml.safe_load((RELEASE / "surface.yaml").read_text())
NAMES = {
    "tsrepro.runner.api.run": "overrides config_dir",
    "tsrepro.runner.api.results": "output_dir",
    "tsrepro.runner.api.load_model": "job output_dir config_dir",
    "tsrepro.runner.api.Result": "folder id choices experiment config metrics per_repeat provenance details",
    "tsrepro.runner.api.Result.curves": "self",
    "tsrepro.runner.api.Result.model": "self",
    "tsrepro.runner.api.Result.table": "self name",
    "tsrepro.runner.api.TrainedModel": "result",
    "tsrepro.runner.api.TrainedModel.predict": "self horizon history",
    "tsrepro.runner.api.TrainedModel.forecast": "self horizon newer",
    "tsrepro.runner.cli.main": "argv",
    "tsrepro.data.series.Series": "values columns targets season time truth",
    "tsrepro.data.span.Span": "values start targets horizon cold",
    "tsrepro.data.span.Span.inputs": "self lags",
    "tsrepro.models.protocols.Shape": "columns targets horizon season",
    "tsrepro.models.protocols.Task": "train rng validation iterations progress on_iteration",
    "tsrepro.models.protocols.Task.steps": "self default",
    "tsrepro.models.protocols.Task.held_out": "self share",
    "tsrepro.models.protocols.Fit": "metrics curves candidates",
    "tsrepro.models.protocols.Candidate": "name metrics model",
    "tsrepro.models.protocols.Parts": "names first values level",
    "tsrepro.models.protocols.Forecaster.predict": "self span",
    "tsrepro.models.protocols.Decomposer.parts": "self stop",
    "tsrepro.models.protocols.Trainer.fit": "self model task",
    "tsrepro.models.protocols.train": "model trainer task",
    "tsrepro.models.protocols.error_of": "model span",
}


@pytest.fixture
def old(cli, tmp_path, no_plots):
    """The command line, in a copy of the release's folder."""
    shutil.copytree(RELEASE, tmp_path, dirs_exist_ok=True)
    return lambda command: cli(f"{command} output_dir=store")


@pytest.mark.parametrize("job", JOBS)
def test_a_stored_model_forecasts_the_same_values(job):
    forecast = api.load_model(job, RELEASE / "store").predict(3)
    np.testing.assert_allclose(forecast.ravel(), JOBS[job]["forecast"], rtol=1e-5)


def test_every_result_opens_whole():
    frame = api.results(RELEASE / "store")
    assert frame.loc[list(JOBS), "mse"].tolist() == [job["mse"] for job in JOBS.values()]
    assert len(frame) == len(list(RELEASE.glob("store/results/*")))


@pytest.mark.parametrize("job", JOBS)
def test_the_same_command_finds_its_result_unless_a_revision_was_raised(old, job):
    config = json.loads((RELEASE / "store/results" / job / "result.json").read_text())["config"]
    targets = [line.split('"')[3] for line in json.dumps(config, indent=0).splitlines() if "_target_" in line]
    unchanged = all(getattr(get_object(target), "revision", 1) == 1 for target in targets)
    code, printed, _ = old(f"{JOBS[job]['command']} tracking=false")
    assert (code, f"job {job}" in printed) == (0, unchanged)


def test_a_sweep_fills_the_same_tables_and_its_jobs_of_an_earlier_revision_are_listed(old):
    assert old("report")[0] == 0
    report = Path("store/report")
    header = (report / "dylstm/table_03.csv").read_text().partition("\n")[0]
    assert header.startswith(
        "series,architecture,variant,phase,metric,published,published_ci,reproduced,ci,budget,repeats,verdict,note"
    )
    assert (report / "dylstm/table_controls.csv").read_text().count(",smoke,") == 2  # the two baselines
    swept = json.loads(Path("store/sweeps/dylstm.smoke.json").read_text())["jobs"]
    assert swept["dynamic architecture=M5 series=1"] in (report / "sweeps.html").read_text()


@pytest.mark.parametrize(
    "command",
    [
        "-m model=naive,ar seed=1 repeats=2 device=cpu experiment=x tracking=false hydra/launcher=basic",
        "model=elman --cfg job --resolve",
        "reproduce paper=cqso budget=smoke table=11 repeats=1 seed=1 paper.tuned.airline.radius=0.5 dry_run=true",
        "reproduce paper=toreesnn budget=quick dataset=airline dry_run=true",
        "report copy_to=copy",
        "compare dataset=csv dataset.path=sales.csv methods=ar dry_run=true",
        f"forecast job={next(iter(JOBS))[:8]} horizon=2 dataset.path=sales.csv",
        "check paper=toreesnn only=model=naive seed=0 hydra/launcher=basic",
    ],
)
def test_the_commands_still_run(old, command):
    code, printed, _ = old(command)
    assert (code, bool(printed)) == (0, True)


@pytest.mark.parametrize("name", NAMES)
def test_python_names_keep_their_arguments_in_order(name):
    parameters = list(inspect.signature(get_object(name)).parameters.values())
    released = NAMES[name].split()
    assert [each.name for each in parameters[: len(released)]] == released
    assert all(each.default is not each.empty for each in parameters[len(released) :])


@pytest.mark.parametrize("target", SURFACE["classes"])
def test_a_class_keeps_its_settings_and_needs_no_new_one(target):
    fields, released = get_object(target).__pydantic_fields__, set(SURFACE["classes"][target].split())
    assert released <= set(fields)
    assert [name for name in fields.keys() - released if fields[name].is_required()] == []


@pytest.mark.parametrize("option", SURFACE["keys"])
def test_an_option_keeps_its_keys(composer, option):
    group = option.partition("=")[0]
    if group in ("paper", "budget"):
        words = [option] if group == "paper" else ["paper=cqso", option]
        content = OmegaConf.to_container(composer.compose("reproduce", words))
    else:
        content, _ = composer.merged_files([option])
    for key in SURFACE["keys"][option].split():
        node = content[group]
        for name in key.split("."):
            assert name in node, key
            node = node[name]
