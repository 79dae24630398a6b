"""The Jinja environment of the pages in `templates`."""

from __future__ import annotations

from functools import cache

from jinja2 import Environment

from tsrepro.runner.display.pages import templates_of
from tsrepro.runner.report.agreement import BANDS
from tsrepro.runner.report.claim_verdicts import MEANINGS
from tsrepro.runner.report.verdicts import SIGNS, Verdict

NAMES_IN_TEMPLATES = {"Verdict": Verdict, "SIGNS": SIGNS, "MEANINGS": MEANINGS, "BANDS": BANDS}


@cache
def templates() -> Environment:
    environment = templates_of("report")
    environment.globals |= NAMES_IN_TEMPLATES
    return environment
