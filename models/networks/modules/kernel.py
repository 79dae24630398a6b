"""Runs ESMoN's modules in closed loop, for many individuals at once: one in each SIMD lane.

Each individual is a column: genes have the shape (genes, columns), and contributions (steps × axes, columns). An
individual's peak is its largest absolute output, before gain and offset. Kernels take `WIDTH` columns at a time, so
arrays need that many beyond the last one in use.
"""

import math

import numpy as np

from tsrepro.data.series import Array
from tsrepro.models.compiling import kernel
from tsrepro.models.lanes import broadcast, load, maximum, store, tanh
from tsrepro.models.networks.modules.bank import ANGLE, FREQUENCY, GAIN, OFFSET, PHASE, STATE, Bank

WIDTH = 20  # five AVX registers hide the latency of a step, and divide the paper's population
# The planes of the scratch array: what the neurons read now, what they read next, and a read-out for each axis.
_NOW, _NEXT, _READOUT = 0, 1, 2


@kernel()
def scratch_for(bank: Bank) -> Array:
    _, _, axes, features = bank.readouts.shape
    return np.zeros((_READOUT + axes, features + axes, WIDTH))


@kernel(_nrt=False)
def _run_sine(genes: Array, column: int, time: int, scratch: Array, out: Array, peaks: Array) -> None:
    """Run a sine module. Each step rotates (sine, cosine) by the frequency, which is far cheaper than a new sine."""
    start, turn = scratch[_NOW], scratch[_NEXT]
    for lane in range(WIDTH):
        frequency = genes[FREQUENCY, column + lane]
        angle = frequency * time + genes[PHASE, column + lane]
        start[0, lane], start[1, lane] = math.sin(angle), math.cos(angle)
        turn[0, lane], turn[1, lane] = math.sin(frequency), math.cos(frequency)
    gain = load(genes, GAIN * genes.shape[1] + column, WIDTH)
    sine, cosine = gain * load(start, 0, WIDTH), gain * load(start, WIDTH, WIDTH)
    turn_sine, turn_cosine = load(turn, 0, WIDTH), load(turn, WIDTH, WIDTH)
    for t in range(len(out)):
        store(out, t * out.shape[1] + column, sine)
        sine, cosine = sine * turn_cosine + cosine * turn_sine, cosine * turn_cosine - sine * turn_sine
    store(peaks, column, broadcast(1.0, WIDTH))


@kernel(_nrt=False, error_model="numpy")
def _prepare_network(bank: Bank, m: int, genes: Array, column: int, scratch: Array) -> None:
    """Put each individual's state, its nearest trained angle and that angle's read-out into `scratch`."""
    neurons = bank.neurons[m]
    _, angles, axes, _ = bank.readouts.shape
    lowest = bank.low[m, ANGLE]
    spread = bank.high[m, ANGLE] - lowest
    last = angles - 1
    for lane in range(WIDTH):
        nearest = 0
        if spread > 0:
            nearest = min(max(round((genes[ANGLE, column + lane] - lowest) / spread * last), 0), last)
        angle = lowest + spread * nearest / max(last, 1)
        scratch[_NOW, neurons + axes, lane] = angle
        scratch[_NEXT, neurons + axes, lane] = angle
        for j in range(neurons):
            scratch[_NOW, j, lane] = genes[STATE + j, column + lane]
        for axis in range(axes):
            for j in range(neurons):
                scratch[_READOUT + axis, j, lane] = bank.readouts[m, nearest, axis, j]
            scratch[_READOUT + axis, neurons, lane] = bank.readouts[m, nearest, axis, neurons] * angle


@kernel(_nrt=False, error_model="numpy")
def _run_network(bank: Bank, m: int, genes: Array, column: int, scratch: Array, out: Array, peaks: Array) -> None:
    """Run the network module m, by Eqs. 4 and 6 of the ESMoN paper.

    After a run of a single step, the new states are in `scratch[_NEXT]`.
    """
    _prepare_network(bank, m, genes, column, scratch)
    neurons, weights, keep = bank.neurons[m], bank.weights[m], bank.keep[m]
    axes = bank.readouts.shape[2]
    angle_at = neurons + axes  # the neurons read [x, o, angle]
    now, then = scratch[_NOW], scratch[_NEXT]
    squared_peak = broadcast(0.0, WIDTH)
    for row in range(0, len(out), axes):
        for axis in range(axes):
            readout = scratch[_READOUT + axis]
            output = load(readout, neurons * WIDTH, WIDTH)
            for j in range(neurons):
                output += load(readout, j * WIDTH, WIDTH) * load(now, j * WIDTH, WIDTH)
            store(now, (neurons + axis) * WIDTH, output)
            squared_peak = maximum(squared_peak, output * output)
            gain = load(genes, GAIN * genes.shape[1] + column, WIDTH)
            offset = load(genes, (OFFSET + axis) * genes.shape[1] + column, WIDTH)
            store(out, (row + axis) * out.shape[1] + column, gain * output + offset)
        for j in range(neurons):
            net = weights[j, angle_at] * load(now, angle_at * WIDTH, WIDTH)
            for i in range(angle_at):
                net += weights[j, i] * load(now, i * WIDTH, WIDTH)
            store(then, j * WIDTH, keep * load(now, j * WIDTH, WIDTH) + tanh(net))
        now, then = then, now
    store(peaks, column, squared_peak)
    for lane in range(column, column + WIDTH):
        peaks[lane] = math.sqrt(peaks[lane])


@kernel(_nrt=False)
def run_block(
    bank: Bank, m: int, genes: Array, column: int, time: int, scratch: Array, out: Array, peaks: Array
) -> None:
    """Run module m from row `time` of the series, and fill `WIDTH` columns of `out` and `peaks` from `column` on."""
    if bank.is_sine[m]:
        _run_sine(genes, column, time, scratch, out, peaks)
    else:
        _run_network(bank, m, genes, column, scratch, out, peaks)


@kernel()
def run_all(bank: Bank, live: Array, genes: Array, time: int, out: Array) -> Array:
    """Run every `live` module from row `time` of the series, fill `out`, and return the peaks.

    The first axis of `genes` and `out` is the module. Only whole blocks of `WIDTH` columns are run.
    """
    scratch = scratch_for(bank)
    modules, _, columns = genes.shape
    peaks = np.zeros((modules, columns))
    for m in range(modules):
        if live[m]:
            for column in range(0, columns - WIDTH + 1, WIDTH):
                run_block(bank, m, genes[m], column, time, scratch, out[m], peaks[m])
    return peaks


@kernel()
def advance(bank: Bank, live: Array, genes: Array) -> None:
    """Move the networks' states on by one row."""
    scratch = scratch_for(bank)
    modules, _, columns = genes.shape
    one_step, peaks = np.empty((bank.readouts.shape[2], columns)), np.empty(columns)
    for m in range(modules):
        if live[m]:
            for column in range(0, columns - WIDTH + 1, WIDTH):
                _run_network(bank, m, genes[m], column, scratch, one_step, peaks)
                for j in range(bank.neurons[m]):
                    store(genes[m], (STATE + j) * columns + column, load(scratch[_NEXT], j * WIDTH, WIDTH))
