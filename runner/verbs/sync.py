"""`sync`: log the stored results that MLflow lacks."""

from argparse import Namespace

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.display.console import log, out
from tsrepro.runner.storage.store import Store
from tsrepro.runner.storage.sweep_index import started
from tsrepro.runner.tracking.tracker import tracker_for
from tsrepro.runner.verbs.arguments import settings_of


def main(options: Namespace) -> int:
    store = Store(settings_of(options.words, output_dir="outputs")["output_dir"])
    results, tracker = [store.load(job_id) for job_id in store.ids()], tracker_for(store.root)
    if not results:
        raise InputError(f"There are no results in {store.root}. Run a job, or set output_dir.")
    experiments = {result.experiment for result in results}
    logged = sum(tracker.mirror([r for r in results if r.experiment == name], name) for name in experiments)
    if started(store, papers := Composer(options.config_dir).options("paper")):
        from tsrepro.runner.report.build import build_report

        build_report(store, papers, tracker)
    out.print(f"Logged {logged} of {len(results)} stored results.")
    if tracker.failure:
        log.print(f"Failed: MLflow did not take the rest: {tracker.failure}", style="red")
    return int(bool(tracker.failure))
