"""Chooses the device on which PyTorch computes, and measures the time spent on a GPU."""

from __future__ import annotations

import ctypes
import os
import platform
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Annotated

from filelock import BaseFileLock, FileLock, Timeout
from pydantic import Field

from tsrepro.data.download import cache_folder
from tsrepro.data.errors import InputError

Device = Annotated[str, Field(pattern=r"^(auto|cpu|cuda(:\d+)?)$")]

_held_locks: list[BaseFileLock] = []  # until the process ends


def resolve(device: Device) -> str:
    """The device to use: `auto` becomes `cuda` if a GPU works, and else `cpu`.

    Any other device is returned as it is, or raises an `InputError` if it cannot be used.
    """
    if device == "cpu":
        return device
    if device == "auto":
        return _best_device()
    if fault := _why_unusable(device):
        raise InputError(f"device={device} cannot be used: {fault}. Try device=auto.")
    return device


def place(device: Device) -> str:
    """The exact device for this process: `cpu`, or a GPU with its number, such as `cuda:1`.

    Unless `device` gives a number, processes take the GPUs in turn.
    """
    resolved = resolve(device)
    return resolved if resolved == "cpu" else f"cuda:{_number_of(resolved)}"


@cache
def _best_device() -> str:
    if _gpu_count() == 0:
        return "cpu"
    if fault := _why_unusable("cuda"):
        warnings.warn(f"device=auto takes the CPU, as the GPU cannot be used: {fault}.", stacklevel=1)
        return "cpu"
    return "cuda"


@cache
def _why_unusable(gpu: str) -> str | None:
    """Why the GPU cannot be used, or None if it can.

    This runs a small computation, since nothing else shows that a GPU is full, or too old for this PyTorch.
    """
    found = _gpu_count()
    if found == 0 or _number_of(gpu) >= found:
        return f"PyTorch finds {found} GPU(s)"
    import torch

    try:
        torch.ones(1, device=f"cuda:{_number_of(gpu)}").sum().item()
    except (RuntimeError, torch.cuda.DeferredCudaCallError) as error:
        return str(error).strip().partition("\n")[0].rstrip(".") or repr(error)
    return None


def _gpu_count() -> int:
    if not _has_driver():  # importing PyTorch takes seconds
        return 0
    import torch

    return torch.cuda.device_count()


def _has_driver() -> bool:
    """Whether NVIDIA's driver is installed, or AMD's, whose GPUs PyTorch also calls `cuda`."""
    try:
        ctypes.CDLL("nvcuda.dll" if sys.platform == "win32" else "libcuda.so.1")
    except OSError:
        return Path("/dev/kfd").exists()
    return True


def _number_of(gpu: str) -> int:
    _, _, given = gpu.partition(":")
    if given:
        return int(given)
    found = _gpu_count()
    return _process_number() % found if found > 1 else 0


@cache
def _process_number() -> int:
    """A number for this process, by which parallel workers spread over the GPUs without a launcher's help.

    It is the lowest number whose lock file none of the user's other processes on this machine holds.
    """
    folder = cache_folder() / "gpu_turns"
    turn = 0
    while True:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            lock = FileLock(folder / f"{platform.node()}-{turn}.lock", thread_local=False)
            lock.acquire(blocking=False)
        except Timeout:
            turn += 1
            continue
        except (OSError, NotImplementedError):  # without locks, workers still get different process ids
            return os.getpid()
        _held_locks.append(lock)
        return turn


class _GpuClock:
    """Adds up the time that this process has worked on a GPU. It stands still on a CPU.

    The clock keeps running while the GPU serves other processes, so on a shared GPU it includes their time too.
    """

    seconds = 0.0
    device: str | None = None  # the GPU that was timed last

    @contextmanager
    def running(self, device: str) -> Iterator[None]:
        """Add the time that the GPU `device` takes over the `with` block to `seconds`. On a CPU, do nothing."""
        if device == "cpu":
            yield
            return
        import torch

        with torch.cuda.device(device):
            start = torch.cuda.Event(enable_timing=True)
            end = torch.cuda.Event(enable_timing=True)
            start.record()
            yield
            end.record()
            end.synchronize()
        self.seconds += start.elapsed_time(end) / 1000
        self.device = device


gpu_clock = _GpuClock()
