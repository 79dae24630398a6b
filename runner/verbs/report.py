"""`report`: rebuild the report from stored results, from the reference records, or from both."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.display.console import log, out
from tsrepro.runner.storage.store import Store
from tsrepro.runner.verbs.arguments import one_of, papers_of, settings_of


def main(options: Namespace) -> int:
    """Rebuild the report. Returns 1 if `reference=update` refused to make some result a reference record."""
    settings = settings_of(options.words, output_dir="outputs", copy_to="", paper="all", reference="false")
    reference = one_of(settings, "reference", "false", "true", "only", "update")
    composer = Composer.of(options)
    papers = papers_of(settings["paper"], composer.options("paper"))
    store = Store(settings["output_dir"])
    if reference == "false" and not store.ids():
        raise InputError(
            f"There are no results in {store.root}. Run a job or `tsrepro reproduce`, or set output_dir. "
            "reference=true reports our own results."
        )
    target = _target(settings["copy_to"], store) if settings["copy_to"] else None

    from tsrepro.runner.report.build import chapters_of, copy_report, write_report

    refused = reference == "update" and _update(store, papers, composer)
    own = store if reference in ("false", "true") else None
    chapters = chapters_of(papers, composer, own, reference != "false")
    out.print(f"Report: {write_report(store, papers, chapters)}", soft_wrap=True)
    if target:
        copy_report(store, chapters, target)
    return int(refused)


def _target(folder: str, store: Store) -> Path:
    target = Path(folder).expanduser()
    if target.resolve() == (store.root / "report").resolve():
        raise InputError("copy_to names the report's own folder.")
    if (target / "README.md").exists() and not any(target.glob("*/score.json")):
        raise InputError(f"copy_to would overwrite {target / 'README.md'}. Name an empty folder or an earlier copy.")
    return target


def _update(store: Store, papers: Sequence[str], composer: Composer) -> bool:
    """Merge the stored results into the records. Returns whether any was refused."""
    from tsrepro.runner.report.update_records import Merge
    from tsrepro.runner.storage.paper_index import is_started

    merges = [Merge(paper, store, composer) for paper in papers if is_started(store, paper)]
    for merge in merges:
        merge.run()
        log.print(f"{merge.paper}: {merge.written} record(s) added or replaced.")
        for reason, names in merge.refused.items():
            log.print(f"Refused {len(names)}, such as '{names[0]}': {reason}", style="red")
    return any(merge.refused for merge in merges)
