"""A paper's tables as a multirun, and what-ifs on them. The manual's small paper stands in for ours."""

import html
import re
import shlex
from pathlib import Path

import pytest

from tsrepro.runner import api
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.points import points
from tsrepro.runner.report.paper import Paper
from tsrepro.runner.report.results import Results
from tsrepro.runner.storage.records import records_in
from tsrepro.runner.storage.store import Store

LAGS = "--config-dir mine paper=lags budget=paper hydra/launcher=basic"


@pytest.fixture
def paper(own_paper, sweep):
    return lambda command="", *more: sweep(f"{LAGS} {command}", *more)


def report_files():
    return {file: file.read_bytes() for file in Path("outputs/report/lags").rglob("*.*")}


def test_a_multirun_prints_the_table_beside_the_published_values(paper, own_paper, rows):
    printed, summary, folder = paper("table=1")
    assert re.search(r"ar +ours +0?\.?\d.*\n +paper +0\.0012 +0\.04", printed)
    assert rows(folder / "table_01.csv") == rows("outputs/report/lags/table_01.csv")
    assert set(summary["job"]) == set(Store("outputs").ids())
    assert "0 trained, 4 already stored" in own_paper("reproduce budget=paper table=1")[2]
    assert len(api.sweeps()) == 1


def test_one_cell_is_printed_too(paper):
    printed, summary, _ = paper("", "only=model=naive dataset=airline")
    assert len(summary) == 1
    assert re.search(r"naive +ours +[\d.]+", printed)


@pytest.mark.parametrize("name", Composer().options("paper"))
def test_every_table_of_our_papers_has_jobs_that_table_can_name(composer, name):
    for budget in ("paper", "quick"):
        config = composer.compose("reproduce", [f"paper={name}", f"budget={budget}"])
        named = {table for point in points(config) for table in point.tables}
        assert {str(table.name) for table in Paper.named(name).tables(Results({}))} <= named


@pytest.mark.parametrize(
    ("change", "trained"),
    [("model.lags=1,2", 4), ("scenario.scaling=minmax", 4), ("paper.choices.scaling=minmax,standard", 8)],
)
def test_a_what_if_changes_the_jobs_that_have_the_setting_and_leaves_the_paper_alone(paper, own_paper, change, trained):
    unchanged = paper()[1]
    before = report_files()
    printed, summary, _ = paper(change)
    assert f"{trained} trained, 4 already stored" in printed
    assert summary[change.partition("=")[0]].notna().sum() == trained
    assert "This is a what-if" in printed
    assert own_paper("report")[0] == 0
    assert report_files() == before
    code, _, errors = own_paper("report reference=update")
    recorded = records_in(Path("mine/paper/lags"), "reconstructed").values()
    assert (code, {each.id for each in recorded}) == (0, set(unchanged["job"])), errors


def test_a_what_if_alone_starts_no_report(paper, own_paper):
    paper("model.lags=1")
    own_paper("report")
    assert not Path("outputs/report/lags").exists()


def test_a_what_if_shows_how_cells_agreement_and_claims_move(paper, rows):
    printed, _, folder = paper("model.lags=49,12")
    [file] = folder.glob("1-*/table_01.csv")
    changed, unchanged = (float(rows(each)[0]["reproduced"]) for each in (file, folder / "table_01.csv"))
    [line] = [line for line in printed.splitlines() if line.startswith("ar airline")]
    assert f"(×{changed / unchanged:.2f})" in line
    assert re.search(r"model.lags=49 +2 of 4 ", printed)
    assert "unchanged: holds; model.lags=49: fails; model.lags=12: holds" in printed
    assert "What if model.lags=49" in file.with_suffix(".md").read_text()


def test_the_rerun_commands_of_a_what_if_carry_its_change(paper, cli):
    _, _, folder = paper("model.lags=1 output_dir=elsewhere")
    changed = (folder / "index.html").read_text().split("Whole tables: model.lags=1")[1]
    start, rest = (html.unescape(each) for each in re.findall(r'data-rerun="([^"]+)"', changed)[:2])
    code, printed, errors = cli("", *shlex.split(f"{start} {rest} tracking=false")[1:])
    assert (code, "0 trained, 2 already stored" in errors, "model.lags=1" in printed) == (0, True, True)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("model.lag=3", "has the setting 'model.lag'. The nearest are model.lags"),
        ("trainer.radius=0.2,1.0", "has the setting 'trainer.radius'"),
        ("paper.choices.scalng=none", "Did you mean 'paper.choices.scaling'?"),
        ("paper.about.summary=other", "changes no job of lags"),
        ("model.lags=3,0", "model.lags=0 is not valid"),
        ("~model.lags", "cannot delete"),
        ("scenario=holdout", "only=scenario=holdout"),
        ("budget=quick,paper", "cannot be swept over"),
        ("table=13", "It has 1."),
    ],
)
def test_a_mistaken_what_if_is_refused_before_any_training(own_paper, cli, words, message):
    code, _, errors = cli(f"-m --config-dir mine paper=lags {words}")
    assert (code, list(Path().glob("outputs"))) == (2, [])
    assert message in errors


def test_settings_beside_an_added_model_belong_to_its_rows(paper, rows):
    with Path("mine/paper/lags.yaml").open("a") as file:
        file.write("added:\n  method: {tables: 1, grid: {dataset: [airline]}, set: {scenario: holdout}}\n")
    printed, _, _ = paper("model=ar model.lags=2,3")
    filled = [row["model"] for row in rows("outputs/report/lags/table_01.csv") if row["reproduced"]]
    assert (filled, "what-if" in printed) == (["ar lags=2", "ar lags=3"], False)


def test_a_dry_run_has_short_lines(cli):
    code, printed, _ = cli("-m paper=cqso table=11 trainer.radius=0.2,1.0 only=fnn dry_run=true")
    assert (code, printed.count("trainer.radius=")) == (0, 6)
    assert max(map(len, printed.splitlines())) < 120
