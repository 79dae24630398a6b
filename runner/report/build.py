"""Writes the report: one page, and beside it each paper's tables and figures as files."""

from __future__ import annotations

import shutil
from collections.abc import Sequence
from pathlib import Path

from filelock import FileLock

from tsrepro.data.errors import writing
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.readings import readings_of
from tsrepro.runner.display.figures import as_png
from tsrepro.runner.report import gathering
from tsrepro.runner.report.chapter import Chapter
from tsrepro.runner.report.overview import overview
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.templating import templates
from tsrepro.runner.report.user_paper import paper_of
from tsrepro.runner.storage.json_files import reading_json
from tsrepro.runner.storage.paper_index import is_started
from tsrepro.runner.storage.records import records_in
from tsrepro.runner.storage.result import HEADLINE, DamagedError, Result
from tsrepro.runner.storage.store import Store
from tsrepro.runner.tracking.tracker import Tracker


def chapter_of(name: str, composer: Composer, store: Store | None, reference: bool = False) -> Chapter | None:
    """From the results in `store`, the `reference` records, or both. None if there are neither."""
    readings = readings_of(composer.file(f"paper/{name}"))
    recorded = {
        each: Results(records_in(composer.folder_of(name), each) if reference else {}, each) for each in readings
    }
    has_records = any(results.by_key for results in recorded.values())
    if not has_records and not (store and is_started(store, name)):
        return None
    damaged: set[str] = set()
    while True:  # a damaged curve shows only once it is read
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
    """Returns the path of the page. A `tracker` gets the page too, and the published values."""
    others = _other_jobs(store, papers, chapters)
    template = templates().get_template("index.html")
    page = template.render(
        chapters=chapters,
        not_started=[name for name in papers if name not in (chapter.name for chapter in chapters)],
        others=others,
        other_metrics=[name for name in HEADLINE if any(name in result.metrics for result in others)],
    )
    folder = store.root / "report"
    with writing(folder), FileLock(folder / ".lock"):
        for chapter in chapters:
            chapter.write(folder / chapter.name)
        (folder / "index.html").write_text(page, encoding="utf-8")
        write_scoreboard(folder, [chapter.name for chapter in chapters])
        if tracker:
            for chapter in chapters:
                tracker.show_report(chapter.name, folder, chapter.comparisons())
    return folder / "index.html"


def update_report(store: Store, papers: Sequence[str], composer: Composer, tracker: Tracker | None) -> Path:
    """Bring the report up to date after jobs of these `papers` have run. Returns the path of its front page."""
    every = composer.options("paper")
    return write_report(store, every, chapters_of(every, composer, store, reference=False), tracker)


def copy_report(store: Store, chapters: Sequence[Chapter], target: Path) -> None:
    """Replace these papers in `target`, and keep the others."""
    with writing(target):
        for chapter in chapters:
            if (target / chapter.name / "score.json").exists():  # never clear a folder that is not a report
                shutil.rmtree(target / chapter.name)
            shutil.copytree(store.root / "report" / chapter.name, target / chapter.name, dirs_exist_ok=True)
        write_scoreboard(target, [file.parent.name for file in target.glob("*/score.json")])


def write_scoreboard(folder: Path, papers: Sequence[str]) -> None:
    scores = []
    for name in sorted(papers):
        with reading_json(folder / name / "score.json", "Delete its folder, and run report again.") as score:
            scores.append(score)
    (folder / "README.md").write_text(templates().get_template("scoreboard.md").render(scores=scores), encoding="utf-8")
    if len(scores) > 1:
        (folder / "overview.png").write_bytes(as_png(overview(scores)))


def _other_jobs(store: Store, papers: Sequence[str], chapters: Sequence[Chapter]) -> list[Result]:
    """Those that no chapter shows, unless one of the `papers` has merely found a fuller result."""
    placed = {result.id for chapter in chapters for result in chapter.results}
    unplaced = store.readable(job_id for job_id in store.ids() if job_id not in placed)
    others = [result for result in unplaced if result.reading is None or result.experiment not in papers]
    return sorted(others, key=lambda result: result.name)
