import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]


def test_the_readme_has_the_scoreboard_of_the_reference_results():
    readme = (ROOT / "README.md").read_text(encoding="utf-8").replace("](outputs/reference/", "](")
    blocks = (ROOT / "outputs/reference/README.md").read_text(encoding="utf-8").split("\n\n")
    tables = [block for block in blocks if block.startswith("| Paper")]
    assert len(tables) == 2
    assert [table in readme for table in tables] == [True, True]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https://)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
