"""`compare`: the papers' methods and the baselines on one series, ranked."""

from __future__ import annotations

import hashlib
import shlex
from argparse import Namespace
from collections.abc import Mapping, Sequence
from pathlib import Path

from tsrepro.data.errors import InputError, suggest
from tsrepro.runner.config.composer import Composer, parsable, plain
from tsrepro.runner.display.console import log, out, print_table
from tsrepro.runner.verbs.arguments import group_of, label_of, split_hydra

_ALWAYS = ("naive", "seasonal_naive")


def main(options: Namespace) -> int:
    composer = Composer(options.config_dir)
    config = composer.compose("compare", [])
    named = [word.partition("=")[2] for word in options.words if word.startswith("methods=")]
    rest = [parsable(word) for word in options.words if group_of(word) != "methods"]
    words, hydra_overrides = split_hydra(rest, "joblib")
    own = [word for word in words if group_of(word) in ("model", "trainer")]
    methods = _chosen(plain(config.methods), named) | ({label_of(own): own} if own else {})
    shared = _merged(plain(config.shared), [word for word in words if word not in own])
    base = composer.spec([*shared, "model=seasonal_naive"])
    if base.settings["repeats"] != 1:
        raise InputError("compare runs each method once. Try another seed, or more scenario.folds.")

    from tsrepro.runner.jobs.job import Job
    from tsrepro.runner.jobs.launch import launch, track
    from tsrepro.runner.jobs.plan import Planned, first_task, show_plan
    from tsrepro.runner.storage.store import Store

    first_task(reference := Job.of(base))
    series, store = reference.series, Store(base.settings["output_dir"])
    if "lags" not in base.about("dataset") and 10 <= series.season <= min(60, len(series) // 8):
        shared.append(f"++dataset.about.lags={series.season + 1}")  # or no window would reach the last season
    plans, left_out = {}, {}
    for name, overrides in methods.items():
        plan = Planned.of([*shared, *overrides], composer.spec([*shared, *overrides]), composer)
        try:
            first_task(Job.of(plan.spec))
            plans[name] = plan
        except InputError as error:
            left_out[name] = str(error)
    if base.settings["dry_run"]:
        show_plan(list(plans.values()), store)
        return 0
    summary = launch(list(plans.values()), store, composer, hydra_overrides)
    track(list(plans.values()), store)
    summary.show()
    results = {name: store.load(plan.id) for name, plan in plans.items() if plan.id and store.is_done(plan.id)}
    if reference.id not in store:
        return 1

    from tsrepro.runner.report.leaderboard import HEADER, Leaderboard

    board = Leaderboard(series, results, left_out | {name: "Its job failed." for name in plans if name not in results})
    print_table(HEADER, [row.texts() for row in board.rows])
    for name, reason in board.left_out.items():
        log.print(f"Left out: {name}. {reason}", style="yellow")
    out.print(f"\n{board.verdict()}", soft_wrap=True)
    name = hashlib.sha256(" ".join(row.job for row in board.rows).encode()).hexdigest()[:12]
    title = Path(str(base.settings["dataset"].get("path", base.choices["dataset"]))).name
    out.print(f"Report: {board.write(store.root / 'compare' / name, title)}", soft_wrap=True)
    carried = [word for word in options.words if group_of(word) == "output_dir"]
    carried += ["--config-dir", options.config_dir] if options.config_dir else []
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
