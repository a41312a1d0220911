from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

from boundqed.execution.waiting import Waiting


def test_each_thread_keeps_to_a_lot_of_its_own_while_there_is_one():
    waiting = Waiting()
    for item in ("a1", "a2", "a3", "a4", "b1", "b2", "c1"):
        waiting.put(item, lot=item[0], cost=1.0)
    with ThreadPoolExecutor(1) as other:

        def theirs():
            return other.submit(waiting.take, False).result()

        taken = [waiting.take(False), theirs(), waiting.take(False), theirs(), theirs(), theirs()]
    assert taken == ["a1", "b1", "a2", "b2", "c1", "a4"]
    assert (len(waiting), waiting.take(False), waiting.take(False)) == (1, "a3", None)


def test_only_the_second_thread_takes_a_lot_from_its_end():
    waiting = Waiting()
    for item in range(9):
        waiting.put(item, lot="a", cost=9.0 - item)
    with ExitStack() as stack:
        threads = [stack.enter_context(ThreadPoolExecutor(1)) for _ in range(5)]
        assert [thread.submit(waiting.take, False).result() for thread in threads] == [0, 8, 1, 2, 3]


def test_the_costliest_lot_is_begun_first():
    waiting = Waiting()
    for item, cost in (("a1", 1.0), ("a2", 1.0), ("b1", 3.0), ("c1", 0.5)):
        waiting.put(item, lot=item[0], cost=cost)
    assert [waiting.take(False) for _ in range(4)] == ["b1", "a1", "a2", "c1"]


def test_closing_releases_a_thread_that_waits():
    waiting = Waiting()
    with ThreadPoolExecutor(1) as other:
        taken = other.submit(waiting.take, True)
        waiting.close()
        assert taken.result(timeout=30) is None
