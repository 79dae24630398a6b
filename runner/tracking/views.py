"""Saved views of MLflow's runs table, and the links that open them. Its default view shows no metric or parameter.

The dashboard does not document the format of a view, so tests/browser checks that ours work. Each view sets its own
sort order, since under MLflow's default order the jobs are folded away beneath their sweeps, even after a search.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from urllib.parse import urlencode

from mlflow import entities

from tsrepro.runner.config.settings import GROUPS
from tsrepro.runner.storage.result import HEADLINE
from tsrepro.runner.storage.sweep import Sweep
from tsrepro.runner.tracking.client import Client, now
from tsrepro.runner.tracking.runs import as_key

_METRICS = ("score", "score_ci", *(name for each in HEADLINE for name in (each, f"{each}_published")))
_TAGS = ("what_if", "table", "reading", "failure")
_SCORE = "metrics.`score`"
_VIEW = "mlflow.sharedViewState."
_PIXELS_PER_LETTER = 7


def of_sweep(client: Client, experiment: str, name: str, sweep: Sweep, jobs: Sequence[entities.Run], query: str) -> str:
    """Save the view of the runs that `query` finds, and return the path of its link."""
    widths = _columns(jobs, [] if sweep.paper else sweep.axes)
    order = _SCORE if _SCORE in widths and not sweep.paper else "tags.`mlflow.runName`"
    state = _layout(jobs, widths) | {"searchFilter": query, "orderByKey": order, "orderByAsc": True}
    return _save(client, experiment, name, state)


def of_experiment(client: Client, experiment: str, newest: Sequence[entities.Run]) -> str:
    """Save the view of all runs, the latest first, and return the path of its link."""
    # A paper's run names already tell the jobs apart, so the groups need no columns.
    groups = () if any("paper" in run.data.tags for run in newest) else GROUPS
    state = _layout(newest, _columns(newest, groups)) | {"orderByKey": "tags.`finished`", "orderByAsc": False}
    return _save(client, experiment, "tsrepro", state)


def saved_in(experiment: entities.Experiment, name: str) -> str | None:
    """The path of the link to a view, if the experiment has one of that name."""
    return _path(experiment.experiment_id, name) if f"{_VIEW}{name}" in experiment.tags else None


def _columns(runs: Sequence[entities.Run], settings: Iterable[str]) -> dict[str, int]:
    """The width of each column that any of the `runs` fills: the `settings`, our metrics, and our tags."""
    # A metric that a paper has published goes first, or it would lie beyond the window's edge.
    logged = {name for run in runs for name in run.data.metrics}
    metrics = sorted(_METRICS, key=lambda name: f"{name.removesuffix('_published')}_published" not in logged)
    widths = {}
    for kind, names in (("params", map(as_key, settings)), ("metrics", metrics), ("tags", _TAGS)):
        for name in names:
            if values := [getattr(run.data, kind)[name] for run in runs if name in getattr(run.data, kind)]:
                widths[f"{kind}.`{name}`"] = _width([name, *map(_visible, values)], most=260)
    return widths


def _visible(value: str | float) -> str:
    """The part of a value that its column must be wide enough for.

    MLflow prints every digit of a number, and below 1e-6 an exponent after them, which must not be cut off.
    """
    if isinstance(value, str):
        return value
    return f"{value:.16e}" if 0 < abs(value) < 1e-6 or abs(value) >= 1e21 else f"{value:.7f}"[:12]


def _width(texts: Iterable[str], most: int) -> int:
    return min(most, 35 + _PIXELS_PER_LETTER * max(map(len, texts), default=0))


def _layout(runs: Sequence[entities.Run], widths: dict[str, int]) -> dict[str, object]:
    of_name = {"attributes.`Run Name`": 50 + _width(["Run Name", *(run.info.run_name for run in runs)], most=480)}
    return {"selectedColumns": list(widths), "columnOrder": [*of_name, *widths], "columnWidths": of_name | widths}


def _save(client: Client, experiment: str, name: str, state: dict[str, object]) -> str:
    view = {"name": name, "createdAt": now(), "state": json.dumps(state)}
    client.mlflow.set_experiment_tag(experiment, f"{_VIEW}{name}", json.dumps(view))
    return _path(experiment, name)


def _path(experiment: str, name: str) -> str:
    query = urlencode({"viewStateShareKey": name, "workflowType": "machine_learning"})
    return f"/#/experiments/{experiment}/runs?{query}"
