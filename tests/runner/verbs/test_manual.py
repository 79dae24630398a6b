"""Every command that the manual shows is accepted. Those that train run as dry runs, at the smallest budget."""

import re
import shlex
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tsrepro.runner.sweeps import paper_plan
from tsrepro.runner.verbs.help_texts import VERBS

ROOT = Path(__file__).parents[3]
PAGES = {page.relative_to(ROOT).as_posix(): page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]}
EXTRAS = {"launcher=ray": "ray", "launcher=submitit": "submitit", "+search=": "optuna", "chronos": "chronos"}
WITH_A_DRY_RUN = ("reproduce", "compare")


def commands_in(page):
    blocks = re.findall(r"```sh\n(.*?)```", page.read_text(encoding="utf-8").replace("\\\n", ""), re.DOTALL)
    lines = [re.match(r"(?:tsrepro|python run\.py) ([^>]*)", line) for block in blocks for line in block.splitlines()]
    return [shlex.split(line[1], comments=True) for line in lines if line]


@pytest.fixture
def users_files(cli, write, monkeypatch):
    """The files that the manual gives or assumes."""
    monkeypatch.setattr(sys, "path", [*sys.path])
    for page in PAGES.values():
        for name, text in re.findall(
            r"`(mine/\S+)`(?:[^`\n]*\n)*?\n```\w+\n(.*?)```", page.read_text("utf-8"), re.DOTALL
        ):
            write(name, text)
    months = pd.date_range("2015", periods=96, freq="MS")
    sales = pd.DataFrame({"month": months, "sales": 50 + np.arange(96) + 9 * np.sin(np.arange(96) / 1.9)})
    sales.to_csv("sales.csv", index=False)
    sales.to_csv("signal.csv", index=False)
    pd.concat([sales.assign(unique_id=name) for name in "AB"]).to_csv("stores.csv", index=False)


@pytest.fixture
def few_points(monkeypatch):
    """A command must find its points, but planning five of them shows as much as planning hundreds."""
    chosen = paper_plan._chosen

    def five(every, config):
        found = chosen(every, config)
        return found[:: max(1, len(found) // 5)]

    monkeypatch.setattr(paper_plan, "_chosen", five)


@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if commands_in(page)])
def test_the_commands_of_a_page_are_accepted(cli, users_files, few_points, name):
    for words in commands_in(PAGES[name]):
        text = " ".join(words)
        if any(sign in text and not find_spec(package) for sign, package in EXTRAS.items()):
            continue
        if words[0] in VERBS and words[0] not in (*WITH_A_DRY_RUN, "list"):
            # These have no dry run. Tests of their own run them, so here their keys are held to their help.
            keys = [word.partition("=")[0] for word in words if "=" in word]
            assert [key for key in keys if f"{key}=" not in " ".join(VERBS[words[0]].settings)] == [], text
            continue
        if "paper=" in text:
            words = [word for word in words if not word.startswith(("budget=", "reading=all"))]
            words += [] if re.search("table=|dataset=", text) else ["budget=smoke"]
        if re.search("dataset=(m3|tourism)", text):
            words = [*(word for word in words if not word.startswith("dataset.sample=")), "dataset.sample=3"]
        code, printed, errors = cli("", *words, *([] if words[0] == "list" else ["dry_run=true"]))
        refusals = ("A search has no dry run", "device=cuda cannot be used", "is missing")
        assert (code == 0 and printed) or any(each in errors for each in refusals), (text, errors)
