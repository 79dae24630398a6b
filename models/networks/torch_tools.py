"""What all work with a user's PyTorch module needs: tensors from a span, seeds, and a trial run."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np
import torch
from torch import Tensor, nn

from tsrepro.data.errors import InputError
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.device import gpu_clock
from tsrepro.models.protocols import Shape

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
    """A copy in single precision."""
    return torch.from_numpy(np.array(values, np.float32, order="C")).to(device)


def batches(span: Span, lags: int, groups: Iterable[Array], device: str) -> Iterator[tuple[Tensor, Tensor]]:
    """The inputs and the targets of each group of cases. Copied one at a time, they take little memory."""
    inputs = span.inputs(lags)
    actual = span.actual
    for cases in groups:
        yield tensor_of(inputs[cases], device), tensor_of(actual[cases], device)


def in_order(span: Span) -> list[Array]:
    """All cases, in groups."""
    return np.split(np.arange(len(span)), range(CASES_AT_ONCE, len(span), CASES_AT_ONCE))


def try_out(module: nn.Module, lags: int, shape: Shape, device: str) -> None:
    """Refuse a module that fails, gives the wrong shape, or lets the cases of a batch see each other."""
    name = type(module).__name__
    # A size that no other axis has, so that a mix-up of axes shows.
    cases = min({3, 4, 5, 6, 7} - {lags, shape.columns, shape.horizon, shape.targets})
    rng = np.random.default_rng(0)
    inputs = rng.random((cases, lags, shape.columns))
    forecasts = _forward(module, inputs, device)
    expected = (cases, shape.horizon, shape.targets)
    if not isinstance(forecasts, Tensor) or forecasts.shape != expected:
        returned = tuple(forecasts.shape) if isinstance(forecasts, Tensor) else f"a {type(forecasts).__name__}"
        raise InputError(
            f"{name} must map (batch, lags, columns) to one tensor of shape (batch, horizon, targets). "
            f"For {inputs.shape} that is {expected}, but it returns {returned}."
        )

    with_others = 3 * rng.random(inputs.shape)
    with_others[1] = inputs[1]
    if not torch.allclose(_forward(module, with_others, device)[1], forecasts[1], atol=1e-5, equal_nan=True):
        raise InputError(
            f"{name}'s forecast of a case depends on the other cases in its batch, whose inputs hold its future. "
            "Does a layer lack batch_first=True, or is a mean taken over the batch?"
        )


def _forward(module: nn.Module, inputs: Array, device: str) -> Tensor:
    try:
        with computing(device, 0), torch.no_grad():
            return module.eval()(tensor_of(inputs, device))
    except Exception as error:  # this runs the user's code
        raise InputError(
            f"{type(module).__name__} fails on float32 inputs of shape (batch, lags, columns) = {inputs.shape}: "
            f"{type(error).__name__}: {error}"
        ) from error
