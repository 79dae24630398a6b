"""The Jinja environment of the pages in `templates`."""

from __future__ import annotations

import base64
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

from tsrepro.runner.report import formats
from tsrepro.runner.report.agreement import BANDS
from tsrepro.runner.report.grid import number
from tsrepro.runner.report.rulings import MEANINGS
from tsrepro.runner.report.verdicts import SIGNS, Verdict


@cache
def templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("tsrepro.runner.report"),
        autoescape=select_autoescape(["html"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "number": number,
        "md": formats.escape_markdown,
        "base64": lambda png: base64.b64encode(png).decode(),
    }
    environment.globals |= {"Verdict": Verdict, "SIGNS": SIGNS, "MEANINGS": MEANINGS, "BANDS": BANDS}
    return environment
