"""What a budget takes from the cache: after it was killed, for another isotope, and in a difference."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest

import boundqed
from boundqed.execution import local


@pytest.fixture
def computed(monkeypatch):
    """The tasks that this process runs."""
    tasks, run_task = [], local.run_task
    monkeypatch.setattr(local, "run_task", lambda task: tasks.append(task) or run_task(task))
    return tasks


def saved(folder):
    """The keys of the tasks whose line is whole."""
    lines = (line for journal in folder.rglob("*.journal") for line in journal.read_bytes().split(b"\n")[:-1])
    return [line.partition(b" ")[0] for line in lines]


@pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")
def test_a_killed_budget_resumes_and_gives_the_same_rows(tmp_path, computed):
    command = [
        sys.executable,
        "-m",
        "boundqed",
        "budget",
        "118Sn49+",
        "--cache-dir",
        tmp_path,
        "--workers",
        "1",
    ]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while len(saved(tmp_path)) < 12 and process.poll() is None:
            time.sleep(0.01)
        process.kill()
    before = len(saved(tmp_path))
    assert process.returncode == -signal.SIGKILL and before >= 12

    resumed = boundqed.budget("118Sn49+", cache_dir=tmp_path, workers=1)
    after = len(computed)
    fresh = boundqed.budget("118Sn49+", cache=False, workers=1)
    assert before + after == len(computed) - after
    assert json.loads(resumed.to_json()) == json.loads(fresh.to_json())


@pytest.mark.slow
def test_a_second_isotope_shares_the_higher_orders_and_a_difference_needs_nothing_new(tmp_path, computed):
    options = {"of": "energy", "accuracy": "quick", "cache_dir": tmp_path, "workers": 1}
    orders = []
    for run in (lambda: boundqed.budget("Ca-40", **options), lambda: boundqed.budget("Ca-48", **options)):
        computed.clear()
        run()
        orders.append([task for task in computed if type(task).__name__ == "OrdersTask"])
    # Only the small runs for the slopes need the isotope's own radius.
    assert {task.problem.nucleus.unstepped.rms_radius_fm for task in orders[1]} == {3.4771}
    assert sum(task.cost for task in orders[1]) < sum(task.cost for task in orders[0]) / 3
    computed.clear()
    boundqed.difference("Ca-40", "Ca-48", **options)
    assert not computed
