"""Groups failed assertions by their likely cause, since one broken method moves many numbers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from tsrepro.data.errors import counted
from tsrepro.runner.check.assertion import Assertion, JobName


@dataclass(frozen=True)
class Finding:
    """One likely cause of failed assertions, which are listed worst first. `jobs` are where to look for the cause."""

    headline: str
    assertions: Sequence[Assertion]
    jobs: frozenset[JobName] = frozenset()

    @property
    def words(self) -> list[str]:
        """The words that the names of all its jobs share."""
        return _shared_words(self.jobs)

    @property
    def readings(self) -> list[str]:
        return sorted({job.reading for job in self.jobs})


def findings_of(assertions: Sequence[Assertion]) -> list[Finding]:
    """Group the failed assertions by their likely cause.

    Failed jobs come first, then an outdated baseline, moved numbers, and other published values and claims.
    """
    failed = [each for each in assertions if not each.passed]
    findings = [
        Finding(f"{counted(len(each.jobs), 'job')} failed", [each], each.jobs) for each in failed if each.kind == "job"
    ]
    if outdated := [each for each in failed if each.outdated]:
        findings.append(Finding("The baseline was made for other jobs, tables or claims than today's", outdated))
    moved = [each for each in failed if each.kind != "job" and not each.outdated]

    numbers = _by_shared_words(_overlapping(each for each in moved if each.kind == "number"))
    other_cells: list[Assertion] = []
    for cell in (each for each in moved if each.kind == "cell"):
        sharing_its_job = (group for group in numbers if cell.jobs & _jobs_of(group))
        next(sharing_its_job, other_cells).append(cell)
    findings += [_of_moved(group) for group in numbers]
    if other_cells:
        findings.append(Finding("Results no longer agree with the published values", other_cells))
    if claims := [each for each in moved if each.kind == "claim"]:
        findings.append(Finding(f"{counted(len(claims), 'claim')} stopped holding", claims))
    return findings


def near_misses_of(assertions: Sequence[Assertion]) -> list[Finding]:
    """The numbers that came near their limit, unless a failure of the same jobs is reported anyway."""
    failing = _jobs_of(each for each in assertions if not each.passed)
    near = [each for each in assertions if each.is_near and not each.jobs & failing]
    return [_of_moved(group, "came near a limit") for group in _by_shared_words(_overlapping(near))]


def _of_moved(group: Sequence[Assertion], what: str = "moved") -> Finding:
    jobs = _suspects(group)
    headline = f"The results of '{' '.join(_shared_words(jobs))}' {what}"
    return Finding(headline, sorted(group, key=lambda each: -each.used), jobs)


def _overlapping(numbers: Iterable[Assertion]) -> list[list[Assertion]]:
    """Groups of numbers that are linked by the jobs which they share, such as a job's own and each mean over it."""
    groups: list[list[Assertion]] = []
    for number in numbers:
        linked = [group for group in groups if number.jobs & _jobs_of(group)]
        groups = [group for group in groups if group not in linked]
        groups.append([*(each for group in linked for each in group), number])
    return groups


def _by_shared_words(groups: Iterable[list[Assertion]]) -> list[list[Assertion]]:
    """Joins groups that point at the same settings, as one method does under two readings or in two sweeps."""
    joined: dict[frozenset[str], list[Assertion]] = {}
    for group in sorted(groups, key=lambda group: len(_settings_of(group))):
        settings = _settings_of(group)
        broader = next((other for other in joined if other <= settings), settings)
        joined.setdefault(broader, []).extend(group)
    return list(joined.values())


def _settings_of(group: Sequence[Assertion]) -> frozenset[str]:
    """The `key=value` labels that a group's suspected jobs share, or else the name of their sweep."""
    sweep, *labels = _shared_words(_suspects(group))
    return frozenset(labels or [sweep])


def _suspects(group: Sequence[Assertion]) -> frozenset[JobName]:
    """The jobs that probably made a group of numbers move.

    A mean over several jobs is ignored if a number over only some of them has moved too, as that would explain it.
    """
    return _jobs_of(each for each in group if not any(other.jobs < each.jobs for other in group))


def _jobs_of(assertions: Iterable[Assertion]) -> frozenset[JobName]:
    return frozenset(job for each in assertions for job in each.jobs)


def _shared_words(jobs: Iterable[JobName]) -> list[str]:
    first, *others = sorted(job.key.split() for job in jobs) or [[]]
    return [word for word in first if all(word in other for other in others)]
