"""Scores many one-hidden-layer networks at once, in single precision: one particle of a swarm in each SIMD lane."""

import math
from typing import Any

import numpy as np
from numba import njit

from tsrepro.data.series import Array
from tsrepro.models.compiling import kernel
from tsrepro.models.lanes import REGISTER_BITS, broadcast, load, store, tanh
from tsrepro.models.networks.shallow.wiring import Activation, Wiring

# Three AVX registers, or two of AVX-512: enough independent work to hide latency, and room for one CQSO group.
# Lanes do not mix, so the width changes no result.
WIDTH = 32 if REGISTER_BITS == 512 else 24
_TILE = 4


@njit(forceinline=True)
def _activate(net: Any, shape: Activation) -> Any:
    if shape.gain == 0:
        return net
    return shape.gain * tanh(shape.slope * net) + shape.offset


@njit(forceinline=True)
def _fan_in(wiring: Wiring) -> int:
    """`Wiring.fan_in`, since Numba sees no properties."""
    return wiring.inputs + wiring.context + wiring.feedback + wiring.errors


@njit(forceinline=True)
def _inputs_within(unit: int, low: int, high: int, wiring: Wiring) -> tuple[int, int, int]:
    """Where a unit's weights start, and which of its inputs have their weight in [low, high)."""
    first = unit * _fan_in(wiring)
    return first, max(low - first, 0), min(high - first, wiring.inputs)


# Without Numba's runtime (`_nrt`), a kernel cannot allocate, and does not count references in its loops.
@kernel(_nrt=False)
def _drive_block(
    block: Array, low: int, high: int, shared: Array, patterns: Array, wiring: Wiring, drive: Array
) -> None:
    """Fill `drive` with each hidden unit's net input from the patterns.

    That is `shared`, which is the same for all networks in `block`, plus what their weights [low, high) add.
    """
    cases = patterns.shape[1]
    for j in range(wiring.hidden):
        first, begin, end = _inputs_within(j, low, high, wiring)
        for t in range(0, cases, _TILE):  # four cases share each load of a weight
            a = broadcast(np.float32(shared[j, t]), WIDTH)
            b = broadcast(np.float32(shared[j, t + 1]), WIDTH)
            c = broadcast(np.float32(shared[j, t + 2]), WIDTH)
            d = broadcast(np.float32(shared[j, t + 3]), WIDTH)
            for i in range(begin, end):
                weight = load(block, (first + i) * WIDTH, WIDTH)
                row = np.uintp(i)  # unsigned, so that Numba does not check for a negative index
                a += weight * patterns[row, t]
                b += weight * patterns[row, t + 1]
                c += weight * patterns[row, t + 2]
                d += weight * patterns[row, t + 3]
            at = (j * cases + t) * WIDTH
            store(drive, at, a)
            store(drive, at + WIDTH, b)
            store(drive, at + 2 * WIDTH, c)
            store(drive, at + 3 * WIDTH, d)


@kernel(_nrt=False)
def _score_block(block: Array, drive: Array, actual: Array, wiring: Wiring, state: Array, errors: Array) -> None:
    """Run the recurrence of the networks in `block` (weights, WIDTH) and write their MSEs to `errors`."""
    fan_in = _fan_in(wiring)
    cases = drive.shape[1]
    fed_back = fan_in - wiring.inputs
    errors_at = wiring.context + wiring.feedback
    upper = wiring.hidden * fan_in  # where the output unit's weights start
    before = state[0]  # what is fed back into this step, in the order of `Wiring`
    after = state[1]  # and into the next
    before[:] = 0
    hidden_at = 0 if wiring.context else fed_back  # without a context, out of the way
    total = broadcast(np.float32(0), WIDTH)
    for t in range(len(actual)):
        output = load(block, (upper + wiring.hidden) * WIDTH, WIDTH)
        for j in range(wiring.hidden):
            net = load(drive, (j * cases + t) * WIDTH, WIDTH)
            for i in range(fed_back):
                net += load(block, (j * fan_in + wiring.inputs + i) * WIDTH, WIDTH) * load(before, i * WIDTH, WIDTH)
            hidden = _activate(net, wiring.hidden_activation)
            store(after, (hidden_at + j) * WIDTH, hidden)
            output += load(block, (upper + j) * WIDTH, WIDTH) * hidden
        output = _activate(output, wiring.output_activation)
        error = actual[t] - output
        total += error * error
        # The newest output and error go in front, and the older ones move back by one.
        for i in range(wiring.context, errors_at):
            store(after, i * WIDTH, output if i == wiring.context else load(before, (i - 1) * WIDTH, WIDTH))
        for i in range(errors_at, fed_back):
            store(after, i * WIDTH, error if i == errors_at else load(before, (i - 1) * WIDTH, WIDTH))
        before, after = after, before
    store(errors, 0, total / len(actual))


