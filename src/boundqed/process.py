"""Settings for a process that is ours alone: the command, or a local worker. Never for a user's Python."""

import gc


def tune_process() -> None:
    """Imports and tasks make many small objects, which Python would search for cycles after every 700."""
    gc.set_threshold(30_000, 3, 10)
