"""Plugins are dataclasses whose settings are checked against their annotations."""

import math
from dataclasses import field
from typing import Annotated, TypeVar, cast, dataclass_transform

from pydantic import ConfigDict, Field, StrictFloat, StrictInt
from pydantic.dataclasses import dataclass

T = TypeVar("T")

Share = Annotated[float, Field(ge=0, le=1)]
OpenShare = Annotated[float, Field(gt=0, lt=1)]
Frequency = Annotated[float, Field(gt=0, lt=math.pi)]  # in radians per row
# A whole number counts rows; a decimal number is a share of them.
Size = Annotated[StrictInt, Field(ge=1)] | Annotated[StrictFloat, Field(gt=0, le=1)]

_CHECKS = ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True)


@dataclass_transform(kw_only_default=True, field_specifiers=(field,))
def plugin(cls: type[T]) -> type[T]:
    """Make `cls` a keyword-only dataclass that refuses unknown and out-of-range settings."""
    return cast(type[T], dataclass(cls, config=_CHECKS, kw_only=True, eq=False))


def rows_of(size: Size, total: int) -> int:
    return size if isinstance(size, int) else max(1, round(size * total))
