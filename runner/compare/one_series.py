"""`compare` on one series: a rolling backtest of each method."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping

from tsrepro.data.errors import InputError
from tsrepro.runner.compare.lineup import Lineup, merged
from tsrepro.runner.compare.one_series_ranking import HEADER, OneSeriesRanking
from tsrepro.runner.compare.ranking import JOB_FAILED, REFERENCE, Comparison
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.display.console import log
from tsrepro.runner.jobs.dry_run import first_task, show_plan
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.jobs.launch import show_what_was_read


def compare(lineup: Lineup) -> Comparison:
    """Backtest each of the lineup's methods on the series, rank them, and write the ranking's page."""
    base = lineup.base
    shared, reference = _with_a_season_that_fits(lineup)
    series = reference.series
    store = reference.store
    shared = merged(shared, [lineup.lags_override(series.season, _training_rows(reference))])
    jobs, left_out = _jobs_that_fit(lineup.commands(shared, series), lineup.composer)
    if base["dry_run"]:
        show_what_was_read([reference])
        show_plan(list(jobs.values()), store)
        return Comparison(failed=False)

    failed = lineup.run(list(reversed(jobs.values())))  # the slowest first
    stored = {name: result for name, job in jobs.items() for result in store.readable([job.id], quietly=True)}
    results = {name: result for name, result in stored.items() if not result.diverged}
    if REFERENCE not in results:
        return Comparison(failed=True)
    left_out |= {name: JOB_FAILED for name in jobs if name not in results}

    ranking = OneSeriesRanking(series, results, left_out, lineup.default)
    name = hashlib.sha256(" ".join(row.job for row in ranking.rows).encode()).hexdigest()[:12]
    words = [f"job={results[ranking.recommended].id}", f"horizon={lineup.horizon}"]
    if not base["scenario"]["score_scaled"]:
        words.append("level=80,95")
    if lineup.allow_negative:
        words.append("allow_negative=true")
    return Comparison(
        failed=failed,
        table=[HEADER, *(row.texts() for row in ranking.rows)],
        findings=[ranking.verdict(), ranking.advice, *ranking.caveats],
        page=ranking.write(store.root / "compare" / name, lineup.title),
        warnings=[f"Left out: {name}. {reason}" for name, reason in left_out.items()],
        forecast_words=words,
    )


def _with_a_season_that_fits(lineup: Lineup) -> tuple[list[str], Job]:
    """The overrides that all methods share, and the seasonal naive job.

    Both get `dataset.season=1` if the series has too few rows for its season.
    """
    shared = lineup.shared("shared", lineup.given)
    series = Job(lineup.base).series
    reference = Job.of(lineup.commands(shared, series)[REFERENCE], lineup.composer)
    try:
        first_task(reference)
    except InputError:
        if "season" not in lineup.base["dataset"] or series.season == 1:
            raise
        shared = merged(shared, ["dataset.season=1"])
        reference = Job.of(lineup.commands(shared, series)[REFERENCE], lineup.composer)
        first_task(reference)
        log.print(
            f"Too few rows are left to train on for a season of {series.season}, so none is used (dataset.season=1)."
        )
    return shared, reference


def _training_rows(job: Job) -> int:
    """The number of rows that the job's first fold trains on."""
    rehearsal = first_task(job)
    return len(job.series) if rehearsal is None else len(rehearsal[1].train.values)


def _jobs_that_fit(commands: Mapping[str, list[str]], composer: Composer) -> tuple[dict[str, Job], dict[str, str]]:
    """The jobs of the methods that can take the series, and for each other method the reason why not."""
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
