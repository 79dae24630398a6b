"""The warnings that must be shown beside the scores of certain models and scenarios."""

from __future__ import annotations

from collections.abc import Iterable

from tsrepro.runner.config.plugins import parts_with_class
from tsrepro.runner.storage.result import Result

_BY_CLASS = {
    "tsrepro.models.networks.chronos.Chronos": (
        "chronos is pretrained, and may have seen public series. On those, its scores may be too good."
    ),
}


def caveats_of(results: Iterable[Result]) -> list[str]:
    """The warnings to show beside the scores of these results, each once. Most results have none."""
    results = list(results)
    of_scenarios = dict.fromkeys(result.caveat for result in results if result.caveat)
    classes = {part["_target_"] for result in results for part in parts_with_class(result.config.get("model"))}
    return [*of_scenarios, *(caveat for name, caveat in _BY_CLASS.items() if name in classes)]
