"""The manual says what the records give, and its links lead somewhere."""

import csv
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "outputs/reference"
PAGES = [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
PAPERS = sorted(page.stem for page in ROOT.glob("docs/papers/*.md"))
VERDICT = r"\*\*(reproduced|contradicted|inconclusive)\*\*"


def text_of(file):
    return file.read_text(encoding="utf-8")


def figures_in(text):
    """The numbers in a text, but for those in code, in links, and in names such as `Table 7` or `M4`."""
    text = re.sub(
        r"`[^`]*`|\]\([^)]*\)|(?i:tables?|figures?|sections?|claims?|series|S&P) \d+((,| to| and) \d+)*", "", text
    )
    return set(re.findall(r"(?<![\w.])\d+(?:[.,]\d+)*(?:e-?\d+)?", re.sub(r"e-0(\d)", r"e-\1", text)))


def results_section(paper):
    return text_of(ROOT / f"docs/papers/{paper}.md").split("\n## Results\n")[1].split("\n## ")[0]


def test_the_readme_has_the_scoreboard_of_the_reference_results():
    readme = text_of(ROOT / "README.md").replace("](outputs/reference/", "](")
    [table] = [block for block in text_of(REFERENCE / "README.md").split("\n\n") if block.startswith("| Paper")]
    assert table in readme
    assert re.findall(VERDICT, readme.replace(table, "")) == []


@pytest.mark.parametrize("paper", PAPERS)
def test_each_figure_in_a_papers_results_is_one_that_the_records_give(paper):
    """All figures of a sentence, or of a table's cell, must stand together on one line of the generated report."""
    generated = [figures_in(line) for file in (REFERENCE / paper).rglob("*.md") for line in text_of(file).splitlines()]
    prose = re.sub(r"```.*?```", "", results_section(paper), flags=re.DOTALL)
    pieces = [piece for piece in re.split(r"\||(?<=[.:;])\s|\n\n|\n- ", prose) if figures_in(piece)]
    assert pieces
    assert [piece for piece in pieces if not any(figures_in(piece) <= line for line in generated)] == []


@pytest.mark.parametrize("paper", PAPERS)
def test_a_papers_page_has_each_claims_verdict_and_our_own_test_as_the_records_give_them(paper):
    rows = [row for row in csv.DictReader(text_of(REFERENCE / paper / "claims.csv").splitlines()) if row["verdict"]]
    expected = {f"| {row['claim']} | **{row['verdict']}** | {row['own_test'] or 'not run'} |" for row in rows}
    page = text_of(ROOT / f"docs/papers/{paper}.md")
    assert [row for row in expected if row not in page] == []
    assert len(re.findall(VERDICT, page)) == len(expected)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https://)([^)#]+)", text_of(page))
    assert [target for target in targets if not (page.parent / target).exists()] == []
