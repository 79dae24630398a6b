"""Fixed-width vectors for Numba kernels.

Numba does not vectorise short loops, and the loops over a few particles or units are all short. A value of the type
`Lanes` is a few LLVM vectors, which every processor runs on its SIMD registers; a lane is one element of it. It
supports `+ - * /` with other `Lanes` and with scalars. These functions exist only inside compiled code.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import intrinsic, models, overload, register_model

REGISTER_BITS = 512 if "+avx512f" in cpu_target.target_context.codegen().magic_tuple()[2] else 256


class Lanes(types.Type):
    def __init__(self, dtype: Any, width: int) -> None:
        self.dtype, self.width = dtype, width
        # One vector to a register: LLVM takes a longer one apart lane by lane at every branch.
        self.per_register = math.gcd(width, REGISTER_BITS // dtype.bitwidth)
        super().__init__(name=f"Lanes({dtype}, {width})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        register = ir.VectorType(manager.lookup(lanes.dtype).get_value_type(), lanes.per_register)
        super().__init__(manager, lanes, ir.ArrayType(register, lanes.width // lanes.per_register))


def _registers(context: Any, builder: Any, value: Any, source: Any, lanes: Lanes) -> list[Any]:
    """Emit the LLVM code that puts a vector, or copies of a scalar, into SIMD registers."""
    if source == lanes:
        return list(cgutils.unpack_tuple(builder, value))
    whole, index = context.get_value_type(lanes), ir.IntType(32)
    blank = ir.Constant(whole.element, ir.Undefined)
    first = builder.insert_element(blank, context.cast(builder, value, source, lanes.dtype), index(0))
    return [builder.shuffle_vector(first, blank, ir.VectorType(index, lanes.per_register)(None))] * whole.count


def _addresses(context: Any, builder: Any, signature: Any, arguments: Any, lanes: Lanes) -> list[Any]:
    whole = context.get_value_type(lanes)
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    first = builder.bitcast(builder.gep(data, [arguments[1]]), whole.element.as_pointer())
    return [builder.gep(first, [cgutils.intp_t(i)]) for i in range(whole.count)]


@intrinsic(prefer_literal=True)
def load(_: Any, array: Any, offset: Any, width: Any) -> Any:
    """Load `width` (a constant) values of a C-contiguous array from flat index `offset`. Bounds are not checked."""
    if array.layout != "C" or not isinstance(width, types.IntegerLiteral):
        return None
    lanes = Lanes(array.dtype, width.literal_value)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        addresses = _addresses(context, builder, signature, arguments, lanes)
        return cgutils.pack_array(builder, [builder.load(address, align=1) for address in addresses])

    return lanes(array, types.intp, width), emit


@intrinsic
def store(_: Any, array: Any, offset: Any, lanes: Any) -> Any:
    """Write `lanes` into a C-contiguous array from flat index `offset`. Bounds are not checked."""
    if array.layout != "C" or array.dtype != lanes.dtype:
        return None

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        for i, address in enumerate(_addresses(context, builder, signature, arguments, lanes)):
            builder.store(builder.extract_value(arguments[2], i), address, align=1)

    return types.void(array, types.intp, lanes), emit


@intrinsic(prefer_literal=True)
def broadcast(_: Any, value: Any, width: Any) -> Any:
    """`value` in each of `width` (a constant) lanes, in the precision of `value`."""
    if not isinstance(width, types.IntegerLiteral):
        return None
    lanes = Lanes(value, width.literal_value)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.pack_array(builder, _registers(context, builder, arguments[0], value, lanes))

    return lanes(value, width), emit


def _lanewise(instruction: Callable[[Any, Any, Any], Any]) -> Any:
    """A Numba intrinsic that applies a binary operation lane by lane. One of its two operands may be a scalar.

    `instruction(builder, left, right)` emits the LLVM code for one pair of registers.
    """

    @intrinsic
    def operation(_: Any, left: Any, right: Any) -> Any:
        lanes = left if isinstance(left, Lanes) else right

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            lefts = _registers(context, builder, arguments[0], left, lanes)
            rights = _registers(context, builder, arguments[1], right, lanes)
            return cgutils.pack_array(
                builder, [instruction(builder, *pair) for pair in zip(lefts, rights, strict=True)]
            )

        return lanes(left, right), emit

    return operation


def _arithmetic(name: str, *operators: Callable[..., Any]) -> None:
    # "contract" lets a product and a sum fuse, and changes nothing else about rounding or NaN.
    operation = _lanewise(lambda builder, a, b: getattr(builder, name)(a, b, flags=("contract",)))

    def implement(left: Any, right: Any) -> Any:
        if isinstance(left, Lanes) or isinstance(right, Lanes):
            return lambda left, right: operation(left, right)
        return None

    for each in operators:
        overload(each, strict=False, jit_options={"forceinline": True})(implement)


_arithmetic("fadd", operator.add, operator.iadd)
_arithmetic("fsub", operator.sub, operator.isub)
_arithmetic("fmul", operator.mul, operator.imul)
_arithmetic("fdiv", operator.truediv, operator.itruediv)

# Both return NaN where their first argument is NaN.
minimum = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", b, a), b, a))
maximum = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", b, a), b, a))


@njit(forceinline=True)
def tanh(x: Any) -> Any:
    """tanh of each lane, by Lambert's continued fraction cut after eleven terms.

    It is accurate to double precision within ±2, and to single precision beyond.
    """
    x = maximum(minimum(x, 7.5), -7.5)
    s = x * x
    above = 1 + s * (1 / 7 + s * (4 / 855 + s * (1 / 20349 + s * (1 / 6409935 + s * (1 / 13749310575)))))
    below = 1 + s * (10 / 21 + s * (4 / 133 + s * (8 / 14535 + s * (1 / 305235 + s * (2 / 416645775)))))
    return x * above / below
