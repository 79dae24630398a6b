"""`compare` on many series. A job takes one method through a batch of them, so that storing costs little."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from tsrepro.data.batch import HoldsMany, save_batch, stacked
from tsrepro.data.errors import InputError
from tsrepro.data.series import Series
from tsrepro.runner.compare.lineup import Lineup, merged
from tsrepro.runner.compare.many_series_ranking import HEADER, ManySeriesRanking, Scores
from tsrepro.runner.compare.ranking import Comparison
from tsrepro.runner.config.overrides import override
from tsrepro.runner.config.plugins import build
from tsrepro.runner.config.settings import Settings
from tsrepro.runner.display.console import log
from tsrepro.runner.jobs.dry_run import show_plan
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.jobs.launch import launch, track
from tsrepro.runner.storage.store import Store

_MOST_SERIES = 100  # in a batch
_MOST_ROWS = 50_000  # a batch ends with the series that takes it to so many
_BATCHES_AT_ONCE = 16  # whose jobs are held in memory and launched together


@dataclass(frozen=True)
class _Batch:
    names: list[str]
    jobs: dict[str, Job]  # by method


def series_of(base: Settings) -> Iterator[tuple[str, Series | InputError]] | None:
    """Each series of the dataset by name, or None if the dataset gives just one."""
    dataset = build("dataset", base.arguments("dataset"))
    return dataset.each() if isinstance(dataset, HoldsMany) else None


def compare(lineup: Lineup, many: Iterable[tuple[str, Series | InputError]]) -> Comparison:
    base = lineup.base
    store = Store(base["output_dir"])
    unread: dict[str, str] = {}
    batches = (_planned(batch, window, lineup, base) for window, batch in _batches(_readable(many, unread), lineup))
    names: list[str] = []
    scores: dict[str, Scores] = defaultdict(Scores)
    digest = hashlib.sha256()
    failed = False
    while wave := list(islice(batches, _BATCHES_AT_ONCE)):
        jobs = [job for batch in wave for job in batch.jobs.values()]
        if base["dry_run"]:
            show_plan(jobs, store)
            continue
        summary = launch(jobs, store, lineup.composer, lineup.hydra_overrides, lineup.fail_fast)
        track(jobs, store)
        summary.show()
        failed = failed or bool(summary.failures)
        if failed and lineup.fail_fast:
            return Comparison(failed=True)
        for batch in wave:
            names += batch.names
            for method, job in batch.jobs.items():
                scores[method].add(next(store.readable([job.id]), None), len(batch.names))
                digest.update(job.id.encode())
    if base["dry_run"]:
        return Comparison(failed=False)

    ranking = ManySeriesRanking(names, scores, unread, lineup.default)
    horizon = base["scenario"]["horizon"]
    findings = [
        f"{ranking.count} series, each forecast once, {horizon} step(s) ahead.",
        *ranking.notes(),
        ranking.advice,
    ]
    page = ranking.write(store.root / "compare" / digest.hexdigest()[:12], lineup.title, horizon)
    return Comparison(failed, [HEADER, *(row.texts() for row in ranking.rows)], findings, page)


def _readable(many: Iterable[tuple[str, Series | InputError]], unread: dict[str, str]) -> Iterator[tuple[str, Series]]:
    """The others go into `unread`, with the reason."""
    is_first = True
    for name, series in many:
        if isinstance(series, InputError):
            unread[name] = str(series)
            continue
        if is_first and series.description:
            log.print(f"The first series is {name}. {series.description}")
        is_first = False
        yield name, series


def _batches(many: Iterable[tuple[str, Series]], lineup: Lineup) -> Iterator[tuple[str, dict[str, Series]]]:
    """A few series by name at a time, with the word for their lags, which they have in common."""
    filling: dict[str, dict[str, Series]] = defaultdict(dict)
    for name, series in many:
        window = lineup.lags_override(series.season, len(series) - lineup.base["scenario"]["horizon"])
        batch = filling[window]
        batch[name] = series
        if len(batch) == _MOST_SERIES or sum(map(len, batch.values())) >= _MOST_ROWS:
            yield window, filling.pop(window)
    yield from filling.items()


def _planned(batch: dict[str, Series], window: str, lineup: Lineup, base: Settings) -> _Batch:
    """The batch is saved beside the results, so that no worker has to read the whole table."""
    series = list(batch.values())
    file = save_batch(stacked(series), Store(base["output_dir"]).root / "data")

    horizon = base["scenario"]["horizon"]
    of_batch = ["dataset=batch", override("dataset.path", str(file)), f"dataset.targets={series[0].targets}"]
    given = [word for word in lineup.given if not word.lstrip("+~").startswith(("dataset=", "dataset."))]
    shared = lineup.shared("shared_by_many", [*of_batch, window, f"scenario.horizon={horizon}", *given])
    commands = lineup.commands(shared, series[0])
    for method, words in lineup.config.get("shorter_for_many", {}).items():
        if method in commands:
            commands[method] = merged(commands[method], words)
    if lineup.default in commands:  # its intervals are scored too, from the backtest that one series would get
        commands[lineup.default] = merged(commands[lineup.default], [f"scenario.folds={base['scenario']['folds']}"])
    return _Batch(list(batch), {method: Job.of(words, lineup.composer) for method, words in commands.items()})
