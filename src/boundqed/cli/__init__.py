"""The command `boundqed`. Nothing heavy is imported until a command needs it."""

from boundqed.cli.entry import main

__all__ = ["main"]
