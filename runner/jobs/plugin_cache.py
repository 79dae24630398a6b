"""Builds each plugin once, since the jobs of a sweep share most of theirs."""

from __future__ import annotations

import json
from functools import lru_cache
from typing import Any

from tsrepro.runner.config.plugins import build
from tsrepro.runner.jobs import identity
from tsrepro.runner.jobs.contract import check_methods


def plugin_for(group: str, arguments: dict[str, Any]) -> Any:
    return _built(group, json.dumps(arguments), identity.source_of(arguments))


@lru_cache(maxsize=256)  # the jobs of a sweep share most of their plugins; each repeat works on copies
def _built(group: str, arguments: str, source: str) -> Any:
    """The `source` is only for the cache, which must not outlast an edit."""
    plugin = build(group, json.loads(arguments))
    check_methods(group, plugin)
    return plugin
