"""MLflow's SQLite file in an output folder, which may have any name and may be moved."""

from __future__ import annotations

import shutil
import sqlite3
import uuid
from contextlib import closing, suppress
from importlib import metadata
from pathlib import Path

from tsrepro.data.atomic import replacing
from tsrepro.data.download import cache_folder
from tsrepro.runner.tracking.client import quieten_mlflow

FILE = "mlflow.db"
ARTIFACTS = "mlflow-artifacts"


def uri_of(file: Path) -> str:
    from sqlalchemy import URL  # which knows what its own version needs escaped

    return URL.create("sqlite", database=file.as_posix()).render_as_string()


def prepare(root: Path) -> None:
    """Create the database, or point it at the folder that it is in now. The caller holds a lock."""
    if (root / FILE).exists():
        _relocate(root)
    else:
        _create(root)


def _create(root: Path) -> None:
    """Under another name first: a database whose creation was cut off could never be opened again.

    MLflow takes seconds to build an empty one, so a copy is kept in the cache.
    """
    draft = root / ".locks" / f"{uuid.uuid4().hex}.db"
    empty = cache_folder() / "mlflow" / f"{metadata.version('mlflow')}.db"
    try:
        shutil.copyfile(empty, draft)
        _place_default_experiment(draft, root)
    except (OSError, sqlite3.Error):
        draft.unlink(missing_ok=True)
        _build(draft, root)
        with suppress(OSError):
            empty.parent.mkdir(parents=True, exist_ok=True)
            with replacing(empty) as copy:
                shutil.copyfile(draft, copy)
    draft.rename(root / FILE)


def _build(file: Path, root: Path) -> None:
    quieten_mlflow()
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    store = SqlAlchemyStore(uri_of(file), (root / ARTIFACTS).as_uri())
    store.engine.dispose()  # Windows renames no file that is open


def _place_default_experiment(file: Path, root: Path) -> None:
    with closing(sqlite3.connect(file)) as database, database:
        database.execute("UPDATE experiments SET artifact_location = ?", [(root / ARTIFACTS / "0").as_uri()])


def _relocate(root: Path) -> None:
    """MLflow stores where each run's files lie as an absolute address."""
    here = (root / ARTIFACTS).as_uri()
    with closing(sqlite3.connect(root / FILE, timeout=20)) as database, database:
        locations = [row[0] for row in database.execute("SELECT DISTINCT artifact_location FROM experiments")]
        for old in locations:
            if old != here and old.endswith(f"/{ARTIFACTS}"):
                database.execute(
                    "UPDATE runs SET artifact_uri = :here || substr(artifact_uri, length(:old) + 1) "
                    "WHERE substr(artifact_uri, 1, length(:old)) = :old",
                    {"here": here, "old": old},
                )
                database.execute(
                    "UPDATE experiments SET artifact_location = ? WHERE artifact_location = ?", (here, old)
                )
