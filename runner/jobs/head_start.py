"""Lets a job reuse the repeats of a stored job that had fewer. A repeat does not depend on how many follow it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tsrepro.data.errors import InputError
from tsrepro.data.series import Array
from tsrepro.runner.jobs import identity
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.scenarios.protocol import Outcome
from tsrepro.runner.storage.result import Result


@dataclass(frozen=True)
class HeadStart:
    """The repeats and the plot that a job takes over from the stored job `id`, which had fewer repeats.

    The cells of the outcomes' tables are text, so that they are saved again unchanged.
    """

    id: str
    outcomes: list[Outcome]
    plot: bytes


def head_start_of(job: Job) -> HeadStart | None:
    """The repeats of a stored job that differs only in having fewer. Of several, the one with the most is taken."""
    if job.settings["rerun"] is True:
        return None
    for repeats in range(job.config["repeats"] - 1, 0, -1):
        job_id = identity.job_id({**job.config, "repeats": repeats}, job.series)
        try:
            if not job.store.is_done(job_id):
                continue
            result = job.store.load(job_id)
            if result.provenance.get("source") == job.source:  # never mix repeats from two versions of the code
                return HeadStart(job_id, _outcomes(result), (result.folder / "overview.png").read_bytes())
        except (InputError, OSError, KeyError):  # it has lost a file or a column, which training makes anew
            continue
    return None


def _outcomes(result: Result) -> list[Outcome]:
    """Split a stored result back into the outcome of each repeat. Only the first has the tables and the model."""
    curves = result.curves()
    tables = {file.stem: result.table_as_text(file.stem) for file in result.folder.glob("*.csv")}
    candidates = tables.pop("candidates", {})
    outcomes = []
    for repeat in range(result.repeats):
        outcome = Outcome(
            metrics={name: values[repeat] for name, values in result.per_repeat.items()},
            curves={name: rows[repeat] for name, rows in curves.items()},
            tables={} if repeat else tables,
            model={} if repeat else result.model(),
            candidates=_candidates_of(repeat, candidates),
        )
        outcomes.append(outcome)
    return outcomes


def _candidates_of(repeat: int, candidates: dict[str, Array]) -> dict[str, Array]:
    if not candidates:
        return {}
    rows = np.flatnonzero(candidates["repeat"] == str(repeat + 1))
    return {name: column[rows] for name, column in candidates.items() if name != "repeat"}
