"""Arithmetic that takes subnormal numbers for zero, as Intel's processors are about a hundred times slower at them.

PyTorch has such a switch too, but importing it takes seconds.
"""

import platform
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from tsrepro.models.compiling import kernel

IS_X86 = platform.machine().lower() in {"x86_64", "amd64"}
_FLUSHING = 0x8040  # the bits of x86's MXCSR register that zero subnormal results and operands


@contextmanager
def flushed_subnormals() -> Iterator[None]:
    """Treat subnormal numbers as zero in this thread. On processors other than x86, nothing changes."""
    if not IS_X86:
        yield
        return
    before = _set_flush_bits(_FLUSHING)
    try:
        yield
    finally:
        _set_flush_bits(before)


@kernel()
def _set_flush_bits(bits: int) -> int:
    """Set the processor's flags that flush subnormal numbers to `bits`, and return their former value."""
    control = _read_control()
    _write_control((control & ~_FLUSHING) | bits)
    return control & _FLUSHING


@intrinsic
def _read_control(_: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        slot = cgutils.alloca_once(builder, ir.IntType(32))
        _call(builder, "llvm.x86.sse.stmxcsr", slot)
        return builder.load(slot)

    return types.int32(), emit


@intrinsic
def _write_control(_: Any, control: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        slot = cgutils.alloca_once_value(builder, arguments[0])
        _call(builder, "llvm.x86.sse.ldmxcsr", slot)

    return types.void(types.int32), emit


def _call(builder: Any, name: str, slot: Any) -> None:
    function_type = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t])
    function = cgutils.get_or_insert_function(builder.module, function_type, name)
    builder.call(function, [builder.bitcast(slot, cgutils.voidptr_t)])
