"""MLflow's SQLite file in an output folder, which may have any name and may be moved."""

from __future__ import annotations

import sqlite3
import uuid
from contextlib import closing
from pathlib import Path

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
    """Under another name first: a database whose creation was cut off could never be opened again."""
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    draft = root / ".locks" / f"{uuid.uuid4().hex}.db"
    store = SqlAlchemyStore(uri_of(draft), (root / ARTIFACTS).as_uri())
    store.engine.dispose()  # Windows renames no file that is open
    draft.rename(root / FILE)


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
