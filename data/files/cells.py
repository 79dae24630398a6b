"""What a single cell looks like."""

import re
import unicodedata
from datetime import date

# Text files give strings; workbooks and Parquet also numbers and dates.
Cell = str | float | date

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "nil", "-", "--", "–", "—", "?", ".", "..", "..."}
_WORDS = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun)[a-z]*|[ap]m|utc|gmt|[etzq]"
_VALUE = re.compile(rf"(?=.*\d)([\d\W]|{_WORDS})+|[+-]?inf(inity)?", re.IGNORECASE)
_CODE = re.compile(r"[etzq]\d+|\d+[etzq]", re.IGNORECASE)


def is_missing(cell: Cell) -> bool:
    return cell.lower() in _MISSING if isinstance(cell, str) else cell != cell


def is_value(cell: Cell) -> bool:
    """Whether it could be a number or a date."""
    if not isinstance(cell, str):
        return cell == cell
    return len(cell) < 50 and bool(_VALUE.fullmatch(cell)) and not _CODE.fullmatch(cell)


def is_text(cell: Cell) -> bool:
    return not is_missing(cell) and not is_value(cell)


def cleaned(text: str) -> str:
    """Without padding, invisible marks, odd spaces and digits, and a spreadsheet's guards."""
    if not text.isascii():
        text = re.sub("[\u200b-\u200f\ufeff]", "", unicodedata.normalize("NFKC", text)).replace("−", "-")
    text = text.strip()
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")


def plain(name: object) -> str:
    """The form in which names are compared."""
    return re.sub(r"[\s_-]+", " ", cleaned(str(name))).strip().casefold()
