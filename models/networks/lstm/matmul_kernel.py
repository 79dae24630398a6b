"""Matrix products for the compiled LSTM. A panel is a matrix of `CASES` columns: each row fills two SIMD registers.

BLAS rearranges its operands for each product, which takes much of the time when a matrix is this narrow. Here a matrix
is cut once into strips of `STRIP` rows, and then multiplies many panels.
"""

from itertools import product
from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic

from tsrepro.data.series import Array
from tsrepro.models.compiling import kernel
from tsrepro.models.lanes import REGISTER_BITS, broadcast, load, store

CASES = 2 * REGISTER_BITS // 32
STRIP = 6  # six sums of two registers each keep the multipliers busy, and just fit into AVX2's sixteen
_LINE = 16  # float32 values in a cache line
_TILE = 4  # every processor shuffles four floats cheaply


@njit(forceinline=True, _nrt=False)
def strips_of(rows: int) -> int:
    return (rows + STRIP - 1) // STRIP


@kernel()
def new_strips(rows: int, columns: int) -> Array:
    """Room for a matrix that is cut into strips. Its [i, j] goes to [i // STRIP, j * STRIP + i % STRIP]."""
    return np.zeros((strips_of(rows), columns * STRIP), np.float32)


@kernel()
def new_panels(count: int, rows: int) -> Array:
    """Panels of zeros, aligned to a cache line, and with rows added to fill the last strip."""
    shape = count, strips_of(rows) * STRIP, CASES
    memory = np.zeros(shape[0] * shape[1] * CASES + _LINE, np.float32)
    first = -np.intp(memory.ctypes.data // 4) % _LINE
    return memory[first : first + len(memory) - _LINE].reshape(shape)


@njit(forceinline=True, _nrt=False)
def row(panel: Array, index: int) -> Any:
    return load(panel, index * CASES, CASES)


@njit(forceinline=True, _nrt=False)
def four_rows(panel: Array, first: int, apart: int) -> Any:
    return row(panel, first), row(panel, first + apart), row(panel, first + 2 * apart), row(panel, first + 3 * apart)


@njit(forceinline=True, _nrt=False)
def put(panel: Array, index: int, values: Any) -> None:
    store(panel, index * CASES, values)


@njit(forceinline=True, _nrt=False)
def put_four(panel: Array, first: int, apart: int, a: Any, b: Any, c: Any, d: Any) -> None:
    put(panel, first, a)
    put(panel, first + apart, b)
    put(panel, first + 2 * apart, c)
    put(panel, first + 3 * apart, d)


@kernel(_nrt=False)
def cut(matrix: Array, strips: Array) -> None:
    for i in range(matrix.shape[0]):
        strip = strips[i // STRIP][i % STRIP :]
        for j in range(matrix.shape[1]):
            strip[j * STRIP] = matrix[i, j]


@kernel(_nrt=False)
def multiply(strips: Array, panel: Array, out: Array, add: bool) -> None:
    """Write the product `strips` @ `panel` into the panel `out`, or with `add`, add it to `out`."""
    zero = broadcast(np.float32(0), CASES)
    for index in range(len(strips)):
        strip = strips[index]
        at = index * STRIP
        a = b = c = d = e = f = zero
        if add:
            a, b, c, d = four_rows(out, at, 1)
            e = row(out, at + 4)
            f = row(out, at + 5)
        for n in range(len(strip) // STRIP):
            values = row(panel, n)
            a += strip[n * STRIP] * values
            b += strip[n * STRIP + 1] * values
            c += strip[n * STRIP + 2] * values
            d += strip[n * STRIP + 3] * values
            e += strip[n * STRIP + 4] * values
            f += strip[n * STRIP + 5] * values
        put_four(out, at, 1, a, b, c, d)
        put(out, at + 4, e)
        put(out, at + 5, f)


@kernel()
def add_products(left: Array, right: Array, sums: Array) -> None:
    """Adds Σ left[t] @ right[t].T to `sums`, which has a panel for every `CASES` columns."""
    steps = len(left)
    strips = new_strips(left.shape[1], steps * CASES)
    panel = new_panels(1, steps * CASES)[0]
    for index in range(len(strips)):
        for t in range(steps):
            _transpose(left[t], index * STRIP, strips[index][t * CASES * STRIP :], STRIP)
    for index in range(len(sums)):
        first = index * CASES
        for t in range(steps):
            if first + CASES <= right.shape[1]:
                _transpose_square(right[t], first * CASES, panel, t * CASES * CASES, CASES)
            else:
                _transpose(right[t], first, panel[t * CASES :].reshape(-1), CASES)
        multiply(strips, panel, sums[index], True)


@njit(forceinline=True, _nrt=False)
def _transpose(panel: Array, first: int, out: Array, count: int) -> None:
    """Copy up to `count` rows of `panel`, from row `first` on, into the columns of the flattened matrix `out`."""
    for i in range(min(count, len(panel) - first)):
        values = panel[first + i]
        for lane in range(CASES):
            out[np.uintp(lane * count + i)] = values[lane]


@intrinsic(prefer_literal=True)
def _transpose_square(_: Any, source: Any, source_at: Any, target: Any, target_at: Any, side: Any) -> Any:
    """Transpose a square of floats by shuffling vector registers, where Numba would move one value at a time.

    Both arrays are C-contiguous with rows of `side` (a constant) values. The flat indices are not checked.
    """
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
    """Emit the LLVM code that turns four rows into columns, by twice interleaving the first two with the last two."""
    halves = [ir.VectorType(ir.IntType(32), _TILE)(lanes) for lanes in ([0, 4, 1, 5], [2, 6, 3, 7])]
    for _ in range(2):
        rows = [builder.shuffle_vector(rows[i], rows[i + 2], half) for i in range(2) for half in halves]
    return rows
