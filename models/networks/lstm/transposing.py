"""The transpose of a square of floats, by shuffling vector registers. Numba would move one value at a time."""

from itertools import product
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_TILE = 4  # every processor shuffles four floats cheaply


@intrinsic(prefer_literal=True)
def transpose_square(_: Any, source: Any, source_at: Any, target: Any, target_at: Any, side: Any) -> Any:
    """Between C-contiguous arrays whose rows have `side` (a constant) values, from these flat indices; unchecked."""
    if not isinstance(side, types.IntegerLiteral):
        return None
    length = side.literal_value

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector = ir.VectorType(context.get_value_type(source.dtype), _TILE)

        def address(array: int, row: int, column: int) -> Any:
            data = context.make_array(signature.args[array])(context, builder, arguments[array]).data
            index = builder.add(arguments[array + 1], cgutils.intp_t(row * length + column))
            return builder.bitcast(builder.gep(data, [index]), vector.as_pointer())

        for top, left in product(range(0, length, _TILE), repeat=2):
            rows = [builder.load(address(0, top + i, left), align=1) for i in range(_TILE)]
            for i, column in enumerate(_columns(builder, rows)):
                builder.store(column, address(2, left + i, top), align=1)

    return types.void(source, types.intp, target, types.intp, side), emit


def _columns(builder: Any, rows: list[Any]) -> list[Any]:
    """Interleaving the first half of the rows with the second, twice, turns four rows into columns."""
    halves = [ir.VectorType(ir.IntType(32), _TILE)(lanes) for lanes in ([0, 4, 1, 5], [2, 6, 3, 7])]
    for _ in range(2):
        rows = [builder.shuffle_vector(rows[i], rows[i + 2], half) for i in range(2) for half in halves]
    return rows
