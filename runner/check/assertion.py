"""One comparison that the check makes, with the values on both sides."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

NEAR = 2 / 3  # the share of its limit from which a number is near it: four of six standard deviations


class JobName(NamedTuple):
    """A job of the check, such as the point `fnn dataset=airline` under the reading `sound`."""

    reading: str
    key: str


@dataclass(frozen=True)
class Assertion:
    """One test case of the check. Its `kind` is `number`, `cell` (a published value), `claim` or (failed) `job`.

    `used` is how far a number has moved, as a share of its limit on a logarithmic scale. An assertion is `outdated` if
    the baseline was made for other jobs, so that a failure says nothing about the method.
    """

    kind: str
    name: str
    passed: bool
    value: str
    baseline: str = ""
    limit: str = ""
    used: float = 0.0
    jobs: frozenset[JobName] = frozenset()
    outdated: bool = False

    @property
    def is_near(self) -> bool:
        return self.passed and self.used >= NEAR

    @property
    def detail(self) -> str:
        """The value, the baseline and the limit on one line."""
        beside = [f"{label} {text}" for label, text in (("baseline", self.baseline), ("limit", self.limit)) if text]
        return f"{self.value} ({'; '.join(beside)})" if beside else self.value
