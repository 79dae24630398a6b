"""Numbers as they are printed in tables."""

import math
import re


def number(value: float | int | str, digits: int = 3) -> str:
    """`value` to so many significant `digits`, with an exponent if it is below 0.01 or above a million."""
    if isinstance(value, str | int) or not math.isfinite(value):
        return str(value)
    if value == 0:
        return "0"
    if not 0.01 <= abs(value) < 1e6:
        return short_exponent(f"{value:.{digits - 1}e}")
    return f"{value:.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"


def with_interval(value: float, half_width: float) -> str:
    """`value ± half_width`. An interval that is unknown, or that only rounding errors have made, is left out."""
    return f"{number(value)} ± {number(half_width, 2)}" if is_real_interval(value, half_width) else number(value)


def is_real_interval(value: float, half_width: float) -> bool:
    """Whether the interval around `value` is known, and wider than rounding errors alone would make it."""
    return math.isfinite(half_width) and half_width > 1e-9 * abs(value)


def short_exponent(text: str) -> str:
    """`text` with 1e-7 in place of 1e-07, since wide tables need the room."""
    return re.sub(r"e\+?(-?)0*(?=\d)", r"e\1", text)
