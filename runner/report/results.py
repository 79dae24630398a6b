"""A paper's results under one reading, found by the key of their point."""

from __future__ import annotations

from collections.abc import Mapping
from urllib.parse import unquote

from tsrepro.runner.config.points import parts_of
from tsrepro.runner.config.readings import RECONSTRUCTED
from tsrepro.runner.storage.records import IncompleteError
from tsrepro.runner.storage.result import Result


class DivergedError(IncompleteError):
    """A claim needs a result whose errors are not finite, so that it cannot be compared with any other."""


class Results:
    """A paper's results under one reading, by the keys of their points.

    `by_key` has the result of the highest budget at each point, and `lesser` those of lower budgets, by key and budget.
    `left_out` says why each other stored job of the reading is not shown, by the job's id.
    """

    def __init__(
        self,
        by_key: Mapping[str, Result],
        reading: str = RECONSTRUCTED,
        lesser: Mapping[tuple[str, str], Result] | None = None,
        left_out: Mapping[str, str] | None = None,
    ) -> None:
        self.by_key = dict(by_key)
        self.reading = reading
        self.lesser = dict(lesser or {})
        self.left_out = dict(left_out or {})
        self.used: dict[str, Result] = {}  # the results that `need` has returned, by key

    def get(self, key: str) -> Result | None:
        """The result at a point, or None. Use this for a table's cell, which shows even a smoke or diverged run."""
        return self.by_key.get(key)

    def need(self, key: str, budget: str | None = None) -> Result:
        """The result at a point, for a claim or a figure. It is of the highest budget, unless one is named.

        Raises `IncompleteError` if the result is missing or a smoke run, and the report then leaves the claim or figure
        out. Raises `DivergedError` if a repeat diverged, which leaves a claim undecided.
        """
        result = self.get(key)
        if result and budget and result.budget != budget:
            result = self.lesser.get((key, budget))
        if result is None or result.budget == "smoke":
            raise IncompleteError(key)
        if result.diverged:
            raise DivergedError(key)
        self.used[key] = result
        return result

    def added(self, kind: str) -> dict[str, str]:
        """The sweep of each `method` or `dataset` that the user has added, by its label."""
        sweeps = [parts_of(key)[0] for key in self.by_key if key.startswith(f"{kind}:")]
        return {unquote(sweep.partition(":")[2]): sweep for sweep in sweeps}
