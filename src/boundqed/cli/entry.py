"""From arguments to an exit status: 0 done, 1 failed, 2 bad input. One message, and no traceback."""

import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from boundqed.cli.console import say
from boundqed.errors import BoundQEDError, BoundQEDWarning, InputError
from boundqed.process import MEMORY_ADVICE, OUT_OF_MEMORY, is_out_of_memory, tune_process

_INTERRUPTED = 130  # what shells report for Ctrl-C


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    if arguments is None:  # not where a program calls this
        tune_process()
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A file or a pipe gets UTF-8 whatever the locale; a terminal gets what it can show.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("always", BoundQEDWarning)
        warnings.showwarning = lambda message, *_, **__: say("warning", str(message))
        status = _status(arguments)
    if arguments is None:
        gc.freeze()  # or Python would search all its objects for cycles as it ends
    sys.exit(status)


def _status(arguments: Sequence[str] | None) -> int:
    try:
        from boundqed.cli.commands import app_for

        app_for(sys.argv[1:] if arguments is None else arguments)(arguments, prog_name="boundqed")
    except SystemExit as stop:  # Typer always ends this way, also after Ctrl-C
        return _interrupted() if stop.code == _INTERRUPTED else int(stop.code or 0)
    except KeyboardInterrupt:
        return _interrupted()
    except Exception as error:
        return _failed(error)
    return 1


def _failed(error: Exception) -> int:
    if is_out_of_memory(error):  # first, since a reader may have blamed its input
        say("error", f"{OUT_OF_MEMORY} {MEMORY_ADVICE}")
    elif isinstance(error, BoundQEDError):
        say("error", str(error))
        return 2 if isinstance(error, InputError) else 1
    elif os.environ.get("BOUNDQED_TRACEBACK"):
        raise error
    else:
        say("error", f"Unexpected {type(error).__name__}: {error}. Set BOUNDQED_TRACEBACK=1 to see where.")
    return 1


def _interrupted() -> int:
    say("interrupted", "Unless --no-cache was given, the same command resumes from the finished work.")
    return _INTERRUPTED
