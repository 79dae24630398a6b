from pathlib import Path
from xml.etree import ElementTree

import pytest


@pytest.fixture
def failures(cli, no_plots, quick_launcher):
    """Checks the jobs of a paper that have the words `only`, and returns the kinds of assertion that failed."""

    def failures(paper, only):
        code, printed, _ = cli(f"check paper={paper} hydra/launcher=basic", f"only={only}")
        cases = ElementTree.parse("outputs/check/junit.xml").findall(".//testcase[failure]")
        assert code == bool(cases)
        summary = Path("outputs/check/summary.md").read_text(encoding="utf-8").replace("\\", "")
        assert all(case.get("name") in summary for case in cases)
        assert ("FAILED" in printed) == bool(cases)
        assert [path.name for path in Path().iterdir()] == ["outputs"]
        return {case.get("classname") for case in cases}

    return failures
