"""Which code this is: its version, and the source of its engine when the package is imported."""

import hashlib
import os

VERSION = "0.3.0"

PACKAGE = os.path.dirname(__file__)
# Listing what is left out, not what counts, means that a new engine module cannot be forgotten.
_NOT_ENGINE = {"api", "budgets", "cli", "inputs", "nuclides", "records", "reproduce", "results"}


def file_digest(path: str) -> str:
    """The same on every platform, since a Windows laptop may drive Linux workers. Empty if unreadable."""
    try:
        with open(path, "rb") as file:
            return hashlib.sha256(file.read().replace(b"\r\n", b"\n")).hexdigest()
    except OSError:
        return ""


def in_engine(module: str) -> bool:
    package, *inner = module.split(".")
    return package == "boundqed" and not _NOT_ENGINE.intersection(inner[:1])


def engine_digests(package: str) -> dict[str, str]:
    """The digest of each source file of the engine, by the name of its module, and of its coefficients."""
    digests = {}
    for folder, _, files in os.walk(package):
        parents = ["boundqed", *folder[len(package) :].split(os.sep)[1:]]
        for stem, suffix in map(os.path.splitext, files):
            parts = parents if stem == "__init__" else [*parents, stem]
            # An editor's lock and backup files are not modules.
            if (
                suffix in (".py", ".toml")
                and all(map(str.isidentifier, parts))
                and in_engine(module := ".".join(parts))
            ):
                digests[module + suffix.removesuffix(".py")] = file_digest(
                    os.path.join(folder, stem + suffix)
                )
    return digests


# Taken before any of the engine is loaded: later on, the disk need not hold what is running.
DIGESTS_AT_IMPORT = engine_digests(PACKAGE)
