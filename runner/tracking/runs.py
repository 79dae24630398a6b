"""How a job is described to MLflow: its run's name, tags, parameters, metrics, dataset and files."""

from __future__ import annotations

import json
import math
import re
import shlex
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from mlflow.entities import Dataset
from scipy.special import stdtrit

from tsrepro.runner.config.settings import GROUPS
from tsrepro.runner.storage.records import Record
from tsrepro.runner.storage.result import Result
from tsrepro.runner.storage.score import scores_of
from tsrepro.runner.storage.sweep import Member
from tsrepro.runner.tracking import model
from tsrepro.runner.tracking.entries import Entry

NAME = "mlflow.runName"
NOTE = "mlflow.note.content"
PARENT = "mlflow.parentRunId"
_CURVE_POINTS = 100
_LONGEST_VALUE = 6000  # MLflow's limit for a parameter
_LONGEST_NAME = 250


class Metric(NamedTuple):
    key: str
    value: float
    step: int = 0


@dataclass(frozen=True)
class Run:
    """A run that is yet to be logged. Its name is among its `tags`, and `files` may be folders too."""

    tags: Mapping[str, str]
    params: Mapping[str, str] = field(default_factory=dict)
    metrics: Sequence[Metric] = ()
    files: Mapping[str, Path] = field(default_factory=dict)  # by their paths among the run's artifacts
    children: Sequence[Run] = ()
    dataset: Dataset | None = None
    model: Result | None = None  # the result whose model is logged with the run
    status: str = "FINISHED"

    @property
    def milliseconds(self) -> int:
        """The mean duration of one repeat. MLflow shows it as the run's duration."""
        return int(1000 * sum(metric.value for metric in self.metrics if metric.key == "elapsed_seconds"))


def run_of(entry: Entry) -> Run:
    """The MLflow run of a job, without the tags that `placement_tags` gives."""
    result = entry.result
    tags = {"job_id": entry.job_id, "kind": "job", "origin": "run", "mlflow.source.name": "tsrepro"}
    notes = [as_code(entry.failure)] if entry.failure else []
    status = "FAILED" if entry.failure else "FINISHED"
    if entry.failure:
        tags["failure"] = entry.failure
    if result is None:
        words = (word.lstrip("+").partition("=") for word in entry.members[0].command)
        given = {key: value for key, _, value in words if key.partition(".")[0] in (*GROUPS, "seed", "repeats")}
        params = as_params(given | entry.members[0].at)
        return Run(tags | {NAME: entry.members[0].name, NOTE: notes[0]}, params, status=status)

    provenance = result.provenance
    tags |= {NAME: result.title, "finished": provenance["finished"], "device": provenance["device"]}
    tags["mlflow.source.git.commit"] = provenance["commit"] or ""
    if result.caveat:
        notes.append(result.caveat)
    if notes:
        tags[NOTE] = "\n\n".join(notes)
    params = as_params(_settings(result, entry.members))
    metrics = [*_means_and_spreads(result), *_score(result), *_curves(result)]
    if isinstance(result, Record):
        return Run(tags | {"origin": "reference"}, params, metrics, dataset=_dataset(result), status=status)
    files = {file.name: file for file in result.folder.iterdir() if file.suffix != ".npz"}
    with_model = result if model.can_forecast(result) else None
    return Run(tags, params, metrics, files, list(_candidates(result)), _dataset(result), with_model, status)


def placement_tags(members: Sequence[Member], paper: str, logged: Mapping[str, str]) -> dict[str, str]:
    """The tags, the run's name among them, that say at which points, tables and readings a job stands.

    `logged` has the tags that the job's run got from earlier sweeps, which these extend.
    """
    if not members:
        return {}
    member = _naming_member(members)
    tags = {} if "command" in logged else {"command": shlex.join(["tsrepro", *member.command])}
    if not paper:
        point = json.loads(logged.get("point", "{}")) | {axis: str(value) for axis, value in member.at.items()}
        name = " ".join(f"{axis}={value}" for axis, value in point.items())
        return tags | ({NAME: name, "point": json.dumps(point)} if point else {})

    tables = sorted(
        {*logged.get("table", "").split(", "), *(table for each in members for table in each.tables)} - {""}
    )
    tags |= {"paper": paper, "table": ", ".join(tables), "reading": logged.get("reading", member.reading)}
    # A job may serve several tables and readings, and MLflow cannot search within a list.
    tags |= {as_key(f"table.{table}"): "true" for table in tables}
    tags |= {as_key(f"reading.{each.reading}"): "true" for each in members}
    name = f"{member.key or member.label} ({member.reading})"
    if member.change:
        return tags | {NAME: f"what if {member.change}: {name}", "what_if": member.change}
    if logged.get("what_if"):
        return tags | {NAME: name, "what_if": ""}
    return tags | {NAME: logged[NAME] if "paper" in logged else name}


