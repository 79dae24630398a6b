"""The one rule by which every number is judged, and the standing of a claim in one set of results."""

from __future__ import annotations

import math
from enum import StrEnum

MATCH_BAND = (0.75, 1.25)  # ours over the published value
NEAR_BAND = (0.5, 2.0)


class Verdict(StrEnum):
    """How one of our numbers compares with the published one."""

    MATCH = "match"
    UNCERTAIN = "uncertain"
    NEAR = "near"
    LOWER = "lower"
    HIGHER = "higher"
    NOT_COMPARABLE = "not comparable"
    MISSING = "missing"


class Standing(StrEnum):
    """Whether a claim holds in one set of results: the paper's own tables, or the runs of one reading."""

    HOLDS = "holds"
    FAILS = "fails"
    UNDECIDED = "undecided"


SIGNS = {Standing.HOLDS: "✓", Standing.FAILS: "✗", Standing.UNDECIDED: "?"}


def judge(
    published: float, reproduced: float, published_ci: float = math.nan, ci: float = math.nan, is_ratio: bool = False
) -> Verdict:
    """Compare our value with the published one: a match within 25%, near within a factor of 2, else lower or higher.

    A value that `is_ratio` matches only if it lies on the same side of 1 as the published one. Intervals never make a
    match: if they overlap and the values do not match, the verdict is uncertain.
    """
    if not (math.isfinite(published) and math.isfinite(reproduced)):
        return Verdict.NOT_COMPARABLE
    ratio = reproduced / published if published else math.inf
    crosses_one = is_ratio and (published - 1) * (reproduced - 1) < 0
    if reproduced == published or (MATCH_BAND[0] <= ratio <= MATCH_BAND[1] and not crosses_one):
        return Verdict.MATCH
    if abs(reproduced - published) <= sum(width for width in (published_ci, ci) if math.isfinite(width)):
        return Verdict.UNCERTAIN
    if NEAR_BAND[0] <= ratio <= NEAR_BAND[1]:
        return Verdict.NEAR
    return Verdict.LOWER if reproduced < published else Verdict.HIGHER


def holds_if(condition: object) -> Standing:
    return Standing.HOLDS if condition else Standing.FAILS


def always(count: int, total: int) -> Standing:
    """The standing of a claim about every case, which is true in `count` of them."""
    return holds_if(count == total)


def mostly(count: int, total: int) -> Standing:
    """The standing of a claim about cases in general, which is true in `count` of them.

    It holds with at least three quarters of the cases, fails with at most half, and is undecided in between.
    """
    if count >= 0.75 * total:
        return Standing.HOLDS
    return Standing.FAILS if count <= 0.5 * total else Standing.UNDECIDED
