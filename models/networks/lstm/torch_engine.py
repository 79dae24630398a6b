"""The LSTM in PyTorch: for GPUs and the widest layers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import mse_loss

from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.networks.lstm.stack import DECAYS, EPSILON, Stack
from tsrepro.models.networks.torch_support import batches, computing, tensor_of

_MOMENTS = ("exp_avg", "exp_avg_sq")  # PyTorch's names for Adam's m and v


class _Network(nn.Module):
    def __init__(self, sizes: tuple[int, ...]) -> None:
        super().__init__()
        self.layers = nn.ModuleList(nn.LSTM(*pair) for pair in pairwise(sizes[:-1]))
        self.head = nn.Linear(sizes[-2], sizes[-1])
        for name, parameter in self.named_parameters():
            if "bias_hh" in name:  # one bias a layer is enough
                parameter.requires_grad_(False).zero_()
        self.trained = [parameter for parameter in self.parameters() if parameter.requires_grad]

    def forward(self, inputs: Tensor) -> Tensor:
        signal = inputs.transpose(0, 1).contiguous()  # the layers take the steps first
        for layer in self.layers:
            signal, _ = layer(signal)
        return self.head(signal[-1])


@dataclass(frozen=True)
class TorchEngine:
    """Runs a stack in PyTorch.

    The stack's arrays remain the master copy, since trainers prune, widen and copy them between calls. Each array
    crosses to the device and back in one piece, so a call makes the same few transfers for any layers and batches.
    """

    lags: int
    device: str

    def forecast(self, stack: Stack, span: Span) -> Array:
        with self._loaded(stack) as network, torch.no_grad():
            forecasts = [network(inputs) for inputs, _ in batches(span, self.lags, self.device)]
            return torch.cat(forecasts).cpu().numpy()

    def gradient(self, stack: Stack, span: Span) -> tuple[float, Array]:
        total = 0.0
        with self._loaded(stack) as network:
            for inputs, actual in batches(span, self.lags, self.device):
                loss = mse_loss(network(inputs), actual.flatten(1)) * len(actual) / len(span)
                loss.backward()
                total += loss.item()
            return total, self._download(stack, [parameter.grad for parameter in network.trained])

    def descend(self, stack: Stack, span: Span, cases: Array, batch: int, rate: float) -> float:
        """Take one Adam step for each `batch` of the `cases`, updating `stack` in place. Returns their mean MSE."""
        with self._loaded(stack) as network:
            adam = self._resumed_adam(stack, network.trained, rate)
            masks = [] if stack.mask.all() else self._upload(stack, stack.mask)
            total = torch.zeros((), device=self.device)
            for inputs, actual in batches(span, self.lags, self.device, cases, batch):
                adam.zero_grad()
                loss = mse_loss(network(inputs), actual.flatten(1))
                loss.backward()
                for parameter, mask in zip(network.trained, masks, strict=False):
                    parameter.grad *= mask  # type: ignore[operator]
                adam.step()
                stack.updates += 1
                total += loss.detach() * len(actual)
            stack.weights[:] = self._download(stack, network.trained)
            for name, moment in zip(_MOMENTS, stack.moments, strict=True):
                moment[:] = self._download(stack, [adam.state[parameter][name] for parameter in network.trained])
            return total.item() / len(cases)

    @contextmanager
    def _loaded(self, stack: Stack) -> Iterator[_Network]:
        """A network on the device that has the stack's weights."""
        with computing(self.device, seed=0), _flushed_subnormals():
            network = _network(stack.sizes, self.device)
            network.zero_grad()
            for parameter, values in zip(network.trained, self._upload(stack, stack.weights), strict=True):
                parameter.detach().copy_(values)
            yield network

    def _resumed_adam(self, stack: Stack, parameters: list[nn.Parameter], rate: float) -> torch.optim.Adam:
        """An optimiser that carries on from the stack's moments and count of updates."""
        adam = torch.optim.Adam(parameters, rate, DECAYS, EPSILON, fused=True)
        for parameter in parameters:
            adam.state[parameter]["step"] = torch.full((), float(stack.updates), device=self.device)
        for name, moment in zip(_MOMENTS, stack.moments, strict=True):
            for parameter, values in zip(parameters, self._upload(stack, moment), strict=True):
                adam.state[parameter][name] = values
        return adam

    def _upload(self, stack: Stack, flat: Array) -> list[Tensor]:
        """A vector that is laid out like the weights, as one tensor on the device for each parameter."""
        views = stack.tensors(tensor_of(flat, self.device))
        return [view.clone(memory_format=torch.contiguous_format) for view in views]

    def _download(self, stack: Stack, tensors: Sequence[Any]) -> Array:
        """One tensor for each parameter, joined into a NumPy vector that is laid out like the weights."""
        flat = torch.empty(len(stack.weights), device=self.device)
        for view, tensor in zip(stack.tensors(flat), tensors, strict=True):
            view.copy_(tensor.detach())
        return flat.cpu().numpy()


@lru_cache(maxsize=1)
def _network(sizes: tuple[int, ...], device: str) -> _Network:
    return _Network(sizes).to(device)


@contextmanager
def _flushed_subnormals() -> Iterator[None]:
    """Treat subnormal numbers as zero: saturated gates make many, and many processors are slow at them."""
    with np.errstate(under="ignore"):
        was_flushing = np.finfo(np.float32).tiny / np.float32(2) == 0  # PyTorch offers no way to read its switch
    torch.set_flush_denormal(True)
    try:
        yield
    finally:
        torch.set_flush_denormal(bool(was_flushing))
