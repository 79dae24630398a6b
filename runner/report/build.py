"""Builds the report: gathers each paper's results into a chapter, and has the site's pages written."""

from __future__ import annotations

import shutil
from collections.abc import Sequence
from pathlib import Path

from filelock import FileLock

from tsrepro.data.errors import writing
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.readings import readings_of
from tsrepro.runner.display.console import log
from tsrepro.runner.report import gathering, site
from tsrepro.runner.report.chapter import Chapter
from tsrepro.runner.report.paper import short_name_of
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.user_paper import paper_of
from tsrepro.runner.storage.paper_index import is_started
from tsrepro.runner.storage.records import records_in
from tsrepro.runner.storage.result import DamagedError
from tsrepro.runner.storage.store import Store
from tsrepro.runner.tracking.tracker import Tracker


def chapter_of(name: str, composer: Composer, store: Store | None, reference: bool = False) -> Chapter | None:
    """A paper's chapter from the results in `store`, the `reference` records, or both. None if there are neither."""
    readings = readings_of(composer.file(f"paper/{name}"))
    recorded = {
        each: Results(records_in(composer.folder_of(name), each) if reference else {}, each) for each in readings
    }
    has_records = any(results.by_key for results in recorded.values())
    if not has_records and not (store and is_started(store, name)):
        return None
    damaged: set[str] = set()
    while True:  # damage to a curve is found only when it is read, so start again without that job
        own = {
            each: gathering.from_store(store, name, each, composer, damaged) if store else Results({}, each)
            for each in readings
        }
        try:
            chapter = Chapter(name, paper_of(name, composer), readings, own, recorded if has_records else None)
            chapter.draw()
        except DamagedError as error:
            if store is None or error.job_id in damaged:
                raise
            store.warn(error)
            damaged.add(error.job_id)
        else:
            return chapter


def chapters_of(papers: Sequence[str], composer: Composer, store: Store | None, reference: bool) -> list[Chapter]:
    return list(filter(None, (chapter_of(name, composer, store, reference) for name in papers)))


def write_report(
    store: Store, papers: Sequence[str], chapters: Sequence[Chapter], tracker: Tracker | None = None
) -> Path:
    """Write these `chapters` as the report of these `papers`, and leave other papers' pages as they are.

    Returns the path of the front page. A `tracker` gets the pages too, and the published values.
    """
    folder = store.root / "report"
    with writing(folder), FileLock(folder / ".lock"):
        for name in set(papers) - {chapter.name for chapter in chapters}:
            _remove_paper(folder, name)
        for chapter in chapters:
            site.write_chapter(chapter, folder / chapter.name)
        labels = _labels(folder, papers)
        for chapter in chapters:
            site.write_paper_pages(chapter, labels, folder)
            if chapter.left_out:
                log.print(f"{chapter.paper.short_name}: {chapter.left_out}", style="yellow")
        site.write_shared_pages(store, labels, folder)
        if tracker:
            for chapter in chapters:
                tracker.show_report(chapter.name, folder, chapter.comparisons())
    return folder / "index.html"


def update_report(store: Store, papers: Sequence[str], composer: Composer, tracker: Tracker | None) -> Path:
    """Bring the pages of these `papers` up to date after some of their jobs have run. Returns the front page.

    A paper that was shown with the reference records is shown with them again. A paper whose folder an earlier release
    wrote is built anew too, since it has no page of its own yet.
    """
    chapters = []
    for name in composer.options("paper"):
        score = site.stored_score(store.root / "report", name)
        is_old = score is not None and "gate" not in score
        if name in papers or is_old or (score is None and is_started(store, name)):
            with_reference = score is not None and score.get("with_reference", not is_started(store, name))
            chapters += chapters_of([name], composer, store, with_reference)
    return write_report(store, papers, chapters, tracker)


def update_list_of_sweeps(store: Store) -> None:
    """Add a new sweep to the report's page of sweeps, if there is a report."""
    folder = store.root / "report"
    if (folder / "sweeps.html").exists():
        with writing(folder), FileLock(folder / ".lock"):
            site.write_page_of_sweeps(store, _labels(folder, []), folder)


def copy_report(store: Store, chapters: Sequence[Chapter], target: Path) -> None:
    """Replace the files of these papers in `target`, and keep those of the others."""
    with writing(target):
        for chapter in chapters:
            _remove_paper(target, chapter.name)
            shutil.copytree(store.root / "report" / chapter.name, target / chapter.name, dirs_exist_ok=True)
        site.write_scoreboard(target, site.scores_in(target, _papers_in(target)))


def _labels(folder: Path, papers: Sequence[str]) -> dict[str, str]:
    """Each paper's label in the navigation: for our own papers, for `papers`, and for any other in `folder`."""
    return {name: short_name_of(name) for name in sorted({*Composer().options("paper"), *papers, *_papers_in(folder)})}


def _papers_in(folder: Path) -> list[str]:
    return [file.parent.name for file in folder.glob("*/score.json")]


def _remove_paper(folder: Path, name: str) -> None:
    if (folder / name / "score.json").exists():  # never clear a folder that is not a report
        shutil.rmtree(folder / name)
        for page in folder.glob(f"{name}.*.html"):
            page.unlink()
