"""Builds each of our plugins once, since the jobs of a sweep share most of theirs."""

from __future__ import annotations

import json
from functools import lru_cache
from typing import Any

from tsrepro.runner.config.plugins import build, own_digests, parts_with_class
from tsrepro.runner.jobs.contract import check_methods


def plugin_for(group: str, arguments: dict[str, Any]) -> Any:
    """The plugin that `arguments` describe. One made only of our classes is built once, and shared between jobs.

    One with a class of the user's is built anew for each job, since that class may have been redefined.
    """
    users_classes = [digests for part in parts_with_class(arguments) for digests in own_digests(part)]
    builder = _built if users_classes else _built_once
    return builder(group, json.dumps(arguments))


def _built(group: str, arguments: str) -> Any:
    plugin = build(group, json.loads(arguments))
    check_methods(group, plugin)
    return plugin


_built_once = lru_cache(maxsize=256)(_built)  # sharing is safe, as each repeat works on copies
