"""The manual's small paper, which also stands in for ours where the runner's part is tested."""

import re
from pathlib import Path

import pytest

from tsrepro.models.networks.baselines import Autoregression
from tsrepro.runner.jobs import training
from tsrepro.runner.storage.store import Store

TABLE = "outputs/report/lags/table_01.csv"
YAML = Path("mine/paper/lags.yaml")
CSV = Path("mine/paper/lags/published/table_01.csv")


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def test_each_reading_gets_its_table_and_each_claim_is_asked_three_times(own_paper, cli, rows, write):
    page = (Path(__file__).parents[3] / "docs/own-paper.md").read_text(encoding="utf-8")
    write("mine/more_lags.py", re.search(r"```python\n(.*?)```", page, re.DOTALL)[1])
    edit(YAML, "report:\n", "report:\n  module: more_lags\n")
    edit(CSV, "logistic,ar,0.04", "logistic,ar,0.4")
    assert own_paper("reproduce reading=all budget=paper")[0] == 0
    reconstructed, sound = rows(TABLE), rows("outputs/report/lags/sound/table_01.csv")
    assert [row["published"] for row in reconstructed] == ["0.0012", "0.4", "0.0095", "0.3"]
    assert float(sound[0]["reproduced"]) > 1.5 * float(reconstructed[0]["reproduced"])  # scaled by a smaller range
    claims = [(row["basis"], row["standing"]) for row in rows("outputs/report/lags/claims.csv")]
    assert claims[:3] == [("published", "fails"), ("reconstructed", "holds"), ("sound", "holds")]
    assert claims[3:] == [("published", "holds"), ("reconstructed", "holds"), ("sound", "holds")]
    assert "Autoregression against" in cli("list paper --config-dir mine")[1]


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        (YAML, "winner: ar", "winner: arr", "Did you mean 'ar'?"),
        (YAML, "sweep: main", "sweep: man", "Did you mean 'main'?"),
        (YAML, "    set:", "    sets:", "Did you mean 'set'?"),
        (YAML, "cases: all", "case: all", "paper.report.claims.0.case"),
        (YAML, "report:", "reports:", "needs a block `report`"),
        (YAML, "scenario.scaling", "scenario.scalng", "Did you mean 'scenario.scaling'?"),
        (YAML, "grid: {", "grid: {{", "not valid YAML"),
        (CSV, "airline,ar", "airlines,ar", "Did you mean 'airline'?"),
        (CSV, "0.0012", "0,0012", "decimal point"),
        (CSV, "airline,naive", "airline,ar", "an earlier row"),
        (CSV, "value", "mse", "no column 'value'"),
    ],
)
def test_a_mistake_is_named_before_any_training(own_paper, file, old, new, message):
    edit(file, old, new)
    code, _, errors = own_paper("reproduce")
    assert (code, Store("outputs").ids()) == (2, [])
    assert message in errors


def test_the_check_needs_a_baseline_and_then_notices_a_change(own_paper, monkeypatch):
    edit(YAML, "[airline, logistic]", "[airline]")
    CSV.unlink()
    check = "check hydra/launcher=basic"
    assert "calibrate=6" in own_paper(check)[2]
    assert own_paper(f"{check} calibrate=3")[0] == 0
    predict = Autoregression.predict
    monkeypatch.setattr(Autoregression, "predict", lambda model, span: 1.1 * predict(model, span))
    code, printed, _ = own_paper(check)
    assert code == 1
    assert "mse of main (sound): dataset=airline model=ar" in printed


def test_neither_an_interrupted_sweep_nor_a_shorter_one_displaces_a_result(own_paper, rows, monkeypatch):
    def interrupted(job):
        raise KeyboardInterrupt

    own_paper("reproduce budget=paper repeats=3")
    own_paper("reproduce budget=paper repeats=1")
    monkeypatch.setattr(training, "run", interrupted)
    assert own_paper("reproduce budget=paper repeats=3 seed=1")[0] == 130
    assert own_paper("report")[0] == 0
    assert {row["repeats"] for row in rows(TABLE)} == {"3"}


def test_a_raised_revision_takes_its_results_out_of_the_tables(own_paper, rows, monkeypatch):
    own_paper("reproduce budget=paper")
    monkeypatch.setattr(Autoregression, "revision", 2, raising=False)
    assert "left out: 2 because their method has been revised since" in own_paper("report")[2]
    assert [row["model"] for row in rows(TABLE) if row["verdict"] == "missing"] == ["ar", "ar"]


def test_a_damaged_result_is_named_and_the_rest_go_on(own_paper, cli, rows):
    own_paper("reproduce budget=paper")
    damaged = next(Path("outputs/results").glob("*/result.json"))
    damaged.write_text("{")
    for command in ("report", "reproduce budget=paper dry_run=true"):
        code, _, errors = own_paper(command)
        assert (code, errors.count(damaged.parent.name)) == (0, 1)
    assert sum(row["verdict"] == "missing" for row in rows(TABLE)) == 1


@pytest.mark.parametrize(("old", "new"), [("[ar, naive]", "[ar, naive, esn]"), ("logistic]", "logistic, narma]")])
def test_one_random_draw_decides_no_claim(own_paper, rows, old, new):
    edit(YAML, old, new)
    edit(YAML, "beats: naive", "beats: [naive, esn]" if "esn" in new else "beats: naive")
    for repeats, is_one_draw in ((1, True), (2, False)):
        own_paper(f"reproduce budget=paper repeats={repeats}")
        [claim] = [row for row in rows("outputs/report/lags/claims.csv") if row["basis"] == "reconstructed"]
        assert ("One random run" in claim["evidence"]) is is_one_draw
        assert claim["standing"] == "undecided" or not is_one_draw


def test_a_claim_that_fails_is_contradicted_only_if_the_rivals_errors_come_back(own_paper, rows):
    edit(YAML, "winner: ar, beats: naive", "winner: naive, beats: ar")
    own_paper("reproduce budget=paper")
    ours = {row["dataset"]: float(row["reproduced"]) for row in rows(TABLE) if row["model"] == "ar"}
    for factor, verdict in ((1.1, "contradicted"), (3, "inconclusive")):
        lines = [f"{name},ar,{factor * error:.4g}\n{name},naive,1e-9\n" for name, error in ours.items()]
        CSV.write_text("dataset,model,value\n" + "".join(lines))
        own_paper("report")
        assert {row["verdict"] for row in rows("outputs/report/lags/claims.csv")} == {verdict}
