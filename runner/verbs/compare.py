"""`compare`: the papers' methods and the baselines on one series, ranked."""

from __future__ import annotations

import hashlib
import shlex
from argparse import Namespace
from collections.abc import Mapping, Sequence
from pathlib import Path

from tsrepro.data.errors import InputError, suggest
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import parsable
from tsrepro.runner.config.settings import plain
from tsrepro.runner.display.console import log, out, print_table
from tsrepro.runner.verbs.arguments import group_of, label_of, split_hydra
from tsrepro.runner.verbs.hydra_options import show_config

_ALWAYS = ("naive", "seasonal_naive")


def main(options: Namespace) -> int:
    composer = Composer.of(options)
    config = composer.compose("compare", [])
    named = [word.partition("=")[2] for word in options.words if word.startswith("methods=")]
    rest = [parsable(word) for word in options.words if group_of(word) != "methods"]
    words, hydra_overrides = split_hydra(rest, "joblib")
    own = [word for word in words if group_of(word) in ("model", "trainer")]
    methods = _chosen(plain(config.methods), named) | ({label_of(own): own} if own else {})
    shared = _merged(plain(config.shared), [word for word in words if word not in own])
    if options.cfg:
        show_config(composer.job_config([*shared, *own, *hydra_overrides]), options)
        return 0
    base = composer.settings([*shared, "model=seasonal_naive"])
    if base["repeats"] != 1:
        raise InputError("compare runs each method once. Try another seed, or more scenario.folds.")

    from tsrepro.runner.jobs.dry_run import first_task, show_plan
    from tsrepro.runner.jobs.job import Job
    from tsrepro.runner.jobs.launch import launch, show_what_was_read, track

    reference = Job(base)
    try:
        first_task(reference)
    except InputError:
        # A season that was only found from a file's dates may be longer than the rows to train on.
        if base["dataset"].get("season", "fixed") is not None or reference.series.season == 1:
            raise
        season = reference.series.season
        shared = _merged(shared, ["dataset.season=1"])
        reference = Job.of([*shared, "model=seasonal_naive"], composer)
        first_task(reference)
        log.print(f"Too few rows are left to train on for a season of {season}, so there is none (dataset.season=1).")
    series = reference.series
    store = reference.store
    if "lags" not in base.about("dataset") and 10 <= series.season <= min(60, len(series) // 8):
        shared.append(f"++dataset.about.lags={series.season + 1}")  # or no window would reach the last season
    jobs = {}
    left_out = {}
    for name, overrides in methods.items():
        job = Job.of([*shared, *overrides], composer)
        try:
            first_task(job)
            jobs[name] = job
        except InputError as error:
            left_out[name] = str(error)
    if base["dry_run"]:
        show_what_was_read([reference])
        show_plan(list(jobs.values()), store)
        return 0
    summary = launch(list(jobs.values()), store, composer, hydra_overrides, options.fail_fast)
    track(list(jobs.values()), store)
    summary.show()
    stored = {name: result for name, job in jobs.items() for result in store.readable([job.id], quietly=True)}
    results = {name: result for name, result in stored.items() if not result.diverged}
    if "seasonal_naive" not in results:
        return 1

    from tsrepro.runner.report.leaderboard import HEADER, Leaderboard

    board = Leaderboard(series, results, left_out | {name: "Its job failed." for name in jobs if name not in results})
    print_table(HEADER, [row.texts() for row in board.rows])
    for name, reason in board.left_out.items():
        log.print(f"Left out: {name}. {reason}", style="yellow")
    out.print(f"\n{board.verdict()}", soft_wrap=True)
    name = hashlib.sha256(" ".join(row.job for row in board.rows).encode()).hexdigest()[:12]
    title = Path(str(base["dataset"].get("path", base.choices["dataset"]))).name
    out.print(f"Report: {board.write(store.root / 'compare' / name, title)}", soft_wrap=True)
    carried = [word for word in options.words if group_of(word) == "output_dir"]
    for flag, folder in (("--config-dir", options.config_dir), ("--config-path", options.config_path)):
        carried += [flag, folder] if folder else []
    log.print(f"To go on: {shlex.join(['tsrepro', 'forecast', f'job={board.rows[0].job}', 'horizon=1', *carried])}")
    return int(bool(summary.failures))


def _chosen(methods: Mapping[str, list[str]], named: Sequence[str]) -> dict[str, list[str]]:
    wanted = [name.strip() for each in named for name in each.strip("[]").split(",") if name] if named else methods
    for name in wanted:
        if name not in methods:
            raise InputError(f"compare has no method '{name}'. {suggest(name, methods)}")
    return {name: methods[name] for name in (*_ALWAYS, *wanted)}


def _merged(defaults: Sequence[str], given: Sequence[str]) -> list[str]:
    if other := [word for word in given if word.startswith("scenario=") and word not in defaults]:
        raise InputError(f"compare uses scenario=rolling_cv, not {other[0]}.")
    return list({word.partition("=")[0]: word for word in (*defaults, *given)}.values())
