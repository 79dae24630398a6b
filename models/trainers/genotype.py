"""An architecture as genes: the number of layers, then the width of each (Cai et al., Section 4)."""

from collections.abc import Sequence

import numpy as np

Genotype = tuple[int, ...]


def of_layers(layers: Sequence[int]) -> Genotype:
    return (len(layers), *layers)


def layers_of(genes: Genotype) -> list[int]:
    return list(genes[1:])


def drawn(widths: Sequence[int], depth: int, rng: np.random.Generator) -> Genotype:
    """A random genotype of 1 to `depth` layers (Eq. 6), each with one of the `widths` (Eq. 7)."""
    count = int(rng.integers(1, depth + 1))
    return of_layers(rng.choice(widths, count).tolist())


def is_valid(genes: Genotype, depth: int) -> bool:
    """Whether `genes` pass the paper's two filters: 1 to `depth` layers, and the first gene is that number."""
    count = len(layers_of(genes))
    return 1 <= count <= depth and genes[0] == count


def crossed(first: Genotype, second: Genotype, rng: np.random.Generator) -> tuple[Genotype, Genotype]:
    """Messy one-point crossover (Figure 4): each parent is cut at a point of its own, and the tails swap."""
    first_cut = int(rng.integers(1, len(first) + 1))
    second_cut = int(rng.integers(1, len(second) + 1))
    return (
        of_layers(first[1:first_cut] + second[second_cut:]),
        of_layers(second[1:second_cut] + first[first_cut:]),
    )


def mutated(genes: Genotype, widths: Sequence[int], rng: np.random.Generator) -> Genotype:
    """A copy of `genes` in which a random gene, even the number of layers, becomes one of the `widths` (Figure 5)."""
    place = int(rng.integers(len(genes)))
    changed = list(genes)
    changed[place] = int(rng.choice(widths))
    return tuple(changed)


def tournament(errors: Sequence[float], size: int, rng: np.random.Generator) -> int:
    """The index of the lowest error among `size` that are drawn with replacement."""
    entrants = rng.integers(len(errors), size=size).tolist()
    return min(entrants, key=lambda index: errors[index])
