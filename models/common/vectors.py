"""Short rows that kernels treat as one number: 16 or 64 floats, or 64 unsigned whole numbers of 16 bits.

Such rows are too short for the compiler to vectorise well, so the kernels say it themselves. LLVM maps them
to whichever SIMD instructions the processor has. Whole numbers wrap round when they overflow.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH, LONG_WIDTH, WHOLE_WIDTH = 16, 64, 64


class VectorType(types.Type):
    def __init__(self, element: Any, width: int) -> None:
        super().__init__(f"Vector({element}, {width})")
        self.element, self.width = element, width

    @property
    def in_llvm(self) -> Any:
        return ir.VectorType(ir.FloatType() if self.element == types.float32 else ir.IntType(16), self.width)


FLOATS, LONG_FLOATS = VectorType(types.float32, WIDTH), VectorType(types.float32, LONG_WIDTH)
WHOLES = VectorType(types.uint16, WHOLE_WIDTH)
OF_ELEMENT = {kind.element: kind for kind in (FLOATS, WHOLES)}
register_model(VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.in_llvm))


def _address(context: Any, builder: Any, array: Any, arguments: Any, kind: VectorType) -> Any:
    data = context.make_array(array)(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), kind.in_llvm.as_pointer())


def _loading(array: Any, kind: VectorType) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, array, arguments, kind)
        return builder.load(address, align=array.dtype.bitwidth // 8)

    return kind(array, types.intp), generate


@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """The vector that begins at `start` in a flat array of float32 or uint16."""
    return _loading(array, OF_ELEMENT[array.dtype])


@intrinsic
def load_long(_: Any, array: Any, start: Any) -> Any:
    return _loading(array, LONG_FLOATS) if array.dtype == types.float32 else None


@intrinsic
def store(_: Any, array: Any, start: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        address = _address(context, builder, array, arguments, vector)
        builder.store(arguments[2], address, align=array.dtype.bitwidth // 8)

    return (types.void(array, types.intp, vector), generate) if vector.element == array.dtype else None


def _as_vector(context: Any, builder: Any, value: Any, given: Any, kind: VectorType) -> Any:
    if given == kind:
        return value
    number, shape = context.cast(builder, value, given, kind.element), kind.in_llvm
    first = builder.insert_element(shape(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), shape.count)(None))


def _elementwise(operation: Callable[..., Any], arity: int, of_numbers: VectorType = FLOATS) -> Any:
    """A function of vectors, in which a plain number stands for a vector full of it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind, operands = signature.return_type, zip(arguments, signature.args, strict=True)
        return operation(builder, *(_as_vector(context, builder, *operand, kind) for operand in operands))

    def typed(*operands: Any) -> Any:
        kind = next((operand for operand in operands if isinstance(operand, VectorType)), of_numbers)
        return kind(*operands), generate

    return intrinsic(lambda _, x: typed(x)) if arity == 1 else intrinsic(lambda _, x, y: typed(x, y))


def call_llvm(builder: Any, name: str, result: Any, *operands: Any, **options: Any) -> Any:
    kind = ir.FunctionType(result, [operand.type for operand in operands])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), operands, **options)


def _minimum(builder: Any, x: Any, y: Any) -> Any:
    compare = builder.icmp_unsigned if x.type == WHOLES.in_llvm else builder.fcmp_ordered
    return builder.select(compare("<", x, y), x, y)


spread = _elementwise(lambda _, x: x, 1)
spread_long = _elementwise(lambda _, x: x, 1, LONG_FLOATS)
spread_whole = _elementwise(lambda _, x: x, 1, WHOLES)
minimum = _elementwise(_minimum, 2)
floor = _elementwise(lambda builder, x: call_llvm(builder, f"llvm.floor.v{WIDTH}f32", x.type, x), 1)
above = _elementwise(lambda builder, x, y: builder.uitofp(builder.fcmp_ordered(">", x, y), x.type), 2)


@intrinsic
def total(_: Any, vector: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        if vector != WHOLES:
            add, zero = f"llvm.vector.reduce.fadd.v{vector.width}f32", ir.FloatType()(-0.0)
            return call_llvm(builder, add, zero.type, zero, arguments[0], fastmath=("reassoc",))
        wide = builder.zext(arguments[0], ir.VectorType(ir.IntType(32), WHOLE_WIDTH))
        return call_llvm(builder, f"llvm.vector.reduce.add.v{WHOLE_WIDTH}i32", ir.IntType(32), wide)

    return (types.int32 if vector == WHOLES else types.float32)(vector), generate


@intrinsic
def at_most(_: Any, x: Any, y: Any) -> Any:
    """A bit for each of 16 floats."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.bitcast(builder.fcmp_ordered("<=", *arguments), ir.IntType(WIDTH))

    return types.uint16(FLOATS, FLOATS), generate


@intrinsic
def only(_: Any, vector: Any, bits: Any) -> Any:
    """The floats whose bit is set, and zeros."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        chosen = builder.bitcast(arguments[1], ir.VectorType(ir.IntType(1), WIDTH))
        return builder.select(chosen, arguments[0], FLOATS.in_llvm(None))

    return FLOATS(FLOATS, types.uint16), generate


@intrinsic
def place_of_least(_: Any, vector: Any) -> Any:
    """In a vector of floats; the first of several."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        reduce = f"llvm.vector.reduce.fmin.v{vector.width}f32"
        least = call_llvm(builder, reduce, ir.FloatType(), arguments[0], fastmath=("nnan", "nsz"))
        everywhere = _as_vector(context, builder, least, types.float32, vector)
        bits = builder.bitcast(builder.fcmp_ordered("==", arguments[0], everywhere), ir.IntType(vector.width))
        return builder.zext(builder.cttz(bits, ir.IntType(1)(0)), ir.IntType(64))

    return types.int64(vector), generate


def _define_operator(symbol: Any, instruction: str) -> None:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = signature.return_type
        right = _as_vector(context, builder, arguments[1], signature.args[1], kind)
        if kind == WHOLES:
            return getattr(builder, instruction)(arguments[0], right)
        return getattr(builder, f"f{instruction}")(arguments[0], right, flags=("contract",))

    type_callable(symbol)(lambda _: lambda x, y: x if isinstance(x, VectorType) else None)
    lower_builtin(symbol, VectorType, types.Any)(generate)


_define_operator(operator.add, "add")
_define_operator(operator.sub, "sub")
_define_operator(operator.mul, "mul")
