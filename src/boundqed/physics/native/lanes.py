"""Eight complex numbers at once, as a Numba type.

The kernels do the same arithmetic at every node of a contour. A value of this type holds eight nodes in two
vector registers, one for the real parts and one for the imaginary, so a kernel reads like scalar code and
does not depend on the compiler's vectoriser. Processors with narrower registers split each operation.

In memory such a value is the last axis, of 16 doubles, of a C-contiguous array: `get(array, i, j)` reads
`array[i, j, :]`, and `put(value, array, i, j)` writes it.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from boundqed.physics.native.packing import LANES

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_PAIR = ir.LiteralStructType([_VECTOR, _VECTOR])
_FUSED = ("contract",)  # allows fused multiply-adds, and nothing else that changes a result


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="ComplexLanes")


_lanes = _Lanes()


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _PAIR)


class _Real:
    """A vector of doubles in the code being generated."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.value = builder, value

    def _binary(self, instruction: str, other: "_Real") -> "_Real":
        return _Real(self.builder, getattr(self.builder, instruction)(self.value, other.value, flags=_FUSED))

    def __add__(self, other: "_Real") -> "_Real":
        return self._binary("fadd", other)

    def __sub__(self, other: "_Real") -> "_Real":
        return self._binary("fsub", other)

    def __mul__(self, other: "_Real") -> "_Real":
        return self._binary("fmul", other)

    def constant(self, number: float) -> "_Real":
        return _Real(self.builder, ir.Constant(_VECTOR, [number] * LANES))

    def reciprocal(self) -> "_Real":
        return self.constant(1.0)._binary("fdiv", self)


def _unpack(builder: Any, kind: Any, value: Any) -> list[_Real]:
    """The real and the imaginary part; or a real scalar, copied to every lane."""
    if kind == _lanes:
        return [_Real(builder, builder.extract_value(value, part)) for part in (0, 1)]
    first = builder.insert_element(ir.Constant(_VECTOR, None), value, ir.IntType(32)(0))
    everywhere = ir.Constant(ir.VectorType(ir.IntType(32), LANES), None)
    return [_Real(builder, builder.shuffle_vector(first, first, everywhere))]


def _pack(builder: Any, parts: tuple[_Real, _Real]) -> Any:
    pair = builder.insert_value(ir.Constant(_PAIR, None), parts[0].value, 0)
    return builder.insert_value(pair, parts[1].value, 1)


def _generator(formula: Callable[..., tuple[_Real, _Real]]) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        arguments = [_unpack(builder, *pair) for pair in zip(signature.args, values, strict=True)]
        return _pack(builder, formula(*arguments))

    return generate


def _product(a: list[_Real], b: list[_Real]) -> tuple[_Real, _Real]:
    if len(a) == 1:
        return a[0] * b[0], a[0] * b[1]
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


def _product_added(c: list[_Real], a: list[_Real], b: list[_Real]) -> tuple[_Real, _Real]:
    if len(a) == 1:
        return c[0] + a[0] * b[0], c[1] + a[0] * b[1]
    return c[0] + a[0] * b[0] - a[1] * b[1], c[1] + a[0] * b[1] + a[1] * b[0]


def _inverse(a: list[_Real]) -> tuple[_Real, _Real]:
    scale = (a[0] * a[0] + a[1] * a[1]).reciprocal()
    return a[0] * scale, a[1] * scale * scale.constant(-1.0)


@intrinsic
def _plus(context: Any, a: Any, b: Any) -> Any:
    return _lanes(a, b), _generator(lambda x, y: (x[0] + y[0], x[1] + y[1]))


@intrinsic
def _minus(context: Any, a: Any, b: Any) -> Any:
    return _lanes(a, b), _generator(lambda x, y: (x[0] - y[0], x[1] - y[1]))


@intrinsic
def _times(context: Any, a: Any, b: Any) -> Any:
    return _lanes(a, b), _generator(_product)


@intrinsic
def add_product(context: Any, c: Any, a: Any, b: Any) -> Any:
    """c + a b in fused operations; `a` may be a real scalar."""
    return _lanes(c, a, b), _generator(_product_added)


@intrinsic
def inverse(context: Any, a: Any) -> Any:
    return _lanes(a), _generator(_inverse)


@intrinsic
def spread(context: Any, number: Any) -> Any:
    """A real scalar in every lane."""
    return _lanes(types.float64), _generator(lambda x: (x[0], x[0].constant(0.0)))


