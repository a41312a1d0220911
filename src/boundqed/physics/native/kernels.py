"""The way to the kernels. They are loaded, or else compiled, only when one is first run."""

import ctypes
import struct
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

from boundqed.physics.arrays import Array
from boundqed.physics.native import fallback

if TYPE_CHECKING:
    from boundqed.physics.native.store import Library

_ENTRY_POINT = ctypes.CFUNCTYPE(None, ctypes.c_char_p)
_view: Callable[[Any], Any] = (ctypes.c_char * 0).from_buffer  # refuses an array that is not contiguous
_address = ctypes.addressof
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
        kinds, words = [], list[int]()
        for array in arrays:
            kinds.append((array.dtype, array.ndim))
            words.append(_address(_view(array)))
            words += array.shape
        if kinds != expected:
            raise TypeError(f"The kernel takes arrays of {expected}.")
        return self._words + struct.pack(f"{len(words)}Q", *words)

    def bind(self, *arrays: Array) -> "_Bound":
        given, open_ = self._expected[: len(arrays)], self._expected[len(arrays) :]
        return _Bound(self._entry, open_, self._described(arrays, given), (self, arrays))

    def __call__(self, *arrays: Array) -> None:
        self._entry(self._described(arrays, self._expected))


def prepare(packages: Iterable[str], before_compiling: Callable[[], None] = lambda: None) -> None:
    """Load the kernels in the module `compiled` of each package: from the disk, or compiled now and kept.

    A package whose kernels cannot be had is left with none, and `fallback` says why.
    """
    with _loading:
        if not (wanted := sorted(set(packages) - _loaded.keys())):
            return
        try:
            for package, library in _libraries(wanted, before_compiling):
                _loaded[package] = _linked(library)
        except Exception as error:
            for package in set(wanted) - _loaded.keys():
                fallback.reasons[package], _loaded[package] = fallback.reason(error), {}


def _libraries(packages: Sequence[str], announce: Callable[[], None]) -> Iterator[tuple[str, "Library"]]:
    from boundqed.physics.native import store

    missing = {}
    for package in packages:
        if library := store.load(module := f"{package}.compiled"):
            yield package, library
        else:
            missing[package] = module
    if missing:
        from boundqed.physics.native.compiler import compiled

        announce()
        for package, library in zip(missing, compiled(list(missing.values())), strict=True):
            store.save(missing[package], library)
            yield package, library


def _linked(library: "Library") -> dict[str, _Bound]:
    import llvmlite.binding as llvm

    from boundqed.physics.native.store import target_machine

    llvm.check_jit_execution()  # where the system forbids it, the first call would end the process
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(library.code))
    engine.finalize_object()
    return {
        name: _Bound(
            _ENTRY_POINT(engine.get_function_address(name)),
            [(_KINDS[code[0]], int(code[1])) for code in signature.split()],
            kept=engine,
        )
        for name, signature in library.signatures.items()
    }


def load(package: str, before_compiling: Callable[[], None] = lambda: None) -> dict[str, _Bound]:
    """The compiled kernels of one package by their names; none if they cannot be had."""
    if package not in _loaded:
        prepare([package], before_compiling)
    return _loaded[package]


def bound(package: str, name: str, *leading: Array) -> Callable[..., None]:
    """A kernel of this package, with those of its arguments that stay the same from call to call."""
    if _plain.get() or not (compiled := load(package)):
        return partial(getattr(import_module(f"{package}.reference"), name), *leading)
    return compiled[name].bind(*leading) if leading else compiled[name]


@contextmanager
def reference_kernels() -> Iterator[None]:
    """Use the plain NumPy versions, in each package's module `reference`, instead."""
    token = _plain.set(True)
    try:
        yield
    finally:
        _plain.reset(token)
