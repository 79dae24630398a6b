"""Resolves a block of a paper's file at the points of a grid, once for all points at which it must be the same."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from omegaconf import Container, DictConfig, OmegaConf

from tsrepro.runner.config.settings import plain

_NAMED_KEY = re.compile(r"\b(paper|point)\.(\w+)(?=[.,}])")
_OTHER_REFERENCE = re.compile(
    r"\b(paper|point)\b|\$\{(\w+[\w.]*:)?\s*\."
)  # such as ${point}, ${paper.${...}} or ${..key}


class PointBlock:
    """A part of a sweep, such as its `set`, whose interpolations may read `${point.AXIS}` in `scope`.

    OmegaConf parses an interpolation anew each time, which takes seconds over the hundreds of points of a paper.
    `paper` is the unresolved content of `scope.paper`.
    """

    def __init__(self, block: Container, scope: DictConfig, paper: Mapping[str, Any]) -> None:
        self._block = block
        self._scope = scope
        self._axes = axes_read(OmegaConf.to_container(block), paper)
        self._resolved: dict[str, Any] = {}

    def at(self, labels: Mapping[str, Any]) -> Any:
        """The block's resolved content at the point with these `labels`. Points share it, so do not change it."""
        key = repr([label for axis, label in labels.items() if self._axes is None or axis in self._axes])
        if key not in self._resolved:
            self._scope.point = labels
            self._resolved[key] = plain(self._block)
        return self._resolved[key]


def axes_read(block: Any, paper: Mapping[str, Any]) -> set[str] | None:
    """The axes that an unresolved `block` names, itself or through keys of the `paper`. None if it may read any."""
    named: dict[str, set[str]] = {"paper": set(), "point": set()}
    texts = [str(block)]
    while texts:
        text = texts.pop()
        if _OTHER_REFERENCE.search(_NAMED_KEY.sub("key", text)):
            return None
        for root, name in _NAMED_KEY.findall(text):
            if root == "paper" and name not in named["paper"]:
                texts.append(str(paper.get(name)))
            named[root].add(name)
    return named["point"]
