"""The modular network of ESMoN (Koryakin, Otte and Butz, 2022)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt

from tsrepro.data.curves import CurveName
from tsrepro.data.errors import InputError
from tsrepro.data.plugin import Frequency, plugin
from tsrepro.data.series import Array
from tsrepro.models.networks.modules.bank import OFFSET, Bank, level_module, sine_module
from tsrepro.models.networks.modules.kernel import WIDTH, run_all
from tsrepro.models.networks.modules.pretraining import module_for
from tsrepro.models.networks.modules.recipes import CURVES, CurveStyle, Recipe
from tsrepro.models.protocols import Parts, Shape


@plugin
class Ensemble:
    """o(t) = Σ gain × module(t), equation (3) of Koryakin, Otte and Butz (2022). No module sees the data.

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
    curve_style: CurveStyle = "authors"
    margin: NonNegativeFloat = 0.1
    module_seed: NonNegativeInt = 0

    def __post_init__(self) -> None:
        if bool(self.frequencies or self.ranges) == bool(self.curves):
            raise ValueError("give either frequencies or ranges (for one target column), or curves (for two).")
        if backwards := [list(each) for each in self.ranges if each[0] > each[1]]:
            raise ValueError(f"the range {backwards[0]} must begin with its lower end.")

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        axes = 2 if self.curves else 1
        if shape.targets != axes:
            kind = "model.curves need two" if self.curves else "model.frequencies and model.ranges need one"
            raise InputError(f"The series has {shape.targets} target column(s), but {kind}.")
        modules = [module_for(recipe, self.margin) for recipe in self._recipes()]
        modules += [sine_module(lowest, highest) for lowest, highest in self.ranges]
        if self.level:
            modules.append(level_module(axes))
        self.bank = Bank.of(modules)
        self.genes = np.zeros_like(self.bank.low)
        self.time = 0  # the row of the series to which the states in the genes belong

    def parts(self, stop: int) -> Parts:
        modules, _, axes, _ = self.bank.readouts.shape
        block = self.genes[..., None].repeat(WIDTH, axis=2)  # the kernel needs WIDTH individuals
        out = np.empty((modules, (stop - self.time) * axes, WIDTH))
        run_all(self.bank, np.ones(modules, bool), block, self.time, out)
        offsets = self.genes[:, OFFSET : OFFSET + axes]
        values = out[..., 0].reshape(modules, -1, axes) - offsets[:, None]
        names = self._names()
        return Parts(names, self.time, values[: len(names)], offsets.sum(axis=0))

    def state(self) -> dict[str, Array]:
        return {**self.bank._asdict(), "genes": self.genes, "time": np.array(self.time)}

    def restore(self, state: Mapping[str, Array]) -> None:
        self.bank = Bank(*(np.array(state[name]) for name in Bank._fields))
        self.genes = np.array(state["genes"])
        self.time = int(state["time"])

    def _names(self) -> list[str]:
        """The names of all modules but the level, in their order."""
        networks = [f"network at {frequency:g}" for frequency in self.frequencies]
        sines = [f"sine in {lowest:g} to {highest:g}" for lowest, highest in self.ranges]
        return [*networks, *self.curves, *sines]

    def _recipes(self) -> Iterator[Recipe]:
        for frequency in self.frequencies:
            yield Recipe(
                signal=frequency,
                neurons=self.neurons,
                radius=0.8,
                feedback_range=self.feedback_range,
                candidates=self.candidates,
                seed=self.module_seed,
            )
        for curve in self.curves:
            recipe = CURVES[self.curve_style][curve]
            yield replace(recipe, candidates=self.curve_candidates, noise=self.curve_noise, seed=self.module_seed)
