import csv
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from tsrepro.runner.cli import main
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.points import points
from tsrepro.runner.config.readings import readings_of
from tsrepro.runner.report import gathering
from tsrepro.runner.report.chapter import Chapter
from tsrepro.runner.report.paper import Paper
from tsrepro.runner.report.results import Results
from tsrepro.runner.storage.result import Result
from tsrepro.runner.storage.store import Store


@pytest.fixture(scope="module", params=Composer().options("paper"))
def smoked(request, tmp_path_factory, leaving_out_plots):
    folder = tmp_path_factory.mktemp(request.param)
    arguments = [f"paper={request.param}", "budget=smoke", "tracking=false", f"output_dir={folder}"]
    with leaving_out_plots():
        assert main(["reproduce", *arguments, "hydra/launcher=basic"]) == 0
    return request.param, Store(folder)


def test_a_smoke_run_fills_cells_but_is_never_compared_with_the_paper(smoked):
    paper, store = smoked
    files = sorted((store.root / "report" / paper).glob("table_*.csv"))
    rows = [row for file in files for row in csv.DictReader(file.read_text(encoding="utf-8").splitlines())]
    assert {row["verdict"] for row in rows} == {"not comparable", "missing"}
    assert {row["budget"] for row in rows if row["reproduced"]} <= {"smoke", ""}
    assert all(file.with_suffix(suffix).exists() for file in files for suffix in (".md", ".tex"))
    claims = csv.DictReader(Path(store.root, "report", paper, "claims.csv").read_text(encoding="utf-8").splitlines())
    assert {row["basis"] for row in claims} <= {"published"}


def test_the_page_folds_away_the_claims_and_rows_that_lack_results(smoked):
    paper, store = smoked
    page = (store.root / f"report/{paper}.html").read_text(encoding="utf-8")
    assert 'class="claims"' not in page
    assert page.partition("soft lacking")[2].partition("</details>")[0].count("<li>") == len(Paper.named(paper).claims)
    rows = [set(re.findall(r'<td class="([^"]+)"', row)) for row in page.split("<tr>")]
    assert any(rows)
    assert {"missing"} not in rows


def test_the_full_sweep_has_a_job_for_every_cell_claim_and_figure(smoked, composer, monkeypatch):
    """Each point of the full sweep borrows the smoke result of its sweep that is most like it."""
    paper, store = smoked
    read = cache(lambda job_id, curves=Result.curves: curves(store.load(job_id)))
    monkeypatch.setattr(Result, "curves", lambda result: read(result.id))  # hundreds of points borrow each result
    small = gathering.from_store(store, paper, "reconstructed", composer).by_key
    full = {}
    for point in points(composer.compose("reproduce", [f"paper={paper}", "budget=paper"])):
        words = point.key.split()
        nearest = max((k for k in small if k.split()[0] == words[0]), key=lambda k: len(set(k.split()) & set(words)))
        full[point.key] = replace(small[nearest], budget="paper")
    chapter = Chapter(paper, Paper.named(paper), readings_of({}), {"reconstructed": Results(full)})
    cells = [cell for table in chapter.tables["reconstructed"] for cell in table.cells]
    assert [cell.keys for cell in cells if cell.verdict == "missing"] == []
    assert [each.claim.statement for each in chapter.claims + chapter.controls if not each.has_results] == []
    assert all(plot.draw(Results(full)).axes for plot in chapter.paper.plots)
