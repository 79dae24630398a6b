from functools import partial
from statistics import geometric_mean

import numpy as np
import pytest
import torch
from torch import nn
from torch.utils.data import DataLoader, TensorDataset

from tsrepro.data.span import Span
from tsrepro.models.protocols import Shape, Task

ARCHITECTURES = {"M1": [64, 32], "M2": [32, 16], "M3": [24, 12], "M4": [18, 6], "M5": [9, 5]}
LAGS, BATCH, STEPS = 10, 32, 100


def stock_loop(widths, span, lags=LAGS, batch=BATCH):
    first, second, head = (
        nn.LSTM(1, widths[0], batch_first=True),
        nn.LSTM(*widths, batch_first=True),
        nn.Linear(widths[1], 1),
    )
    adam = torch.optim.Adam(nn.ModuleList([first, second, head]).parameters())
    cases = TensorDataset(*(torch.tensor(np.float32(each)) for each in (span.inputs(lags), span.actual[:, 0])))

    def epoch():
        for inputs, actual in DataLoader(cases, batch, shuffle=True):
            adam.zero_grad()
            nn.functional.mse_loss(head(second(first(inputs)[0])[0][:, -1]), actual).backward()
            adam.step()

    return epoch


def test_the_compiled_step_is_4_times_faster_than_a_stock_pytorch_loop(make, seconds, rng):
    span, ratios = Span(rng.random((LAGS + BATCH * STEPS, 1)), LAGS), []
    print("\nLSTM, milliseconds a training step:")
    for name, widths in ARCHITECTURES.items():
        times = {"stock": seconds(stock_loop(widths, span))}
        for engine in ("torch", "compiled"):
            model = make("model", "lstm", lags=LAGS, layers=widths, engine=engine, device="cpu")
            model.reset(Shape(), rng)
            adam = make("trainer", "adam", epochs=1, batch=BATCH, keep_best=False)
            times[engine] = seconds(partial(adam.fit, model, Task(span, rng)))
        ratios.append(times["stock"] / times["compiled"])
        print(f"  {name}:", *(f"{k} {v / STEPS * 1e3:.3f}" for k, v in times.items()), f"({ratios[-1]:.1f} times)")
    print(f"  geometric mean: {geometric_mean(ratios):.1f} times")
    assert geometric_mean(ratios) >= 4


@pytest.mark.parametrize("widths", [[32, 256], [256, 256], [512, 512]], ids=str)
def test_wide_networks_train_at_three_quarters_of_the_pace_of_a_matrix_product(make, seconds, rng, widths):
    lags, batch = 48, 128
    span, square = Span(rng.random((lags + 2 * batch, 1)), lags), rng.random((1500, 1500), np.float32)
    model = make("model", "lstm", lags=lags, layers=widths, device="cpu")
    model.reset(Shape(), rng)
    adam = make("trainer", "adam", epochs=1, batch=batch, keep_best=False)
    # A multiplication and an addition for each weight, once forwards and twice backwards.
    work = 6 * len(span) * lags * 4 * (widths[0] * (1 + widths[0]) + widths[1] * sum(widths)) / 1e9
    ours = work / seconds(partial(adam.fit, model, Task(span, rng)))
    stock, peak = work / seconds(stock_loop(widths, span, lags, batch)), 2 * 1.5**3 / seconds(lambda: square @ square)
    print(f"\nLSTM {widths}: {ours:.0f} GFLOPS, stock {stock:.0f}, matrix product {peak:.0f}", end="")
    assert ours >= 0.75 * peak
