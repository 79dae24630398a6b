"""When DyLSTM grows or prunes. The rules are inferred from the 164 decisions that its paper prints."""

from collections.abc import Sequence
from enum import IntEnum


class Decision(IntEnum):
    """What a phase does to the topology, numbered as in the paper's tables."""

    NORMAL = 0
    PRUNE = 1
    GROW = 2


N = Decision.NORMAL
P = Decision.PRUNE
G = Decision.GROW

# (the last change, whether normal phases have followed it, the order's suggestion): (if the error fell, if it rose)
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
    if order > order_before:
        return Decision.GROW
    if order < order_before:
        return Decision.PRUNE
    return Decision.NORMAL


def last_change(history: Sequence[Decision]) -> Decision:
    """The latest decision to grow or to prune, or NORMAL if there has been none."""
    changes = [decision for decision in history if decision is not Decision.NORMAL]
    return changes[-1] if changes else Decision.NORMAL


def decide(history: Sequence[Decision], suggested: Decision, error_fell: bool) -> Decision:
    """The next phase's decision, from `RULES`, the earlier decisions, and what the change in Cao's order suggests.

    No rule applies if the order is unchanged, or before the first growth or pruning. `suggested` is then returned.
    """
    change = last_change(history)
    if suggested is Decision.NORMAL or change is Decision.NORMAL:
        return suggested
    normal_since = history[-1] is Decision.NORMAL
    if_fell, if_rose = RULES[change, normal_since, suggested]
    return if_fell if error_fell else if_rose
