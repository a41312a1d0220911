"""A long scan's memory stays flat only if what a task leaves is freed without the cycle collector."""

import gc
from collections import Counter

import pytest

import boundqed


@pytest.mark.slow
def test_a_budget_leaves_no_cycle_of_the_engine():
    gc.collect()
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        boundqed.budget("41Ca17+", accuracy="quick", rms_radius=3.7, workers=1, cache=False)
        gc.collect()
        kinds = Counter(map(type, gc.garbage))
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
    engine = ("boundqed.physics", "boundqed.effects")
    assert [
        kind for kind in kinds if kind.__module__.startswith(engine) and not issubclass(kind, tuple)
    ] == []
