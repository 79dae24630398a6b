"""Splits delimited text into cells."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from tsrepro.data.errors import InputError, suggest
from tsrepro.data.files.cells import CURRENCY, cleaned, kind_of
from tsrepro.data.files.sheet import Row, Sheet, check_size, frame_of

_SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "none": ""}
_NO_SEPARATOR = "\x1f"
_SAMPLE = 300
_ONE_NUMBER = re.compile(r"[-+]?(\d+(,\d+)?|\d{1,3}([., ]\d{3})+([.,]\d+)?)(e[-+]?\d+)?", re.IGNORECASE)


def text_sheet(content: bytes, separator: str | None) -> Sheet:
    """The cells of UTF-8 text. The sheet's separator is empty for one column, and a space for any run of blanks."""
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if declared := re.match(rb'"?sep=(.)"?(?=\n)', content, re.IGNORECASE):
        content, separator = content[declared.end() :], separator or declared[1].decode()
    lines = (line[:1_000_000].decode(errors="ignore").rstrip("\n") for line in io.BytesIO(content))
    sample = list(islice((line for line in lines if cleaned(line)[:1] not in ("", "#")), _SAMPLE))
    if not sample:
        raise InputError("It holds no numbers.")
    separator = _separator(sample) if separator is None else _SEPARATORS.get(separator, separator)
    if len(separator) > 1 or not separator.isascii() or separator in ('"', "\n"):
        raise InputError(
            f"dataset.separator={separator!r} is not one plain character. {suggest(separator, _SEPARATORS)}"
        )
    mark = separator or _NO_SEPARATOR
    width = Counter(len(_split(line, mark)) for line in sample).most_common(1)[0][0]
    check_size(content.count(b"\n"), width)
    content = _without_padding(content, mark)
    check_size(content.count(mark.encode()), 1)
    cells, ragged = _parsed(content, mark, width)
    return Sheet(cells, ragged, separator)


def _split(line: str, mark: str) -> list[str]:
    if mark == " ":
        line = line.replace("\t", " ").strip()
    try:
        return next(csv.reader([line], delimiter=mark, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(f"The line that begins '{line[:40]}' cannot be read ({error}).") from error


def _without_padding(content: bytes, mark: str) -> bytes:
    """The text without blanks around cells, which pyarrow would take for separators or let hide a quote."""
    if mark == " ":
        content = content.replace(b"\t", b" ")
        while b"  " in content:
            content = content.replace(b"  ", b" ")
        return content.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" ")
    if b' "' in content:
        edge = re.escape(mark)
        return re.sub(f'(?m)(^|{edge}) +"(?!{edge}|$)'.encode(), rb'\1"', content)
    return content


def _parsed(content: bytes, mark: str, width: int) -> tuple[pd.DataFrame, list[Row]]:
    """The rows that have `width` cells, as a frame, and the rows that have more or fewer."""
    ragged: dict[int, str] = {}

    def set_aside(row: arrow_csv.InvalidRow) -> str:
        ragged[row.number] = row.text
        return "skip"

    names = [str(number) for number in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(content),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 22),
            arrow_csv.ParseOptions(
                delimiter=mark, newlines_in_values=True, ignore_empty_lines=False, invalid_row_handler=set_aside
            ),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid as error:
        raise InputError(f"It cannot be split into rows ({error}). Is a quote left open?") from error

    is_ragged = np.zeros(len(table) + len(ragged), bool)
    is_ragged[np.fromiter(ragged, int) - 1] = True
    spans = np.ones(len(is_ragged), np.int32)  # in lines, since a quoted cell may hold line breaks
    if b'"' in content:
        spans[is_ragged] += np.array([text.count("\n") for text in ragged.values()], np.int32)
        spans[~is_ragged] += sum(pc.count_substring(column, "\n").to_numpy() for column in table.columns)
    lines = spans.cumsum() - spans + 1
    if spans[-1] > 1 and content.split(b"\n", lines[-1] - 1)[-1].count(b'"') % 2:
        raise InputError(f"A quote is left open in line {lines[-1]}. Close or remove it.")
    rows = [Row(int(lines[number - 1]), list(map(cleaned, _split(text, mark)))) for number, text in ragged.items()]
    return frame_of(table.columns, pd.Index(lines[~is_ragged])), rows


def _separator(lines: Sequence[str]) -> str:
    sample = [cleaned(line) for line in lines]
    bare = [re.sub(rf"^({CURRENCY}) ?| ?({CURRENCY}|%)$", "", line) for line in sample]
    body = [line for line in bare if re.fullmatch(r"[-+]?[\d.,][\d\W]*(e[-+]?\d+)?", line, re.IGNORECASE)]
    if 2 * len(body) >= len(sample):
        if all(_ONE_NUMBER.fullmatch(line) for line in body):
            return _one_column_or_two(bare[: bare.index(body[0])], body)
        if not any(re.search(r"[\s,;|]", line) for line in body):
            return ""
    fits = {mark: _lines_that_fit(lines, mark) for mark in "\t;|," if any(mark in line for line in lines)}
    if any(fits.values()):
        return max(fits, key=fits.__getitem__)
    return " " if _lines_that_fit(sample, " ") else ""


def _lines_that_fit(lines: Sequence[str], mark: str) -> int:
    """How many lines `mark` splits into the usual number of cells. Zero if that number is one."""
    rows = [_split(line[:100_000], mark) for line in lines]
    widths = Counter(len(row) for row in rows if any(kind_of(cleaned(cell)).is_value for cell in row) or len(row) == 1)
    width = widths.most_common(1)[0][0] if widths else 1
    return sum(len(row) == width > 1 for row in rows)


def _one_column_or_two(above: Sequence[str], body: Sequence[str]) -> str:
    """The separator for lines such as 1,5 or 1 234, which are one number or two. The header decides."""
    for mark, word in ((",", "comma"), (" ", "space")):
        if 2 * sum(mark in line for line in body) > len(body):
            if not above and all(mark in line for line in body):
                raise InputError(
                    f"'{body[0]}' can be one number or two. Set dataset.separator=none or dataset.separator={word}."
                )
            return mark if above and mark in above[-1] and all(mark in line for line in body[:2]) else ""
    return ""
