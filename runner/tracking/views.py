"""Saved views of the runs table, and the links that open them. MLflow's own view shows no metric and no parameter."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import Any
from urllib.parse import urlencode

from mlflow import entities

from tsrepro.runner.storage.result import HEADLINE
from tsrepro.runner.tracking.client import Client, now
from tsrepro.runner.tracking.runs import PARENT, as_key

_TAGS = ("what_if", "table", "reading", "failure")


def columns_of(runs: Sequence[entities.Run], settings: Iterable[str]) -> list[str]:
    """The `settings`, the score, the headline metrics and our tags, as far as any of the `runs` has them."""
    metrics = ["score", "score_ci", *(name for each in HEADLINE for name in (each, f"{each}_published"))]
    wanted = {"params": map(as_key, settings), "metrics": metrics, "tags": _TAGS}
    return [
        f"{kind}.`{name}`"
        for kind, names in wanted.items()
        for name in names
        if any(name in getattr(run.data, kind) for run in runs)
    ]


def save_view(client: Client, experiment: str, name: str, columns: Sequence[str], **state: Any) -> str:
    """Store a view under `name`, and return the path of the link that opens it."""
    view = {"name": name, "createdAt": now(), "state": json.dumps({"selectedColumns": columns, **state})}
    client.mlflow.set_experiment_tag(experiment, f"mlflow.sharedViewState.{name}", json.dumps(view))
    query = urlencode({"viewStateShareKey": name, "workflowType": "machine_learning"})
    return f"/#/experiments/{experiment}/runs?{query}"


def unfolded(runs: Iterable[entities.Run]) -> dict[str, bool]:
    """The parents of `runs`, in the form in which a view keeps them open."""
    return {run.data.tags[PARENT]: True for run in runs if PARENT in run.data.tags}
