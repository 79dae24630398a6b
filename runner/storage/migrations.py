"""All that today's code must know about what earlier releases stored.

A stored config needs no rewriting: a setting that is added to a class gets a default that keeps the old behaviour.
An old config then builds as it is, and since a job's id leaves defaults out, the id stays too.
"""

from pathlib import Path

from tsrepro.runner.storage.json_files import reading_json

# Format 1 hashed these settings even at their defaults, so ids must still include them. The list never grows.
NAMED_IN_EVERY_ID = {
    "Network": "context feedback delays hidden_activation output_activation initial_range",
    "Ensemble": "frequencies ranges curves neurons feedback_range candidates curve_candidates curve_noise margin "
    "module_seed",
    "LSTM": "device engine",
    "Naive": "seasonal",
}


def index_of_format_1(root: Path, paper: str, budget: str) -> dict[str, str]:
    """The job id at each point of a paper, from the index file of the release that had no readings yet."""
    file = root / "sweeps" / f"{paper}.{budget}.json"
    if not file.exists():
        return {}
    with reading_json(file, "Delete it and run reproduce again; no result is lost.") as index:
        return dict(index["jobs"])


def index_before_sweeps(root: Path, paper: str, reading: str, budget: str) -> dict[str, list[str]]:
    """The jobs at each point, from the release that kept one file for each reading and budget, and no sweeps."""
    file = root / "sweeps" / f"{paper}.{reading}.{budget}.json"
    if not file.exists():
        return {}
    with reading_json(file, "Delete it and run the paper again; no result is lost.") as index:
        return dict(index["points"])
