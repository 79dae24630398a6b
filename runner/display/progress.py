"""A progress bar with the time remaining; in a log file, a line now and then instead."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from tsrepro.runner.display.console import log

_LINE_SECONDS = 60


@contextmanager
def showing_progress(unit: str, total: int, count: Callable[[], int]) -> Iterator[None]:
    """Show the progress `count()` out of `total` while the block runs.

    The count is polled every second, so workers need not report it and may run anywhere.
    """
    columns = (
        BarColumn(),
        MofNCompleteColumn(),
        TextColumn(unit),
        TimeElapsedColumn(),
        TextColumn("{task.description}"),
    )
    bar = Progress(*columns, console=log, transient=True, disable=not log.is_terminal, refresh_per_second=2)
    task = bar.add_task("", total=total)
    finished = threading.Event()
    started = time.monotonic()

    def watch() -> None:
        printed = started
        while not finished.wait(1):
            done = count()
            now = time.monotonic()
            left = f"about {timedelta(seconds=round((now - started) * (total - done) / done))} left" if done else ""
            bar.update(task, completed=done, description=left)
            if not log.is_terminal and now - printed >= _LINE_SECONDS:
                log.print(f"{done}/{total} {unit} {left}".strip())
                printed = now

    watcher = threading.Thread(target=watch, daemon=True)
    with bar:
        watcher.start()
        try:
            yield
        finally:
            finished.set()
            watcher.join()
