import csv
import re
from pathlib import Path

import pytest

from tsrepro.runner.cli import main
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.sweeps import points
from tsrepro.runner.report.chapter import Chapter
from tsrepro.runner.report.paper import Paper
from tsrepro.runner.report.runs import Run, Runs
from tsrepro.runner.storage.store import Store


@pytest.fixture(scope="module", params=Composer().options("paper"))
def smoked(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    arguments = [f"paper={request.param}", "budget=smoke", "tracking=false", f"output_dir={folder}"]
    assert main(["reproduce", *arguments, "hydra/launcher=basic"]) == 0
    return request.param, Store(folder)


def test_a_smoke_run_fills_cells_but_is_never_compared_with_the_paper(smoked):
    paper, store = smoked
    files = sorted((store.root / "report" / paper).glob("table_*.csv"))
    rows = [row for file in files for row in csv.DictReader(file.read_text(encoding="utf-8").splitlines())]
    assert {row["verdict"] for row in rows} == {"not comparable", "missing"}
    assert {row["budget"] for row in rows if row["reproduced"]} <= {"smoke", ""}
    assert all(file.with_suffix(suffix).exists() for file in files for suffix in (".md", ".tex"))
    assert "**holds**" not in Path(store.root, "report", paper, "README.md").read_text(encoding="utf-8")


def test_the_page_folds_away_the_claims_and_rows_that_lack_results(smoked):
    paper, store = smoked
    page = (store.root / "report/index.html").read_text(encoding="utf-8")
    assert 'class="claims"' not in page
    assert page.partition("<details>")[2].partition("</details>")[0].count("<li>") == len(Paper.named(paper).claims)
    rows = [set(re.findall(r'<td class="([^"]+)"', row)) for row in page.split("<tr>")]
    assert any(rows)
    assert {"missing"} not in rows


def test_the_full_sweep_has_a_job_for_every_cell_claim_and_figure(smoked):
    """Each point of the full sweep borrows the smoke result of its sweep that is most like it."""
    paper, store = smoked
    runs, small = Runs(store, paper), dict(Runs(store, paper).by_key)
    for point in points(Composer().compose("reproduce", [f"paper={paper}", "budget=paper"])):
        words = point.key.split()
        nearest = max((k for k in small if k.split()[0] == words[0]), key=lambda k: len(set(k.split()) & set(words)))
        runs.by_key[point.key] = Run(small[nearest].result, "paper")
    chapter = Chapter(runs)
    assert [cell.keys for grid in chapter.grids for cell in grid.table.cells if cell.verdict == "missing"] == []
    assert [claim.statement for claim, _, evidence in chapter.claims if "Needs more" in evidence] == []
    assert "Needs more" not in chapter.against_baselines
    assert [plot.number for plot, png in chapter.images if not png] == []
