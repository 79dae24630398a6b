"""The Jinja environment in which every page is made."""

from __future__ import annotations

import base64
from functools import cache

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined, select_autoescape

from tsrepro.runner.display.escaping import escape_markdown
from tsrepro.runner.display.numbers import number


@cache
def templates_of(*packages: str) -> Environment:
    """The Jinja environment for the `templates` folders of these packages of `runner`, and for the shared ones."""
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(f"tsrepro.runner.{package}") for package in (*packages, "display")]),
        autoescape=select_autoescape(["html"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "number": number,
        "md": escape_markdown,
        "base64": lambda png: base64.b64encode(png).decode(),
    }
    return environment
