"""tsrepro from Python. These names, and the protocols that docs/extending.md lists, are the public ones."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import parsable
from tsrepro.runner.jobs import training
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.jobs.launch import show_what_was_read, track
from tsrepro.runner.jobs.reuse import review_stored
from tsrepro.runner.storage.result import Result
from tsrepro.runner.storage.store import Store
from tsrepro.runner.storage.trained_model import TrainedModel

__all__ = ["InputError", "Result", "TrainedModel", "load_model", "results", "run"]


def run(*overrides: str, config_dir: str | Path | None = None) -> Result:
    """Run the job that the command line would for these `key=value` words, unless it is stored."""
    composer = Composer(None if config_dir is None else str(config_dir))
    job = Job.of([parsable(each) for each in overrides], composer)
    if job.settings["dry_run"]:
        raise InputError("dry_run belongs to the command line.")
    show_what_was_read([job])
    review_stored([job])
    result = training.run(job)
    track([job], job.store)
    return result


def results(output_dir: str | Path = "outputs") -> pd.DataFrame:
    """A row for each stored job, by id: the four groups, the metrics, and settings such as `model.hidden`."""
    store = Store(output_dir)
    rows = [
        {"id": r.id, **r.choices, "experiment": r.experiment, "diverged": r.diverged, **r.metrics, **r.settings}
        for r in store.readable(store.ids())
    ]
    return pd.DataFrame(rows, columns=None if rows else ["id"]).set_index("id")


def load_model(job: str, output_dir: str | Path = "outputs", config_dir: str | Path | None = None) -> TrainedModel:
    """The model of the job whose id begins with `job`. One of your own needs its `config_dir` again."""
    if config_dir is not None:
        Composer(str(config_dir))
    return TrainedModel(Store(output_dir).find(job))
