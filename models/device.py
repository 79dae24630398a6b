"""Where PyTorch computes, and for how long a GPU has."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

from pydantic import Field

from tsrepro.data.errors import InputError

Device = Annotated[str, Field(pattern=r"^(auto|cpu|cuda(:\d+)?)$")]


def resolve(device: Device) -> str:
    """`auto` is CUDA where there is a GPU."""
    if device == "cpu":
        return device
    import torch

    found = torch.cuda.device_count()
    if device == "auto":
        return "cuda" if found else "cpu"
    if int(device.partition(":")[2] or 0) >= found:
        raise InputError(f"device={device} cannot be used: PyTorch finds {found} GPU(s). Try device=auto.")
    return device


class _GpuClock:
    """Adds up the time that this process has worked on a GPU. It stands still on a CPU."""

    seconds = 0.0

    @contextmanager
    def running(self, device: str) -> Iterator[None]:
        if device == "cpu":
            yield
            return
        import torch

        with torch.cuda.device(device):
            start, end = torch.cuda.Event(enable_timing=True), torch.cuda.Event(enable_timing=True)
            start.record()
            yield
            end.record()
            end.synchronize()
        self.seconds += start.elapsed_time(end) / 1000


gpu_clock = _GpuClock()
