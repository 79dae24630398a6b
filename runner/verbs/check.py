"""`check`: rerun a fixed part of each paper from scratch, and fail if its results have moved."""

from __future__ import annotations

import tempfile
from argparse import Namespace
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING
from xml.etree import ElementTree

from tsrepro.data.errors import InputError, writing
from tsrepro.runner.config.composer import Composer, override, parsable
from tsrepro.runner.display.console import log, out
from tsrepro.runner.verbs.arguments import papers_of, settings_of, split_hydra

if TYPE_CHECKING:
    from tsrepro.runner.check.baseline import Assertion, Reading


def main(options: Namespace) -> int:
    composer = Composer(options.config_dir)
    words, hydra_overrides = split_hydra(options.words, "joblib")
    settings = settings_of(words, paper="", only="", seed="0", calibrate="", output_dir="outputs")
    papers = papers_of(settings["paper"], composer.options("paper"))
    if not settings["seed"].isdecimal():
        raise InputError(f"seed={settings['seed']} is not valid: expected a whole number.")
    if (seeds := settings["calibrate"]) and (not seeds.isdecimal() or int(seeds) < 3 or settings["only"]):
        raise InputError("calibrate takes a number of seeds, at least 3, and does not go with only=.")
    subset = _Subset(composer, [parsable(each) for each in hydra_overrides], settings["only"])

    from tsrepro.runner.check.baseline import Baseline, file_of

    if seeds:
        for paper in papers:
            runs = [subset.run(paper, seed) for seed in range(int(seeds))]
            if failed := [assertion for _, failures in runs for assertion in failures]:
                raise InputError(f"{failed[0].name} failed: {failed[0].detail}")
            Baseline.of([reading for reading, _ in runs]).save(paper)
            out.print(f"Wrote {file_of(paper)}", soft_wrap=True)
        return 0
    assertions = {}
    for paper in papers:
        reading, failures = subset.run(paper, int(settings["seed"]))
        assertions[paper] = [*failures, *Baseline.load(paper).compare(reading, not (subset.only or failures))]
        _show(paper, assertions[paper])
    file = Path(settings["output_dir"]).expanduser().absolute() / "check" / "junit.xml"
    _write_junit(file, assertions)
    log.print(f"JUnit XML: {file}")
    return int(not all(assertion.passed for each in assertions.values() for assertion in each))


@dataclass(frozen=True)
class _Subset:
    composer: Composer
    hydra_overrides: Sequence[str]
    only: str  # words that a job's place must have

    def run(self, paper: str, seed: int) -> tuple[Reading, list[Assertion]]:
        """The results, and the jobs that failed."""
        from tsrepro.runner.check.baseline import Assertion, Reading
        from tsrepro.runner.config import sweeps
        from tsrepro.runner.jobs.launch import launch
        from tsrepro.runner.jobs.plan import Planned
        from tsrepro.runner.report.runs import Runs
        from tsrepro.runner.storage import sweep_index
        from tsrepro.runner.storage.store import Store

        # Under the current folder, which a cluster's nodes share.
        with writing(Path.cwd()), tempfile.TemporaryDirectory(prefix=".tsrepro-check-", dir=".") as folder:
            store, given = Store(folder), [f"paper={paper}", "budget=paper", f"seed={seed}", "tracking=false"]
            config = self.composer.compose("reproduce", [*given, override("output_dir", str(store.root))])
            config.budget.name = "check"
            points = [
                point
                for point in sweeps.points(config)
                if "check" in config.paper.sweeps[point.sweep] and set(self.only.split()) <= set(point.key.split())
            ]
            if not points:
                raise InputError(f"No job in the check of {paper} has '{self.only}' in its name.")
            log.print(f"Checking {paper}: {len(points)} jobs.")
            plans = {point.key: Planned.at(point, config, paper, self.composer) for point in points}
            summary = launch(list(plans.values()), store, self.composer, self.hydra_overrides)
            sweep_index.record(store, paper, "paper", {key: plan.id for key, plan in plans.items() if plan.id})
            failures = [Assertion("job", names[0], False, cause) for cause, names in summary.failures.items()]
            wanted = {key: value for key, value in config.paper.check.items() if key in ("metrics", "cells")}
            return Reading.of(Runs(store, paper), not (self.only or failures), **wanted), failures


def _show(paper: str, assertions: Sequence[Assertion]) -> None:
    failed = [assertion for assertion in assertions if not assertion.passed]
    for assertion in failed:
        out.print(f"  {assertion.name}: {assertion.detail}", style="red", soft_wrap=True)
    counts = ", ".join(f"{count} {kind}(s)" for kind, count in Counter(each.kind for each in assertions).items())
    out.print(f"{paper}: {f'FAILED {len(failed)} of' if failed else 'passed'} {counts}", soft_wrap=True)


def _write_junit(file: Path, assertions: Mapping[str, Sequence[Assertion]]) -> None:
    root = ElementTree.Element("testsuites", name="tsrepro check")
    for paper, each in assertions.items():
        failures = str(sum(not assertion.passed for assertion in each))
        suite = ElementTree.SubElement(root, "testsuite", name=paper, tests=str(len(each)), failures=failures)
        for assertion in each:
            case = ElementTree.SubElement(suite, "testcase", classname=f"{paper}.{assertion.kind}", name=assertion.name)
            if not assertion.passed:
                ElementTree.SubElement(case, "failure", message=assertion.detail)
    ElementTree.indent(root)
    with writing(file.parent):
        ElementTree.ElementTree(root).write(file, encoding="utf-8", xml_declaration=True)
