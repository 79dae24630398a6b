"""`compare` on many series. A job takes one method through a batch of them, so that storing costs little."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from tsrepro.data.atomic import replacing
from tsrepro.data.batch import stacked
from tsrepro.data.errors import InputError, writing
from tsrepro.data.series import Series
from tsrepro.runner.compare.many_series import HEADER, Scores, Standings
from tsrepro.runner.config.overrides import override
from tsrepro.runner.config.settings import Settings
from tsrepro.runner.display.console import log, out, print_table
from tsrepro.runner.jobs.dry_run import show_plan
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.jobs.launch import launch, track
from tsrepro.runner.storage.store import Store
from tsrepro.runner.verbs.arguments import group_of
from tsrepro.runner.verbs.lineup import Lineup, merged, title_of, window_for

_MOST_SERIES = 100  # in a batch
_MOST_ROWS = 50_000  # a batch ends with the series that takes it to so many
_BATCHES_AT_ONCE = 16  # whose jobs are held in memory and launched together


@dataclass(frozen=True)
class _Batch:
    names: list[str]
    jobs: dict[str, Job]  # by method


def compare(lineup: Lineup, base: Settings, many: Iterable[tuple[str, Series | InputError]]) -> int:
    store = Store(base["output_dir"])
    unread: dict[str, str] = {}
    batches = (_planned(batch, window, lineup, base) for window, batch in _batches(_readable(many, unread), base))
    names: list[str] = []
    scores: dict[str, Scores] = defaultdict(Scores)
    digest = hashlib.sha256()
    failed = False
    while wave := list(islice(batches, _BATCHES_AT_ONCE)):
        jobs = [job for batch in wave for job in batch.jobs.values()]
        if base["dry_run"]:
            show_plan(jobs, store)
            continue
        summary = launch(jobs, store, lineup.composer, lineup.hydra_overrides, lineup.options.fail_fast)
        track(jobs, store)
        summary.show()
        failed = failed or bool(summary.failures)
        if failed and lineup.options.fail_fast:
            return 1
        for batch in wave:
            names += batch.names
            for method, job in batch.jobs.items():
                scores[method].add(next(store.readable([job.id]), None), len(batch.names))
                digest.update(job.id.encode())
    if base["dry_run"]:
        return 0

    board = Standings(names, scores, unread, lineup.default)
    print_table(HEADER, [row.texts() for row in board.rows])
    horizon = base["scenario"]["horizon"]
    out.print(f"\n{board.count} series, each forecast once, {horizon} step(s) ahead.")
    out.print("\n".join([*board.notes(), board.advice]), soft_wrap=True)
    page = board.write(store.root / "compare" / digest.hexdigest()[:12], title_of(base), horizon)
    out.print(f"Report: {page}", soft_wrap=True)
    log.print("To forecast one of the series, run the same command with its dataset.id.")
    return int(failed)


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


def _batches(many: Iterable[tuple[str, Series]], base: Settings) -> Iterator[tuple[str, dict[str, Series]]]:
    """A few series by name at a time, with the word for their lags, which they have in common."""
    filling: dict[str, dict[str, Series]] = defaultdict(dict)
    for name, series in many:
        window = window_for(base, series.season, len(series) - base["scenario"]["horizon"])
        batch = filling[window]
        batch[name] = series
        if len(batch) == _MOST_SERIES or sum(map(len, batch.values())) >= _MOST_ROWS:
            yield window, filling.pop(window)
    yield from filling.items()


def _planned(batch: dict[str, Series], window: str, lineup: Lineup, base: Settings) -> _Batch:
    """The batch is saved beside the results, so that no worker has to read the whole table."""
    series = list(batch.values())
    values = stacked(series)
    file = Store(base["output_dir"]).root / "data" / f"{hashlib.sha256(values.tobytes()).hexdigest()[:16]}.npy"
    with writing(file.parent), replacing(file) as draft, draft.open("wb") as stream:
        np.save(stream, values)

    horizon = base["scenario"]["horizon"]
    of_batch = ["dataset=batch", override("dataset.path", str(file)), f"dataset.targets={series[0].targets}"]
    given = [word for word in lineup.given if group_of(word) != "dataset"]
    shared = lineup.shared("shared_by_many", [*of_batch, window, f"scenario.horizon={horizon}", *given])
    commands = lineup.commands(shared, series[0])
    for method, words in lineup.config.get("shorter_for_many", {}).items():
        if method in commands:
            commands[method] = merged(commands[method], words)
    if lineup.default in commands:  # its intervals are scored too, from the backtest that one series would get
        commands[lineup.default] = merged(commands[lineup.default], [f"scenario.folds={base['scenario']['folds']}"])
    return _Batch(list(batch), {method: Job.of(words, lineup.composer) for method, words in commands.items()})
