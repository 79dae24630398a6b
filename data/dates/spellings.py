"""The ways in which a day, week, month, quarter or year is written, in words or as one number.

A form names the fields of a spelling in order: y for the year, h for its half, q quarter, m month, w week,
e epidemiological week, j day of the year, and d day of the month. An underscore is a field that is ignored.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from datetime import date

import numpy as np

from tsrepro.data.series import Array

# In English, German, French, Spanish, Italian, Portuguese and Dutch, without accents. Three letters are enough.
_MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, start=1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"  # juin or juillet
}
_PERIOD_WORDS = {"h": "h s", "q": "q qtr quarter quartal t k", "m": "m month", "w": "w wk week kw cw", "j": "doy"}
_PERIODS = {word: unit for unit, words in _PERIOD_WORDS.items() for word in words.split()}
_PADDING = re.compile(
    r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|st|nd|rd|th|er|of|de|at|fy|[年月日년월일]+"
)
_FLAG = re.compile(r"\s*(\(\w{1,12}\.?\)|\[\w{1,12}\]|[*†]+|(?<=[\d ])[prefb]|prov\.?|est\.?)$")

# A shape has Y for four digits, n for fewer, and b for the name of a month.
_FORMS = {
    "Ynn": "ymd",
    "Ybn": "ymd",
    "nnY": "dmy mdy",
    "nbY": "dmy",
    "bnY": "mdy",
    "nnn": "dmy mdy ymd",
    "nbn": "dmy ymd",
    "bnn": "mdy",
    "Yb": "ym",
    "nb": "ym",
    "bY": "my",
    "bn": "my",
    "Yn": "y_ ym yq yw ye yj",
    "nY": "my qy wy ey",
    "nn": "my ym",
    "YY": "y_",
    "Y": "y",
}
_NAT = np.datetime64("NaT", "us")


def without_accents(text: str) -> str:
    if text.isascii():
        return text
    letters = unicodedata.normalize("NFD", text)
    return unicodedata.normalize("NFC", "".join(letter for letter in letters if not unicodedata.combining(letter)))


def fields_of(text: str) -> tuple[str, list[int]]:
    """The shape of a date's text, and its numbers. The shape is empty if the text cannot be a date.

    A shape has Y for four digits, n for fewer, and b for a month's name. A word such as Q adds its period: `Yn:q`.
    """
    text = _FLAG.sub("", without_accents(text.lower()))
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1 \2 \3", text)
    words = re.findall(r"[0-9]+|[^\W0-9_]+", text)
    if words and words[-1] in _PERIODS and words[-1] != "q":  # a unit, as in 3.5 m
        return "", []
    shape = ""
    period = ""
    numbers = []
    for word in words:
        if word.isdecimal() and len(word) <= 4:
            shape += "Y" if len(word) == 4 else "n"
            numbers.append(int(word))
        elif word in MONTHS:
            shape += "b"
            numbers.append(MONTHS[word])
        elif word in _PERIODS:
            period = f":{_PERIODS[word]}"
        elif not _PADDING.fullmatch(word):
            return "", []
    return shape + period, numbers


def forms_of(shape: str) -> list[str]:
    """The forms that a date of this shape may have, the likeliest first."""
    fields, _, period = shape.partition(":")
    if not period:
        return _FORMS.get(shape, "").split()
    units = "we" if period == "w" else period
    year_first = [f"y{unit}" for unit in units if fields in ("Yn", "nn")]
    year_last = [f"{unit}y" for unit in units if fields in ("nY", "nn")]
    return year_first + year_last


def full_year(year: Array) -> Array:
    """The years with four digits. Two-digit years go no further than next year, unless that splits the series."""
    choices = [
        np.where(year >= 100, year, year + np.where(year <= last, 2000, 1900))
        for last in (date.today().year - 1999, 68)
    ]
    return min(choices, key=np.ptp)


def first_days(fields: Mapping[str, Array]) -> Array:
    """The day on which each period begins, or NaT if there is none such. The keys are the letters of a form."""
    year = (fields["y"] - 1970).astype("datetime64[Y]")
    valid = (fields["y"] >= 1000) & (fields["y"] <= 2500)
    if "_" in fields:  # 2019/20
        days = year.astype("datetime64[D]")
        valid &= fields["_"] % 100 == (fields["y"] + 1) % 100
    elif "j" in fields:
        days = year.astype("datetime64[D]") + fields["j"] - 1
        valid &= days.astype(year.dtype) == year
    elif "w" in fields or "e" in fields:
        # The first week is the one with 4 January. It begins on a Monday by ISO 8601, and in epidemiology on a Sunday.
        week, weekday = (fields["w"], "Mon") if "w" in fields else (fields["e"], "Sun")
        days = np.busday_offset(year.astype("datetime64[D]") + 3, 0, "backward", weekday) + 7 * (week - 1)
        valid &= (days + 3).astype(year.dtype) == year
    else:
        month = year.astype("datetime64[M]")
        for unit, months in {"h": 6, "q": 3, "m": 1}.items():
            month = month + months * (fields.get(unit, 1) - 1)
        days = month.astype("datetime64[D]") + fields.get("d", 1) - 1
        valid &= (month.astype(year.dtype) == year) & (days.astype(month.dtype) == month)
    return np.where(valid, days, _NAT)
