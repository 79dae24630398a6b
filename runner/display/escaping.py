"""Escapes a user's text for Markdown, LaTeX and CSV."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable

_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "[": "{[}", "]": "{]}"},
    **{"<": "$<$", ">": "$>$", "|": "$|$", "±": r"$\pm$", "≈": r"$\approx$", "×": r"$\times$", "–": "--"},
    **{"↓": r"$\downarrow$", "↑": r"$\uparrow$", "†": r"$\dagger$", "ρ": r"$\rho$", "√": r"$\surd$"},
    **{"ε": r"$\varepsilon$", "ω": r"$\omega$", "≥": r"$\geq$", "≤": r"$\leq$", "²": "$^2$", "χ": r"$\chi$"},
    **{"θ": r"$\theta$", "●": r"$\bullet$", "○": r"$\circ$"},
}


def escape_markdown(text: str) -> str:
    return re.sub(r"([\\`*|<>\[\]&$]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(text.split()))


def escape_latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)


def escape_csv(text: str) -> str:
    """Keep a spreadsheet from reading text as a formula."""
    is_number = re.fullmatch(r"[-+]?[\d.]+(e[-+]?\d+)?", text, re.IGNORECASE)
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) and not is_number else text


def rows_as_csv(rows: Iterable[Iterable[object]]) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    for row in rows:
        writer.writerow("" if field is None else escape_csv(str(field)) for field in row)
    return stream.getvalue()
