"""Writes the report: one page, and beside it each paper's tables and figures as files."""

from __future__ import annotations

import shutil
from collections.abc import Sequence
from pathlib import Path

from filelock import FileLock

from tsrepro.data.errors import writing
from tsrepro.runner.report.chapter import Chapter
from tsrepro.runner.report.runs import Runs
from tsrepro.runner.report.templating import templates
from tsrepro.runner.storage.json_files import reading_json
from tsrepro.runner.storage.result import HEADLINE
from tsrepro.runner.storage.store import Store
from tsrepro.runner.storage.sweep_index import started
from tsrepro.runner.tracking.tracker import Tracker


def build_report(store: Store, papers: Sequence[str], tracker: Tracker | None = None) -> Path:
    """Returns the path of the page. A `tracker` gets the page too, and the published values."""
    chapters = [Chapter(Runs(store, name)) for name in started(store, papers)]
    placed = {run.result.id for chapter in chapters for run in chapter.runs.by_key.values()}
    unplaced = (store.load(job_id) for job_id in store.ids() if job_id not in placed)
    others = sorted((result for result in unplaced if result.experiment not in papers), key=lambda result: result.name)
    page = (
        templates()
        .get_template("index.html")
        .render(
            chapters=chapters,
            not_started=[name for name in papers if name not in (chapter.name for chapter in chapters)],
            others=others,
            other_metrics=[name for name in HEADLINE if any(name in result.metrics for result in others)],
        )
    )
    folder = store.root / "report"
    with writing(folder), FileLock(folder / ".lock"):
        for chapter in chapters:
            chapter.write(folder / chapter.name)
        (folder / "index.html").write_text(page, encoding="utf-8")
        _write_scoreboard(folder)
        if tracker:
            for chapter in chapters:
                tracker.show_report(chapter.name, folder, chapter.comparisons())
    return folder / "index.html"


def copy_report(store: Store, papers: Sequence[str], target: Path) -> None:
    """Replace those papers in `target` that have results here, and keep the others."""
    with writing(target):
        for name in started(store, papers):
            if (target / name / "score.json").exists():  # never clear a folder that is not a report
                shutil.rmtree(target / name)
            shutil.copytree(store.root / "report" / name, target / name, dirs_exist_ok=True)
        _write_scoreboard(target)


def _write_scoreboard(folder: Path) -> None:
    scores = []
    for file in sorted(folder.glob("*/score.json")):
        with reading_json(file, "Delete its folder, and run report again.") as score:
            scores.append(score)
    (folder / "README.md").write_text(templates().get_template("scoreboard.md").render(scores=scores), encoding="utf-8")
