"""Compiling a module's kernels into one object file that needs neither Numba nor Python to run.

Importing Numba and loading a function from its own cache takes longer than a small calculation, in every
worker. So each kernel gets a C entry point, whose one argument lists the address and shape of each array.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

import llvmlite.binding as llvm
import numba
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from boundqed.errors import CalculationError
from boundqed.physics.native.store import Library, target_machine

_TYPES = {"f": types.float64, "i": types.int64}
_OPTIONS = {"error_model": "numpy", "_nrt": False}  # no exception and no allocation, so no runtime library


class Kernel(NamedTuple):
    function: Callable[..., None]
    signature: str


def kernel(signature: str) -> Callable[[Callable[..., None]], Kernel]:
    """Declare a function of C-contiguous arrays: "f2 i1" is a matrix of floats and a vector of integers."""
    return lambda function: Kernel(function, signature)


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """A helper that kernels may call."""
    helper: Callable[..., Any] = numba.njit(inline="always", **_OPTIONS)(function)
    return helper


def _unpacker(kinds: list[Any]) -> Any:
    """From the words (address, *shape) of each array to a tuple of those arrays."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        count = sum(1 + kind.ndim for kind in kinds)
        words = (builder.load(cgutils.gep(builder, values[0], at)) for at in range(count))
        arrays = []
        for kind in kinds:
            array, size = context.make_array(kind)(context, builder), context.get_constant(types.intp, 8)
            data = builder.inttoptr(next(words), array.data.type)
            shape, strides = [next(words) for _ in range(kind.ndim)], [size]
            for length in shape[:0:-1]:
                strides.insert(0, builder.mul(strides[0], length))
            context.populate_array(
                array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None
            )
            arrays.append(array._getvalue())
        return context.make_tuple(builder, signature.return_type, arrays)

    return intrinsic(lambda context, words: (types.Tuple(kinds)(words), generate))


def _entry_point(name: str, source: Kernel) -> Any:
    """An LLVM module whose only public symbol is `name`."""
    kinds = [types.Array(_TYPES[code[0]], int(code[1]), "C") for code in source.signature.split()]
    function = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(source.function)
    unpacked = _unpacker(kinds)
    entry = numba.cfunc(types.void(types.CPointer(types.int64)), **_OPTIONS)(
        lambda words: function(*unpacked(words))
    )
    module = llvm.parse_assembly(entry.inspect_llvm())
    for value in (*module.functions, *module.global_variables):
        if value.name == entry.native_name:
            value.name = name
        elif not value.is_declaration:
            value.linkage = "internal"
    return module


def _drop_dead_code(module: Any) -> None:
    """Numba reports a kernel's errors through Python. These have none, so that code is never reached."""
    if hasattr(llvm, "create_module_pass_manager"):  # llvmlite 0.44 has both, but the new one lacks passes
        passes, context = llvm.create_module_pass_manager(), []
        passes.add_ipsccp_pass()
        passes.add_cfg_simplification_pass()
        passes.add_global_dce_pass()
    else:
        passes = llvm.create_new_module_pass_manager()
        context = [llvm.create_pass_builder(target_machine(), llvm.create_pipeline_tuning_options())]
        passes.add_ipsccp_pass()
        passes.add_simplify_cfg_pass()
        passes.add_global_dead_code_eliminate_pass()
    passes.run(module, *context)


def build(module_name: str) -> Library:
    found = {name: value for name, value in vars(import_module(module_name)).items() if type(value) is Kernel}
    module, *others = (_entry_point(name, source) for name, source in found.items())
    for other in others:
        module.link_in(other)
    _drop_dead_code(module)
    foreign = [f.name for f in module.functions if f.is_declaration and not f.name.startswith("llvm.")]
    if foreign:  # loading such code would end the process
        raise CalculationError(f"Numba {numba.__version__} made kernels that need {', '.join(foreign)}.")
    signatures = {name: source.signature for name, source in found.items()}
    return Library(signatures, target_machine().emit_object(module))
