"""`check`: rerun a fixed part of each paper from scratch, and fail if its results have moved."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import parsable
from tsrepro.runner.verbs.arguments import invocation_of, papers_of, settings_of, split_hydra

_DEFAULTS = {"paper": "", "only": "", "seed": "0", "device": "cpu", "calibrate": "", "output_dir": "outputs"}


def main(options: Namespace) -> int:
    """Rerun a part of each paper, and return 1 if its results have moved. `calibrate=N` writes its baseline instead."""
    composer = Composer.of(options)
    words, hydra_overrides = split_hydra(options.words, "joblib")
    words = [word for word in words if word in options.words]  # a launcher's GPUs do not change the check's device
    settings = settings_of(words, **_DEFAULTS)
    papers = papers_of(settings["paper"], composer.options("paper"))
    if not settings["seed"].isdecimal():
        raise InputError(f"seed={settings['seed']} is not valid: expected a whole number.")
    seeds = settings["calibrate"]
    if seeds and (not seeds.isdecimal() or int(seeds) < 3 or settings["only"]):
        raise InputError("calibrate takes a number of seeds, at least 3, and does not go with only=.")

    from tsrepro.runner.check import running
    from tsrepro.runner.check.subset import Subset

    subset = Subset(composer, [parsable(each) for each in hydra_overrides], settings["only"], settings["device"])
    if seeds:
        calibrated = [running.calibrate(paper, subset, int(seeds)) for paper in papers]
        return int(not all(calibrated))
    changed = [f"{key}={settings[key]}" for key in ("seed", "device") if settings[key] != _DEFAULTS[key]]
    checks = running.check(papers, subset, int(settings["seed"]), invocation_of(options).flags, changed)
    running.publish(checks, Path(settings["output_dir"]).expanduser().absolute() / "check")
    return int(any(check.findings for check in checks))
