"""When DyLSTM grows or prunes. The rules are inferred from the 164 decisions that its paper prints."""

from collections.abc import Sequence
from enum import IntEnum


class Decision(IntEnum):
    NORMAL = 0
    PRUNE = 1
    GROW = 2


N, P, G = Decision

# (the last change, whether normal phases have followed it, the order's suggestion): if the error fell, if it rose
RULES = {
    (G, False, G): (G, N),
    (G, True, G): (G, N),
    (G, False, P): (P, P),
    (G, True, P): (N, P),
    (P, False, G): (N, G),
    (P, True, G): (N, G),
    (P, False, P): (P, N),
    (P, True, P): (P, N),
}


def suggestion(order_before: int, order: int) -> Decision:
    return G if order > order_before else P if order < order_before else N


def last_change(history: Sequence[Decision]) -> Decision:
    return next((decision for decision in reversed(history) if decision is not N), N)


def decide(history: Sequence[Decision], suggested: Decision, error_fell: bool) -> Decision:
    """Where no rule applies, with an unchanged order or before the first change, the suggestion stands."""
    if suggested is N or last_change(history) is N:
        return suggested
    return RULES[last_change(history), history[-1] is N, suggested][not error_fell]
