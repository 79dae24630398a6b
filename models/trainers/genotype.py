"""An architecture as genes: the number of layers, then the width of each (Cai et al.)."""

from collections.abc import Sequence

import numpy as np

Genotype = tuple[int, ...]


def drawn(widths: Sequence[int], depth: int, rng: np.random.Generator) -> Genotype:
    layers = int(rng.integers(1, depth + 1))
    return (layers, *rng.choice(widths, layers).tolist())


def is_valid(genes: Genotype, depth: int) -> bool:
    """The two filters: against a length out of range, and against a mutated first gene."""
    return 1 <= len(genes) - 1 <= depth and genes[0] == len(genes) - 1


def crossed(first: Genotype, second: Genotype, rng: np.random.Generator) -> tuple[Genotype, Genotype]:
    """Messy one-point crossover: each parent is cut at a point of its own, and the tails swap."""
    here, there = (int(rng.integers(1, len(parent) + 1)) for parent in (first, second))
    one, other = first[1:here] + second[there:], second[1:there] + first[here:]
    return (len(one), *one), (len(other), *other)


def mutated(genes: Genotype, widths: Sequence[int], rng: np.random.Generator) -> Genotype:
    """One gene, which may be the first, becomes one of the widths."""
    place = int(rng.integers(len(genes)))
    return (*genes[:place], int(rng.choice(widths)), *genes[place + 1 :])


def tournament(errors: Sequence[float], size: int, rng: np.random.Generator) -> int:
    """The index of the lowest error among `size` that are drawn with replacement."""
    return min(rng.integers(len(errors), size=size).tolist(), key=errors.__getitem__)
