"""`compare` on one series: a rolling backtest of each method."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping

from tsrepro.data.errors import InputError
from tsrepro.runner.compare.one_series import HEADER, REFERENCE, Leaderboard
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.settings import Settings
from tsrepro.runner.display.console import log, out, print_table
from tsrepro.runner.jobs.dry_run import first_task, show_plan
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.jobs.launch import launch, show_what_was_read, track
from tsrepro.runner.verbs.lineup import Lineup, merged, title_of, window_for


def compare(lineup: Lineup, base: Settings, shared: list[str]) -> int:
    shared, reference = _with_a_season_that_fits(lineup, base, shared)
    series = reference.series
    store = reference.store
    shared = merged(shared, [window_for(base, series.season, _training_rows(reference))])
    jobs, left_out = _those_that_fit(lineup.commands(shared, series), lineup.composer)
    if base["dry_run"]:
        show_what_was_read([reference])
        show_plan(list(jobs.values()), store)
        return 0

    slowest_first = list(reversed(jobs.values()))
    summary = launch(slowest_first, store, lineup.composer, lineup.hydra_overrides, lineup.options.fail_fast)
    track(list(jobs.values()), store)
    summary.show()
    stored = {name: result for name, job in jobs.items() for result in store.readable([job.id], quietly=True)}
    results = {name: result for name, result in stored.items() if not result.diverged}
    if REFERENCE not in results:
        return 1
    left_out |= {name: "Its job failed." for name in jobs if name not in results}

    board = Leaderboard(series, results, left_out, lineup.default)
    print_table(HEADER, [row.texts() for row in board.rows])
    for name, reason in left_out.items():
        log.print(f"Left out: {name}. {reason}", style="yellow")
    out.print(f"\n{board.verdict()}\n{board.advice}", soft_wrap=True)
    name = hashlib.sha256(" ".join(row.job for row in board.rows).encode()).hexdigest()[:12]
    out.print(f"Report: {board.write(store.root / 'compare' / name, title_of(base))}", soft_wrap=True)
    words = [f"job={results[board.recommended].id}", f"horizon={base['scenario']['horizon']}"]
    if not base["scenario"]["score_scaled"]:
        words.append("level=80,95")
    log.print(f"To go on: {lineup.next_command('forecast', *words)}")
    return int(bool(summary.failures))


def _with_a_season_that_fits(lineup: Lineup, base: Settings, shared: list[str]) -> tuple[list[str], Job]:
    """The shared words and the reference's job: without a season, if even that job has too few rows for it."""
    series = Job(base).series
    reference = Job.of(lineup.commands(shared, series)[REFERENCE], lineup.composer)
    try:
        first_task(reference)
    except InputError:
        if "season" not in base["dataset"] or series.season == 1:
            raise
        shared = merged(shared, ["dataset.season=1"])
        reference = Job.of(lineup.commands(shared, series)[REFERENCE], lineup.composer)
        first_task(reference)
        log.print(
            f"Too few rows are left to train on for a season of {series.season}, so there is none (dataset.season=1)."
        )
    return shared, reference


def _training_rows(job: Job) -> int:
    """Those of the first fold."""
    rehearsal = first_task(job)
    return len(job.series) if rehearsal is None else len(rehearsal[1].train.values)


def _those_that_fit(commands: Mapping[str, list[str]], composer: Composer) -> tuple[dict[str, Job], dict[str, str]]:
    """The methods' jobs, and why the others cannot take the series."""
    jobs = {}
    left_out = {}
    for name, words in commands.items():
        job = Job.of(words, composer)
        try:
            first_task(job)
            jobs[name] = job
        except InputError as error:
            left_out[name] = str(error)
    return jobs, left_out
