"""tsrepro from Python. These names, and the protocols that docs/extending.md lists, are the public ones."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer, parsable
from tsrepro.runner.jobs.launch import track
from tsrepro.runner.jobs.plan import Planned
from tsrepro.runner.jobs.worker import execute
from tsrepro.runner.storage.result import Result
from tsrepro.runner.storage.store import Store
from tsrepro.runner.storage.trained_model import TrainedModel

__all__ = ["InputError", "Result", "TrainedModel", "load_model", "results", "run"]


def run(*overrides: str, config_dir: str | Path | None = None) -> Result:
    """Run the job that the command line would for these `key=value` words, unless it is stored."""
    composer = Composer(None if config_dir is None else str(config_dir))
    spec = composer.spec([parsable(each) for each in overrides])
    if spec.settings["dry_run"]:
        raise InputError("dry_run belongs to the command line.")
    plan = Planned.of(overrides, spec, composer)
    result = execute(spec)
    track([plan], Store(spec.settings["output_dir"]))
    return result


def results(output_dir: str | Path = "outputs") -> pd.DataFrame:
    """A row for each stored job, by id: the four groups, the metrics, and settings such as `model.hidden`."""
    store = Store(output_dir)
    rows = [
        {"id": r.id, **r.choices, "experiment": r.experiment, "diverged": r.diverged, **r.metrics, **r.settings}
        for r in map(store.load, store.ids())
    ]
    return pd.DataFrame(rows, columns=None if rows else ["id"]).set_index("id")


def load_model(job: str, output_dir: str | Path = "outputs", config_dir: str | Path | None = None) -> TrainedModel:
    """The model of the job whose id begins with `job`. One of your own needs its `config_dir` again."""
    if config_dir is not None:
        Composer(str(config_dir))
    return TrainedModel(Store(output_dir).find(job))
