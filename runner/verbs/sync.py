"""`sync`: log the stored results that MLflow lacks, and perhaps the reference records."""

from argparse import Namespace

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.display.console import log, out
from tsrepro.runner.storage.store import Store
from tsrepro.runner.tracking.tracker import tracker_for
from tsrepro.runner.verbs.arguments import one_of, papers_of, settings_of


def main(options: Namespace) -> int:
    settings = settings_of(options.words, output_dir="outputs", paper="all", reference="false")
    reference = one_of(settings, "reference", "false", "true") == "true"
    composer = Composer.of(options)
    papers = papers_of(settings["paper"], composer.options("paper"))
    store = Store(settings["output_dir"])
    if not reference and not store.ids():
        raise InputError(f"There are no results in {store.root}. Run a job, set output_dir, or add reference=true.")

    from tsrepro.runner.report.build import chapters_of, log_all, write_report

    chapters = chapters_of(papers, composer, store, reference)
    tracker = tracker_for(store.root)
    logged, total = log_all(store, chapters, tracker)
    if chapters:
        write_report(store, papers, chapters, tracker)
    out.print(f"Logged {logged} of {total} {'results and records' if reference else 'stored results'}.")
    if tracker.failure:
        log.print(f"Failed: MLflow did not take the rest: {tracker.failure}", style="red")
    return int(bool(tracker.failure))
