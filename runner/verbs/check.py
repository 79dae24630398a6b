"""`check`: rerun a fixed part of each paper from scratch, and fail if its results have moved."""

from __future__ import annotations

from argparse import Namespace
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING
from xml.etree import ElementTree

from tsrepro.data.errors import InputError, writing
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import parsable
from tsrepro.runner.display.console import log, out
from tsrepro.runner.verbs.arguments import papers_of, settings_of, split_hydra

if TYPE_CHECKING:
    from tsrepro.runner.check.baseline import Assertion
    from tsrepro.runner.check.subset import Subset


def main(options: Namespace) -> int:
    composer = Composer.of(options)
    words, hydra_overrides = split_hydra(options.words, "joblib")
    words = [word for word in words if word in options.words]  # the check chooses no device
    settings = settings_of(words, paper="", only="", seed="0", calibrate="", output_dir="outputs")
    papers = papers_of(settings["paper"], composer.options("paper"))
    if not settings["seed"].isdecimal():
        raise InputError(f"seed={settings['seed']} is not valid: expected a whole number.")
    seeds = settings["calibrate"]
    if seeds and (not seeds.isdecimal() or int(seeds) < 3 or settings["only"]):
        raise InputError("calibrate takes a number of seeds, at least 3, and does not go with only=.")

    from tsrepro.runner.check.baseline import Baseline
    from tsrepro.runner.check.subset import Subset

    subset = Subset(composer, [parsable(each) for each in hydra_overrides], settings["only"])
    if seeds:
        for paper in papers:
            _calibrate(paper, subset, int(seeds))
        return 0
    assertions = {}
    for paper in papers:
        baseline = Baseline.load(composer.folder_of(paper))
        snapshot, failures = subset.run(paper, int(settings["seed"]))
        assertions[paper] = [*failures, *baseline.compare(snapshot, not (subset.only or failures))]
        if not assertions[paper]:
            raise InputError(f"The jobs with '{subset.only}' are too few for a limit. Give only= fewer words.")
        _show(paper, assertions[paper])
    file = Path(settings["output_dir"]).expanduser().absolute() / "check" / "junit.xml"
    _write_junit(file, assertions)
    log.print(f"JUnit XML: {file}")
    return int(not all(assertion.passed for each in assertions.values() for assertion in each))


def _calibrate(paper: str, subset: Subset, seeds: int) -> None:
    from tsrepro.runner.check.baseline import FILE, Baseline

    snapshots = []
    for seed in range(seeds):
        snapshot, failures = subset.run(paper, seed)
        if failures:
            raise InputError(f"{failures[0].name} failed: {failures[0].detail}")
        snapshots.append(snapshot)
    baseline = Baseline.of(snapshots)
    folder = subset.composer.folder_of(paper)
    baseline.save(folder)
    out.print(f"Wrote {folder / FILE}", soft_wrap=True)
    for name in baseline.unguarded:
        log.print(f"The {name} moves too much between seeds for any limit. Give it more repeats.", style="yellow")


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
