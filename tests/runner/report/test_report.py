import csv
import io
import math
import re
from pathlib import Path

import pytest

from tsrepro.runner.report import formats
from tsrepro.runner.report.grid import Grid
from tsrepro.runner.report.runs import IncompleteError, Place, Runs
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.verdicts import Standing, judge, mostly
from tsrepro.runner.storage.store import Store
from tsrepro.runner.storage.sweep_index import record


@pytest.mark.parametrize(
    ("arguments", "verdict"),
    [
        ((1, 1.25), "match"),
        ((1, 1.26), "near"),
        ((1, 1.9, 0.4, 0.5), "match"),
        ((1, 3), "near"),
        ((1, 3.1), "higher"),
        ((1, 0.33), "lower"),
        ((1, -1), "lower"),
        ((-1, -2), "near"),
        ((0, 1e-9), "higher"),
        ((math.inf, 1), "not comparable"),
    ],
)
def test_one_rule_judges_every_number(arguments, verdict):
    assert judge(*arguments) == verdict


def test_a_general_claim_holds_from_three_quarters_and_fails_up_to_half():
    assert [mostly(n, 24) for n in (12, 13, 17, 18)] == ["fails", "undecided", "undecided", "holds"]


def test_a_count_of_claims_agrees_with_its_verb():
    assert [each.counted(1) for each in Standing] == ["1 holds", "1 fails", "1 undecided"]
    assert [each.counted(7) for each in Standing] == ["7 hold", "7 fail", "7 undecided"]


@pytest.mark.parametrize(
    ("cell", "verdict"),
    [
        (Cell({}, "1"), "missing"),
        (Cell({}, "0.00", reproduced=0.004, budget="paper"), "match"),
        (Cell({}, "0.00", reproduced=0.006, budget="paper"), "higher"),
        (Cell({}, "1", reproduced=1.0, budget="smoke"), "not comparable"),
        (Cell({}, "1", reproduced=math.nan, budget="paper"), "not comparable"),
        (Cell({}, "1", caveat="other data", reproduced=1.0, budget="paper"), "not comparable"),
        (Cell({}, "1", reproduced=1.0, budget="quick"), "match"),
    ],
)
def test_only_a_comparable_cell_can_match(cell, verdict):
    assert cell.verdict == verdict


@pytest.mark.parametrize(
    ("published", "value", "ci", "loose"),
    [("3.4", 800.0, 1600, True), ("3.4", 0.01, 4, True), ("3.4", 800.0, 1, False), ("0.00", 0.004, 0, False)],
)
def test_a_note_owns_up_to_matches_that_only_a_wide_interval_makes(published, value, ci, loose):
    cell = Cell({"name": "a", "metric": "rho"}, published, reproduced=value, ci=ci, budget="paper", repeats=3)
    notes = Grid(Table(1, "Title", [cell], ["name"], ["metric"]), "paper").notes()
    assert any("In 1 of the matches" in note for note in notes) == loose


@pytest.mark.parametrize(
    ("value", "ci", "text"), [(14496675.5, 293007.0, "1.45e7 ± 2.9e5"), (602.123, 25.2, "602.12 ± 25")]
)
def test_an_interval_has_the_notation_of_its_value(value, ci, text):
    cell = Cell({"name": "a", "metric": "mse"}, "494.7875", reproduced=value, ci=ci, budget="paper", repeats=3)
    assert text in formats.as_markdown(Grid(Table(1, "Title", [cell], ["name"], ["metric"]), "paper"))


def test_text_stays_text_in_every_format():
    cell = Cell({"name": r"=a|b & \c{50%} <i>", "metric": "mse"}, "-1.5", reproduced=-1.4, budget="paper", repeats=3)
    grid = Grid(Table(1, "Title", [cell], ["name"], ["metric"]), "paper")
    [row] = csv.DictReader(io.StringIO(formats.as_csv(grid)))
    assert (row["name"], row["published"], row["reproduced"]) == (r"'=a|b & \c{50%} <i>", "-1.5", "-1.4")
    assert r"=a\|b \& \\c{50%} \<i\>" in formats.as_markdown(grid)
    assert r"=a$|$b \& \textbackslash{}c\{50\%\} $<$i$>$" in formats.as_latex(grid)


def test_the_page_escapes_a_users_names_and_loads_nothing_from_outside(cli):
    Path("own/model").mkdir(parents=True)
    Path("own/model/a$b%.yaml").write_text("_target_: tsrepro.models.networks.baselines.Naive")
    assert cli("--config-dir own model=a$b% tracking=false")[0] == 0
    file = next(Path("outputs/results").glob("*/result.json"))
    file.write_text(file.read_text().replace("a$b%", "<script>"))
    assert cli("report")[0] == 0
    page = Path("outputs/report/index.html").read_text()
    assert "&lt;script&gt;" in page
    assert not re.search(r"<script|<link|src=\"(?!data:)", page)


def test_a_result_comes_from_the_highest_budget_unless_another_is_named(cli):
    for seed in (0, 1):
        assert cli(f"model=naive tracking=false seed={seed}")[0] == 0
    store, place = Store("outputs"), Place("sweep", at=1)
    jobs = dict(zip(("paper", "quick"), store.ids(), strict=True))
    record(store, "any", "paper", {place.key: jobs["paper"]})
    with pytest.raises(IncompleteError):
        Runs(store, "any").need(place, "quick")
    record(store, "any", "quick", {place.key: jobs["quick"]})
    runs = Runs(store, "any")
    assert (runs.need(place).id, runs.need(place, "quick").id) == (jobs["paper"], jobs["quick"])
