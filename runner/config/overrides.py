"""Writing `key=value` words that Hydra reads as they were meant."""

from __future__ import annotations

import re
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Quote, QuotedString
from hydra.errors import HydraException

from tsrepro.data.errors import InputError

_KEYWORDS = ("null", "true", "false", "inf", "nan")  # of Hydra's grammar
# Paths, ids and names, of which Hydra would read 2024_01_05 as a number and 1.10 as 1.1.
_PATHS = ("output_dir", "dataset.path")
_NAMES = ("experiment", *(f"dataset.{key}" for key in ("target", "inputs", "time", "id", "id_column", "sheet")))


def override(key: str, value: Any) -> str:
    """`key=value` in Hydra's syntax."""
    return f"{key}={_literal(value)}"


def key_of_word(word: str) -> str:
    """The key of an override: `model.hidden` for `+model.hidden=3`."""
    return word.lstrip("+~").partition("=")[0]


def parsable(argument: str) -> str:
    """The argument, with its value quoted where Hydra's grammar would reject it or turn text into a number."""
    key, equals, value = argument.partition("=")
    if not equals and not key.startswith("~"):
        raise InputError(f"Expected key=value, got '{argument}'.")
    candidates = [argument, override(key, value)]
    if key.lstrip("+") in (*_PATHS, *_NAMES) and equals and not _means_more_than_text(argument):
        candidates.insert(0, f"{key}={_as_text(argument)}")
    elif value.startswith("[") and value.endswith("]"):
        candidates.insert(1, f"{key}=[{_items(value[1:-1])}]")
    for candidate in candidates:
        if _parsed(candidate):
            return candidate
    raise InputError(f"'{key}' is not a valid key, in '{argument}'.")


def _parsed(word: str) -> Override | None:
    try:
        return OverridesParser.create().parse_overrides([word])[0]
    except HydraException:
        return None


def _means_more_than_text(argument: str) -> bool:
    """Whether the value is null or empty, or has quotes, escapes, an interpolation or a function such as `range`."""
    special = re.search(r"=(null|\[\s*\])?$|['\"\\]|\$\{|=\w+\(.*\)$", argument)
    return bool(special and _parsed(argument))


def _as_text(argument: str) -> str:
    key, _, value = argument.partition("=")
    is_name = key.lstrip("+") in _NAMES
    if is_name and value.startswith("[") and value.endswith("]"):
        return f"[{_items(value[1:-1])}]"
    parsed = _parsed(argument)
    if parsed and parsed.is_sweep_override():
        return value if "[" in value else _items(value)
    return _items(value) if is_name and "," in value and " " not in value else _item(value)


def _items(text: str) -> str:
    return ",".join(_item(item.strip()) for item in text.split(","))


def _item(text: str) -> str:
    """One value for Hydra, quoted only if Hydra would otherwise not read it as this text."""
    parsed = _parsed(f"key={text}")
    is_kept = parsed and not parsed.is_sweep_override() and parsed.value() in (text, None)
    return text if is_kept else _literal(text)


def _literal(value: Any) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_literal, value))}]"
    if isinstance(value, dict):
        return f"{{{','.join(f'{key}:{_literal(each)}' for key, each in value.items())}}}"
    if isinstance(value, str):
        bare = re.fullmatch(r"[A-Za-z_]\w*", value, re.ASCII) and value.lower() not in _KEYWORDS
        return value if bare else QuotedString(value, Quote.single).with_quotes()
    return "null" if value is None else str(value).lower()
