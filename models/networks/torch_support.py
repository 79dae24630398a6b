"""What every model in PyTorch needs: seeded and timed computing on a device, and a span's cases as tensors."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.backends import cuda, cudnn

from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.device import gpu_clock

CASES_AT_ONCE = 256  # bounds the memory of a pass that no batch size governs


@contextmanager
def computing(device: str, seed: int) -> Iterator[None]:
    """Compute in float32, with random numbers that follow `seed`, and count a GPU's time.

    The calling program gets its own generators and flags back afterwards.
    """
    gpus = [] if device == "cpu" else [torch.device(device)]
    with gpu_clock.running(device), torch.random.fork_rng(gpus), torch.enable_grad(), ExitStack() as restore:
        restore.callback(torch.set_default_dtype, torch.get_default_dtype())
        torch.set_default_dtype(torch.float32)
        torch.default_generator.manual_seed(seed)
        if gpus:
            torch.cuda.manual_seed(seed)  # of the current GPU, which the clock has set
            restore.enter_context(_repeatable_on_gpu())
        yield


@contextmanager
def flag(owner: Any, name: str, value: object) -> Iterator[None]:
    """Set one of PyTorch's flags inside a `with` block.

    PyTorch's own `cudnn.flags` sets all of cuDNN's flags, and raises if the caller has set some of them.
    """
    before = getattr(owner, name)
    if before == value:  # writing it would stop it from following a more general flag
        yield
        return
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, before)


@contextmanager
def _repeatable_on_gpu() -> Iterator[None]:
    """Make GPU arithmetic deterministic, and in full float32 precision, inside a `with` block.

    By default, cuDNN rounds products to TF32's three digits, and may add in another order on each run.
    """
    with ExitStack() as restore:
        restore.enter_context(flag(cudnn, "deterministic", True))
        restore.enter_context(flag(cudnn, "benchmark", False))
        if hasattr(cudnn, "conv"):  # PyTorch 2.9 has replaced `allow_tf32`
            for owner in (cudnn, cudnn.conv, cudnn.rnn, cuda.matmul):
                restore.enter_context(flag(owner, "fp32_precision", "ieee"))
        else:
            restore.enter_context(flag(cudnn, "allow_tf32", False))
            restore.enter_context(flag(cuda.matmul, "allow_tf32", False))
        if not torch.are_deterministic_algorithms_enabled():
            restore.callback(torch.set_deterministic_debug_mode, "default")
            torch.set_deterministic_debug_mode("warn")  # an operation that cannot repeat still runs, and says so
        yield


def tensor_of(values: Array, device: str) -> Tensor:
    """A float32 copy of `values` on the device."""
    return torch.from_numpy(np.array(values, np.float32, order="C")).to(device)


def batches(
    span: Span, lags: int, device: str, cases: Array | None = None, sizes: int | list[int] = CASES_AT_ONCE
) -> Iterator[tuple[Tensor, Tensor]]:
    """Inputs (batch, lags, columns) and targets (batch, horizon, targets) for the `cases`, or else for all in order.

    The rows go to the device once. Each batch is cut from them there, so memory stays near the size of the series.
    """
    rows = tensor_of(span.rows_read(lags), device)
    inputs = rows.unfold(0, lags, 1).mT
    actual = rows[lags:, : span.targets].unfold(0, span.horizon, 1).mT
    numbers = np.arange(len(span)) if cases is None else cases
    for chosen in torch.from_numpy(np.array(numbers, np.int64)).to(device).split(sizes):
        yield inputs.index_select(0, chosen), actual.index_select(0, chosen)