def _naming_member(members: Sequence[Member]) -> Member:
    """The member that names a job's run: one of the unchanged table if there is one, even if a what-if has it too."""
    return min(members, key=lambda member: bool(member.change))


def _settings(result: Result, members: Sequence[Member]) -> dict[str, Any]:
    settings = {key: value for key, value in (result.choices | result.settings).items() if "_target_" not in key}
    # The stored reading is that of the sweep which ran the job first, and that may have been a what-if.
    reading = result.reading
    if members and members[0].reading:
        member = _naming_member(members)
        reading = f"what-if of {member.reading}" if member.change else member.reading
    if reading:
        settings["reading"] = reading
    return settings


def _means_and_spreads(result: Result) -> Iterator[Metric]:
    for name, value in result.metrics.items():
        yield metric(name, value)
        if len(repeats := result.per_repeat.get(name, ())) > 1:
            with np.errstate(invalid="ignore", over="ignore"):
                yield metric(f"{name}_std", float(np.std(repeats, ddof=1)))
    if result.diverged:
        yield Metric("diverged_repeats", result.diverged)


def _score(result: Result) -> Iterator[Metric]:
    """The validation score, and half the width of its 95% interval over the repeats."""
    scores = None if result.diverged else scores_of(result)
    if scores is not None:
        yield metric("score", scores.mean())
        if (count := len(scores)) > 1:
            yield metric("score_ci", stdtrit(count - 1, 0.975) * scores.std(ddof=1) / math.sqrt(count))


def _curves(result: Result) -> Iterator[Metric]:
    for name, repeats in result.curves().items():
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            curve = np.nanmean(repeats, axis=0)
        for step in np.unique(np.linspace(0, len(curve) - 1, min(len(curve), _CURVE_POINTS)).round().astype(int)):
            yield metric(f"curve/{name}", curve[step], int(step))


def _candidates(result: Result) -> Iterator[Run]:
    """A child run for each model that a genetic search has tried."""
    columns = result.table("candidates") if (result.folder / "candidates.csv").exists() else {}
    for values in zip(*columns.values(), strict=True):
        row = dict(zip(columns, values, strict=True))
        name = str(row.pop("name")).removesuffix(".0")
        place = {"candidate": name, "repeat": int(row.pop("repeat")), "fold": int(row.pop("fold"))}
        scores = [metric(key, value) for key, value in row.items() if not math.isnan(value)]
        yield Run({NAME: name, "kind": "candidate"}, as_params(place), scores)


def _dataset(result: Result) -> Dataset:
    """The job's dataset for MLflow. Its source is the user's file, or else the class and settings that load it."""
    settings = result.config["dataset"]
    data = result.provenance["data"]
    profile = json.dumps({"num_rows": data["rows"], "columns": data["columns"], "dates": data.get("dates")})
    if path := settings.get("path"):
        name, kind, source = Path(str(path)).name, "local", {"uri": path}
    else:
        name, kind, source = result.choices["dataset"], "code", {"tags": settings}
    return Dataset(name[:_LONGEST_NAME], data["checksum"][:16], kind, json.dumps(source), profile=profile)


def metric(key: str, value: float, step: int = 0) -> Metric:
    """A metric with a key that MLflow accepts.

    An infinity becomes NaN, since MLflow would store the largest float, which looks like a real value.
    """
    return Metric(as_key(key), float(value) if math.isfinite(value) else math.nan, step)


def as_params(values: Mapping[str, Any]) -> dict[str, str]:
    return {as_key(key): str(value)[:_LONGEST_VALUE] for key, value in values.items()}


def as_key(text: str) -> str:
    """`text` with an underscore for whatever MLflow refuses in the name of a metric, parameter or tag."""
    return re.sub(r"[^\w./ -]|^[./]|/(?=[./]|$)", "_", text)[:_LONGEST_NAME]


def as_code(text: str) -> str:
    """`text` as a Markdown code block, in which a user's words stay text."""
    return "\n".join(f"    {line}" for line in text.splitlines())
