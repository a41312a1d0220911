"""Compiled kernels on disk, under a name that holds their source and this processor."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import llvmlite
import llvmlite.binding as llvm

from boundqed.version import DIGESTS_AT_IMPORT, PACKAGE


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


def file_name(module: str) -> str:
    """A kernel may take constants from the modules beside it, so those count as its source."""
    homes = (module.rpartition(".")[0], __package__ or "")
    source = sorted(item for item in DIGESTS_AT_IMPORT.items() if item[0].startswith(homes))
    digest = hashlib.sha256(repr((source, _processor(), llvmlite.__version__)).encode()).hexdigest()
    return f"{module}.{digest[:20]}.kernels"


def _folders() -> Iterator[Path]:
    """Never the package's own folder, where `pip uninstall` would leave them."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, "boundqed")
        return
    from platformdirs import user_cache_path

    with suppress(RuntimeError):  # a container's user may have no home
        if (cache := user_cache_path("boundqed", appauthor=False)).is_absolute():
            yield cache / "kernels"
    yield Path(sys.prefix, "var", "cache", "boundqed")


def _checksum(name: str, content: bytes) -> bytes:
    """With the name, so that a whole file of other kernels, or for another processor, does not pass."""
    return hashlib.sha256(name.encode() + content).hexdigest().encode()


def load(module: str) -> Library | None:
    """None unless a whole, undamaged file of this module is there."""
    name = file_name(module)
    for folder in _folders():
        with suppress(OSError):
            checksum, _, content = (folder / name).read_bytes().partition(b"\n")
            if checksum == _checksum(name, content):
                header, _, code = content.partition(b"\n")
                return Library(dict(entry.split(":") for entry in header.decode().split(",")), code)
    return None


def save(module: str, library: Library) -> None:
    """In the first folder that can be written, if any. The file appears at once, for processes that race."""
    name = file_name(module)
    content = ",".join(map(":".join, library.signatures.items())).encode() + b"\n" + library.code
    with suppress(OSError):  # release 0.2.0 kept them beside their source, and an upgrade leaves them there
        for old in Path(PACKAGE, *module.split(".")[1:-1], "__pycache__").glob("*.kernels"):
            old.unlink()
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=folder) as drafts:
                draft = Path(drafts, "draft")
                draft.write_bytes(_checksum(name, content) + b"\n" + content)
                draft.replace(folder / name)
            return
