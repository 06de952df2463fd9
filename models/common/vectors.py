"""Short rows that kernels treat as one number: 16 floats, or 64 whole numbers of 16 bits without a sign.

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

WIDTH, WHOLE_WIDTH = 16, 64


class VectorType(types.Type):
    def __init__(self, element: Any) -> None:
        super().__init__(f"Vector({element})")
        self.element = element

    @property
    def in_llvm(self) -> Any:
        if self.element == types.float32:
            return ir.VectorType(ir.FloatType(), WIDTH)
        return ir.VectorType(ir.IntType(16), WHOLE_WIDTH)


FLOATS, WHOLES = VectorType(types.float32), VectorType(types.uint16)
OF_ELEMENT = {kind.element: kind for kind in (FLOATS, WHOLES)}
register_model(VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.in_llvm))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = signature.args[0]
    data = context.make_array(array)(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), OF_ELEMENT[array.dtype].in_llvm.as_pointer())


@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """The vector that begins at `start` in a flat array of float32 or uint16."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=array.dtype.bitwidth // 8)

    return OF_ELEMENT[array.dtype](array, types.intp), generate


@intrinsic
def store(_: Any, array: Any, start: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, signature, arguments)
        builder.store(arguments[2], address, align=array.dtype.bitwidth // 8)

    return types.void(array, types.intp, OF_ELEMENT[array.dtype]), generate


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
    compare = builder.fcmp_ordered if x.type == FLOATS.in_llvm else builder.icmp_unsigned
    return builder.select(compare("<", x, y), x, y)


spread = _elementwise(lambda _, x: x, 1)
spread_whole = _elementwise(lambda _, x: x, 1, WHOLES)
minimum = _elementwise(_minimum, 2)
floor = _elementwise(lambda builder, x: call_llvm(builder, f"llvm.floor.v{WIDTH}f32", x.type, x), 1)
above = _elementwise(lambda builder, x, y: builder.uitofp(builder.fcmp_ordered(">", x, y), x.type), 2)


@intrinsic
def total(_: Any, vector: Any) -> Any:
    """Of a vector of whole numbers."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        wide = builder.zext(arguments[0], ir.VectorType(ir.IntType(32), WHOLE_WIDTH))
        return call_llvm(builder, f"llvm.vector.reduce.add.v{WHOLE_WIDTH}i32", ir.IntType(32), wide)

    return types.int32(WHOLES), generate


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
