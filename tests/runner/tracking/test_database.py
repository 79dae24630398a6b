"""The MLflow database of an output folder: stores of earlier releases, and folders that move or vanish.

Each archive in `released` is the output folder of `tsrepro -m model=naive,ar repeats=2`, as the commit in its name
wrote it. MLflow was 3.18.2, unless the name gives another version.
"""

import shutil
import sqlite3
import tarfile
from contextlib import closing
from pathlib import Path

import pytest

from tsrepro.runner import api
from tsrepro.runner.storage.store import Store
from tsrepro.runner.tracking import database

RELEASED = Path(__file__).parent / "released"


def unpack(name):
    with tarfile.open(RELEASED / f"{name}.tar.xz") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall("outputs")


def rows(query, file="outputs/mlflow.db"):
    with closing(sqlite3.connect(file)) as tables, tables:
        return set(tables.execute(query))


@pytest.mark.parametrize("release", ["7d3fb8e", "fee9cc6", "7d3fb8e-mlflow-3.4"])
def test_a_released_store_opens_whole_and_its_runs_gain_datasets_and_models(release, cli, dashboard):
    unpack(release)
    before = {table: rows(f"SELECT run_uuid, key, value FROM {table}") for table in ("tags", "params", "metrics")}
    schema = rows("SELECT * FROM alembic_version")
    code, printed, said = cli("sync")
    assert (code, printed) == (0, "Logged 0 jobs. MLflow had 2 already.\n")

    shown, store = dashboard(), Store("outputs")
    assert len(shown.runs(view=3)) == 2
    for table, kept in before.items():
        assert kept <= rows(f"SELECT run_uuid, key, value FROM {table}")
    for run in shown.runs():
        assert run.data.metrics.items() >= store.load(run.data.tags["job_id"]).metrics.items()
        assert shown.files(run) == {"forecasts.csv", "overview.png", "result.json", "model"}
        assert [each.dataset.name for each in run.inputs.dataset_inputs] == ["airline"]
    backups = [rows("SELECT * FROM alembic_version", file) for file in Path("outputs").glob("mlflow.db.*.backup")]
    assert backups == ([] if schema == rows("SELECT * FROM alembic_version") else [schema])
    assert said.count("has been upgraded") == len(backups)
    assert backups or "3.4" not in release


def test_a_store_of_an_unknown_schema_gets_one_line_and_is_left_alone(cli):
    unpack("fee9cc6")
    rows("UPDATE alembic_version SET version_num = 'future'")
    before = Path("outputs/mlflow.db").read_bytes()
    code, _, errors = cli("sync")
    assert (code, len(errors.splitlines()), "a newer MLflow may have written" in errors) == (1, 1, True)
    assert [file.read_bytes() for file in Path("outputs").glob("*.db*")] == [before]


def test_a_damaged_store_gets_one_line_and_an_empty_file_is_no_store(cli, store):
    Path("outputs/mlflow.db").write_text("no database" * 100)
    code, _, errors = cli("sync")
    assert (code, "mlflow.db is damaged" in errors) == (1, True)
    Path("outputs/mlflow.db").write_text("")
    assert cli("sync")[:2] == (0, "Logged 3 jobs.\n")


def test_a_deleted_output_dir_is_made_anew(cli, no_plots, capsys):
    api.run("model=naive")
    shutil.rmtree("outputs")
    result = api.run("model=ar")
    assert "MLflow" not in capsys.readouterr().err
    assert rows("SELECT value FROM tags WHERE key = 'job_id'") == {(result.id,)}


def test_a_copied_folder_of_any_name_keeps_its_files_and_leaves_the_original_alone(cli, no_plots, dashboard, tmp_path):
    assert "did not take" not in cli("model=naive output_dir=a%41?b#")[2]
    original = dashboard("a%41?b#")
    original.client.create_registered_model("naive")
    original.client.create_model_version("naive", f"{original.runs()[0].info.artifact_uri}/model")
    shutil.copytree("a%41?b#", "outputs")
    before = sorted(Path("a%41?b#").rglob("*"))
    assert cli("model=ar")[0] == 0
    assert sorted(Path("a%41?b#").rglob("*")) == before
    shutil.rmtree("a%41?b#")
    shown = dashboard()
    assert [len(shown.files(run)) for run in shown.runs()] == [4, 4]
    assert shown.client.get_model_version_download_uri("naive", "1").startswith((tmp_path / "outputs").as_uri())
    assert [path.name for path in tmp_path.iterdir()] == ["outputs"]


def test_no_address_is_changed_in_tables_that_are_not_as_expected(cli):
    unpack("fee9cc6")
    rows("ALTER TABLE model_versions RENAME COLUMN storage_location TO elsewhere")
    before = rows("SELECT artifact_uri FROM runs")
    with pytest.raises(database.TrackingError, match=r"no column model_versions\.storage_location"):
        database._relocate(Path("outputs").absolute())
    assert rows("SELECT artifact_uri FROM runs") == before


def test_a_damaged_empty_database_in_the_cache_is_built_anew(tmp_path, monkeypatch):
    def build(file):
        built.append(file)
        rows("CREATE TABLE alembic_version (version_num)", file)

    built = []
    monkeypatch.setenv("TSREPRO_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(database, "_build", build)
    for name in ("first", "second"):
        database._write_empty(tmp_path / name)
    next(tmp_path.glob("cache/mlflow/*.db")).write_text("damaged" * 100)
    database._write_empty(tmp_path / "third")
    assert [file.name for file in built] == ["first", "third"]
    assert (tmp_path / "second").read_bytes() == (tmp_path / "first").read_bytes()
