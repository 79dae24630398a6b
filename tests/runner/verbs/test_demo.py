"""The demo, and the ways from a cell of the report back to its job."""

import html
import re
import shlex
import sqlite3
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

from tsrepro.data.download import Source
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.jobs import dry_run
from tsrepro.runner.report.chapter import Chapter
from tsrepro.runner.storage.records import records_in
from tsrepro.runner.storage.store import Store

POINT = "direct dataset=henon model=ar"


@pytest.fixture
def one_paper(monkeypatch, no_plots, quick_launcher):
    """Reports show TOREESNN alone, without pictures."""
    options = Composer.options
    monkeypatch.setattr(Composer, "options", lambda self, g: ["toreesnn"] if g == "paper" else options(self, g))
    monkeypatch.setattr(Chapter, "draw", lambda chapter: None)


def test_each_line_of_the_demo_names_a_record(composer):
    for paper, lines in composer.file("demo").items():
        keys = records_in(composer.folder_of(paper), "reconstructed")
        assert [line for line in lines if not any(set(line.split()) <= set(key.split()) for key in keys)] == []


def test_the_demo_downloads_nothing_and_says_what_it_confirmed(cli, one_paper, monkeypatch, tmp_path):
    file = Composer.file
    pieces = {"toreesnn": [POINT], "cqso": ["baselines dataset=wine model=naive"]}
    monkeypatch.setattr(Composer, "file", lambda self, path: pieces if path == "demo" else file(self, path))
    monkeypatch.setattr(Source, "_download", lambda *_: pytest.fail("downloaded"))
    monkeypatch.setenv("TSREPRO_OFFLINE", "0")
    monkeypatch.setenv("TSREPRO_DATA_DIR", str(tmp_path))
    code, out, err = cli("demo hydra/launcher=basic")
    assert (code, "The data of cqso is not here" in err) == (0, True)
    assert re.search(r"TOREESNN: Cells confirmed on this machine: ([1-9]) of \1\.", out)
    assert "● Cells confirmed on this machine" in Path("outputs/report/toreesnn.html").read_text(encoding="utf-8")
    with closing(sqlite3.connect("outputs/mlflow.db")) as tables:
        kinds = tables.execute("SELECT value FROM tags WHERE key = 'kind'").fetchall()
    kinds = Counter(kind for (kind,) in kinds)
    assert (kinds["job"], kinds["sweep"], kinds["report"]) == (1, 1, 1)
    assert kinds["table"] == len(list(Path("outputs/report/toreesnn").glob("table_*.md"))) > 5


def test_a_cells_command_runs_the_job_of_its_record(cli, one_paper, composer):
    assert cli("report reference=true")[0] == 0
    page = Path("outputs/report/toreesnn.html").read_text(encoding="utf-8")
    start = re.search(r'data-rerun="tsrepro (reproduce[^"]+)"', page)[1]
    rest = html.unescape(re.search(rf'data-rerun="([^"]+{POINT}[^"]+)"', page)[1])
    assert cli(start, *shlex.split(rest), "tracking=false", "hydra/launcher=basic")[0] == 0
    assert Store("outputs").ids() == [records_in(composer.folder_of("toreesnn"), "reconstructed")[POINT].id]


def test_recorded_repeats_are_those_of_each_record(cli, composer, monkeypatch):
    planned = []
    monkeypatch.setattr(dry_run, "_state", lambda job, _: planned.append(job.config["repeats"]) or "stored")
    records = records_in(composer.folder_of("cqso"), "reconstructed")
    key, record = next((key, each) for key, each in records.items() if key.startswith("fnn dataset=airline"))
    assert cli("reproduce paper=cqso budget=quick repeats=recorded dry_run=true", f"only={key}")[0] == 0
    assert planned == [record.repeats]
    assert record.repeats > 5


def test_words_that_no_point_has_are_refused(cli):
    code, _, err = cli("reproduce paper=toreesnn budget=smoke", "only=direct dataset=nowhere")
    assert (code, "No point has all of 'direct dataset=nowhere'" in err) == (2, True)
