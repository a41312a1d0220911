"""A run that was killed goes on from the tasks that it had finished."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest

from boundqed.cli import main

slow = pytest.mark.slow


def saved(folder):
    """The keys of the tasks whose line is whole."""
    lines = (line for journal in folder.rglob("*.journal") for line in journal.read_bytes().split(b"\n")[:-1])
    return [line.partition(b" ")[0] for line in lines]


@pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")
@pytest.mark.parametrize(
    "command",
    [
        "budget 118Sn49+",
        pytest.param("budget 209Bi82+ --of splitting", marks=slow),
        pytest.param("trap 3He+ --field 5.7", marks=slow),
        pytest.param("infer electron-mass 12C5+", marks=slow),
        pytest.param("lines Ar17+ --line lyman-alpha1", marks=slow),
    ],
)
def test_a_killed_run_resumes_and_gives_the_same_result(command, tmp_path, computed, capsys):
    arguments = [*command.split(), "--accuracy", "quick", "--workers", "1", "--format", "json"]
    cached = [*arguments, "--cache-dir", str(tmp_path)]
    with subprocess.Popen([sys.executable, "-m", "boundqed", *cached], stdout=subprocess.DEVNULL) as process:
        while len(saved(tmp_path)) < 12 and process.poll() is None:
            time.sleep(0.01)
        process.kill()
    before = len(saved(tmp_path))
    assert process.returncode == -signal.SIGKILL and before >= 12

    def run(arguments):
        computed.clear()
        with pytest.raises(SystemExit, match="0"):
            main(arguments)
        return json.loads(capsys.readouterr().out), len(computed)

    (resumed, after), (fresh, whole) = run(cached), run([*arguments, "--no-cache"])
    assert before + after == whole and resumed == fresh
