"""A reading is a named set of answers to what a paper leaves open: an overlay in the paper's YAML file."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from pydantic import Field, PositiveInt, ValidationError

from tsrepro.data.errors import InputError, suggest
from tsrepro.data.plugin import plugin

RECONSTRUCTED = "reconstructed"
SOUND = "sound"


@plugin
class Reading:
    """One set of answers to the choices that a paper leaves open, as declared under `readings` in the paper's file.

    The file's settings as they stand are the reconstruction. Any other reading lays its `overlay` over the settings of
    the reading that it `extends`. It either `undoes` one of the reconstruction's choices, to show that choice's effect,
    or is an equally plausible answer to a `choice`, on which a verdict may depend. `only` limits it to some `sweeps`,
    or to some values of an axis. It shares all other results with the reading that it extends.
    """

    name: str
    summary: str = ""
    extends: str = RECONSTRUCTED
    overlay: dict[str, Any] = Field({})
    only: dict[str, list[Any]] = Field({})
    most_repeats: PositiveInt | None = None
    undoes: str = ""
    choice: str = ""

    def changes(self, sweep: str, labels: Mapping[str, Any]) -> bool:
        """Whether this reading has a job of its own at a point."""
        point = {**labels, "sweeps": sweep}
        return all(str(point[axis]) in map(str, values) for axis, values in self.only.items() if axis in point)


def readings_of(paper: Mapping[str, Any]) -> dict[str, Reading]:
    """A paper's readings by name, with the reconstruction first. `paper` is the unresolved content of its file."""
    readings: dict[str, Reading] = {}
    for name, fields in ({RECONSTRUCTED: {}} | paper.get("readings", {})).items():
        try:
            reading = Reading(name=name, **fields)
        except ValidationError as error:
            problem = error.errors()[0]
            raise InputError(f"paper.readings.{name}.{problem['loc'][0]}: {problem['msg']}.") from error
        if readings and reading.extends not in readings:
            raise InputError(
                f"paper.readings.{name} must extend an earlier reading. {suggest(reading.extends, readings)}"
            )
        readings[name] = reading
    return readings


def lineage(readings: Mapping[str, Reading], name: str) -> list[Reading]:
    """The chain of readings from the reconstruction to the one named, in which each extends the one before."""
    earlier = [] if name == RECONSTRUCTED else lineage(readings, readings[name].extends)
    return [*earlier, readings[name]]
