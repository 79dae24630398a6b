"""When one method is clearly ahead of another, and when a network has trained long enough to be judged."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from tsrepro.metrics.significance import holm, paired_t
from tsrepro.runner.config.readings import SOUND
from tsrepro.runner.papers.toreesnn.design import SERIES, fold_errors, key_for, mse_of
from tsrepro.runner.report.claim_verdicts import PUBLISHED
from tsrepro.runner.report.paper import Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing
from tsrepro.runner.storage.result import Result

Pairing = tuple[str, str, str]  # a series, the method that is claimed to be ahead on it, and its rival

_SOUND_READINGS = (SOUND, "coarse_sampling")
_NEAR_THE_LIMIT = 0.95  # of the epochs allowed


def clear_losses(results: Results, pairings: Sequence[Pairing]) -> set[str]:
    """The series on which a rival is clearly ahead of the method that it is paired with.

    That takes a paired t-test of the folds' log errors at 5%, after Holm's correction over all `pairings`. The paper's
    own tables give no folds for the rivals, so there it suffices that the rival's error is no higher.
    """
    behind = [mse_of(results, series, method) >= mse_of(results, series, rival) for series, method, rival in pairings]
    if results.reading != PUBLISHED:
        p_values = holm([_p_of_loss(results, *pairing) for pairing in pairings])
        behind = [is_behind and p < 0.05 for is_behind, p in zip(behind, p_values, strict=True)]
    return {series for (series, _, _), is_behind in zip(pairings, behind, strict=True) if is_behind}


def _p_of_loss(results: Results, series: str, method: str, rival: str) -> float:
    ours, theirs = (fold_errors(results.need(key_for(series, each))) for each in (method, rival))
    if min(*ours, *theirs) <= 0 or ours.mean() <= theirs.mean():
        return 1.0
    return paired_t(np.log(ours / theirs))


def standing_of(holds: object, fails: object) -> Standing:
    if holds:
        return Standing.HOLDS
    return Standing.FAILS if fails else Standing.UNDECIDED


def still_improving(by_key: Mapping[str, Result]) -> list[str]:
    """The series, among these results, on which TOREESNN's best epoch was one of the last that it was allowed."""
    unfinished = []
    for series in SERIES:
        result = by_key.get(key_for(series, "TOREESNN"))
        if result and result.metrics["best_epoch"] >= _NEAR_THE_LIMIT * result.config["trainer"]["epochs"]:
            unfinished.append(series)
    return unfinished


def once_trained(rule: Callable[[Results], Finding], results: Results) -> Finding:
    """The `rule`'s finding. A sound reading leaves it undecided if TOREESNN was still improving when training ended."""
    standing, evidence = rule(results)
    if results.reading not in _SOUND_READINGS:
        return standing, evidence
    unfinished = still_improving(results.used)
    if not unfinished:
        return standing, evidence
    return Standing.UNDECIDED, (
        f"{evidence} The standing would be “{standing}”, but the network was still improving at its last "
        f"epoch on {', '.join(unfinished)}."
    )