@kernel()
def _score_columns(
    block: Array,
    candidates: Array,
    low: int,
    high: int,
    shared: Array,
    patterns: Array,
    actual: Array,
    wiring: Wiring,
) -> Array:
    """The MSE of `block` with its weights [low, high) taken from each column of `candidates` in turn."""
    count = candidates.shape[1]
    drive = np.empty((wiring.hidden, patterns.shape[1], WIDTH), np.float32)
    state = np.empty((2, _fan_in(wiring) - wiring.inputs + wiring.hidden, WIDTH), np.float32)
    errors = np.empty(count + WIDTH, np.float32)
    for at in range(0, count, WIDTH):
        for i in range(low, high):
            for lane in range(min(WIDTH, count - at)):
                block[i, lane] = candidates[i, at + lane]
        _drive_block(block, low, high, shared, patterns, wiring, drive)
        _score_block(block, drive, actual, wiring, state, errors[at:])
    for at in range(count):
        if np.isnan(errors[at]):
            errors[at] = np.inf
    return errors[:count]


@kernel(fastmath={"contract"})
def _add_drive(
    shared: Array, sign: float, weights: Array, low: int, high: int, patterns: Array, wiring: Wiring
) -> None:
    """Add to `shared` (hidden, cases), or take from it, the net input that weights [low, high) give."""
    for j in range(wiring.hidden):
        first, begin, end = _inputs_within(j, low, high, wiring)
        for i in range(begin, end):
            weight = sign * weights[first + i]
            for t in range(patterns.shape[1]):
                shared[j, t] += weight * patterns[i, t]


def tiled(patterns: Array) -> Array:
    """The patterns as this file's kernels take them: float32 (inputs, cases), padded to a multiple of `_TILE` cases."""
    missing = -len(patterns) % _TILE
    padded = np.pad(patterns, ((0, missing), (0, 0)))
    return np.ascontiguousarray(padded.T, dtype=np.float32)


@kernel()
def errors_of(candidates: Array, patterns: Array, actual: Array, wiring: Wiring) -> Array:
    """The MSE of each column of `candidates` (weights, count). A NaN becomes infinity."""
    block = np.zeros((len(candidates), WIDTH), np.float32)
    shared = np.zeros((wiring.hidden, patterns.shape[1]))
    return _score_columns(block, candidates, 0, len(candidates), shared, patterns, actual, wiring)


@kernel()
def improve_by_groups(
    best: Array, error: float, candidates: Array, group: int, patterns: Array, actual: Array, wiring: Wiring
) -> tuple[float, Array]:
    """For each run of `group` weights in turn, try every candidate's values inside `best`, and keep any improvement.

    Returns the new error of `best`, and all errors in the shape (groups, count). The net input from the weights outside
    a group is computed once and shared by all candidates.
    """
    size = len(best)
    block = np.repeat(best, WIDTH).reshape(size, WIDTH)
    shared = np.zeros((wiring.hidden, patterns.shape[1]))
    _add_drive(shared, 1.0, best, 0, size, patterns, wiring)
    errors = np.empty((math.ceil(size / group), candidates.shape[1]), np.float32)
    for low in range(0, size, group):
        high = min(low + group, size)
        _add_drive(shared, -1.0, best, low, high, patterns, wiring)
        scores = _score_columns(block, candidates, low, high, shared, patterns, actual, wiring)
        for i, score in enumerate(scores):
            errors[low // group, i] = score
        winner = np.argmin(scores)
        for i in range(low, high):
            if scores[winner] < error:
                best[i] = candidates[i, winner]
            store(block, i * WIDTH, broadcast(best[i], WIDTH))
        error = min(error, scores[winner])
        _add_drive(shared, 1.0, best, low, high, patterns, wiring)
    return error, errors
