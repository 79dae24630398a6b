"""`compare` on many series: ranks the methods on the last rows of each, and forecasts each with the best."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator

from tsrepro.data.batch import HoldsMany
from tsrepro.data.errors import InputError
from tsrepro.data.series import Series
from tsrepro.runner.compare.batches import Batch, batches_of, in_waves
from tsrepro.runner.compare.lineup import Lineup
from tsrepro.runner.compare.many_series_forecasts import ManyForecasts
from tsrepro.runner.compare.many_series_ranking import HEADER, ManySeriesRanking, Scores
from tsrepro.runner.compare.ranking import Comparison
from tsrepro.runner.config.plugins import build
from tsrepro.runner.config.settings import Settings
from tsrepro.runner.jobs.dry_run import show_plan
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.storage.store import Store


def series_of(base: Settings) -> Iterator[tuple[str, Series | InputError]] | None:
    """Each series of the dataset by name, or None if the dataset gives just one."""
    dataset = build("dataset", base.arguments("dataset"))
    return dataset.each() if isinstance(dataset, HoldsMany) else None


def compare(lineup: Lineup, many: Iterable[tuple[str, Series | InputError]]) -> Comparison:
    """Rank the lineup's methods over many series, and write the ranking's page and a forecast of each series.

    `many` gives each series' name with the series, or with the error that kept it from being read.
    """
    store = Store(lineup.base["output_dir"])
    unread: dict[str, str] = {}
    batches: list[Batch] = []
    scores: dict[str, Scores] = defaultdict(Scores)
    digest = hashlib.sha256()
    failed = False
    for wave in in_waves(batches_of(many, lineup, unread)):
        planned = [(batch, method) for batch in wave for method in batch.commands]
        jobs = [Job.of(batch.commands[method], lineup.composer) for batch, method in planned]
        if lineup.base["dry_run"]:
            show_plan(jobs, store)
            continue
        failed |= lineup.run(jobs)
        if failed and lineup.fail_fast:
            return Comparison(failed=True)
        for (batch, method), job in zip(planned, jobs, strict=True):
            scores[method].add(next(store.readable([job.id]), None), len(batch.names))
            digest.update(job.id.encode())
        # A job's id covers only the values, and the same values may stand under other names or at other times.
        for batch in wave:
            digest.update(repr(batch.names).encode() + batch.times.tobytes())
        batches += wave
    if lineup.base["dry_run"]:
        return Comparison(failed=False)

    ranking = ManySeriesRanking([name for batch in batches for name in batch.names], scores, unread, lineup.default)
    folder = store.root / "compare" / digest.hexdigest()[:12]
    forecasts = ManyForecasts(lineup, ranking.recommended, unread)
    file = forecasts.write(batches, folder)
    return Comparison(
        failed=failed or forecasts.has_failed_jobs,
        table=[HEADER, *(row.texts() for row in ranking.rows)],
        findings=[
            f"{ranking.count} series, each forecast once, {lineup.horizon} step(s) ahead.",
            *ranking.notes(),
            ranking.advice,
            *forecasts.notes(),
            f"Forecasts: {file}",
        ],
        page=ranking.write(folder, lineup.title, lineup.horizon, forecasts.notes()),
    )
