"""Which kernels this process has to do without, and why. Reading it loads neither NumPy nor LLVM."""

from boundqed.errors import BoundQEDError

reasons: dict[str, str] = {}  # by package


def record(package: str, error: Exception) -> None:
    reason = str(error) if isinstance(error, BoundQEDError) else f"{type(error).__name__}: {error}"
    reasons[package] = reason.splitlines()[0].rstrip(".: ")


def warning() -> str:
    """What the user should be told, if anything."""
    if not reasons:
        return ""
    return (
        f"The compiled kernels could not be built or loaded ({min(reasons.values())}). Their NumPy versions "
        "give the same results, but can take ten times as long. Reinstalling numba and llvmlite may help."
    )
