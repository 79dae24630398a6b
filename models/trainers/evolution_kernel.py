"""Generations of differential co-evolution on one window.

Row i of the ensemble is column i of every module's genes and contributions. All its members share its
error: the largest of the axes' MSEs.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from tsrepro.data.series import Array
from tsrepro.models.compiling import kernel
from tsrepro.models.lanes import broadcast, load, maximum, minimum, store
from tsrepro.models.networks.modules.bank import GAIN, OFFSET, PHASE, STATE, Bank
from tsrepro.models.networks.modules.kernel import WIDTH, run_block, scratch_for


class Rules(NamedTuple):
    population: int
    together: int  # children that are made before any replaces its parent
    weight: float
    crossover: float
    gain_chance: float
    match_gains: bool


@kernel()
def repaired(value: float, parent: float, low: float, high: float, rng: Any) -> float:
    """`value` if it is in its range, or else a draw around the parent's that is."""
    if low <= value <= high:
        return value
    if parent < low:  # running a module can carry its state out of range
        return min(parent + abs(rng.standard_normal()) * (high - parent) / 3, high)
    if parent > high:
        return max(parent - abs(rng.standard_normal()) * (parent - low) / 3, low)
    while not low <= value <= high:
        value = parent + rng.standard_normal() * min(parent - low, high - parent) / 3
    return value


@kernel(error_model="numpy")
def breed(bank: Bank, m: int, genes: Array, first: int, best: int, rules: Rules, rng: Any, children: Array) -> None:
    """A child for each parent from column `first` on: a new gain, or else DE/target-to-best/1 on the other genes."""
    low, high, size = bank.low[m], bank.high[m], rules.population
    searched = np.flatnonzero(high[1:] > low[1:]) + 1
    for each in range(len(genes)):
        store(children, each * WIDTH, load(genes, each * genes.shape[1] + first, WIDTH))
    for i in range(first, min(first + rules.together, size)):
        gain = genes[GAIN, i]
        if rng.random() < rules.gain_chance:
            children[GAIN, i - first] = repaired(gain * (1 + rng.standard_normal()), gain, 0.0, high[GAIN], rng)
            continue
        a = b = i
        while a in (i, best):
            a = int(rng.random() * size)
        while b in (i, best, a):
            b = int(rng.random() * size)
        certain = searched[int(rng.random() * len(searched))]
        for gene in searched:
            if gene != certain and rng.random() >= rules.crossover:
                continue
            own, leader, one, other = genes[gene, i], genes[gene, best], genes[gene, a], genes[gene, b]
            if rules.match_gains and gene >= STATE and not bank.is_sine[m] and gain > 0:
                leader, one, other = (
                    leader * genes[GAIN, best] / gain,
                    one * genes[GAIN, a] / gain,
                    other * genes[GAIN, b] / gain,
                )
            value = own + rules.weight * (leader - own + one - other)
            if bank.is_sine[m] and gene == PHASE:
                children[gene, i - first] = value % (2 * math.pi)
            else:
                children[gene, i - first] = repaired(value, own, low[gene], high[gene], rng)


@kernel(_nrt=False)
def score(target: Array, axes: int, rest: Array, column: int, own: Array, own_column: int, scores: Array) -> None:
    """For `WIDTH` rows that have `rest` left to explain, and contribute `own`, fill the three rows of `scores`.

    They are the error, the largest square of the ensemble's output, and the least growth of a squared error.
    """
    zero = broadcast(0.0, WIDTH)
    worst, peak, growth = zero, zero, broadcast(np.inf, WIDTH)
    for axis in range(axes):
        total, before = zero, broadcast(-np.inf, WIDTH)
        for row in range(axis, len(target), axes):
            error = load(rest, row * rest.shape[1] + column, WIDTH) - load(own, row * own.shape[1] + own_column, WIDTH)
            output, squared = target[row] - error, error * error
            peak, growth = maximum(peak, output * output), minimum(growth, squared - before)
            total, before = total + squared, squared
        worst = maximum(total, worst)
    store(scores, 0, worst * (axes / len(target)))
    store(scores, WIDTH, peak)
    store(scores, 2 * WIDTH, growth)


@kernel()
def _reorder(rows: Array, order: Array) -> None:
    moved = np.empty(len(order))
    for row in range(len(rows)):
        for i in range(len(order)):
            moved[i] = rows[row, np.uintp(order[i])]
        for i in range(len(order)):
            rows[row, i] = moved[i]


@kernel(_nrt=False)
def _add(rest: Array, sign: float, parts: Array, columns: int) -> None:
    for row in range(len(rest)):
        for at in range(row * rest.shape[1], row * rest.shape[1] + columns, WIDTH):
            store(rest, at, load(rest, at, WIDTH) + sign * load(parts, at, WIDTH))


@kernel()
def evolve(
    bank: Bank,
    live: Array,
    genes: Array,
    parts: Array,
    target: Array,
    time: int,
    generations: int,
    rules: Rules,
    rng: Any,
) -> None:
    """Evolve each `live` module in turn, and sort its population alone, which pairs the rows anew."""
    size, axes, limit = rules.population, bank.readouts.shape[2], (bank.limit + bank.high[:, OFFSET]).sum()
    rest = target.repeat(parts.shape[2]).reshape(parts.shape[1:])
    for m in np.flatnonzero(live):
        _add(rest, -1.0, parts[m], size)
    scratch, scores, errors = scratch_for(bank), np.empty((3, WIDTH)), np.empty(size + WIDTH)
    children, trial = np.empty((genes.shape[1], WIDTH)), np.empty((len(target), WIDTH))
    for _ in range(generations):
        for m in np.flatnonzero(live):
            own_genes, own = genes[m], parts[m]
            _add(rest, 1.0, own, size)
            for first in range(0, size, WIDTH):
                score(target, axes, rest, first, own, first, scores)
                store(errors, first, load(scores, 0, WIDTH))
            best = np.argmin(errors[:size])
            for first in range(0, size, rules.together):
                breed(bank, m, own_genes, first, best, rules, rng, children)
                run_block(bank, m, children, 0, time, scratch, trial)
                score(target, axes, rest, first, trial, 0, scores)
                for lane in range(min(rules.together, size - first)):
                    if scores[0, lane] <= errors[first + lane] and scores[1, lane] <= limit**2 and scores[2, lane] <= 0:
                        errors[first + lane] = scores[0, lane]
                        for gene in range(len(children)):
                            own_genes[gene, first + lane] = children[gene, lane]
                        for row in range(len(trial)):
                            own[row, first + lane] = trial[row, lane]
            order = np.argsort(errors[:size], kind="mergesort")
            _reorder(own_genes, order)
            _reorder(own, order)
            _add(rest, -1.0, own, size)
