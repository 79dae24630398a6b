"""Generations of differential co-evolution on one window. Equations are numbered as in the ESMoN paper.

Row i is one candidate ensemble: column i of every module's genes and contributions. All its individuals share its error
(Eq. 17), which is the largest of the axes' MSEs.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from tsrepro.data.series import Array
from tsrepro.models.compiling import kernel
from tsrepro.models.lanes import broadcast, load, maximum, minimum, store
from tsrepro.models.networks.modules.bank import GAIN, OFFSET, PHASE, STATE, Bank
from tsrepro.models.networks.modules.kernel import WIDTH, run_block, scratch_for

# The rows of the scores: the MSE, the largest square of the ensemble's output, and the growth of the error.
ERROR, SQUARED_OUTPUT, GROWTH = 0, 1, 2


class Rules(NamedTuple):
    """The settings of `Coevolution` that compiled code reads."""

    population: int
    together: int  # children that are made before any replaces its parent
    weight: float
    crossover: float
    gain_chance: float
    match_gains: bool
    bound_outputs: bool
    sort: bool
    snap: float


class Populations(NamedTuple):
    """The populations of all modules. The first axis of each array is the module, and the last the individual."""

    live: Array
    genes: Array
    parts: Array  # the contributions over the window
    peaks: Array


@kernel(_nrt=False)
def repaired(value: float, parent: float, low: float, high: float, rng: Any) -> float:
    """A gene's `value` if it lies within [low, high], or else a draw near the parent's value that does (Eq. 16)."""
    if low <= value <= high:
        return value
    if parent < low:  # running a module can carry its state out of range
        return min(parent + abs(rng.standard_normal()) * (high - parent) / 3, high)
    if parent > high:
        return max(parent - abs(rng.standard_normal()) * (parent - low) / 3, low)
    while not low <= value <= high:
        value = parent + rng.standard_normal() * min(parent - low, high - parent) / 3
    return value


@kernel(_nrt=False)
def new_gain(gain: float, highest: float, snap: float, rng: Any) -> float:
    """A mutated gain: `gain` × N(1, 1) (Eq. 14). Within `snap` of 0 or 1, it is rounded to that end."""
    value = repaired(gain * (1 + rng.standard_normal()), gain, 0.0, highest, rng)
    if value < snap:
        return 0.0
    if value > 1 - snap:
        return 1.0
    return value


@kernel(_nrt=False)
def _drawn_except(size: int, one: int, other: int, third: int, rng: Any) -> int:
    while True:
        drawn = int(rng.random() * size)
        if drawn not in (one, other, third):
            return drawn


@kernel()
def searched_genes(bank: Bank, m: int) -> Array:
    """The indices of the genes of module m that can vary, apart from the gain."""
    varies = bank.high[m] > bank.low[m]
    varies[GAIN] = False
    return np.flatnonzero(varies)


@kernel(_nrt=False, error_model="numpy")
def breed(
    bank: Bank, m: int, genes: Array, searched: Array, first: int, best: int, rules: Rules, rng: Any, children: Array
) -> None:
    """Fill `children` with a child for each of up to `rules.together` parents from column `first` on.

    A child has a new gain, or else takes a differential step (Eq. 15) on the `searched` genes.
    """
    low, high = bank.low[m], bank.high[m]
    for gene in range(len(genes)):
        store(children, gene * WIDTH, load(genes, gene * genes.shape[1] + first, WIDTH))
    for i in range(first, min(first + rules.together, rules.population)):
        gain = genes[GAIN, i]
        if rng.random() < rules.gain_chance:
            children[GAIN, i - first] = new_gain(gain, high[GAIN], rules.snap, rng)
            continue
        a = _drawn_except(rules.population, i, best, best, rng)
        b = _drawn_except(rules.population, i, best, a, rng)
        certain = searched[int(rng.random() * len(searched))]
        for gene in searched:
            if gene != certain and rng.random() >= rules.crossover:
                continue
            own, leader, one, other = genes[gene, i], genes[gene, best], genes[gene, a], genes[gene, b]
            if rules.match_gains and gene >= STATE and not bank.is_sine[m] and gain > 0:
                leader = leader * genes[GAIN, best] / gain
                one = one * genes[GAIN, a] / gain
                other = other * genes[GAIN, b] / gain
            value = own + rules.weight * (leader - own + one - other)
            if bank.is_sine[m] and gene == PHASE:
                children[gene, i - first] = value % (2 * math.pi)
            else:
                children[gene, i - first] = repaired(value, own, low[gene], high[gene], rng)


@kernel(_nrt=False)
def score(target: Array, axes: int, rest: Array, column: int, own: Array, own_column: int, scores: Array) -> None:
    """Fill `scores` for `WIDTH` ensembles, where one module gives `own` and the others leave `rest` unexplained.

    The growth is positive if, on some axis, the squared error rises at every step.
    """
    worst = broadcast(0.0, WIDTH)
    squared_output = broadcast(0.0, WIDTH)
    growth = broadcast(-np.inf, WIDTH)
    for axis in range(axes):
        total = broadcast(0.0, WIDTH)
        before = broadcast(-np.inf, WIDTH)
        least_rise = broadcast(np.inf, WIDTH)
        for row in range(axis, len(target), axes):
            error = load(rest, row * rest.shape[1] + column, WIDTH) - load(own, row * own.shape[1] + own_column, WIDTH)
            output = target[row] - error
            squared_output = maximum(squared_output, output * output)
            squared = error * error
            least_rise = minimum(least_rise, squared - before)
            total += squared
            before = squared
        worst = maximum(total, worst)
        growth = maximum(least_rise, growth)
    store(scores, ERROR * WIDTH, worst * (axes / len(target)))
    store(scores, SQUARED_OUTPUT * WIDTH, squared_output)
    store(scores, GROWTH * WIDTH, growth)


@kernel(_nrt=False)
def replaces(error: float, peak: float, parent_error: float, parent_peak: float, limit: float) -> bool:
    """Whether a child replaces its parent (Eq. 11 and condition (i) of the paper).

    The one whose peak output exceeds `limit` by less wins. If they tie, the child wins unless its error is higher.
    """
    excess = max(peak - limit, 0.0)
    parent_excess = max(parent_peak - limit, 0.0)
    if excess != parent_excess:
        return excess < parent_excess
    return error <= parent_error


@kernel()
def _reorder(rows: Array, order: Array) -> None:
    moved = np.empty(len(order))
    for row in range(len(rows)):
        for i in range(len(order)):
            moved[i] = rows[row, np.uintp(order[i])]  # unsigned, which spares a check for negative indices
        for i in range(len(order)):
            rows[row, i] = moved[i]


@kernel(_nrt=False)
def _add(rest: Array, sign: float, parts: Array, columns: int) -> None:
    for row in range(len(rest)):
        for at in range(row * rest.shape[1], row * rest.shape[1] + columns, WIDTH):
            store(rest, at, load(rest, at, WIDTH) + sign * load(parts, at, WIDTH))


@kernel()
def _residuals(populations: Populations, target: Array, size: int) -> Array:
    """The target minus the output of each of the first `size` ensembles: shape (steps × axes, columns)."""
    rest = np.empty(populations.parts.shape[1:])
    for row in range(len(target)):
        rest[row, :] = target[row]
    for m in np.flatnonzero(populations.live):
        _add(rest, -1.0, populations.parts[m], size)
    return rest


@kernel()
def row_errors(populations: Populations, target: Array, axes: int, size: int) -> Array:
    """The error on the window of each of the first `size` ensembles."""
    rest = _residuals(populations, target, size)
    nothing = np.zeros((len(target), WIDTH))
    scores = np.empty((3, WIDTH))
    errors = np.empty(size + WIDTH)
    for first in range(0, size, WIDTH):
        score(target, axes, rest, first, nothing, 0, scores)
        store(errors, first, load(scores, ERROR * WIDTH, WIDTH))
    return errors[:size]


@kernel()
def _generation(
    bank: Bank, m: int, populations: Populations, rest: Array, target: Array, time: int, rules: Rules, rng: Any
) -> Array:
    """Run one generation of module m's population (Algorithm 2), and return each ensemble's error.

    `rest` is the target minus what the other modules contribute.
    """
    genes, parts, peaks = populations.genes[m], populations.parts[m], populations.peaks[m]
    size = rules.population
    axes = bank.readouts.shape[2]
    own_limit = bank.limit[m] if rules.bound_outputs else np.inf
    ensemble_limit = (bank.limit + bank.high[:, OFFSET]).sum()

    scores = np.empty((3, WIDTH))
    errors = np.empty(size + WIDTH)
    for first in range(0, size, WIDTH):
        score(target, axes, rest, first, parts, first, scores)
        store(errors, first, load(scores, ERROR * WIDTH, WIDTH))
    best = np.argmin(errors[:size])

    searched = searched_genes(bank, m)
    scratch = scratch_for(bank)
    children = np.empty((len(genes), WIDTH))
    child_parts = np.empty((len(target), WIDTH))
    child_peaks = np.empty(WIDTH)
    for first in range(0, size, rules.together):
        breed(bank, m, genes, searched, first, best, rules, rng, children)
        run_block(bank, m, children, 0, time, scratch, child_parts, child_peaks)
        score(target, axes, rest, first, child_parts, 0, scores)
        for child in range(min(rules.together, size - first)):
            parent = first + child
            # Conditions (ii) and (iii)
            stable = scores[SQUARED_OUTPUT, child] <= ensemble_limit**2 and scores[GROWTH, child] <= 0
            if stable and replaces(scores[ERROR, child], child_peaks[child], errors[parent], peaks[parent], own_limit):
                errors[parent] = scores[ERROR, child]
                peaks[parent] = child_peaks[child]
                for gene in range(len(children)):
                    genes[gene, parent] = children[gene, child]
                for row in range(len(child_parts)):
                    parts[row, parent] = child_parts[row, child]
    return errors[:size]


@kernel()
def evolve(
    bank: Bank, populations: Populations, target: Array, time: int, generations: int, rules: Rules, rng: Any
) -> None:
    """Evolve each live module in turn, for `generations` generations (lines 5 to 9 of Algorithm 1).

    With `rules.sort`, each population is then sorted by error on its own, which regroups the individuals into new
    ensembles.
    """
    live, genes, parts, peaks = populations
    size = rules.population
    rest = _residuals(populations, target, size)
    for _ in range(generations):
        for m in np.flatnonzero(live):
            _add(rest, 1.0, parts[m], size)
            errors = _generation(bank, m, populations, rest, target, time, rules, rng)
            if rules.sort:
                order = np.argsort(errors, kind="mergesort")
                _reorder(genes[m], order)
                _reorder(parts[m], order)
                _reorder(peaks[m : m + 1], order)
            _add(rest, -1.0, parts[m], size)
