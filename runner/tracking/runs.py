"""A result as an MLflow run, and what is asked of a place that keeps runs."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np

from tsrepro.runner.storage.records import Record
from tsrepro.runner.storage.result import IN_SAMPLE, Result

# Without this tag, the dashboard opens on its pages for language-model traces.
EXPERIMENT_TAGS = {"mlflow.experimentKind": "custom_model_development"}
PARENT = "mlflow.parentRunId"
_CURVE_POINTS = 100
_LONGEST_PARAM = 6000  # MLflow's limit


class Metric(NamedTuple):
    key: str
    value: float
    step: int = 0


@dataclass(frozen=True)
class Run:
    """One that is yet to be logged. `files` may be folders too."""

    name: str
    tags: Mapping[str, str]
    params: Mapping[str, str] = field(default_factory=dict)
    metrics: Sequence[Metric] = ()
    files: Sequence[Path] = ()
    children: Sequence[Run] = ()

    @property
    def milliseconds(self) -> int:
        """Those of a repeat. A run is back-dated by them, so that its duration is not that of the logging."""
        return int(1000 * sum(metric.value for metric in self.metrics if metric.key == "elapsed_seconds"))


class Logged(NamedTuple):
    id: str
    status: str
    tags: Mapping[str, str]


class Backend(Protocol):
    def exclusively(self, name: str) -> AbstractContextManager[Any]:
        """All other calls are made within this. It keeps out at least those processes that give the same `name`."""

    def experiment(self, name: str) -> str:
        """Its id. It is made, or restored, if need be."""

    def tagged(self, experiment: str, key: str, start: str) -> list[Logged]:
        """The runs whose tag `key` begins with `start`."""

    def add(self, experiment: str, run: Run) -> None:
        """It counts as finished only once it is whole."""

    def annotate(self, run_id: str, metric: Metric, tags: Mapping[str, str]) -> None: ...

    def discard(self, run_id: str, with_files: bool = False) -> None: ...


def run_of(result: Result) -> Run:
    provenance = result.provenance
    is_record = isinstance(result, Record)
    tags = {
        "job_id": result.id,
        "finished": provenance["finished"],
        "device": provenance["device"],
        "origin": "reference" if is_record else "run",
        "mlflow.source.git.commit": provenance["commit"] or "",
        "mlflow.source.name": "tsrepro",
    }
    if result.in_sample:
        tags["mlflow.note.content"] = IN_SAMPLE
    params = {key: value for key, value in (result.choices | result.settings).items() if "_target_" not in key}
    if result.reading:
        params["reading"] = result.reading
    metrics = [*(_metric(name, value) for name, value in result.metrics.items()), *_thinned(result)]
    if result.diverged:
        metrics.append(Metric("diverged_repeats", result.diverged))
    if is_record:
        return Run(result.title, tags, _as_params(params), metrics)
    files = sorted(file for file in result.folder.iterdir() if file.suffix != ".npz")
    return Run(result.title, tags, _as_params(params), metrics, files, list(_candidates(result)))


def _candidates(result: Result) -> Iterator[Run]:
    """One for each model that a search has tried."""
    columns = result.table("candidates") if (result.folder / "candidates.csv").exists() else {}
    for values in zip(*columns.values(), strict=True):
        row = dict(zip(columns, values, strict=True))
        name = str(row.pop("name")).removesuffix(".0")
        place = {"candidate": name, "repeat": int(row.pop("repeat")), "fold": int(row.pop("fold"))}
        scores = [_metric(key, value) for key, value in row.items() if not math.isnan(value)]
        yield Run(name, {}, _as_params(place), scores)


def _thinned(result: Result) -> Iterator[Metric]:
    for name, repeats in result.curves().items():
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            curve = np.nanmean(repeats, axis=0)
        for step in np.unique(np.linspace(0, len(curve) - 1, min(len(curve), _CURVE_POINTS)).round().astype(int)):
            yield _metric(f"curve/{name}", curve[step], int(step))


def _metric(key: str, value: float, step: int = 0) -> Metric:
    """MLflow would turn an infinity into the largest float, which looks like a number."""
    return Metric(_name(key), float(value) if math.isfinite(value) else math.nan, step)


def _as_params(values: Mapping[str, Any]) -> dict[str, str]:
    return {_name(key): str(value)[:_LONGEST_PARAM] for key, value in values.items()}


def _name(key: str) -> str:
    return re.sub(r"[^\w./ -]", "_", key)
