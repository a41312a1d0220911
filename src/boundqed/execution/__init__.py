"""Running the tasks of a calculation, here or on a cluster, and keeping what is finished."""

from boundqed.execution.cache import CacheInfo, cache_info, clear_cache, default_cache_dir
from boundqed.execution.runner import run_plans

__all__ = ["CacheInfo", "cache_info", "clear_cache", "default_cache_dir", "run_plans"]
