import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from tsrepro.runner.storage import provenance, records

FOLDER = Path("mine/paper/lags")
FILE = FOLDER / "records/reconstructed/main.json.gz"
AIRLINE = "paper.sweeps.main.grid.dataset=[airline]"


def test_a_sweep_lands_piece_by_piece_and_the_report_needs_only_the_records(own_paper, rows):
    own_paper(f"reproduce budget=paper {AIRLINE} output_dir=first")
    assert "2 record(s) added" in own_paper("report reference=update output_dir=first")[2]
    own_paper("reproduce budget=paper output_dir=second")
    ours = rows("second/report/lags/table_01.csv")
    assert "2 record(s) added" in own_paper("report reference=update output_dir=second")[2]
    before = FILE.read_bytes()
    assert "0 record(s) added" in own_paper("report reference=update output_dir=first")[2]
    assert FILE.read_bytes() == before

    shutil.rmtree("second")
    assert own_paper("report reference=true")[0] == 0
    for recorded, own in zip(rows("outputs/report/lags/table_01.csv"), ours, strict=True):
        assert float(recorded["reproduced"]) == pytest.approx(float(own["reproduced"]), rel=1e-6)
        assert recorded["matches_reference"] == ""


def test_cells_that_the_user_has_run_say_whether_they_match_the_reference(own_paper, rows):
    own_paper("reproduce budget=paper output_dir=ours")
    own_paper("report reference=update output_dir=ours")
    own_paper("reproduce budget=paper paper.sweeps.main.grid.dataset=[logistic] paper.sweeps.main.grid.model=[ar]")
    file = FOLDER.with_suffix(".yaml")
    file.write_text(file.read_text().replace("scaling: whole_minmax", "scaling: none"))
    own_paper(f"reproduce budget=paper {AIRLINE} paper.sweeps.main.grid.model=[ar]")
    own_paper("reproduce budget=smoke")
    own_paper("report reference=true")
    cells = rows("outputs/report/lags/table_01.csv")
    assert [(cell["matches_reference"], cell["budget"]) for cell in cells] == [
        ("false", "paper"),
        ("true", "paper"),
        ("", "paper"),
        ("", "paper"),
    ]
    assert "Cells confirmed on this machine: 1 of 2." in Path("outputs/report/index.html").read_text()


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("budget=smoke repeats=2", "never a reference"),
        ("budget=quick repeats=3", "higher budget or more repeats"),
        ("budget=paper repeats=1", "higher budget or more repeats"),
        ("budget=paper repeats=3 seed=1", "not the job that the paper's file asks for"),
    ],
)
def test_a_record_gives_way_to_no_lesser_result(own_paper, words, reason):
    one = f"{AIRLINE} paper.sweeps.main.grid.model=[naive]"
    own_paper(f"reproduce budget=paper repeats=2 {one} output_dir=ours")
    own_paper("report reference=update output_dir=ours")
    before = FILE.read_bytes()
    own_paper(f"reproduce {words} {one}")
    code, _, errors = own_paper("report reference=update")
    assert (code, FILE.read_bytes()) == (1, before)
    assert reason in errors


def test_results_of_uncommitted_code_are_refused(own_paper, monkeypatch):
    monkeypatch.setitem(provenance._installation(), "commit", "0123abc-dirty")
    own_paper(f"reproduce budget=paper {AIRLINE}")
    code, _, errors = own_paper("report reference=update")
    assert (code, FILE.exists()) == (1, False)
    assert "Refused 2" in errors
    assert "not committed" in errors


def test_a_record_keeps_seven_digits_and_values_that_are_not_finite(tmp_path):
    result = records.Record.of({"mse": [1 / 3, np.inf, np.nan]}, config={"repeats": 3}, choices={}, provenance={})
    excerpt = records.Excerpt({"error": [[1.5, np.nan]]}, {"forecasts": {"row": np.array([12345678])}})
    records.write_file(records.file_of(tmp_path, "sound", "main"), {"key": records.as_stored(result, excerpt)})
    record = records.records_in(tmp_path, "sound")["key"]
    np.testing.assert_array_equal(record.per_repeat["mse"], [0.3333333, np.inf, np.nan])
    np.testing.assert_array_equal(record.curves()["error"], [[1.5, np.nan]])
    assert record.table("forecasts")["row"].tolist() == [12345678]
    with pytest.raises(records.IncompleteError):
        record.curves()["not kept"]


def test_running_a_part_updates_that_part_and_leaves_the_rest(own_paper, cli, rows):
    own_paper("reproduce budget=paper repeats=3 output_dir=ours")
    own_paper("report reference=update output_dir=ours")
    cli("report reference=true paper=ga_lstm")
    own_paper("report reference=true")
    other = Path("outputs/report/ga_lstm.html").read_bytes()
    score = json.loads(Path("outputs/report/lags/score.json").read_text())

    file = FOLDER.with_suffix(".yaml")
    file.write_text(file.read_text().replace("scaling: whole_minmax", "scaling: none"))
    own_paper(f"reproduce budget=paper repeats=1 {AIRLINE}")
    cells = rows("outputs/report/lags/table_01.csv")
    assert [(cell["repeats"], cell["matches_reference"]) for cell in cells] == [("1", ""), ("3", "")] * 2
    after = json.loads(Path("outputs/report/lags/score.json").read_text())
    assert (after["headline"], after["claims"]) == (score["headline"], score["claims"])
    assert after["confirmation"].endswith("decide nothing: 2.")
    assert Path("outputs/report/ga_lstm.html").read_bytes() == other
    assert 'class="name" href="ga_lstm.html"' in Path("outputs/report/index.html").read_text()


def test_a_result_of_settings_that_the_papers_file_no_longer_has_becomes_no_record(own_paper):
    file = FOLDER.with_suffix(".yaml")
    original = file.read_text()
    file.write_text(original.replace("scaling: whole_minmax", "scaling: none"))
    own_paper(f"reproduce budget=paper {AIRLINE}")
    file.write_text(original)
    code, _, errors = own_paper("report reference=update")
    assert (code, FILE.exists()) == (1, False)
    assert "not the job that the paper's file asks for" in errors
