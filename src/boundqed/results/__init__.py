"""The results that the functions of boundqed return, and their JSON."""

from boundqed.results.public import Budget, Result, Scan, load

__all__ = ["Budget", "Result", "Scan", "load"]
