"""The error of a PyTorch module as the swarms and Rprop need it: a function of one flat vector of weights."""

from __future__ import annotations

import warnings

import numpy as np
import torch
from torch import Tensor, nn
from torch.func import functional_call, vmap

from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.networks.torch_support import batches, computing, flag, tensor_of

_ROWS_AT_ONCE = 2**16  # the most input rows, summed over the candidates that are scored together


def trainable(module: nn.Module) -> dict[str, nn.Parameter]:
    return {name: parameter for name, parameter in module.named_parameters() if parameter.requires_grad}


def unflattened(weights: Tensor, like: dict[str, nn.Parameter]) -> dict[str, Tensor]:
    parts = weights.split([parameter.numel() for parameter in like.values()])
    return {name: part.view(parameter.shape) for (name, parameter), part in zip(like.items(), parts, strict=True)}


class TorchLoss:
    """The MSE on a span, in evaluation mode: with dropout, the same weights would not give the same error twice."""

    def __init__(self, module: nn.Module, span: Span, lags: int, device: str, seed: int) -> None:
        self._module = module
        self._parameters = trainable(module)
        self._batches = list(batches(span, lags, device))
        self._count = span.actual.size
        self._device = device
        self._seed = seed
        first_inputs, _ = self._batches[0]
        self._candidates_at_once = max(1, _ROWS_AT_ONCE // (len(first_inputs) * lags))

    def with_gradient(self, weights: Array) -> tuple[float, Array]:
        flat = tensor_of(weights, self._device).requires_grad_()
        total = 0.0
        # cuDNN refuses the gradient of a recurrent layer in evaluation mode.
        with computing(self._device, self._seed), flag(torch.backends.cudnn, "enabled", False):
            self._module.eval()
            for inputs, actual in self._batches:
                error = self._share_of_error(flat, inputs, actual)
                error.backward()
                total += error.item()
        assert flat.grad is not None
        return total, flat.grad.cpu().numpy().astype(np.float64)

    def errors_of(self, candidates: Array) -> Array:
        rows = tensor_of(candidates.T, self._device)
        with computing(self._device, self._seed), torch.no_grad():
            self._module.eval()
            errors = self._errors(rows).cpu().numpy()
        return np.where(np.isnan(errors), np.inf, errors)

    def improve_by_groups(self, best: Array, error: float, candidates: Array, group: int) -> tuple[float, Array]:
        all_errors = []
        for first in range(0, len(best), group):
            own = slice(first, first + group)
            trials = best[:, None].repeat(candidates.shape[1], axis=1)
            trials[own] = candidates[own]
            errors = self.errors_of(trials)
            winner = errors.argmin()
            if errors[winner] < error:
                error = float(errors[winner])
                best[own] = candidates[own, winner]
            all_errors.append(errors)
        return error, np.array(all_errors)

    def _errors(self, rows: Tensor) -> Tensor:
        """The error of each row of weights. Many are scored at once, unless a layer such as an LSTM forbids it."""
        if self._candidates_at_once > 1:
            try:
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "There is a performance drop")
                    return vmap(self._error, randomness="same", chunk_size=self._candidates_at_once)(rows)
            except RuntimeError:
                self._candidates_at_once = 1
        return torch.stack([self._error(weights) for weights in rows])

    def _error(self, weights: Tensor) -> Tensor:
        return torch.stack([self._share_of_error(weights, *batch) for batch in self._batches]).sum()

    def _share_of_error(self, weights: Tensor, inputs: Tensor, actual: Tensor) -> Tensor:
        # A copy of the inputs, which a module may change in place.
        forecasts = functional_call(self._module, unflattened(weights, self._parameters), inputs.clone())
        return ((forecasts - actual) ** 2).sum() / self._count
