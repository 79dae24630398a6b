"""What a result records of the software, the machine and the data that made it."""

from __future__ import annotations

import json
import platform
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from tsrepro.data.series import Series
from tsrepro.models.device import gpu_clock

_PACKAGES = ("tsrepro", "numpy", "numba", "scipy", "scikit-learn", "torch")
_CODE = ("conf", "data", "metrics", "models", "runner", ":!runner/papers")  # the papers only read results


def describe_software(on_gpu: bool) -> dict[str, Any]:
    """The versions, the commit, the processor, and the name of the GPU that the job has used."""
    if on_gpu:
        import torch
    device = torch.cuda.get_device_name(gpu_clock.device) if on_gpu else "cpu"
    return {**_installation(), "device": device, "finished": datetime.now(UTC).isoformat(timespec="milliseconds")}


def describe_data(series: Series) -> dict[str, Any]:
    """The series' shape and checksum, and the moments of its first target."""
    values = series.values[:, 0]
    deviations = values - values.mean()
    return {
        "checksum": series.checksum,
        "rows": len(series),
        "columns": list(series.columns),
        "targets": series.targets,
        "season": series.season,
        "dates": None if series.time is None else [str(series.time[0]), str(series.time[-1])],
        "minimum": float(values.min()),
        "mean": float(values.mean()),
        "maximum": float(values.max()),
        "std": float(values.std(ddof=1)),
        "skew": float(np.mean((deviations / (values.std() or 1)) ** 3)),
    }


@cache
def _installation() -> dict[str, Any]:
    versions = {"python": platform.python_version()} | {name: _version(name) for name in _PACKAGES}
    return {"versions": versions, "commit": _commit(), "processor": _processor()}


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:  # a job that does not use it should not fail at its end
        return "absent"


def _commit() -> str | None:
    """tsrepro's git commit, with `-dirty` appended if the code or the configs differ from it."""
    checkout = Path(__file__).resolve().parents[2]
    if (checkout / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            commit = _git(checkout, "rev-parse", "--short=12", "HEAD")
            edits = _git(checkout, "--no-optional-locks", "status", "--porcelain", "--", *_CODE)
            return f"{commit}-dirty" if edits else commit
    origin = json.loads(metadata.distribution("tsrepro").read_text("direct_url.json") or "{}")
    return origin.get("vcs_info", {}).get("commit_id")


def _git(checkout: Path, *words: str) -> str:
    done = subprocess.run(["git", "-C", str(checkout), *words], capture_output=True, text=True, check=True)
    return done.stdout.strip()


def _processor() -> str:
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        return next(line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return platform.processor() or platform.machine()
