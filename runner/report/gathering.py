"""Picks the result that stands at each point of a paper: from the user's store, or from the reference records."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.points import parts_of, points
from tsrepro.runner.config.readings import RECONSTRUCTED, Reading
from tsrepro.runner.jobs.identity import is_outdated
from tsrepro.runner.report.results import Results
from tsrepro.runner.storage.migrations import index_of_format_1
from tsrepro.runner.storage.paper_index import jobs_by_point
from tsrepro.runner.storage.result import BUDGETS, Result
from tsrepro.runner.storage.store import Store

_SUPERSEDED = "a fuller or later result stands at their point"


def from_store(store: Store, paper: str, reading: str, composer: Composer, damaged: Collection[str] = ()) -> Results:
    """The stored results of the reading's own jobs. Each point gets the one with the highest budget.

    Results that are `damaged`, or whose method has been revised since, are left out.
    """
    highest: dict[str, Result] = {}
    lesser = {}
    left_out: dict[str, str] = {}
    for budget in BUDGETS:
        for key, stored in candidates(store, paper, reading, budget, composer).items():
            faults = {result.id: _fault_of(result, damaged) for result in stored}
            left_out |= {job_id: fault or _SUPERSEDED for job_id, fault in faults.items()}
            usable = [result for result in stored if not faults[result.id]]
            if usable and key in highest:
                lesser[key, budget] = _with_most_repeats(usable)
            elif usable:
                highest[key] = _with_most_repeats(usable)
    return Results(highest, reading, lesser, left_out)


def _fault_of(result: Result, damaged: Collection[str]) -> str:
    if result.id in damaged:
        return "a file of theirs is damaged"
    return "their method has been revised since" if is_outdated(result) else ""


def candidates(store: Store, paper: str, reading: str, budget: str, composer: Composer) -> dict[str, list[Result]]:
    """All stored results at each point, by its key. Each list ends with the result that was requested last."""
    found = _of_format_1(store, paper, budget, composer) if reading == RECONSTRUCTED else {}
    for key, job_ids in jobs_by_point(store, paper, reading, budget).items():
        found[key] = [*found.get(key, []), *store.readable(job_ids)]
    return {key: [replace(result, budget=budget) for result in stored] for key, stored in found.items()}


def completed(own: Mapping[str, Results], readings: Mapping[str, Reading]) -> dict[str, Results]:
    """Each reading's results, completed with those that it shares with the reading which it extends."""
    whole: dict[str, Results] = {}
    for name, reading in readings.items():
        shared = {}
        if name != RECONSTRUCTED and reading.extends in whole:
            extended = whole[reading.extends].by_key
            shared = {key: result for key, result in extended.items() if not reading.changes(*parts_of(key))}
        if own[name].by_key or name == RECONSTRUCTED:
            whole[name] = Results(shared | own[name].by_key, name, own[name].lesser)
    return whole


def over_reference(own: Results, reference: Results, strongest: bool) -> Results:
    """The `reference` results, with the user's `own` in their place wherever there are any.

    A smoke run does not replace a record. With `strongest`, nor does any result of less `effort` (budget and repeats).
    """
    by_key = dict(reference.by_key)
    for key, result in own.by_key.items():
        record = reference.get(key)
        if record is None or result.effort >= record.effort or not (strongest or result.budget == "smoke"):
            by_key[key] = result
    return Results(by_key, own.reading, own.lesser)


def _with_most_repeats(stored: list[Result]) -> Result:
    """Of the results with the settings that were requested last, the one with the most repeats.

    A result that diverged is taken only if all of them did.
    """
    alike = [result for result in reversed(stored) if _method(result) == _method(stored[-1])]
    return max(alike, key=lambda result: (not result.diverged, result.repeats))


def _method(result: Result) -> dict[str, object]:
    return {key: value for key, value in result.settings.items() if key not in ("seed", "repeats", "model.device")}


def _of_format_1(store: Store, paper: str, budget: str, composer: Composer) -> dict[str, list[Result]]:
    """The results that the first release stored, by point. Only those with the reconstruction's settings count."""
    index = index_of_format_1(store.root, paper, budget)
    if not index:
        return {}
    config = composer.compose("reproduce", [f"paper={paper}", f"budget={budget}"])
    asked = {point.key: point.values for point in points(config)}
    return {key: _with_settings(store.readable([job_id]), asked.get(key, {})) for key, job_id in index.items()}


def _with_settings(results: Iterable[Result], values: Mapping[str, object]) -> list[Result]:
    wanted = {key: value for key, value in values.items() if key != "repeats"}
    return [result for result in results if wanted.items() <= result.settings.items()]
