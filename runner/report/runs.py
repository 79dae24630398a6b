"""A paper's stored results, found by their place in its sweeps."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote

from tsrepro.runner.config.sweeps import key_of
from tsrepro.runner.storage.result import Result
from tsrepro.runner.storage.store import Store
from tsrepro.runner.storage.sweep_index import BUDGETS, recorded


class Place:
    """A sweep, and a point of its grid."""

    def __init__(self, sweep: str, /, **labels: Any) -> None:
        self.key = key_of(sweep, labels)


@dataclass(frozen=True, eq=False)
class Run:
    result: Result
    budget: str


class IncompleteError(LookupError):
    """A claim or figure needs a result that is not stored."""


class Runs:
    def __init__(self, store: Store, paper: str) -> None:
        self.paper = paper
        self._by_budget = {
            budget: {
                key: Run(store.load(job_id), budget)
                for key, job_id in recorded(store, paper, budget).items()
                if job_id in store
            }
            for budget in BUDGETS
        }
        self.by_key: dict[str, Run] = {}
        for found in self._by_budget.values():
            self.by_key |= {key: run for key, run in found.items() if key not in self.by_key}
        self.budgets_used: set[str] = set()

    @property
    def shortfall(self) -> str:
        """What stands in for the evidence of a claim whose results are not stored."""
        return f"Needs more results: tsrepro reproduce paper={self.paper}"

    def get(self, place: Place) -> Run | None:
        """The result at the highest budget that has one."""
        return self.by_key.get(place.key)

    def added(self, kind: str) -> dict[str, str]:
        """The sweep of each `method` or `dataset` that the user has added, by its label."""
        sweeps = dict.fromkeys(key.partition(" ")[0] for key in self.by_key if key.startswith(f"{kind}:"))
        return {unquote(sweep.partition(":")[2]): sweep for sweep in sweeps}

    def need(self, place: Place, budget: str | None = None) -> Result:
        """A result that may be compared with the paper, from the highest budget unless one is named."""
        run = self.get(place)
        if run and budget and run.budget != budget:
            run = self._by_budget[budget].get(place.key)
        if run is None or run.budget == "smoke":
            raise IncompleteError(place.key)
        self.budgets_used.add(run.budget)
        return run.result
