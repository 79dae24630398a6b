import pytest
from omegaconf import OmegaConf, _utils, base, grammar_parser
from omegaconf.errors import GrammarParseError

from tsrepro.runner.config.interpolations import parse_once

TEXTS = ["${name}", "${sizes.${name}}", r"\${name} is ${name}, \\${name}", "${oc.select:absent,'a ${name}'}"]


def resolved():
    return [
        OmegaConf.create({"name": name, "sizes": {"small": 1, "large": 9}, "value": text}).value
        for name in ("small", "large")
        for text in TEXTS
    ]


def test_shared_parse_trees_give_what_omegaconf_gives(monkeypatch):
    parse_once()
    hits = base.parse.cache_info().hits
    ours = resolved()
    assert base.parse.cache_info().hits >= hits + len(TEXTS)
    for module in (base, _utils):
        monkeypatch.setattr(module, "parse", grammar_parser.parse)
    assert ours == resolved()


def test_a_broken_interpolation_is_refused_every_time():
    parse_once()
    for _ in range(2):
        with pytest.raises(GrammarParseError):
            OmegaConf.create({"value": "${name"})
