"""The modular network of ESMoN (Koryakin, Otte and Butz, 2022)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt

from tsrepro.data.curves import CurveName
from tsrepro.data.errors import InputError
from tsrepro.data.series import Array
from tsrepro.data.settings import Frequency, plugin
from tsrepro.models.networks.modules.bank import OFFSET, Bank, Module, level_module, sine_module
from tsrepro.models.networks.modules.breeding import CURVES, Recipe, module_for
from tsrepro.models.networks.modules.kernel import WIDTH, run_all
from tsrepro.models.protocols import Parts, Shape


@plugin
class Ensemble:
    """o(t) = Σ gain × module(t), where each module runs on its own and never sees the data.

    It has a small echo state network for each of the `frequencies` or `curves`, a sine wave for each of the
    frequency `ranges`, and with `level` a constant. The remaining settings shape the networks; their
    `module_seed` is not the job's, so all repeats share the same modules.
    """

    frequencies: list[Frequency] = Field([])
    ranges: list[tuple[Frequency, Frequency]] = Field([])
    curves: list[CurveName] = Field([])
    level: bool
    neurons: Annotated[int, Field(ge=2)] = 3
    feedback_range: PositiveFloat = 1e-6
    candidates: PositiveInt = 100
    curve_candidates: PositiveInt = 20_000
    curve_noise: NonNegativeFloat = 0.0
    margin: NonNegativeFloat = 0.1
    module_seed: NonNegativeInt = 0

    def __post_init__(self) -> None:
        if bool(self.frequencies or self.ranges) == bool(self.curves):
            raise ValueError("give frequencies or ranges for a signal of one column, or else curves for one of two.")
        if backwards := [list(each) for each in self.ranges if each[0] > each[1]]:
            raise ValueError(f"the range {backwards[0]} must begin with its lower end.")

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        axes = 2 if self.curves else 1
        if shape.targets != axes:
            kind = "model.curves need two" if self.curves else "model.frequencies and model.ranges need one"
            raise InputError(f"The series has {shape.targets} target column(s), but {kind}.")
        self.bank = Bank.of(self._modules() + [level_module(axes)] * self.level)
        self.genes = np.zeros_like(self.bank.low)
        self.time = 0  # the row at which the genes' states stand

    def parts(self, stop: int) -> Parts:
        count, _, axes, _ = self.bank.readouts.shape
        out = np.empty((count, (stop - self.time) * axes, WIDTH))
        run_all(self.bank, np.ones(count, bool), self.genes[..., None].repeat(WIDTH, axis=2), self.time, out)
        offsets = self.genes[:, OFFSET : OFFSET + axes]
        values = out[..., 0].reshape(count, -1, axes) - offsets[:, None]
        names = [f"network at {each:g}" for each in self.frequencies]
        names += [*(f"sine in {low:g} to {high:g}" for low, high in self.ranges), *self.curves]
        return Parts(names, self.time, values[: len(names)], offsets.sum(axis=0))

    def state(self) -> dict[str, Array]:
        return {**self.bank._asdict(), "genes": self.genes, "time": np.array(self.time)}

    def restore(self, state: Mapping[str, Array]) -> None:
        self.bank = Bank(*(np.array(state[name]) for name in Bank._fields))
        self.genes, self.time = np.array(state["genes"]), int(state["time"])

    def _modules(self) -> list[Module]:
        wave = Recipe(signal=0.0, neurons=self.neurons, radius=0.8, feedback_range=self.feedback_range)
        recipes = [replace(wave, signal=each, candidates=self.candidates) for each in self.frequencies]
        recipes += [
            replace(CURVES[each], candidates=self.curve_candidates, noise=self.curve_noise) for each in self.curves
        ]
        networks = [module_for(replace(recipe, seed=self.module_seed), self.margin) for recipe in recipes]
        return networks + [sine_module(*each) for each in self.ranges]
