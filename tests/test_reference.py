"""The committed tables are what the records give, and the records are what today's code asks for."""

import csv
import shutil
from pathlib import Path

import pytest
from hydra.utils import get_object

from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.readings import readings_of
from tsrepro.runner.jobs.identity import is_outdated
from tsrepro.runner.report.site import scores_in, write_scoreboard
from tsrepro.runner.report.update_records import is_current, points_by_key
from tsrepro.runner.storage.records import records_in

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "outputs/reference"
PAPERS = Composer().options("paper")


def setting_of(settings, name):
    """A record that is older than a setting was made with that setting's default."""
    if name in settings:
        return settings[name]
    part, _, key = name.rpartition(".")
    return get_object(settings[f"{part}._target_"]).__pydantic_fields__[key].default


def texts_in(folder):
    files = (file for file in folder.rglob("*.*") if file.suffix != ".png")
    return {file.relative_to(folder).as_posix(): file.read_text(encoding="utf-8") for file in files}


@pytest.mark.parametrize("paper", PAPERS)
def test_every_cell_is_measured_or_says_why_not(paper):
    files = (REFERENCE / paper).glob("table_*.csv")
    every = [row for file in files for row in csv.DictReader(file.read_text(encoding="utf-8").splitlines())]
    assert every
    assert [row for row in every if row["verdict"] == "missing" or not (row["reproduced"] or row["note"])] == []


@pytest.mark.parametrize("paper", PAPERS)
def test_the_committed_chapter_is_what_the_records_give_with_no_data(paper, cli, tmp_path, monkeypatch):
    monkeypatch.setenv("TSREPRO_DATA_DIR", str(tmp_path))
    monkeypatch.setattr("tsrepro.runner.report.chapter.as_png", lambda figure: b"drawn, but not rendered")
    assert cli(f"report reference=true paper={paper}")[0] == 0
    built = tmp_path / "outputs/report" / paper
    assert texts_in(built) == texts_in(REFERENCE / paper), "Run `make reference`."
    assert {file.name for file in built.glob("*.png")} == {file.name for file in (REFERENCE / paper).glob("*.png")}
    assert "Missing:" not in (built / "README.md").read_text(encoding="utf-8")
    assert 0 < max(page.stat().st_size for page in built.parent.glob("*.html")) < 1.5e6


def test_the_scoreboard_is_what_the_chapters_give(tmp_path):
    shutil.copytree(REFERENCE, tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*.png", "table_*"))
    write_scoreboard(tmp_path, scores_in(tmp_path, PAPERS))
    assert (tmp_path / "README.md").read_bytes() == (REFERENCE / "README.md").read_bytes()


@pytest.mark.parametrize("paper", PAPERS)
def test_each_record_is_of_the_job_that_is_asked_for_today(paper, composer):
    """All are held to the paper's file and the revisions, and one with each option to its defaults and data."""
    config = composer.compose("reproduce", [f"paper={paper}", "budget=paper"])
    by_option = {}
    for reading in readings_of(composer.file(f"paper/{paper}")):
        points = points_by_key(config, reading)
        records = records_in(composer.folder_of(paper), reading)
        if not records and reading not in ("reconstructed", "sound"):
            continue  # a further reading needs records only if a verdict or a stated effect rests on it
        assert records.keys() == points.keys(), reading
        assert [key for key, record in records.items() if record.budget != "paper" or is_outdated(record)] == []
        for key in records:
            asked = {name: value for name, value in points[key].values.items() if name != "repeats"}
            settings = records[key].settings
            assert {name: setting_of(settings, name) for name in asked} == asked, key
            for option in [*records[key].choices.items(), (reading, points[key].sweep)]:
                by_option.setdefault(option, (records[key], points[key]))
    for record, point in set(by_option.values()):
        assert is_current(record, point, config, composer), (point.reading, point.key)


def test_the_records_stay_small_enough_to_ship():
    assert 0 < sum(file.stat().st_size for file in ROOT.glob("runner/papers/*/records/*/*")) < 15e6
