"""`demo`: retrain a small piece of each paper, and set it beside the reference records."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from joblib import Parallel, delayed
from omegaconf import DictConfig

from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import override, parsable
from tsrepro.runner.config.points import points
from tsrepro.runner.display.console import log, out
from tsrepro.runner.jobs.early_start import start_workers
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.jobs.launch import launch
from tsrepro.runner.report.build import chapter_of, write_report
from tsrepro.runner.report.chapter import Chapter
from tsrepro.runner.storage.store import Store
from tsrepro.runner.tracking.tracker import tracker_for
from tsrepro.runner.verbs.arguments import dashboard_command, settings_of, split_hydra
from tsrepro.runner.verbs.paper_runs import entries_of
from tsrepro.runner.verbs.planning import as_recorded, planned


def main(options: Namespace) -> int:
    composer = Composer.of(options)
    words, hydra_overrides = split_hydra(options.words, "joblib")
    output_dir = settings_of(words, output_dir="outputs")["output_dir"]
    store = Store(output_dir)
    hydra_overrides = [parsable(word) for word in hydra_overrides]
    start_workers(composer.job_config(hydra_overrides).hydra.launcher)
    tracker = tracker_for(store.root)
    tracker.warm_up()
    pieces = composer.file("demo")
    jobs: list[Job] = []
    for paper, lines in pieces.items():
        config = composer.compose("reproduce", [f"paper={paper}", "budget=paper", override("output_dir", output_dir)])
        jobs += _jobs_with_data(paper, lines, config, composer)
    log.print(f"Retraining {len(jobs)} jobs. The first run also compiles their kernels.")
    summary = launch(jobs, store, composer, hydra_overrides)
    summary.show()

    log.print("Building the report and the dashboard from these and the reference records.")
    papers = composer.options("paper")
    side_by_side = Parallel(n_jobs=1 if "hydra/launcher=basic" in hydra_overrides else -1)
    chapters = list(filter(None, side_by_side(delayed(_chapter)(paper, options, store) for paper in papers)))
    for chapter in chapters:
        tracker.log_entries(entries_of(chapter, composer, with_records=False), chapter.name, chapter.name)
    page = write_report(store, papers, chapters, tracker)
    for chapter in chapters:
        out.print(f"{chapter.paper.short_name + ':':<10}{chapter.confirmation or 'Nothing was run here.'}")
    if tracker.failure:
        log.print(f"MLflow did not take the results: {tracker.failure}", style="yellow")
    log.print("The dashboard has these jobs and each table. `tsrepro sync reference=true` adds every record.")
    out.print(f"Dashboard: {dashboard_command(output_dir)}\nReport: {page}", soft_wrap=True)
    return int(bool(summary.failures))


def _chapter(paper: str, options: Namespace, store: Store) -> Chapter | None:
    return chapter_of(paper, Composer.of(options), store, reference=True)


def _jobs_with_data(paper: str, lines: Sequence[str], config: DictConfig, composer: Composer) -> list[Job]:
    at = [point for point in points(config) if any(point.has(line) for line in lines)]
    with _without_downloads():
        jobs = planned(paper, config, as_recorded(at, paper, composer), composer)
    if any(job.problem for job in jobs):
        log.print(f"The data of {paper} is not here, so it is not retrained. `tsrepro fetch` downloads it.")
    return [job for job in jobs if not job.problem]


@contextmanager
def _without_downloads() -> Iterator[None]:
    before = os.environ.get("TSREPRO_OFFLINE", "")
    os.environ["TSREPRO_OFFLINE"] = "1"
    try:
        yield
    finally:
        os.environ["TSREPRO_OFFLINE"] = before
