import csv
import io
import math
import re
from pathlib import Path

import pytest

from tsrepro.runner.report import table_formats
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.table_layout import TableLayout
from tsrepro.runner.report.verdicts import judge, mostly


@pytest.mark.parametrize(
    ("arguments", "verdict"),
    [
        ((1, 1.25), "match"),
        ((1, 1.26), "near"),
        ((1, 1.9, 0.4, 0.5), "uncertain"),
        ((1, 1.2, 0.4, 0.5), "match"),
        ((3.4, 800.0, 0.1, 1600), "uncertain"),
        ((3.4, 0.01, 0.1, 3), "lower"),
        ((1, 2), "near"),
        ((1, 2.1), "higher"),
        ((1, 0.49), "lower"),
        ((0.95, 0.8, 0, 0, True), "match"),
        ((0.95, 1.05, 0, 0, True), "near"),
        ((0.61, 1.17, 0, 0.7, True), "uncertain"),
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


@pytest.mark.parametrize(
    ("cell", "verdict"),
    [
        (Cell({}, "1"), "missing"),
        (Cell({}, "63", reproduced=37, budget="paper"), "lower"),
        (Cell({}, "63", reproduced=64, budget="paper"), "higher"),
        (Cell({}, "63", reproduced=63, budget="paper"), "match"),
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
    ("value", "ci", "text"), [(14496675.5, 293007.0, "1.45e7 ± 2.9e5"), (602.123, 25.2, "602.12 ± 25")]
)
def test_an_interval_has_the_notation_of_its_value(value, ci, text):
    cell = Cell({"name": "a", "metric": "mse"}, "494.7875", reproduced=value, ci=ci, budget="paper", repeats=3)
    assert text in table_formats.as_markdown(TableLayout(Table(1, "Title", [cell], ["name"], ["metric"]), "paper"))


def test_repeats_that_differ_by_rounding_errors_have_no_interval():
    cell = Cell({"name": "a", "metric": "mse"}, "1.5", reproduced=1.4, ci=3.4e-16, budget="paper", repeats=3)
    layout = TableLayout(Table(1, "Title", [cell], ["name"], ["metric"]), "paper")
    forms = (table_formats.as_markdown, table_formats.as_latex, table_formats.as_csv)
    assert ["e-16" in render(layout) for render in forms] == [False] * 3


def test_text_stays_text_in_every_format():
    cell = Cell({"name": r"=a|b & \c{50%} <i>", "metric": "mse"}, "-1.5", reproduced=-1.4, budget="paper", repeats=3)
    grid = TableLayout(Table(1, "Title", [cell], ["name"], ["metric"]), "paper")
    [row] = csv.DictReader(io.StringIO(table_formats.as_csv(grid)))
    assert (row["name"], row["published"], row["reproduced"]) == (r"'=a|b & \c{50%} <i>", "-1.5", "-1.4")
    assert r"=a\|b \& \\c{50%} \<i\>" in table_formats.as_markdown(grid)
    assert r"=a$|$b \& \textbackslash{}c\{50\%\} $<$i$>$" in table_formats.as_latex(grid)


def test_the_page_escapes_a_users_names_and_loads_nothing_from_outside(cli):
    Path("own/model").mkdir(parents=True)
    Path("own/model/a$b%.yaml").write_text("_target_: tsrepro.models.networks.baselines.Naive")
    assert cli("--config-dir own model=a$b% tracking=false")[0] == 0
    file = next(Path("outputs/results").glob("*/result.json"))
    file.write_text(file.read_text().replace("a$b%", "<script>"))
    assert cli("report")[0] == 0
    page = Path("outputs/report/sweeps.html").read_text()
    assert "&lt;script&gt;" in page
    assert page.count("<script") == 1  # our own
    assert not re.search(r"<link|src=\"(?!data:)", page)
