"""tsrepro from Python. These names, and the protocols that docs/extending.md lists, are the public ones."""

from __future__ import annotations

import hashlib
from pathlib import Path

import pandas as pd

from tsrepro.data.atomic import replacing
from tsrepro.data.errors import InputError, writing
from tsrepro.data.files.frames import as_parquet
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.implied_trainer import with_implied_trainer
from tsrepro.runner.config.overrides import override, parsable
from tsrepro.runner.jobs import training
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.jobs.launch import show_what_was_read, track, tracker_of
from tsrepro.runner.jobs.reuse import review_stored
from tsrepro.runner.storage.result import Result
from tsrepro.runner.storage.store import Store
from tsrepro.runner.storage.sweep import find_sweep, sweeps_in
from tsrepro.runner.storage.trained_model import RunawayWarning, TrainedModel
from tsrepro.runner.sweeps.summary import Summary

__all__ = ["InputError", "Result", "RunawayWarning", "TrainedModel", "load_model", "results", "run", "sweep", "sweeps"]


def run(*overrides: str, config_dir: str | Path | None = None, data: pd.Series | pd.DataFrame | None = None) -> Result:
    """Run the job that the command line would for these `key=value` words, unless it is stored.

    `data` takes the place of a file, and the settings of `dataset=csv` apply to it.
    """
    composer = Composer(None if config_dir is None else str(config_dir))
    words = [parsable(each) for each in overrides]
    if data is not None:
        words = _with_data(words, data, composer)
    job = Job.of(with_implied_trainer(words, composer), composer)
    if job.settings["dry_run"]:
        raise InputError("dry_run belongs to the command line.")
    show_what_was_read([job])
    review_stored([job])
    tracker = tracker_of(job)
    result = training.run(job)
    track([job], job.store, tracker)
    return result


def _with_data(words: list[str], data: pd.Series | pd.DataFrame, composer: Composer) -> list[str]:
    """The overrides `words`, with those added that make the job read `data`.

    The data are saved to a file beside the results, so that the job can be run again from its config.
    """
    for word in words:
        if word.startswith(("dataset=", "dataset.path=")) and word != "dataset=csv":
            raise InputError(f"Give either data or {word}, not both.")
    content = as_parquet(data)
    output_dir = composer.settings(["dataset=csv", "dataset.path=unknown", *words])["output_dir"]
    file = Store(output_dir).root / "data" / f"{hashlib.sha256(content).hexdigest()[:16]}.parquet"
    with writing(file.parent), replacing(file) as draft:
        draft.write_bytes(content)
    return ["dataset=csv", override("dataset.path", str(file)), *words]


def results(output_dir: str | Path = "outputs") -> pd.DataFrame:
    """A row for each stored job, by id: the four groups, the metrics, and settings such as `model.hidden`."""
    store = Store(output_dir)
    rows = [
        {"id": r.id, **r.choices, "experiment": r.experiment, "diverged": r.diverged, **r.metrics, **r.settings}
        for r in store.readable(store.ids())
    ]
    return pd.DataFrame(rows, columns=None if rows else ["id"]).set_index("id")


def sweeps(output_dir: str | Path = "outputs") -> pd.DataFrame:
    """A row for each stored sweep, by name and oldest first: its kind, its start, its jobs and its command."""
    rows = [sweep.listing() for sweep in sweeps_in(Store(output_dir))]
    return pd.DataFrame(rows, columns=None if rows else ["name"]).set_index("name")


def sweep(name: str | None = None, output_dir: str | Path = "outputs") -> pd.DataFrame:
    """A sweep's summary.csv: a row for each job with its axes, `score`, `score_ci`, `best` and metrics.

    `name` is a sweep's name or a part of it. Without one, this is the newest sweep.
    """
    store = Store(output_dir)
    records = Summary(find_sweep(store, name), store).records()
    return pd.DataFrame(records).astype({"score": float, "score_ci": float})


def load_model(job: str, output_dir: str | Path = "outputs", config_dir: str | Path | None = None) -> TrainedModel:
    """The trained model of the job whose id begins with `job`.

    If the model's class is your own, pass the `config_dir` with which the job was run.
    """
    if config_dir is not None:
        Composer(str(config_dir))
    return TrainedModel(Store(output_dir).find(job))
