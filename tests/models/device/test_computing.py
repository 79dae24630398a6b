"""What the PyTorch models do on the stand-in GPU, and that it notices each call which moves or waits."""

import ast
from copy import deepcopy
from pathlib import Path

import numpy as np
import pytest
import torch

from tsrepro.data.span import Span
from tsrepro.models import device
from tsrepro.models.protocols import Shape, Task

ROOT = Path(__file__).parents[3]
SPAN = Span(np.random.default_rng(0).random((20, 1)), 3)


def device_calls():
    """Each `.to()`, `.cpu()` and `.synchronize()` in models/, as its module, line and name."""
    for file in sorted((ROOT / "models").rglob("*.py")):
        module = ".".join(["tsrepro", *file.relative_to(ROOT).with_suffix("").parts])
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "attr", "") in ("to", "cpu", "synchronize"):
                yield module, node.func.end_lineno, node.func.attr


@pytest.fixture
def ready(make, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tests/models/networks/own")

    def ready(name, device="cuda:1", **settings):
        model = make("model", name, lags=3, device=device, **settings)
        model.reset(Shape(), np.random.default_rng(0))
        return model

    return ready


@pytest.fixture
def use_every_method(ready):
    def use():
        lstm = ready("lstm", layers=[2])
        lstm.stack.mask[0] = False
        lstm.gradient(SPAN)
        module = ready("torch", module="own_methods.Recurrent")
        loss = module.loss(SPAN)
        loss.with_gradient(module.weights)
        loss.errors_of(module.draw_weights(2, np.random.default_rng(0)))
        module.weights = module.weights
        for model in (lstm, module):
            model.descend(SPAN, np.arange(4), 2, 0.01)
            model.restore(deepcopy(model).state())
            model.predict(SPAN)

    return use


@pytest.mark.parametrize("call", list(device_calls()), ids=str)
def test_dropping_any_move_or_wait_fails(gpu, use_every_method, call):
    gpu.dropped = call
    with pytest.raises(gpu.Error):
        use_every_method()


def test_the_clock_counts_all_work_on_the_named_gpu(gpu, use_every_method):
    before = device.gpu_clock.seconds
    use_every_method()
    assert list(gpu.operations) == [1]
    assert device.gpu_clock.seconds - before == pytest.approx(gpu.operations[1] / 1000)


def test_a_gpu_computes_in_full_precision_and_fixed_order_and_the_callers_state_comes_back(
    gpu, use_every_method, monkeypatch
):
    monkeypatch.setattr(torch.backends.cudnn, "benchmark", True)
    gpu.seeds[1] = "the caller's"
    use_every_method()
    assert gpu.flags_seen == {True}
    assert gpu.seeds == {1: "the caller's"}
    assert (torch.backends.cudnn.benchmark, torch.backends.cudnn.deterministic) == (True, False)
    assert torch.backends.cudnn.allow_tf32
    assert not torch.are_deterministic_algorithms_enabled()


@pytest.mark.parametrize(
    ("settings", "on_gpu"),
    [
        ({"layers": [64, 4]}, False),
        ({"layers": [4, 65]}, True),
        ({"layers": [4], "engine": "torch"}, True),
        ({"layers": [65], "engine": "compiled"}, False),
    ],
)
def test_auto_keeps_a_narrow_lstm_on_the_cpu(gpu, ready, settings, on_gpu):
    ready("lstm", "auto", **settings).predict(SPAN)
    assert bool(gpu.operations) == on_gpu


def test_all_candidates_of_a_search_share_the_models_device(gpu, ready, make, rng):
    search = make("trainer", "genetic", narrowest=1, doublings=1, population=2, generations=0, epochs=1)
    candidates = search.fit(ready("lstm", "auto", layers=[65]), Task(SPAN, rng)).candidates
    assert {candidate.model.placed_device for candidate in candidates} == {"cuda:0"}


def test_an_lstms_epoch_makes_the_same_few_transfers_for_any_layers_and_batches(gpu, ready):
    def transfers(layers, batch):
        model = ready("lstm", layers=layers)
        model.predict(SPAN)
        before = gpu.transfers
        model.descend(SPAN, np.arange(len(SPAN)), batch, 0.01)
        return gpu.transfers - before

    # The weights and two moments go both ways, and the rows and the order of the cases one way.
    assert transfers([2], 100) == transfers([2, 2, 2], 4) == 8


def test_a_copy_of_a_recurrent_module_gathers_its_weights_for_cudnn(ready, monkeypatch):
    model = ready("torch", "cpu", module="own_methods.Recurrent")
    gathered = []
    monkeypatch.setattr(torch.nn.LSTM, "flatten_parameters", lambda layer: gathered.append(layer))
    assert deepcopy(model)._network.lstm in gathered


@pytest.mark.parametrize("name", ["lstm", "torch"])
def test_the_callers_generator_and_flags_neither_matter_nor_change(ready, make, forget_devices, name):
    def trained():
        forget_devices()
        model = ready(name, "cpu", **({"engine": "torch", "layers": [2]} if name == "lstm" else {}))
        trainer = make("trainer", "adam", epochs=1) if name == "lstm" else make("trainer", "rprop", iterations=2)
        trainer.fit(model, Task(SPAN, np.random.default_rng(0)))
        return model.predict(SPAN)

    expected = trained()
    precision = torch.backends.cudnn.conv.fp32_precision
    torch.backends.cudnn.conv.fp32_precision = "ieee"  # `cudnn.flags` raises after this
    generator = torch.get_rng_state()
    can_flush = torch.set_flush_denormal(True)
    torch.set_default_dtype(torch.float64)
    try:
        with torch.no_grad():
            np.testing.assert_array_equal(trained(), expected)
            assert not torch.is_grad_enabled()
        assert torch.get_default_dtype() == torch.float64
        assert (torch.tensor(1e-310) * 1 == 0) == can_flush
    finally:
        torch.backends.cudnn.conv.fp32_precision = precision
        torch.set_flush_denormal(False)
        torch.set_default_dtype(torch.float32)
    assert torch.equal(torch.get_rng_state(), generator)
    assert torch.backends.cudnn.enabled
