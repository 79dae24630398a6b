"""Classifies single cells and the names of columns. The public patterns suit both `re` and pyarrow."""

from __future__ import annotations

import re
import unicodedata
from enum import Enum
from functools import lru_cache

from tsrepro.data.dates.spellings import fields_of, forms_of, without_accents

MISSING = [
    *("", "na", "n/a", "n.a.", "nan", "nat", "<na>", "null", "none", "nil", "missing", "\\n"),
    *("#n/a", "#value!", "#div/0!", "#num!", "#ref!", "-", "--", "---", "–", "—", "?", ":", ".", "..", "...", "***"),
]
CURRENCY = (
    r"[A-Z]{0,2}[$€£¥₹₽₩₺₪₫₱฿]|USD|EUR|GBP|CHF|JPY|CNY|RMB|INR|CAD|AUD|NZD|HKD|SGD|SEK|NOK|DKK|PLN|CZK|HUF|RUB|TRY"
    r"|BRL|MXN|ZAR|KRW|IDR|AED|[kK]r\.?|Rs\.?|Rp|Fr\.|zł|Kč|Ft|[Ee]uros?|[Dd]ollars?|円|元"
)
UNIT = r"[^\d\s.,:()+/'’-][^\d()]{0,7}"
# Marks a value as estimated, provisional, revised or forecast. Any other letter might be a factor.
FLAG = r"^[*†‡]+ ?| ?[*†‡]+$| ?[(\[][EPRFeprf][a-z.]*[)\]]$| [EPReprf]$"
# The day, the time of day, the zone, and a year that comes last.
MOMENT = (
    r"^(?P<day>.*?)[ T_,]*(?P<clock>\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AaPp]\.?[Mm]\.?)?|\d\d? ?[AaPp][Mm])"
    r" ?(?P<zone>[A-Z]{0,5} ?(?:[+-]\d\d?:?\d?\d?)?)(?P<year> \d{4})?$"
)
_NUMBER = re.compile(r"[-+(]?(?=[.,]?\d)(\d{1,3}([., '’]\d\d\d?)*[., '’]\d\d\d|\d*)([.,]\d*)?(e[-+]?\d+)?[-)]?")
_SIGNS = re.compile(rf"\s*({CURRENCY}|%)\s*")
_INFINITE = re.compile(r"[-+]?(inf|infinity|∞)")

_TIME_WORDS = {
    "date": "date dates datetime timestamp ds datum fecha zeitstempel unixtime unix yyyymmdd yyyymm 日期 дата",
    "time": "time zeit uhrzeit heure hora",
    "year": "year yr yyyy jahr annee ano anno jaar 年",
    "quarter": "quarter qtr quartal trimestre",
    "month": "month mo mon monat mois mes mese maand yearmonth 月",
    "week": "week wk weekofyear woche kw semaine semana yearweek epiweek",
    "period": "period periode periodo",
    "step": "step",
    "day of year": "doy yday dayofyear",
    "day": "day dy dd tag jour dia giorno dag 日",
    "hour": "hour hr hh stunde",
    "minute": "minute",
    "second": "second",
}
_PARTS = {word: part for part, words in _TIME_WORDS.items() for word in words.split()}


class Kind(Enum):
    MISSING = "missing"
    NUMBER = "number"
    AMOUNT = "number with a unit"
    STAMP = "date or time"
    TEXT = "text"

    @property
    def is_value(self) -> bool:
        return self not in (Kind.MISSING, Kind.TEXT)


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> Kind:
    """Whether a cell's text is a missing value, a number, a number with a unit, a date or time, or other text."""
    if cell.lower() in MISSING:
        return Kind.MISSING
    if len(cell) > 60:
        return Kind.TEXT
    if _NUMBER.fullmatch(cell):
        return Kind.NUMBER
    unflagged = cell if re.match(r"(19|20)\d\d[ *†(\[]", cell) else re.sub(FLAG, "", cell)  # 2021* is a year
    if _NUMBER.fullmatch(bare := _SIGNS.sub("", unflagged).lower()) or _INFINITE.fullmatch(bare):
        return Kind.NUMBER
    moment = re.match(MOMENT, with_colons(cell))
    day = moment["day"] + (moment["year"] or "") if moment else cell
    if not day or forms_of(fields_of(day)[0]):
        return Kind.STAMP
    return Kind.AMOUNT if _NUMBER.fullmatch(re.sub(rf"\s*{UNIT}$", "", cell)) else Kind.TEXT


def with_colons(cell: str) -> str:
    """The cell with colons in a compact time of day, so that 20250106T0930 becomes 20250106T09:30:00."""
    compact = re.fullmatch(r"(\d{8}[T _]|\d{4}-\d\d-\d\d[T ])(\d\d)(\d\d)?(\d\d)?(Z|[+-][\d:]+|)", cell)
    return "{}{}:{}:{}{}".format(*compact.groups("00")) if compact else cell


def cleaned(text: str) -> str:
    """The text without padding, invisible marks, odd spaces and digits, and a spreadsheet's leading ' or =."""
    if not text.isascii():
        text = re.sub("[\u200b-\u200f\ufeff]", "", unicodedata.normalize("NFKC", text)).replace("−", "-")
    text = text.strip()
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")


def plain(name: object) -> str:
    """The name as it is compared with others: in lower case, with one space for blanks, hyphens and underscores."""
    return re.sub(r"[\s_-]+", " ", cleaned(str(name))).strip().casefold()


def time_part(name: str) -> str | None:
    """The part of time that a name stands for as a whole, such as "year" for Jahr."""
    extras = r"\(.*\)$|\[.*\]$|[<>]|^(fiscal|calendar|iso) | (number|num|no|nr)$"
    return _PARTS.get(re.sub(extras, "", without_accents(plain(name))).replace(" ", ""))


def time_words(name: str) -> set[str]:
    """The parts of time that a name mentions, such as "date" for TradeDate."""
    words = re.findall(r"[^\W\d_]+", without_accents(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)).lower())
    parts = {_PARTS[word] for word in words if word in _PARTS}
    return parts | {"time"} if {"ts", "created", "updated"} & set(words) else parts
