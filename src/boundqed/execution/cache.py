"""Finished tasks on disk.

    CACHE/tasks/<shelf>/<plan><run>.journal

A task is found by its key, whichever plan asked for it first. The tasks of one element and one version of the
code share a shelf, so that a run reads only a small part of a large cache.

Each run appends to journals of its own, one checksummed line of JSON per task, and reads those of all other
runs. With one writer per file no lock is needed, even on a network file system; a damaged line costs that
task only; and a calculation takes one file, not hundreds.
"""

import hashlib
import json
import os
import threading
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from boundqed.effects.contract import Task, TaskResult
from boundqed.errors import BoundQEDWarning, CalculationError, InputError
from boundqed.execution.backend import element_of
from boundqed.execution.fingerprint import code_fingerprint

Folder = str | os.PathLike[str]

_FOLDER_PATTERN = "tasks/" + "[0-9a-f]" * 32
_NAME_DIGITS = 8  # for the plan, and as many for the run
_JOURNAL_PATTERN = "[0-9a-f]" * 2 * _NAME_DIGITS + ".journal"
_OPEN_SHELVES = 8


@dataclass(frozen=True)
class CacheInfo:
    """`entries` counts calculations, finished or not."""

    directory: Path
    entries: int
    size_bytes: int


def default_cache_dir() -> Path:
    """BOUNDQED_CACHE_DIR if set, else the platform's folder for a user's caches."""
    if chosen := os.environ.get("BOUNDQED_CACHE_DIR"):
        return Path(os.path.expanduser(chosen))
    from platformdirs import user_cache_path

    return user_cache_path("boundqed", appauthor=False)


def cache_info(directory: Folder | None = None) -> CacheInfo:
    """What the cache holds."""
    root = _resolve(directory)
    sizes = {}
    for journal in root.glob(f"{_FOLDER_PATTERN}/{_JOURNAL_PATTERN}"):
        with suppress(OSError):  # another run may be clearing it
            sizes[journal] = journal.stat().st_size
    return CacheInfo(root, len({journal.name[:_NAME_DIGITS] for journal in sizes}), sum(sizes.values()))


def clear_cache(directory: Folder | None = None) -> CacheInfo:
    """Remove boundqed's entries and nothing else. Returns what was there."""
    held = cache_info(directory)
    for folder in list(held.directory.glob(_FOLDER_PATTERN)):
        for journal in list(folder.glob(_JOURNAL_PATTERN)):
            try:
                journal.unlink(missing_ok=True)
            except OSError as error:
                raise CalculationError(f"Cannot remove {journal}: {error.strerror}.") from None
        with suppress(OSError):  # it holds someone else's file
            folder.rmdir()
    return held


class Cache:
    """One run's access to a cache folder. Trouble with the disk never stops the run."""

    def __init__(self, directory: Folder | None) -> None:
        self._root = _resolve(directory)
        self._run = os.urandom(_NAME_DIGITS // 2).hex()
        self._shelves: dict[str, dict[bytes, list[bytes]]] = {}
        self._writable = True
        self._lock = threading.Lock()

    def journal_for(self, task_keys: Sequence[str]) -> str:
        """The name of the file in which this run keeps what it computes for the plan with these tasks."""
        plan = _digest(json.dumps([code_fingerprint(), *task_keys]).encode())
        return f"{plan[:_NAME_DIGITS]}{self._run}.journal"

    def load(self, task: Task) -> TaskResult | None:
        """Its result, if an intact one was there when this run first looked at its shelf."""
        shelf, name = _place(task)
        lines = self._shelves.pop(shelf) if shelf in self._shelves else self._read(shelf)
        self._shelves[shelf] = lines
        if len(self._shelves) > _OPEN_SHELVES:
            del self._shelves[next(iter(self._shelves))]
        for line in lines.get(name, ()):
            checksum, _, payload = line.partition(b" ")
            if checksum == _checksum(name, payload):
                result: TaskResult = json.loads(payload)
                return result
        return None

    def store(self, journal: str, task: Task, result: TaskResult) -> None:
        """Safe from any thread."""
        shelf, name = _place(task)
        payload = json.dumps(result, separators=(",", ":")).encode()
        with self._lock:
            if self._writable:
                line = b" ".join([name, _checksum(name, payload), payload])
                self._append(self._root / "tasks" / shelf / journal, line)

    def _read(self, shelf: str) -> dict[bytes, list[bytes]]:
        lines: dict[bytes, list[bytes]] = {}
        with suppress(OSError):
            for journal in (self._root / "tasks" / shelf).glob(_JOURNAL_PATTERN):
                with suppress(OSError):
                    for line in journal.read_bytes().split(b"\n"):
                        name, _, rest = line.partition(b" ")
                        lines.setdefault(name, []).append(rest)
        return lines

    def _append(self, journal: Path, line: bytes) -> None:
        try:
            journal.parent.mkdir(parents=True, exist_ok=True)
            with journal.open("ab") as file:
                file.write(line + b"\n")
        except OSError as error:
            self._writable = False
            warnings.warn(
                f"Cannot write to the cache in {self._root} ({error.strerror}); the run goes on but "
                "could not be resumed. Choose another folder with --cache-dir or BOUNDQED_CACHE_DIR.",
                BoundQEDWarning,
                stacklevel=2,
            )


def _place(task: Task) -> tuple[str, bytes]:
    """A task's shelf, and its name there."""
    shelf = f"{code_fingerprint()} {element_of(task) or type(task).__module__}"
    return _digest(shelf.encode()), _digest(f"{code_fingerprint()} {task.key}".encode()).encode()


def _checksum(name: bytes, payload: bytes) -> bytes:
    return _digest(name + payload).encode()


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def _resolve(directory: Folder | None) -> Path:
    if directory is None:
        return default_cache_dir()
    if not isinstance(directory, str | os.PathLike) or not os.fspath(directory):
        raise InputError(f"The cache folder must be a path, not {directory!r}.")
    return Path(os.path.expanduser(directory))
