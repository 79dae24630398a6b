"""The LSTM in PyTorch: for GPUs and the widest layers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import mse_loss

from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.device import gpu_clock
from tsrepro.models.networks.lstm.stack import DECAYS, EPSILON, Stack
from tsrepro.models.networks.torch_support import CASES_AT_ONCE, tensor_of


class _Network(nn.Module):
    def __init__(self, sizes: tuple[int, ...]) -> None:
        super().__init__()
        self.layers = nn.ModuleList(nn.LSTM(*pair) for pair in pairwise(sizes[:-1]))
        self.head = nn.Linear(sizes[-2], sizes[-1])
        for name, parameter in self.named_parameters():
            if "bias_hh" in name:  # one bias a layer is enough
                parameter.requires_grad_(False).zero_()
        self.trained = [parameter for parameter in self.parameters() if parameter.requires_grad]

    def forward(self, signal: Tensor) -> Tensor:
        for layer in self.layers:
            signal, _ = layer(signal)
        return self.head(signal[-1])


@dataclass(frozen=True)
class TorchEngine:
    lags: int
    device: str

    def forecast(self, stack: Stack, span: Span) -> Array:
        with self._loaded(stack) as network, torch.no_grad():
            batches = self._batches(span, np.arange(len(span)), CASES_AT_ONCE)
            return torch.cat([network(inputs) for inputs, _ in batches]).cpu().numpy()

    def gradient(self, stack: Stack, span: Span) -> tuple[float, Array]:
        gradient = np.empty_like(stack.weights)
        total = 0.0
        with self._loaded(stack) as network:
            for inputs, actual in self._batches(span, np.arange(len(span)), CASES_AT_ONCE):
                loss = mse_loss(network(inputs), actual) * len(actual) / len(span)
                loss.backward()
                total += loss.item()
            _export((each.grad for each in network.trained if each.grad is not None), stack.tensors(gradient))
        return total, gradient

    def descend(self, stack: Stack, span: Span, cases: Array, batch: int, rate: float) -> float:
        moments = {"exp_avg": stack.tensors(stack.moments[0]), "exp_avg_sq": stack.tensors(stack.moments[1])}
        with self._loaded(stack) as network:
            adam = torch.optim.Adam(network.trained, rate, DECAYS, EPSILON, fused=True)
            for index, parameter in enumerate(network.trained):
                adam.state[parameter] = {name: self._tensor(views[index]) for name, views in moments.items()}
                adam.state[parameter]["step"] = self._tensor(np.array(stack.updates))
            masks = zip(network.trained, stack.tensors(stack.mask), strict=True)
            pruned = [(parameter, self._tensor(mask)) for parameter, mask in masks if not mask.all()]
            total = torch.zeros((), device=self.device)
            for inputs, actual in self._batches(span, cases, batch):
                adam.zero_grad()
                loss = mse_loss(network(inputs), actual)
                loss.backward()
                for parameter, mask in pruned:
                    parameter.grad *= mask  # type: ignore[operator]
                adam.step()
                stack.updates += 1
                total += loss.detach() * len(actual)
            _export(network.trained, stack.tensors(stack.weights))
            for name, views in moments.items():
                _export((adam.state[parameter][name] for parameter in network.trained), views)
        return total.item() / len(cases)

    @contextmanager
    def _loaded(self, stack: Stack) -> Iterator[_Network]:
        torch.set_flush_denormal(True)  # saturated gates breed them, and many processors are slow at them
        try:
            with gpu_clock.running(self.device):
                network = _network(stack.sizes, self.device)
                network.zero_grad()
                for parameter, values in zip(network.trained, stack.tensors(stack.weights), strict=True):
                    parameter.detach().copy_(torch.from_numpy(values))
                yield network
        finally:
            torch.set_flush_denormal(False)

    def _batches(self, span: Span, cases: Array, size: int) -> Iterator[tuple[Tensor, Tensor]]:
        """Windows are copied one batch at a time, so memory stays near the size of the series."""
        inputs = span.inputs(self.lags)
        actual = span.actual
        for at in range(0, len(cases), size):
            chosen = cases[at : at + size]
            yield self._tensor(inputs[chosen].swapaxes(0, 1)), self._tensor(actual[chosen]).flatten(1)

    def _tensor(self, values: Array) -> Tensor:
        return tensor_of(values, self.device)


@lru_cache(maxsize=1)
def _network(sizes: tuple[int, ...], device: str) -> _Network:
    return _Network(sizes).to(device)


def _export(tensors: Iterable[Tensor], views: Iterable[Array]) -> None:
    for tensor, view in zip(tensors, views, strict=True):
        view[...] = tensor.detach().cpu().numpy()
