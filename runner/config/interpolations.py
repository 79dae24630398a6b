"""Has OmegaConf parse each `${...}` only once. A paper's sweep resolves the same few at thousands of points."""

from functools import cache, lru_cache

from omegaconf import _utils, base, grammar_parser


@cache
def parse_once() -> None:
    # Resolving only reads the parse tree, so all values with the same text can share one.
    parse = lru_cache(maxsize=1000)(grammar_parser.parse)
    base.parse = parse  # which resolves values
    _utils.parse = parse  # which checks them
