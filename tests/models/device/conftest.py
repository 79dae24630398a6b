"""A stand-in for two GPUs, so that a machine without one can catch a mistake with devices.

Its tensors are CPU tensors whose storage is marked with a GPU's number. Like CUDA, it refuses to mix devices, to turn
a GPU's tensor into an array, and to read an event that nobody has waited for. Each layer takes one millisecond.
It does not look inside a backward pass, and says nothing of cuDNN, memory or real speed.
"""

import sys
from collections import Counter
from contextlib import contextmanager
from types import SimpleNamespace

import pytest
import torch
from torch.overrides import TorchFunctionMode

from tsrepro.models import device
from tsrepro.models.networks.lstm import torch_engine

GPUS = 2
MAY_MIX = {"copy_", "__set__", "_has_compatible_shallow_copy_type"}


class DeviceError(BaseException):
    """Not an Exception, so that no handler of the product's can swallow it or fall back."""


def storage_of(tensor):
    return torch.func.debug_unwrap(tensor).untyped_storage()


def gpu_of(tensor):
    return None if torch.nn.parameter.is_lazy(tensor) else getattr(storage_of(tensor), "gpu", None)


def marked(tensor, gpu):
    storage_of(tensor).gpu = gpu
    return tensor


def tensors_in(value):
    if isinstance(value, torch.Tensor):
        yield value
    elif isinstance(value, list | tuple | dict):
        for each in value.values() if isinstance(value, dict) else value:
            yield from tensors_in(each)


class StandIn(TorchFunctionMode):
    """`dropped` is a (module, line, call) of the product's that it ignores, as if that call had been deleted."""

    def __init__(self):
        super().__init__()
        self.current = 0
        self.operations = Counter()  # by GPU
        self.transfers = 0
        self.seeds = {}
        self.flags_seen = set()
        self.dropped = None

    def __torch_function__(self, function, types, arguments=(), keywords=None):
        keywords = keywords or {}
        name = getattr(function, "__name__", "")
        if name == "to" and (target := self._number_in(*arguments[1:2], keywords.get("device"))) is not None:
            return self._moved(arguments[0], target, "to")
        if name == "cpu":
            return self._moved(arguments[0], None, "cpu")
        if (target := self._number_in(keywords.get("device"))) is not None:
            return marked(function(*arguments, **keywords | {"device": "cpu"}), target)

        inputs = list(tensors_in([arguments, keywords]))
        gpu = next((each for each in map(gpu_of, inputs) if each is not None), None)
        if gpu is None:
            return function(*arguments, **keywords)
        if name in ("numpy", "__array__") and not keywords.get("force"):
            raise DeviceError("A tensor on a GPU cannot become an array.")
        if name not in MAY_MIX and any(tensor.dim() and gpu_of(tensor) != gpu for tensor in inputs):
            raise DeviceError(f"{name} got tensors on two devices.")
        if function == torch.Tensor.device.__get__:
            return torch.device("cpu", gpu)  # PyTorch's own code can use this, and `_number_in` knows it again
        return self._computed(function, arguments, keywords, gpu)

    def _computed(self, function, arguments, keywords, gpu):
        name = function.__name__
        result = function(*arguments, **keywords)
        if name == "copy_":
            self.transfers += gpu_of(arguments[0]) != gpu_of(arguments[1])
            return result
        if name in ("linear", "lstm"):
            self.operations[gpu] += 1
            self.flags_seen.add(self.flags())
        for tensor in tensors_in(result):
            marked(tensor, gpu)
        return result

    def _moved(self, tensor, gpu, call):
        if gpu_of(tensor) == gpu or self.is_dropped(call):
            return tensor
        self.transfers += 1
        return marked(tensor.clone(), gpu)

    def _number_in(self, *names):
        for name in names:
            if isinstance(name, str | torch.device):
                named = torch.device(name)
                if named.type == "cuda" or named.index is not None:
                    return self.current if named.index is None else named.index
        return None

    def is_dropped(self, call):
        if self.dropped is None:
            return False
        frame = sys._getframe()
        while frame and not frame.f_globals.get("__name__", "").startswith("tsrepro."):
            frame = frame.f_back
        return frame and (frame.f_globals["__name__"], frame.f_lineno, call) == self.dropped

    @staticmethod
    def flags():
        """Whether the flags of a repeatable run are set."""
        backends = torch.backends
        precisions = {each.fp32_precision for each in (backends.cudnn.conv, backends.cudnn.rnn, backends.cuda.matmul)}
        in_order = backends.cudnn.deterministic and torch.are_deterministic_algorithms_enabled()
        return precisions == {"ieee"} and in_order and not backends.cudnn.benchmark

    @contextmanager
    def selecting(self, name):
        before, self.current = self.current, self._number_in(name)
        try:
            yield
        finally:
            self.current = before

    def event(self, enable_timing):
        event = SimpleNamespace(is_finished=False)

        def record():
            event.time = self.operations[self.current]

        def synchronize():
            event.is_finished = not self.is_dropped("synchronize")

        def elapsed_time(end):
            if not end.is_finished:
                raise DeviceError("The GPU has not yet reached the event.")
            return end.time - event.time

        event.record, event.synchronize, event.elapsed_time = record, synchronize, elapsed_time
        return event


@pytest.fixture
def forget_devices():
    """Makes the product look for GPUs again, as a new process would."""
    caches = (device._best_device, device._why_unusable, device._process_number, torch_engine._network)

    def forget():
        for remembered in caches:
            remembered.cache_clear()

    forget()
    yield forget
    forget()


@pytest.fixture
def gpu(monkeypatch, forget_devices):
    stand_in = StandIn()
    cuda = {
        "Event": stand_in.event,
        "device": stand_in.selecting,
        "get_device_name": lambda name=None: f"Stand-in {stand_in._number_in(name or 'cuda')}",
        "manual_seed": lambda seed: stand_in.seeds.update({stand_in.current: seed}),
        "get_rng_state": lambda name: stand_in.seeds.get(name.index),
        "set_rng_state": lambda state, name: stand_in.seeds.update({name.index: state}),
    }
    for name, replacement in cuda.items():
        monkeypatch.setattr(torch.cuda, name, replacement)
    monkeypatch.setattr(device, "_gpu_count", lambda: GPUS)
    monkeypatch.setattr(device, "_process_number", lambda: 0)
    monkeypatch.setattr(device.gpu_clock, "device", None)
    stand_in.Error = DeviceError
    with stand_in:
        yield stand_in
