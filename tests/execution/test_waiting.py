from concurrent.futures import ThreadPoolExecutor

from boundqed.execution.waiting import Waiting


def test_each_thread_keeps_to_a_lot_of_its_own_while_there_is_one():
    waiting = Waiting()
    for item in ("a1", "a2", "a3", "a4", "b1", "b2", "c1"):
        waiting.put(item, lot=item[0])
    with ThreadPoolExecutor(1) as other:

        def theirs():
            return other.submit(waiting.take, False).result()

        taken = [waiting.take(False), theirs(), waiting.take(False), theirs(), theirs(), theirs()]
    assert taken == ["a1", "b1", "a2", "b2", "c1", "a4"]
    assert (len(waiting), waiting.take(False), waiting.take(False)) == (1, "a3", None)


def test_closing_releases_a_thread_that_waits():
    waiting = Waiting()
    with ThreadPoolExecutor(1) as other:
        taken = other.submit(waiting.take, True)
        waiting.close()
        assert taken.result(timeout=30) is None
