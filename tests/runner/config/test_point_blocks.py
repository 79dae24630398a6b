from itertools import product

import pytest
from omegaconf import OmegaConf

from tsrepro.runner.config.point_blocks import PointBlock, axes_read

PAPER = {
    "size": {"x": 1, "y": 2},
    "by_first": "${paper.size.${point.first}}",
    "x": {"value": "${point.second}"},
    "y": {"value": 0},
    "nested": {"own": "${point.second}", "sibling": "${.own}"},
}


@pytest.mark.parametrize(
    ("value", "axes"),
    [
        (3, set()),
        ("${paper.size.x}", set()),
        ("${point.second}", {"second"}),
        ("${paper.by_first}", {"first"}),
        ("${oc.select:point.second,0}", {"second"}),
        ("${paper.by_first}-${paper.x.value}", {"first", "second"}),
        ("${point}", None),
        ("${point[second]}", None),
        ("${ point.second }", None),
        ("${oc.select:'point.second',0}", None),
        ("${paper.${point.first}.value}", None),
        ("${paper.nested.sibling}", None),
    ],
)
def test_a_block_is_at_each_point_what_omegaconf_resolves_there(value, axes):
    assert axes_read({"key": value}, PAPER) == axes
    scope = OmegaConf.create({"paper": PAPER})
    block = PointBlock(OmegaConf.create({"key": value}, parent=scope), scope, PAPER)
    for first, second in product("xy", [1, 1.0, True]):
        point = {"first": first, "second": second}
        whole = OmegaConf.create({"paper": PAPER, "point": point, "key": value})
        assert repr(block.at(point)["key"]) == repr(OmegaConf.to_container(whole, resolve=True)["key"])
