"""Starts joblib's workers while the command is still planning, since each takes seconds to import its libraries."""

from __future__ import annotations

import threading
from contextlib import suppress
from importlib import import_module

from omegaconf import DictConfig

from tsrepro.runner.config.collector import collect_seldom

_IMPORTED_BY_JOBS = ("tsrepro.runner.jobs.worker", "tsrepro.runner.scenarios.plots", "tsrepro.models.lanes")


def start_workers(launcher: DictConfig) -> None:
    """Returns at once. Joblib keeps its pool for the next call with the same settings, which is the launcher's."""
    if "JoblibLauncher" not in launcher._target_:
        return
    from joblib import Parallel, delayed, effective_n_jobs

    with suppress(Exception):  # the launch itself explains a bad setting
        settings = {key: launcher[key] for key in ("n_jobs", "max_nbytes", "mmap_mode", "temp_folder")}
        pool = Parallel(backend="loky", return_as="generator", **settings)
        imports = pool(delayed(_import)() for _ in range(effective_n_jobs(launcher.n_jobs)))
        threading.Thread(target=list, args=[imports], daemon=True).start()


def _import() -> None:
    collect_seldom()
    for name in _IMPORTED_BY_JOBS:
        import_module(name)
