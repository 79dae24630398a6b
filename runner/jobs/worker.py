"""What runs wherever a launcher sends a job."""

from __future__ import annotations

import multiprocessing
import os
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from tsrepro.data.atomic import replacing
from tsrepro.data.errors import InputError, writing
from tsrepro.runner.config.composer import Composer, Spec
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.storage.result import Result
from tsrepro.runner.storage.store import Store
from tsrepro.runner.tracking.tracker import tracker_for

_PASSED_ON = ("TSREPRO_", "MLFLOW_TRACKING_URI", "OMP_NUM_THREADS")


def execute(spec: Spec, on_repeat: Callable[[], None] = lambda: None) -> Result:
    """Run the job unless it is stored, then log it."""
    store, experiment = Store(spec.settings["output_dir"]), str(spec.settings["experiment"])
    result = Job.of(spec).run(store, experiment, on_repeat)
    if spec.settings["tracking"]:
        tracker_for(store.root).mirror([result], experiment)
    return result


def failure_file(store: Store, job_id: str) -> Path:
    """Its first line says why the job failed, and a traceback may follow."""
    return store.root / "failures" / f"{job_id}.txt"


def record_failure(store: Store, job_id: str, cause: str, details: str = "") -> None:
    file = failure_file(store, job_id)
    with suppress(InputError), writing(file.parent), replacing(file) as draft:  # the cause may be a full disk
        draft.write_text(f"{cause}\n\n{details}", encoding="utf-8")


@dataclass(frozen=True)
class Errand:
    """The function that Hydra calls for each job. It carries the surroundings of the command to other machines."""

    folder: str
    config_dir: str | None
    environment: dict[str, str]

    @classmethod
    def here(cls, composer: Composer) -> Errand:
        environment = {name: value for name, value in os.environ.items() if name.startswith(_PASSED_ON)}
        return cls(str(Path.cwd()), composer.config_dir, environment)

    def __call__(self, config: DictConfig) -> str | None:
        """Returns why the job failed, if it did. Raising would stop some launchers."""
        spec = self.arrive(config)
        store, job_id = Store(spec.settings["output_dir"]), "unknown"
        try:
            job_id = Job.of(spec).id
            if (result := execute(spec)).diverged:
                raise InputError(f"{result.diverged} of {result.config['repeats']} repeats diverged.")
        except (Exception, SystemExit) as error:
            unexpected = f"{error!r}; the traceback is in {failure_file(store, job_id)}"
            cause = " ".join((str(error) if isinstance(error, InputError) else unexpected).split())
            record_failure(store, job_id, cause, traceback.format_exc())
            return cause
        return None

    def arrive(self, config: DictConfig) -> Spec:
        os.chdir(self.folder)
        os.environ.update(self.environment)
        if self.config_dir and self.config_dir not in sys.path:
            sys.path.append(self.config_dir)
        _end_with_parent()
        return Spec.of(config, HydraConfig.get().runtime.choices)


@cache
def _end_with_parent() -> None:
    """Joblib's workers would outlive a sweep that was killed, and keep its cores and jobs."""
    parent = multiprocessing.parent_process()

    def watch() -> None:
        while parent and os.getppid() == parent.pid:
            time.sleep(0.1)
        os._exit(1)

    if multiprocessing.current_process().name.startswith("LokyProcess"):
        threading.Thread(target=watch, daemon=True).start()
