"""What every model in PyTorch needs: seeded and timed computing on a device, and a span's cases as tensors."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np
import torch
from torch import Tensor

from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.device import gpu_clock

CASES_AT_ONCE = 256  # bounds the memory of a pass that no batch size governs


@contextmanager
def computing(device: str, seed: int) -> Iterator[None]:
    """Within, PyTorch's random numbers follow `seed`, and a GPU's time counts. The caller's generators are kept."""
    gpus = [torch.device(device)] if device.startswith("cuda") else []
    with gpu_clock.running(device), torch.random.fork_rng(gpus):
        torch.default_generator.manual_seed(seed)
        if gpus:
            torch.cuda.manual_seed(seed)  # of the current GPU, which the clock has set
        yield


def tensor_of(values: Array, device: str) -> Tensor:
    """A float32 copy of `values` on the device."""
    return torch.from_numpy(np.array(values, np.float32, order="C")).to(device)


def batches(span: Span, lags: int, groups: Iterable[Array], device: str) -> Iterator[tuple[Tensor, Tensor]]:
    """The inputs and the targets of each group of cases. Copied one at a time, they take little memory."""
    inputs = span.inputs(lags)
    actual = span.actual
    for cases in groups:
        yield tensor_of(inputs[cases], device), tensor_of(actual[cases], device)


def in_order(span: Span) -> list[Array]:
    """The numbers of all the span's cases, in groups of `CASES_AT_ONCE`."""
    return np.split(np.arange(len(span)), range(CASES_AT_ONCE, len(span), CASES_AT_ONCE))
