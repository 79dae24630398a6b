"""The Jinja environment of the pages in `templates`."""

from __future__ import annotations

from functools import cache

from jinja2 import Environment

from tsrepro.runner.display.pages import templates_of
from tsrepro.runner.report.agreement import BANDS
from tsrepro.runner.report.claim_verdicts import MEANINGS, TONES
from tsrepro.runner.report.table_formats import as_latex
from tsrepro.runner.report.table_layout import KEY
from tsrepro.runner.report.verdicts import Verdict

NAMES_IN_TEMPLATES = {
    "Verdict": Verdict,
    "MEANINGS": MEANINGS,
    "TONES": TONES,
    "BANDS": BANDS,
    "KEY": KEY,
    "as_latex": as_latex,
}


@cache
def templates() -> Environment:
    environment = templates_of("report")
    environment.globals |= NAMES_IN_TEMPLATES
    return environment
