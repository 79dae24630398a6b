"""A job's score: the validation error by which jobs may be chosen. It uses no test row."""

from __future__ import annotations

from tsrepro.data.series import Array
from tsrepro.runner.storage.result import Result


def scores_of(result: Result) -> Array | None:
    """The score of each repeat, or None if the job has no score."""
    if why_no_score(result):
        return None
    if "folds" not in result.config["scenario"]:
        return result.per_repeat["validation_mse"]
    # Each later fold validates on rows that the fold before it has tested.
    by_fold = result.curves().get("fold_validation_mse")
    return None if by_fold is None else by_fold[:, 0]


def why_no_score(result: Result) -> str:
    """Why the job has no validation score by which it could be chosen over others. Empty if it has one."""
    scenario = result.choices["scenario"]
    if result.in_sample:
        return f"scenario={scenario} scores a model on the rows that it was trained on"
    if "validation_mse" not in result.metrics:
        return f"scenario={scenario} has no validation rows here"
    if str(scaling := result.config["scenario"].get("scaling")).startswith("whole_"):
        return f"scenario.scaling={scaling} lets the test rows set the scale"
    return ""
