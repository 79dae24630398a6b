"""`sync`: log the stored sweeps and results that MLflow lacks, and perhaps the reference records."""

from __future__ import annotations

from argparse import Namespace
from collections import defaultdict
from collections.abc import Mapping, Sequence

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.display.console import log, out
from tsrepro.runner.display.progress import showing_progress
from tsrepro.runner.storage.result import Result
from tsrepro.runner.storage.store import Store
from tsrepro.runner.storage.sweep import Sweep, sweeps_in
from tsrepro.runner.tracking.entries import Entry, Tally, members_by_job
from tsrepro.runner.tracking.tracker import Tracker, tracker_for
from tsrepro.runner.verbs.arguments import dashboard_command, one_of, papers_of, settings_of


def main(options: Namespace) -> int:
    """Log to MLflow the stored sweeps and results that it lacks. Returns 1 if MLflow fails."""
    settings = settings_of(options.words, output_dir="outputs", paper="all", reference="false")
    reference = one_of(settings, "reference", "false", "true") == "true"
    composer = Composer.of(options)
    papers = papers_of(settings["paper"], composer.options("paper"))
    store = Store(settings["output_dir"])
    sweeps = sweeps_in(store)
    if not (reference or sweeps or store.ids()):
        raise InputError(f"There are no results in {store.root}. Run a job, set output_dir, or add reference=true.")
    tracker = tracker_for(store.root)
    tracker.warm_up()

    from tsrepro.runner.report.build import chapters_of, write_report
    from tsrepro.runner.verbs.paper_runs import entries_of

    if reference:
        log.print("Reading the reference records. Logging them all takes some minutes, and may be stopped and resumed.")
    chapters = chapters_of(papers, composer, store, reference)
    _log_all(store, sweeps, {chapter.name: entries_of(chapter, composer) for chapter in chapters}, tracker)
    if chapters:
        write_report(store, papers, chapters, tracker)
    if tracker.failure:
        out.print(f"Logged {_jobs(tracker.tally.logged)} before MLflow failed.")
        log.print(f"Failed: MLflow did not take the rest: {tracker.failure}", style="red")
        return 1
    log.print(f"Dashboard: {dashboard_command(settings['output_dir'])}")
    out.print(_outcome(tracker.tally))
    return 0


def _log_all(store: Store, sweeps: Sequence[Sweep], of_papers: Mapping[str, Sequence[Entry]], tracker: Tracker) -> None:
    """Log the sweeps, then the jobs outside any sweep, then the jobs of the papers' reports.

    Sweeps go first, so that a job is logged beneath its sweep, and a what-if's job is logged nowhere else.
    """
    placed = {(sweep.experiment, member.job) for sweep in sweeps for member in sweep.members}
    in_papers = {(paper, entry.job_id) for paper, entries in of_papers.items() for entry in entries}
    placed |= in_papers
    single: dict[str, list[Result]] = defaultdict(list)
    for result in store.readable(store.ids()):
        if (result.experiment, result.id) not in placed:
            single[result.experiment].append(result)

    total = sum(len(members_by_job(sweep.members)) for sweep in sweeps) + len(in_papers)
    with showing_progress("jobs", total + sum(map(len, single.values())), lambda: tracker.tally.handled):
        for sweep in sweeps:
            tracker.log_sweep(sweep, store)
        for experiment, results in single.items():
            tracker.mirror(results, experiment)
        for paper, entries in of_papers.items():
            tracker.log_entries(entries, paper, paper)


def _outcome(tally: Tally) -> str:
    found = len(tally.found - tally.logged)
    sentences = [f"Logged {_jobs(tally.logged)}."]
    if found:
        sentences.append(f"MLflow had {found:,} already.")
    return " ".join(sentences)


def _jobs(ids: set[str]) -> str:
    return "1 job" if len(ids) == 1 else f"{len(ids):,} jobs"
