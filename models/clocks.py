"""The three clocks whose times a job stores: wall-clock, CPU and GPU time."""

import time
from collections.abc import Mapping
from typing import Any

from tsrepro.models.device import gpu_clock

_credited = {"elapsed_seconds": 0.0, "cpu_seconds": 0.0, "gpu_seconds": 0.0}


def read() -> dict[str, float]:
    """Each clock's seconds, by the name of its metric. Only the difference between two readings means anything."""
    now = {"elapsed_seconds": time.perf_counter(), "cpu_seconds": time.process_time(), "gpu_seconds": gpu_clock.seconds}
    return {name: seconds + _credited[name] for name, seconds in now.items()}


def since(before: Mapping[str, float]) -> dict[str, float]:
    """The seconds that have passed on each clock since `before` was read."""
    return {name: now - before[name] for name, now in read().items()}


def credit(checkpoint: Mapping[str, Any]) -> None:
    """Add the seconds stored in `checkpoint` to the clocks, so that work reused from a stopped run still counts."""
    for name in _credited:
        _credited[name] += float(checkpoint[name])
