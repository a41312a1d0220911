"""A script with no __main__ guard, stopped in each way that a real job is."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from toy_plans import processes, runs, thirds, wait_for

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")

SCRIPT = f"""
import json, pathlib, sys
sys.path.insert(0, {str(Path(__file__).parent)!r})
from boundqed.execution import run_plans
from toy_plans import Gated, ToyPlan, toy_plan, values

plan = ToyPlan(toy_plan(range(20), ".", company=3).tasks + toy_plan(range(20, 40), ".", Gated).tasks)
try:
    print(json.dumps(values(run_plans([plan], workers=3, cache_dir="cache"))))
except KeyboardInterrupt:
    sys.exit(130)
"""


def start(folder):
    (folder / "job.py").write_text(SCRIPT)
    return subprocess.Popen(
        [sys.executable, "job.py"],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # background jobs ignore it
    )


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def saved(folder):
    return sum(journal.read_bytes().count(b"\n") for journal in folder.rglob("*.journal"))


@pytest.fixture
def job(tmp_path):
    """A run whose three processes are each in the middle of a task, with 20 tasks finished."""
    with start(tmp_path) as process:
        try:
            wait_for(lambda: len(runs(tmp_path)) == 23 and saved(tmp_path) == 20)
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize("how", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_stopped_run_leaves_no_process_and_resumes(tmp_path, job, how):
    os.killpg(job.pid, getattr(signal, how))
    wait_for(lambda: all(map(is_gone, processes(tmp_path))), seconds=30)  # the tasks would wait for 60
    assert job.communicate() == (b"", b"")

    (tmp_path / "open").touch()
    output, errors = start(tmp_path).communicate()
    assert (json.loads(output), errors) == ([thirds(range(40))], b"")
    assert sorted(number for number, _ in runs(tmp_path) if number < 20) == list(range(20))


def test_a_killed_worker_is_replaced(tmp_path, job):
    os.kill(min(processes(tmp_path) - {job.pid}), signal.SIGKILL)
    wait_for(lambda: len(processes(tmp_path)) == 4)
    (tmp_path / "open").touch()
    output, errors = job.communicate()
    assert json.loads(output) == [thirds(range(40))]
    assert errors.count(b"killed, most likely for lack of memory") == 1 and b"Traceback" not in errors
