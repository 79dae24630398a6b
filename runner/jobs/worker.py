"""The code that runs a job in a launcher's worker process, and records why it failed."""

from __future__ import annotations

import multiprocessing
import os
import sys
import threading
import time
import traceback
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from tsrepro.data.atomic import replacing
from tsrepro.data.errors import InputError, writing
from tsrepro.runner.config.collector import collect_seldom
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.settings import Settings
from tsrepro.runner.jobs import training
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.storage.store import Store

_PASSED_ON = ("TSREPRO_", "MLFLOW_TRACKING_URI", "OMP_NUM_THREADS")


def failure_file(store: Store, job_id: str) -> Path:
    """The file whose first line says why a job failed. A traceback may follow that line."""
    return store.root / "failures" / f"{job_id}.txt"


def record_failure(store: Store, job_id: str, cause: str, details: str = "") -> None:
    file = failure_file(store, job_id)
    with suppress(InputError), writing(file.parent), replacing(file) as draft:  # the cause may be a full disk
        draft.write_text(f"{cause}\n\n{details}", encoding="utf-8")


@dataclass(frozen=True)
class Worker:
    """The function that Hydra calls for each job. It takes the command's folders and environment to other machines."""

    folder: str
    config_folders: list[str]
    environment: dict[str, str]
    stop_file: Path | None = None  # made by the first job that fails; no job starts once it is there

    @classmethod
    def here(cls, composer: Composer) -> Worker:
        return cls(str(Path.cwd()), composer.folders, _passed_on())

    def __call__(self, config: DictConfig) -> str | None:
        return self.run(self.set_up_process(config))

    def run(self, settings: Settings) -> str | None:
        """Run one job, and return why it failed, or None. Errors are not raised, as that would stop some launchers."""
        if self.stop_file and self.stop_file.exists():
            return None
        store = Store(settings["output_dir"])
        job_id = "unknown"
        try:
            job = Job(settings)
            job_id = job.id
            result = training.run(job)
            if result.diverged:
                raise InputError(f"{result.diverged} of {result.repeats} repeats diverged.")
        except (Exception, SystemExit) as error:
            unexpected = f"{error!r}; the traceback is in {failure_file(store, job_id)}"
            cause = " ".join((str(error) if isinstance(error, InputError) else unexpected).split())
            record_failure(store, job_id, cause, traceback.format_exc())
            if self.stop_file:
                with suppress(InputError), writing(self.stop_file.parent):
                    self.stop_file.touch()
            return cause
        return None

    def set_up_process(self, config: DictConfig) -> Settings:
        """Restore the command's folder, environment and `sys.path` here, and return the job's settings."""
        os.chdir(self.folder)
        os.environ.pop("TSREPRO_MODULE_DIR", None)  # a check may have left it, in a pool that lives on
        os.environ.update(self.environment)
        sys.path += [folder for folder in self.config_folders if folder not in sys.path]
        _end_with_parent()
        collect_seldom()
        return Settings.of(config, HydraConfig.get().runtime.choices)


def _passed_on() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if name.startswith(_PASSED_ON)}


@cache
def _end_with_parent() -> None:
    """Make a Joblib worker exit when its parent does, or it would outlive a killed sweep and hold cores and jobs."""
    parent = multiprocessing.parent_process()

    def watch() -> None:
        while parent and os.getppid() == parent.pid:
            time.sleep(0.1)
        os._exit(1)

    if multiprocessing.current_process().name.startswith("LokyProcess"):
        threading.Thread(target=watch, daemon=True).start()
