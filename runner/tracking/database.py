"""MLflow's SQLite file in an output folder: creating it, upgrading it, and following the folder when it moves.

`_relocate` holds the only SQL that changes MLflow's tables, because MLflow has no call that moves a run's files.
"""

from __future__ import annotations

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from tempfile import TemporaryDirectory

from tsrepro.data.atomic import replacing
from tsrepro.data.download import cache_folder
from tsrepro.runner.tracking.entries import TrackingError

FILE = "mlflow.db"
ARTIFACTS = "mlflow-artifacts"

# The tables and columns in which MLflow keeps the absolute addresses of files.
_ADDRESSES = (
    ("runs", "artifact_uri"),
    ("logged_models", "artifact_location"),
    ("model_versions", "source"),
    ("model_versions", "storage_location"),
    ("experiments", "artifact_location"),
)


def uri_of(file: Path) -> str:
    from sqlalchemy import URL  # which knows what its own version needs escaped

    return URL.create("sqlite", database=file.as_posix()).render_as_string()


def is_server(uri: str | None) -> bool:
    return uri is not None and uri.startswith(("http://", "https://", "databricks"))


def prepare(root: Path) -> str:
    """Create or upgrade the database in `root` for the installed MLflow, and update its paths if `root` has moved.

    Returns a notice for the user after an upgrade, and else an empty string. The caller must hold the lock.
    """
    file = root / FILE
    notice = ""
    try:
        if not file.exists() or not file.stat().st_size:
            (root / f"{FILE}-journal").unlink(missing_ok=True)  # SQLite would apply it to the new database
            with replacing(file) as draft:  # a database whose creation was cut off could never be opened
                _write_empty(draft)
        elif _schema_of(file) != _installed_schema():
            notice = f"The MLflow store has been upgraded. The old one is kept as {_upgrade(file)}."
        _relocate(root)
    except sqlite3.OperationalError as error:
        raise TrackingError(f"{file} cannot be used ({error}).") from error
    except sqlite3.DatabaseError as error:
        raise TrackingError(f"{file} is damaged ({error}). Move it away, and `tsrepro sync` rebuilds it.") from error
    return notice


def _schema_of(file: Path) -> str:
    with closing(sqlite3.connect(file, timeout=20)) as database:
        if not database.execute("SELECT 1 FROM sqlite_master WHERE name = 'alembic_version'").fetchone():
            raise sqlite3.DatabaseError("it lacks MLflow's tables")
        return "-".join(row[0] for row in database.execute("SELECT version_num FROM alembic_version"))


@cache
def _installed_schema() -> str:
    with TemporaryDirectory() as folder:
        _write_empty(Path(folder, FILE))
        return _schema_of(Path(folder, FILE))


def _write_empty(file: Path) -> None:
    """Write an empty MLflow database to `file`. MLflow takes seconds to build one, so a copy is kept in the cache."""
    cached = cache_folder() / "mlflow" / f"{metadata.version('mlflow')}.db"
    try:
        shutil.copyfile(cached, file)
        _schema_of(file)
    except (OSError, sqlite3.Error):
        file.unlink(missing_ok=True)
        _build(file)
        with suppress(OSError):
            cached.parent.mkdir(parents=True, exist_ok=True)
            with replacing(cached) as draft:
                shutil.copyfile(file, draft)


def _build(file: Path) -> None:
    from mlflow import MlflowClient

    MlflowClient(uri_of(file)).search_experiments()


def _upgrade(file: Path) -> Path:
    """Upgrade the database to the installed MLflow's schema, and return the path of a backup of the old one.

    MLflow upgrades a copy, so a migration that fails leaves the database as it was.
    """
    backup = file.with_name(f"{FILE}.{_schema_of(file)}.backup")
    with replacing(file) as draft:
        with closing(sqlite3.connect(file, timeout=20)) as old, closing(sqlite3.connect(draft)) as copy:
            old.backup(copy)
        command = [sys.executable, "-P", "-m", "mlflow", "db", "upgrade", uri_of(draft)]
        if subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False).returncode:
            raise TrackingError(
                f"MLflow {metadata.version('mlflow')} cannot upgrade {file}, which a newer MLflow may have written. "
                "Upgrade MLflow, or move the file away and run `tsrepro sync`."
            )
        shutil.copyfile(file, backup)
    return backup


def _relocate(root: Path) -> None:
    """Rewrite the artifact paths in the database, so that they point at where the output folder is now."""
    here = (root / ARTIFACTS).as_uri()
    with closing(sqlite3.connect(root / FILE, timeout=20)) as database, database:
        for table, column in _ADDRESSES:
            if not database.execute("SELECT 1 FROM pragma_table_info(?) WHERE name = ?", (table, column)).fetchone():
                raise TrackingError(f"This MLflow has no column {table}.{column}. Upgrade tsrepro.")
        locations = dict(database.execute("SELECT experiment_id, artifact_location FROM experiments").fetchall())
        for old in set(locations.values()) - {here}:
            if old.endswith(f"/{ARTIFACTS}"):
                for table, column in _ADDRESSES:
                    database.execute(
                        f"UPDATE {table} SET {column} = :here || substr({column}, length(:old) + 1) "
                        f"WHERE substr({column}, 1, length(:old)) = :old",
                        {"here": here, "old": old},
                    )
        # MLflow's Default experiment points at the folder in which the empty database was built.
        if locations.get(0, here) != here:
            database.execute("UPDATE experiments SET artifact_location = ? WHERE experiment_id = 0", [here])