@intrinsic
def pair(context: Any, real: Any, imaginary: Any) -> Any:
    """A complex scalar in every lane."""
    return _lanes(types.float64, types.float64), _generator(lambda x, y: (x[0], y[0]))


@intrinsic
def partwise(context: Any, a: Any, b: Any) -> Any:
    """Re a Re b + i Im a Im b."""
    return _lanes(a, b), _generator(lambda x, y: (x[0] * y[0], x[1] * y[1]))


@overload(operator.add, strict=False)
def _add(a: Any, b: Any) -> Any:
    return (lambda a, b: _plus(a, b)) if a == b == _lanes else None


@overload(operator.sub, strict=False)
def _subtract(a: Any, b: Any) -> Any:
    return (lambda a, b: _minus(a, b)) if a == b == _lanes else None


@overload(operator.mul, strict=False)
def _multiply(a: Any, b: Any) -> Any:
    return (lambda a, b: _times(a, b)) if b == _lanes and a in (_lanes, types.float64) else None


def _addresses(context: Any, builder: Any, kind: Any, value: Any, indices: Any) -> list[Any]:
    array = context.make_array(kind)(context, builder, value)
    row = builder.add(builder.mul(indices[0], cgutils.unpack_tuple(builder, array.shape)[1]), indices[1])
    vectors = builder.bitcast(array.data, _VECTOR.as_pointer())
    return [builder.gep(vectors, [builder.add(builder.add(row, row), row.type(part))]) for part in (0, 1)]


@intrinsic
def get(context: Any, array: Any, i: Any, j: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        real, imaginary = _addresses(context, builder, array, values[0], values[1:])
        parts = [_Real(builder, builder.load(address, align=8)) for address in (real, imaginary)]
        return _pack(builder, (parts[0], parts[1]))

    return _lanes(array, types.intp, types.intp), generate


@intrinsic
def put(context: Any, value: Any, array: Any, i: Any, j: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        for part, address in enumerate(_addresses(context, builder, array, values[1], values[2:])):
            builder.store(builder.extract_value(values[0], part), address, align=8)
        return context.get_dummy_value()

    return types.none(_lanes, array, types.intp, types.intp), generate


def _vector_at(context: Any, builder: Any, kind: Any, value: Any, index: Any) -> Any:
    """The address of eight doubles in a row, from any place in an array's data on."""
    start = builder.gep(context.make_array(kind)(context, builder, value).data, [index])
    return builder.bitcast(start, _VECTOR.as_pointer())


@intrinsic
def gather(context: Any, array: Any, real: Any, imaginary: Any) -> Any:
    """The real parts from one place in a flat array on, and the imaginary parts from another."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        addresses = (_vector_at(context, builder, array, values[0], index) for index in values[1:])
        parts = [_Real(builder, builder.load(address, align=8)) for address in addresses]
        return _pack(builder, (parts[0], parts[1]))

    return _lanes(array, types.intp, types.intp), generate


@intrinsic
def scatter(context: Any, value: Any, array: Any, real: Any, imaginary: Any) -> Any:
    """The reverse of `gather`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        for part, index in enumerate(values[2:]):
            address = _vector_at(context, builder, array, values[1], index)
            builder.store(builder.extract_value(values[0], part), address, align=8)
        return context.get_dummy_value()

    return types.none(_lanes, array, types.intp, types.intp), generate


@intrinsic
def pair_at(context: Any, array: Any, at: Any) -> Any:
    """Two doubles in a row, from this place in the array's data on, as a complex scalar in every lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start = builder.gep(context.make_array(array)(context, builder, values[0]).data, [values[1]])
        numbers = (builder.load(cgutils.gep(builder, start, part)) for part in (0, 1))
        real, imaginary = (_unpack(builder, types.float64, number)[0] for number in numbers)
        return _pack(builder, (real, imaginary))

    return _lanes(array, types.intp), generate


@intrinsic
def add_dot(context: Any, a: Any, b: Any, array: Any, at: Any) -> Any:
    """Add Re(a conj b) to eight doubles, from this place in the array's data on."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        x, y = (_unpack(builder, _lanes, value) for value in values[:2])
        address = _vector_at(context, builder, array, values[2], values[3])
        total = _Real(builder, builder.load(address, align=8)) + x[0] * y[0] + x[1] * y[1]
        builder.store(total.value, address, align=8)
        return context.get_dummy_value()

    return types.none(_lanes, _lanes, array, types.intp), generate
