"""From a user's request to results: check everything, plan, run, and deliver."""

from boundqed.api.functions import budget, energy, g_factor, hyperfine, scan

__all__ = ["budget", "energy", "g_factor", "hyperfine", "scan"]
