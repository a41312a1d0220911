"""Which kernels this process has to do without, and why. Reading it loads neither NumPy nor LLVM."""

from boundqed.errors import BoundQEDError
from boundqed.process import OUT_OF_MEMORY, is_out_of_memory

reasons: dict[str, str] = {}  # by package


def reason(error: Exception) -> str:
    """In one line: Numba's messages run over many, of which the first says most."""
    if is_out_of_memory(error):
        return OUT_OF_MEMORY
    if isinstance(error, BoundQEDError):
        return str(error)
    return f"{type(error).__name__}: {str(error).strip()}".splitlines()[0].rstrip(".: ") + "."


def warning() -> str:
    """What the user should be told, if anything."""
    if not reasons:
        return ""
    why = min(reasons.values())
    return (
        f"The compiled kernels could not be built or loaded. {why} Their NumPy versions give the same "
        "results, but can take ten times as long. "
        + ("Allow the job more memory." if why == OUT_OF_MEMORY else "Try reinstalling numba and llvmlite.")
    )
