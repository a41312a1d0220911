"""Whether the output that a page shows is the one that was printed."""

import re

_MANY_DIGITS = re.compile(r"(\d{8,})")


def matches(shown, printed):
    """Three dots stand for anything, and all white space is alike."""
    first, *later = (_pattern(" ".join(piece.split())) for piece in shown.split("..."))
    printed = " ".join(printed.split())
    if not later:
        return bool(re.fullmatch(first, printed))
    later[-1] += r"\Z"
    found = re.match(first, printed)
    for piece in later:
        found = found and re.compile(piece).search(printed, found.end())
    return bool(found)


def _pattern(text):
    """Another processor may round the last of many digits the other way."""
    parts = _MANY_DIGITS.split(text)
    return "".join(_neighbours(part) if n % 2 else re.escape(part) for n, part in enumerate(parts))


def _neighbours(digits):
    return f"(?:{'|'.join(str(int(digits) + step).zfill(len(digits)) for step in (0, -1, 1))})"
