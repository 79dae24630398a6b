"""The check's outcome in words: as Markdown for a reviewer, and as lines for the console."""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from tsrepro.data.errors import counted
from tsrepro.runner.check.assertion import Assertion
from tsrepro.runner.check.findings import Finding, findings_of, near_misses_of
from tsrepro.runner.check.snapshot import group_of
from tsrepro.runner.display.escaping import escape_markdown

_NOUNS = {"number": "number", "cell": "published value", "claim": "claim"}
_SHOWN = 5  # of a finding's assertions; the others are folded away


@dataclass(frozen=True)
class PaperCheck:
    """What the check of one paper found.

    `main` names the numbers behind its main claim, such as `mse of own (sound)`. `flags` are those with which a
    command finds the paper, and `settings` any seed and device that this check was given.
    """

    paper: str
    assertions: Sequence[Assertion]
    jobs: int
    seeds: int
    main: Sequence[str] = ()
    flags: Sequence[str] = ()
    settings: Sequence[str] = ()

    @cached_property
    def findings(self) -> list[Finding]:
        return findings_of(self.assertions)

    @cached_property
    def near_misses(self) -> list[Finding]:
        return near_misses_of(self.assertions)

    @property
    def compared(self) -> str:
        counts = Counter(each.kind for each in self.assertions)
        parts = [counted(counts[kind], noun) for kind, noun in _NOUNS.items() if counts[kind]]
        listed = " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
        return f"{listed or 'nothing'} from {counted(self.jobs, 'job')}"

    @property
    def main_numbers(self) -> list[Assertion]:
        """For each name in `main`, the number that covers the most jobs."""
        numbers = [each for each in self.assertions if each.kind == "number"]
        by_name = ([each for each in numbers if group_of(each.name) == name] for name in self.main)
        return [max(found, key=lambda each: len(each.jobs)) for found in by_name if found]

    def command(self, verb: str, *words: str) -> str:
        return shlex.join(["tsrepro", verb, *self.flags, f"paper={self.paper}", *words])

    def repeating(self, finding: Finding) -> str:
        """The command that repeats the part of the check in which a finding shows."""
        readings = [f"reading={name}" for name in finding.readings if len(finding.readings) == 1]
        only = " ".join([*finding.words, *readings])
        return self.command("check", *self.settings, *([f"only={only}"] if only else []))

    def reproducing(self, finding: Finding) -> str:
        """The command that stores the jobs of a finding and shows them in the paper's tables."""
        only = [f"only={' '.join(finding.words)}"] if finding.words else []
        return self.command("reproduce", f"reading={','.join(finding.readings)}", *self.settings, *only)


def console_lines(check: PaperCheck) -> Iterator[tuple[str, str | None]]:
    """The lines that the console shows for one paper's check, each with its colour."""
    for findings, colour in ((check.findings, "red"), (check.near_misses, "yellow")):
        for finding in findings:
            yield f"{finding.headline}:", colour
            yield from ((f"  {each.name}: {each.detail}", colour) for each in finding.assertions[:_SHOWN])
            if hidden := finding.assertions[_SHOWN:]:
                yield f"  and {len(hidden)} more, which the summary lists", colour
            yield f"  Repeat it: {check.repeating(finding)}", None
    yield f"{check.paper}: {'FAILED' if check.findings else 'passed'}. Compared {check.compared}.", None


def next_steps(checks: Sequence[PaperCheck]) -> list[tuple[str, list[str]]]:
    """What the user should do after these checks: sentences, each with the commands that go with it."""
    failed = [(check, each) for check in checks for each in check.assertions if not each.passed]
    if not failed:
        return [("Nothing has moved beyond its limit, so there is nothing to do.", [])]
    steps: list[tuple[str, list[str]]] = []
    if any(each.kind == "job" for _, each in failed):
        steps.append(("Put right what stopped the failed jobs, and run the check again.", []))
    if any(each.kind != "job" and not each.outdated for _, each in failed):
        steps.append(("If no result was meant to change, find the cause with the commands above.", []))
    calibrations = [check.command("check", "calibrate=6") for check, each in failed if each.kind != "job"]
    if calibrations:
        advice = "If the change is deliberate, make a new baseline and commit its baseline.json:"
        steps.append((advice, list(dict.fromkeys(calibrations))))
    return steps


def markdown(checks: Sequence[PaperCheck]) -> str:
    failed = [escape_markdown(check.paper) for check in checks if check.findings]
    blocks = [f"## Reproduction check: {'failed for ' + ', '.join(failed) if failed else 'passed'}"]
    blocks.append(_table(["Paper", "Result", "Compared", "Furthest move"], map(_overview_row, checks)))
    for check in checks:
        blocks += _section(check)
    blocks.append("### Next step")
    for sentence, commands in next_steps(checks):
        blocks += [sentence, _shell(commands)] if commands else [sentence]
    return "\n\n".join(blocks) + "\n"


def _overview_row(check: PaperCheck) -> list[str]:
    result = f"✗ {counted(len(check.findings), 'finding')}" if check.findings else "✓ passed"
    moves = [each.used for each in check.assertions if each.kind == "number"]
    return [check.paper, result, check.compared, f"{max(moves):.0%} of its limit" if moves else ""]


def _section(check: PaperCheck) -> Iterator[str]:
    yield f"### {escape_markdown(check.paper)}"
    yield f"Compared {check.compared} with a baseline made from {check.seeds} seeds."
    for finding in [*check.findings, *check.near_misses]:
        yield f"**{'✗' if finding in check.findings else '⚠'} {escape_markdown(finding.headline)}**"
        yield from _evidence(finding)
        commands = [f"{check.repeating(finding)}  # repeats this part of the check"]
        if finding.jobs:
            commands.append(f"{check.reproducing(finding)}  # shows these jobs in the paper's tables")
        yield _shell(commands)
    if check.main_numbers:
        yield "The numbers behind the paper's main claim:"
        yield _values(check.main_numbers)


def _evidence(finding: Finding) -> Iterator[str]:
    first = finding.assertions[0]
    if first.kind == "job":
        yield escape_markdown(f"{first.name}: {first.value}")
        return
    yield _values(finding.assertions[:_SHOWN])
    if hidden := finding.assertions[_SHOWN:]:
        yield f"<details><summary>{len(hidden)} more</summary>\n\n{_values(hidden)}\n\n</details>"


def _values(assertions: Iterable[Assertion]) -> str:
    rows = [
        [each.name, each.baseline, each.value, each.limit, f"{each.used:.0%}" if each.kind == "number" else ""]
        for each in assertions
    ]
    return _table(["What", "Baseline", "Now", "Limit", "Share of the limit"], rows)


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, [":--"] * len(header), *([escape_markdown(text) for text in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _shell(commands: Iterable[str]) -> str:
    return "\n".join(["```sh", *commands, "```"])
