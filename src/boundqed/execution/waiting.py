"""Work that waits for a worker, in lots that are best done by one of them."""

import threading
from collections import Counter, defaultdict, deque
from collections.abc import Hashable
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Waiting(Generic[Item]):
    """The tasks of a lot share much that a process prepares only once: potentials, grids and angular algebra.

    So a thread stays with its lot, then begins the largest that nobody has, and only then helps another.
    Neighbouring tasks share most, so two threads take a lot from its two ends. Any further ones join the
    first, since the longest tasks stand in front and must not be left for last.
    """

    def __init__(self) -> None:
        self._lots: dict[Hashable, deque[tuple[Item, float]]] = {}
        self._costs = defaultdict[Hashable, float](float)
        self._taken: dict[int, Hashable] = {}  # by thread
        self._from_the_end: dict[int, bool] = {}
        self._changed = threading.Condition()
        self._closed = False

    def __len__(self) -> int:
        with self._changed:
            return sum(map(len, self._lots.values()))

    def put(self, item: Item, lot: Hashable, cost: float) -> None:
        with self._changed:
            self._lots.setdefault(lot, deque()).append((item, cost))
            self._costs[lot] += cost
            self._changed.notify()

    def take(self, wait: bool) -> Item | None:
        """None once it is closed; or, unless one is to `wait`, if nothing is there."""
        with self._changed:
            self._changed.wait_for(lambda: self._lots or self._closed or not wait)
            if self._closed or not self._lots:
                return None
            thread = threading.get_ident()
            if (lot := self._taken.get(thread, self)) not in self._lots:
                self._taken.pop(thread, None)
                takers = Counter(self._taken.values())
                lot = max(self._lots, key=lambda own: (not takers[own], self._costs[own] / (1 + takers[own])))
                self._from_the_end[thread] = takers[lot] == 1
                self._taken[thread] = lot
            item, cost = self._lots[lot].pop() if self._from_the_end[thread] else self._lots[lot].popleft()
            self._costs[lot] -= cost
            if not self._lots[lot]:
                del self._lots[lot], self._costs[lot]
            return item

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
