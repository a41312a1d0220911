"""Compiled kernels on disk, under a name that holds their source and this processor."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import llvmlite
import llvmlite.binding as llvm

from boundqed.version import DIGESTS_AT_IMPORT


class Library(NamedTuple):
    """The signature of each kernel by its name, and the object file that holds them."""

    signatures: dict[str, str]
    code: bytes


@cache
def _processor() -> tuple[str, str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # not every platform tells
        features = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def target_machine() -> Any:
    """A new one each time, since an execution engine takes it for its own."""
    triple, name, features = _processor()
    target = llvm.Target.from_triple(triple)
    relocation = "static" if target.name.startswith("x86") else "pic" if "ppc" in target.name else "default"
    return target.create_target_machine(name, features, 3, relocation, "jitdefault", jit=True)


def _file_name(module: str) -> str:
    """A kernel may take constants from the modules beside it, so those count as its source."""
    homes = (module.rpartition(".")[0], __package__ or "")
    source = sorted(item for item in DIGESTS_AT_IMPORT.items() if item[0].startswith(homes))
    digest = hashlib.sha256(repr((source, _processor(), llvmlite.__version__)).encode()).hexdigest()
    return f"{module}.{digest[:20]}.kernels"


def _folders(module: str) -> Iterator[Path]:
    """NUMBA_CACHE_DIR; or beside the source, and failing that in the user's cache."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, "boundqed")
        return
    spec = find_spec(module)
    assert spec and spec.origin
    yield Path(spec.origin).parent / "__pycache__"
    from platformdirs import user_cache_path

    yield user_cache_path("boundqed", appauthor=False) / "kernels"


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()


def load(module: str) -> Library | None:
    """None unless a whole, undamaged file is there."""
    for folder in _folders(module):
        with suppress(OSError):
            checksum, _, content = (folder / _file_name(module)).read_bytes().partition(b"\n")
            if checksum == _checksum(content):
                header, _, code = content.partition(b"\n")
                return Library(dict(entry.split(":") for entry in header.decode().split(",")), code)
    return None


def save(module: str, library: Library) -> None:
    """In the first folder that can be written, if any. The file appears at once, for processes that race."""
    content = ",".join(map(":".join, library.signatures.items())).encode() + b"\n" + library.code
    for folder in _folders(module):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=folder) as drafts:
                draft = Path(drafts, "draft")
                draft.write_bytes(_checksum(content) + b"\n" + content)
                draft.replace(folder / _file_name(module))
            return
