"""Rows of 32 small whole numbers that kernels treat as one, whose sums stop at the largest number.

A journey's minutes often fit into a byte, and a row of them into one SIMD register. The rows are those of
an array of shape (blocks, rows, 32).
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

from transitplan.models.common.kernels import Array
from transitplan.models.common.vectors import call_llvm

WIDTH = 32
ALIGNMENT = 64
_INT = ir.IntType(32)


def aligned(values: Array) -> Array:
    """A copy in which no row straddles two cache lines."""
    space = np.empty(values.nbytes + ALIGNMENT, np.uint8)
    start = -space.ctypes.data % ALIGNMENT
    copy = space[start : start + values.nbytes].view(values.dtype).reshape(values.shape)
    copy[...] = values
    return copy


class Row(types.Type):
    def __init__(self, element: Any) -> None:
        super().__init__(f"Row({element})")
        self.element = element

    @property
    def in_llvm(self) -> Any:
        whole = isinstance(self.element, types.Integer)
        return ir.VectorType(ir.IntType(self.element.bitwidth) if whole else ir.FloatType(), WIDTH)


register_model(Row)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.in_llvm))
SUMS = Row(types.float32)


def _generator(operation: Callable[..., Any]) -> Callable[..., Any]:
    return lambda _context, builder, _signature, arguments: operation(builder, *arguments)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind, (table, block, row) = signature.args[0], arguments[:3]
    array = context.make_array(kind)(context, builder, table)
    rows = builder.bitcast(array.data, Row(kind.dtype).in_llvm.as_pointer())
    return builder.gep(rows, [builder.add(builder.mul(block, builder.extract_value(array.shape, 1)), row)])


@intrinsic
def load(_: Any, table: Any, _block: Any, _row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=1)

    return Row(table.dtype)(table, types.intp, types.intp), generate


@intrinsic
def store(_: Any, table: Any, _block: Any, _row: Any, _values: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[3], _address(context, builder, signature, arguments), align=1)

    return types.void(table, types.intp, types.intp, Row(table.dtype)), generate


@intrinsic
def plus(_: Any, row: Any, _number: Any) -> Any:
    def add(builder: Any, values: Any, number: Any) -> Any:
        first = builder.insert_element(values.type(ir.Undefined), number, _INT(0))
        spread = builder.shuffle_vector(first, first, ir.VectorType(_INT, WIDTH)(None))
        return call_llvm(builder, f"llvm.uadd.sat.v{WIDTH}i{number.type.width}", values.type, values, spread)

    return row(row, row.element), _generator(add)


@intrinsic
def least(_: Any, row: Any, _other: Any) -> Any:
    return row(row, row), _generator(
        lambda builder, x, y: builder.select(builder.icmp_unsigned("<", x, y), x, y)
    )


@intrinsic
def far(_: Any, table: Any) -> Any:
    """A row full of the table's largest number."""
    kind = Row(table.dtype)
    return kind(table), _generator(lambda _builder, _table: kind.in_llvm([-1] * WIDTH))


@intrinsic
def smaller(_: Any, row: Any, _other: Any) -> Any:
    """A bit for each place in which the first row is."""

    def compare(builder: Any, x: Any, y: Any) -> Any:
        return builder.zext(
            builder.bitcast(builder.icmp_unsigned("<", x, y), ir.IntType(WIDTH)), ir.IntType(64)
        )

    return types.int64(row, row), _generator(compare)


@intrinsic
def bit_count(_: Any, _bits: Any) -> Any:
    return types.int64(types.int64), _generator(lambda builder, bits: builder.ctpop(bits))


@intrinsic
def lowest_bit(_: Any, _bits: Any) -> Any:
    return types.int64(types.int64), _generator(lambda builder, bits: builder.cttz(bits, ir.IntType(1)(1)))


@intrinsic
def no_sums(_: Any) -> Any:
    return SUMS(), _generator(lambda _builder: SUMS.in_llvm(None))


@intrinsic
def add_savings(_: Any, _sums: Any, _weights: Any, row: Any, _after: Any) -> Any:
    """`sums + weights * (row - after)`"""

    def add(builder: Any, sums: Any, weights: Any, before: Any, after: Any) -> Any:
        saved = builder.uitofp(builder.sub(before, after), sums.type)
        return builder.fadd(sums, builder.fmul(weights, saved, flags=("contract",)), flags=("contract",))

    return SUMS(SUMS, SUMS, row, row), _generator(add)


@intrinsic
def total(_: Any, _sums: Any) -> Any:
    def add_up(builder: Any, sums: Any) -> Any:
        number = ir.FloatType()
        return call_llvm(
            builder, f"llvm.vector.reduce.fadd.v{WIDTH}f32", number, number(0), sums, fastmath=("reassoc",)
        )

    return types.float32(SUMS), _generator(add_up)
