"""Prints each dependency pinned to its lower bound, for `make test-lowest`."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
for requirement in project["dependencies"]:
    if not requirement.startswith("torch"):  # its old builds bring gigabytes of CUDA, and these jobs do not import it
        print(requirement.partition(",")[0].replace(">=", "=="))
