"""The one rule by which every number is judged, and the verdicts on claims."""

from __future__ import annotations

import math
from enum import StrEnum


class Verdict(StrEnum):
    MATCH = "match"
    NEAR = "near"
    LOWER = "lower"
    HIGHER = "higher"
    NOT_COMPARABLE = "not comparable"
    MISSING = "missing"


class Standing(StrEnum):
    HOLDS = "holds"
    FAILS = "fails"
    UNDECIDED = "undecided"


SIGNS = {Standing.HOLDS: "✓", Standing.FAILS: "✗", Standing.UNDECIDED: "?"}


def judge(published: float, reproduced: float, published_ci: float = math.nan, ci: float = math.nan) -> Verdict:
    """Near within a factor of 3, and then a match if the intervals overlap or the values are within 25%."""
    if not (math.isfinite(published) and math.isfinite(reproduced)):
        return Verdict.NOT_COMPARABLE
    if reproduced == published:
        return Verdict.MATCH
    if published == 0 or not 1 / 3 <= reproduced / published <= 3:
        return Verdict.LOWER if reproduced < published else Verdict.HIGHER
    reach = sum(width for width in (published_ci, ci) if math.isfinite(width))
    return Verdict.MATCH if abs(reproduced - published) <= max(reach, 0.25 * abs(published)) else Verdict.NEAR


def holds_if(condition: object) -> Standing:
    return Standing.HOLDS if condition else Standing.FAILS


def always(count: int, total: int) -> Standing:
    """For a claim about every case."""
    return holds_if(count == total)


def mostly(count: int, total: int) -> Standing:
    """For a claim about cases in general: it holds from three quarters of them, and fails up to half."""
    if count >= 0.75 * total:
        return Standing.HOLDS
    return Standing.FAILS if count <= 0.5 * total else Standing.UNDECIDED
