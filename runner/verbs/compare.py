"""`compare`: the papers' methods and the baselines, ranked on one series or on many."""

from __future__ import annotations

from argparse import Namespace

from tsrepro.data.errors import InputError
from tsrepro.runner.config.plugins import build, refuse_in_sample
from tsrepro.runner.jobs.early_start import start_workers
from tsrepro.runner.verbs.hydra_options import show_config
from tsrepro.runner.verbs.lineup import Lineup


def main(options: Namespace) -> int:
    lineup = Lineup(options)
    shared = lineup.shared("shared", lineup.given)
    if options.cfg:
        show_config(lineup.composer.job_config([*shared, *lineup.own, *lineup.hydra_overrides]), options)
        return 0
    base = lineup.composer.settings([*shared, "model=seasonal_naive"])
    refuse_in_sample(base, "compare")
    if base["repeats"] != 1:
        raise InputError("compare runs each method once. Try another seed, or more scenario.folds.")

    if not base["dry_run"]:
        start_workers(lineup.composer.job_config(lineup.hydra_overrides).hydra.launcher)

    from tsrepro.data.batch import HoldsMany
    from tsrepro.runner.verbs import compare_many, compare_one

    dataset = build("dataset", base.arguments("dataset"))
    many = dataset.each() if isinstance(dataset, HoldsMany) else None
    if many is None:
        return compare_one.compare(lineup, base, shared)
    return compare_many.compare(lineup, base, many)
