"""Writing `key=value` words that Hydra reads as they were meant."""

from __future__ import annotations

import re
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException

from tsrepro.data.errors import InputError

_KEYWORDS = ("null", "true", "false", "inf", "nan")  # of Hydra's grammar


def override(key: str, value: Any) -> str:
    """`key=value` in Hydra's syntax."""
    return f"{key}={_literal(value)}"


def parsable(argument: str) -> str:
    """The argument, with its value quoted if Hydra's grammar rejects it, as it does many file names."""
    key, equals, value = argument.partition("=")
    if not equals and not key.startswith("~"):
        raise InputError(f"Expected key=value, got '{argument}'.")
    for candidate in (argument, override(key, value)):
        try:
            OverridesParser.create().parse_overrides([candidate])
        except HydraException:
            continue
        return candidate
    raise InputError(f"'{key}' is not a valid key, in '{argument}'.")


def _literal(value: Any) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_literal, value))}]"
    if isinstance(value, str):
        bare = re.fullmatch(r"[A-Za-z_]\w*", value, re.ASCII) and value.lower() not in _KEYWORDS
        return value if bare else QuotedString(value, Quote.single).with_quotes()
    return "null" if value is None else str(value).lower()
