"""Runs modules in closed loop, one individual to a vector lane.

Genes have the shape (genes, columns), and contributions (steps × axes, columns). Kernels take `WIDTH`
columns at a time, so arrays need that many beyond the last one in use.
"""

import math

import numpy as np

from tsrepro.data.series import Array
from tsrepro.models.compiling import kernel
from tsrepro.models.lanes import load, store, tanh
from tsrepro.models.networks.modules.bank import ANGLE, FREQUENCY, GAIN, OFFSET, PHASE, STATE, Bank

WIDTH = 20  # five AVX registers hide the latency of a step, and divide the paper's population


@kernel()
def scratch_for(bank: Bank) -> Array:
    """Two copies of what the neurons read, and the read-out of each axis."""
    axes = bank.readouts.shape[2]
    return np.zeros((2 + axes, bank.readouts.shape[3] + axes, WIDTH))


@kernel(_nrt=False)
def _run_sine(genes: Array, column: int, time: int, scratch: Array, out: Array) -> None:
    start = scratch[0]
    for lane in range(WIDTH):
        frequency, phase = genes[FREQUENCY, column + lane], genes[PHASE, column + lane]
        start[0, lane], start[1, lane] = math.sin(frequency * time + phase), math.cos(frequency * time + phase)
        scratch[1, 0, lane], scratch[1, 1, lane] = math.sin(frequency), math.cos(frequency)
    gain = load(genes, GAIN * genes.shape[1] + column, WIDTH)
    sine, cosine = gain * load(start, 0, WIDTH), gain * load(start, WIDTH, WIDTH)
    turn_sine, turn_cosine = load(scratch[1], 0, WIDTH), load(scratch[1], WIDTH, WIDTH)
    for t in range(len(out)):
        store(out, t * out.shape[1] + column, sine)
        sine, cosine = sine * turn_cosine + cosine * turn_sine, cosine * turn_cosine - sine * turn_sine


@kernel(_nrt=False, error_model="numpy")
def _run_network(bank: Bank, m: int, genes: Array, column: int, scratch: Array, out: Array) -> None:
    """After a single step, the new states are in `scratch[1]`."""
    neurons, weights, readouts, keep = bank.neurons[m], bank.weights[m], bank.readouts[m], bank.keep[m]
    axes, lowest, spread = readouts.shape[1], bank.low[m, ANGLE], bank.high[m, ANGLE] - bank.low[m, ANGLE]
    now, then, angle_at, last = scratch[0], scratch[1], neurons + axes, len(readouts) - 1
    for lane in range(WIDTH):
        nearest = min(max(round((genes[ANGLE, column + lane] - lowest) / spread * last), 0), last) if spread else 0
        angle = now[angle_at, lane] = then[angle_at, lane] = lowest + spread * nearest / max(last, 1)
        for j in range(neurons):
            now[j, lane] = genes[STATE + j, column + lane]
        for axis in range(axes):
            for j in range(neurons):
                scratch[2 + axis, j, lane] = readouts[nearest, axis, j]
            scratch[2 + axis, neurons, lane] = readouts[nearest, axis, neurons] * angle

    for row in range(0, len(out), axes):
        for axis in range(axes):
            readout = scratch[2 + axis]
            output = load(readout, neurons * WIDTH, WIDTH)
            for j in range(neurons):
                output += load(readout, j * WIDTH, WIDTH) * load(now, j * WIDTH, WIDTH)
            store(now, (neurons + axis) * WIDTH, output)
            gain = load(genes, GAIN * genes.shape[1] + column, WIDTH)
            offset = load(genes, (OFFSET + axis) * genes.shape[1] + column, WIDTH)
            store(out, (row + axis) * out.shape[1] + column, gain * output + offset)
        for j in range(neurons):
            net = weights[j, angle_at] * load(now, angle_at * WIDTH, WIDTH)
            for i in range(angle_at):
                net += weights[j, i] * load(now, i * WIDTH, WIDTH)
            store(then, j * WIDTH, keep * load(now, j * WIDTH, WIDTH) + tanh(net))
        now, then = then, now


@kernel(_nrt=False)
def run_block(bank: Bank, m: int, genes: Array, column: int, time: int, scratch: Array, out: Array) -> None:
    """Fill `WIDTH` columns of `out` with the contributions of module m, whose genes stand at row `time`."""
    if bank.is_sine[m]:
        _run_sine(genes, column, time, scratch, out)
    else:
        _run_network(bank, m, genes, column, scratch, out)


@kernel()
def run_all(bank: Bank, live: Array, genes: Array, time: int, out: Array) -> None:
    """The same for all whole blocks of all `live` modules, which are the first axis of `genes` and `out`."""
    scratch = scratch_for(bank)
    for m in np.flatnonzero(live):
        for column in range(0, genes.shape[2] - WIDTH + 1, WIDTH):
            run_block(bank, m, genes[m], column, time, scratch, out[m])


@kernel()
def advance(bank: Bank, live: Array, genes: Array) -> None:
    """Move the networks' states on by one row."""
    scratch, out = scratch_for(bank), np.empty((bank.readouts.shape[2], genes.shape[2]))
    for m in np.flatnonzero(live):
        for column in range(0, genes.shape[2] - WIDTH + 1, WIDTH):
            _run_network(bank, m, genes[m], column, scratch, out)
            for j in range(bank.neurons[m]):
                store(genes[m], (STATE + j) * genes.shape[2] + column, load(scratch[1], j * WIDTH, WIDTH))
