"""The way to the kernels. They are loaded, or else compiled, only when one is first run."""

import ctypes
import struct
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from boundqed.physics.arrays import Array

_ENTRY_POINT = ctypes.CFUNCTYPE(None, ctypes.c_char_p)
_view: Callable[[Any], Any] = (ctypes.c_char * 0).from_buffer  # refuses an array that is not contiguous
_KINDS = {"f": np.dtype(np.float64), "i": np.dtype(np.int64)}
_plain = ContextVar("reference kernels", default=False)
_loading = threading.Lock()
_loaded: dict[str, dict[str, "_Bound"]] = {}


class _Bound:
    """A kernel with its first arguments, which it keeps alive."""

    def __init__(
        self,
        entry: Callable[[bytes], None],
        expected: Sequence[tuple[np.dtype[np.generic], int]],
        words: bytes = b"",
        kept: object = None,
    ) -> None:
        self._entry, self._expected, self._words, self._kept = entry, expected, words, kept

    def _described(self, arrays: Sequence[Array], expected: Sequence[object]) -> bytes:
        if [(array.dtype, array.ndim) for array in arrays] != expected:
            raise TypeError(f"The kernel takes arrays of {expected}.")
        words = [word for array in arrays for word in (ctypes.addressof(_view(array)), *array.shape)]
        return self._words + struct.pack(f"{len(words)}Q", *words)

    def bind(self, *arrays: Array) -> "_Bound":
        given, open_ = self._expected[: len(arrays)], self._expected[len(arrays) :]
        return _Bound(self._entry, open_, self._described(arrays, given), (self, arrays))

    def __call__(self, *arrays: Array) -> None:
        self._entry(self._described(arrays, self._expected))


def load(package: str, before_compiling: Callable[[], None] = lambda: None) -> dict[str, _Bound]:
    """The kernels in the module `compiled` of a package: from the disk, or compiled now and kept there."""
    with _loading:
        if package not in _loaded:
            import llvmlite.binding as llvm

            from boundqed.physics.native import store

            module = f"{package}.compiled"
            if (library := store.load(module)) is None:
                from boundqed.physics.native.build import build

                before_compiling()
                store.save(module, library := build(module))
            engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), store.target_machine())
            engine.add_object_file(llvm.ObjectFileRef.from_data(library.code))
            engine.finalize_object()
            _loaded[package] = {
                name: _Bound(
                    _ENTRY_POINT(engine.get_function_address(name)),
                    [(_KINDS[code[0]], int(code[1])) for code in signature.split()],
                    kept=engine,
                )
                for name, signature in library.signatures.items()
            }
        return _loaded[package]


def bound(package: str, name: str, *leading: Array) -> Callable[..., None]:
    """A kernel of this package, with those of its arguments that stay the same from call to call."""
    if _plain.get():
        return partial(getattr(import_module(f"{package}.reference"), name), *leading)
    return (_loaded.get(package) or load(package))[name].bind(*leading)


@contextmanager
def reference_kernels() -> Iterator[None]:
    """Use the plain NumPy versions, in each package's module `reference`, instead."""
    token = _plain.set(True)
    try:
        yield
    finally:
        _plain.reset(token)
