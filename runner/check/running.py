"""The steps of the verb `check`: compare papers with their baselines, publish the outcome, or make a baseline."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from tsrepro.data.errors import InputError, writing
from tsrepro.runner.check.baseline import FILE, Baseline
from tsrepro.runner.check.junit import junit_xml
from tsrepro.runner.check.subset import Subset
from tsrepro.runner.check.summary import PaperCheck, console_lines, markdown, next_steps
from tsrepro.runner.display.console import log, out


def check(
    papers: Sequence[str], subset: Subset, seed: int, flags: Sequence[str], settings: Sequence[str]
) -> list[PaperCheck]:
    """Check each paper, and print its outcome as soon as it is known. `PaperCheck` explains `flags` and `settings`."""
    baselines = {paper: Baseline.load(subset.composer.folder_of(paper)) for paper in papers}
    checks = []
    for paper, baseline in baselines.items():
        main = subset.main_numbers(paper)
        rerun = subset.run(paper, seed)
        assertions = [*rerun.failures, *baseline.compare(rerun.snapshot, rerun.whole)]
        if not assertions:
            raise InputError(
                f"The baseline has no limit for just the jobs with '{subset.only}'. Give only= fewer words."
            )
        checks.append(PaperCheck(paper, assertions, rerun.jobs, baseline.seeds, main, flags, settings))
        for line, colour in console_lines(checks[-1]):
            out.print(line, style=colour, soft_wrap=True)
    return checks


def publish(checks: Sequence[PaperCheck], folder: Path) -> None:
    """Write the summary and the JUnit file, add the summary to a GitHub job's page, and print the next step."""
    summary = markdown(checks)
    with writing(folder):
        (folder / "summary.md").write_text(summary, encoding="utf-8")
        (folder / "junit.xml").write_text(junit_xml(checks), encoding="utf-8")
    log.print(f"Summary: {folder / 'summary.md'}")
    log.print(f"JUnit XML: {folder / 'junit.xml'}")
    if page := os.environ.get("GITHUB_STEP_SUMMARY"):
        try:
            with Path(page).open("a", encoding="utf-8") as stream:
                stream.write(f"\n{summary}")
        except OSError as error:  # the exit code must still say how the check went
            log.print(f"The summary was not added to GITHUB_STEP_SUMMARY: {error}", style="yellow")
    for sentence, commands in next_steps(checks):
        out.print("\n  ".join([sentence, *commands]), soft_wrap=True)


def calibrate(paper: str, subset: Subset, seeds: int) -> bool:
    """Write the paper's baseline. Returns whether it has a limit for each number behind the main claim."""
    main = subset.main_numbers(paper)
    snapshots = []
    for seed in range(seeds):
        rerun = subset.run(paper, seed)
        if rerun.failures:
            raise InputError(f"{rerun.failures[0].name} failed: {rerun.failures[0].value}")
        snapshots.append(rerun.snapshot)
    baseline = Baseline.of(snapshots)
    folder = subset.composer.folder_of(paper)
    baseline.save(folder)
    out.print(f"Wrote {folder / FILE}", soft_wrap=True)
    for name in baseline.unguarded:
        advice = "Give it more repeats or more jobs."
        log.print(f"The {name} moves too much between seeds for any limit. {advice}", style="yellow")
    without_limit = [name for name in main if name not in baseline.guarded]
    for name in without_limit:
        log.print(f"paper.check.main asks for a limit on the {name}, and the baseline has none.", style="red")
    return not without_limit
