"""A real `dask scheduler` and `dask worker` processes, on loopback."""

import asyncio
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time
import warnings
from contextlib import ExitStack
from pathlib import Path

import pytest
from engine import exchange_problem, plan_exchange
from toy_plans import (
    Gated,
    Third,
    ToyPlan,
    WithoutKernels,
    processes,
    runs,
    thirds,
    toy_plan,
    values,
    wait_for,
)

import boundqed
from boundqed.effects.contract import Approach
from boundqed.effects.names import TWO_PHOTON
from boundqed.errors import BoundQEDWarning, CalculationError, InputError
from boundqed.execution import dask_backend, dask_connection, run_plans
from boundqed.physics.nucleus import Nucleus

distributed = pytest.importorskip("distributed")
dask = pytest.importorskip("dask")

SOURCE = Path(boundqed.__file__).parent


def without_boundqed(folder):
    """A folder for the front of PYTHONPATH, which hides any installed copy."""
    (folder / "bare").mkdir(exist_ok=True)
    (folder / "bare" / "boundqed.py").write_text("raise ModuleNotFoundError(\"No module named 'boundqed'\")")
    return folder / "bare"


class Cluster:
    def __init__(self, folder, stack, *options):
        self._folder, self._stack = folder, stack
        self.file = file = folder / "scheduler.json"
        self.scheduler = self._start(
            without_boundqed(folder), "scheduler", "--port=0", f"--scheduler-file={file}", *options
        )
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self, source=SOURCE.parent):
        return self._start(source, "worker", self.address, "--nthreads=1", "--no-nanny")

    def _start(self, source, *arguments):
        path = os.pathsep.join([str(source), str(Path(__file__).parent)])
        arguments += ("--dashboard-address=127.0.0.1:0",)
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, "--host=127.0.0.1", "--no-dashboard"],
            cwd=self._folder,
            env=os.environ | {"PYTHONPATH": path, "DASK_TEMPORARY_DIRECTORY": "."},
            stderr=subprocess.DEVNULL,
        )
        self._stack.enter_context(process)
        self._stack.callback(process.kill)
        return process


@pytest.fixture
def cluster(tmp_path):
    with ExitStack() as stack:
        yield Cluster(tmp_path, stack)


def test_a_worker_killed_in_the_middle_of_a_task_changes_nothing(cluster, tmp_path):
    plans = [toy_plan(range(20), tmp_path, Gated), toy_plan(range(20, 30), tmp_path)]
    outcomes = run_plans(plans, scheduler=cluster.file, cache=False, progress=lambda *_: kill_one())
    workers = [cluster.add_worker(), cluster.add_worker()]
    with distributed.Client(cluster.address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)

        def kill_one():
            wait_for(lambda: len(processes(tmp_path)) == 2)
            workers[0].kill()
            workers[0].wait()
            (tmp_path / "open").touch()

        assert values(outcomes) == [thirds(range(20)), thirds(range(20, 30))]
        assert values(run_plans(plans[1:], executor=client, cache=False)) == [thirds(range(20, 30))]
        assert values(run_plans(plans[1:], executor=client.get_executor(), cache=False))
        wait_for(lambda: not client.futures)
        assert len(client.nthreads()) == 1  # and the borrowed client is still open


@pytest.mark.slow
def test_a_real_ion_comes_out_the_same_here_and_on_a_cluster_that_loses_a_worker(cluster):
    workers = [cluster.add_worker(), cluster.add_worker()]
    plans = [
        plan_exchange(
            exchange_problem(Nucleus(14, "fermi", 3.1224)), Approach("quick", splines=24, max_multipole=4)
        )
    ]

    def kill_one_a_third_of_the_way(done, total):
        if done > total / 3:
            workers[0].kill()

    with distributed.Client(cluster.address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
    (there,) = run_plans(plans, scheduler=cluster.address, cache=False, progress=kill_one_a_third_of_the_way)
    assert workers[0].poll() is not None
    (here,) = run_plans(plans, workers=2, cache=False)
    for name, term in here.terms.items():
        assert there.terms[name].value == pytest.approx(term.value, rel=1e-12, abs=0)
    assert there.terms[TWO_PHOTON].value == pytest.approx(-6.8787e-6, rel=0.02)  # the paper, Table III


@pytest.mark.parametrize(
    "how",
    [
        "killed during submission",
        pytest.param("killed later", marks=pytest.mark.slow),
        pytest.param("frozen", marks=pytest.mark.slow),
    ],
)
@pytest.mark.filterwarnings("ignore:The Dask scheduler has no workers")
def test_a_lost_scheduler_is_an_error_not_a_hang(cluster, tmp_path, monkeypatch, how):
    if how == "frozen":
        monkeypatch.setattr(dask_backend, "dask_seconds", lambda _: 2.0)

    def plans():
        yield toy_plan(range(5), tmp_path)
        if how == "killed during submission":
            cluster.scheduler.kill()
            cluster.scheduler.wait()
        yield toy_plan(range(5, 200), tmp_path)
        if how != "killed during submission":
            cluster.scheduler.send_signal(signal.SIGSTOP if how == "frozen" else signal.SIGKILL)
        yield ToyPlan([])

    *lost, empty = run_plans(plans(), scheduler=cluster.address, cache=False)
    assert [isinstance(error, CalculationError) and "was lost" in str(error) for error in lost] == [True] * 2
    assert values([empty]) == [[]]


@pytest.mark.slow
def test_a_cluster_without_workers_says_so_and_the_run_goes_on_when_one_comes(cluster, tmp_path):
    said, workers = [], []

    def react(message, *_):
        said.append(str(message))
        workers.append(cluster.add_worker())
        if len(workers) == 2:
            (tmp_path / "open").touch()

    def kill_the_worker(done, _):
        if done == 1:
            wait_for(lambda: len(runs(tmp_path)) == 2)
            time.sleep(2)  # the watch has to have seen it
            workers[0].kill()

    def plans():
        yield ToyPlan([Third(1, str(tmp_path)), Gated(2, str(tmp_path))])

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", BoundQEDWarning)
        warnings.showwarning = react
        outcomes = run_plans(plans(), scheduler=cluster.address, cache=False, progress=kill_the_worker)
        assert values(outcomes) == [thirds([1, 2])]
    assert "no workers yet" in said[0] and "lost all its workers" in said[1]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The Dask scheduler has no workers")
@pytest.mark.parametrize("message", ["has no boundqed", "Install the same version"])
def test_a_worker_with_no_or_other_code_is_reported(cluster, tmp_path, message):
    source = without_boundqed(tmp_path)
    if "same" in message:
        source = tmp_path / "other"
        shutil.copytree(SOURCE, source / "boundqed")
        (source / "boundqed" / "physics" / "more.py").touch()
    cluster.add_worker(source)
    (error,) = run_plans([toy_plan(range(3), tmp_path)], scheduler=cluster.address, cache=False)
    assert isinstance(error, CalculationError) and message in str(error)
    assert not runs(tmp_path)


def test_what_a_worker_says_about_its_kernels_reaches_the_caller(cluster, tmp_path):
    (broken := tmp_path / "broken").mkdir()
    (broken / "llvmlite.py").write_text("raise OSError('no library')")
    cluster.add_worker(f"{broken}{os.pathsep}{SOURCE.parent}")
    with warnings.catch_warnings(record=True, action="always") as caught:
        outcomes = run_plans(
            [toy_plan(range(3), tmp_path, WithoutKernels)], scheduler=cluster.file, cache=False
        )
        assert values(outcomes) == [thirds(range(3))]
    assert sum("no library" in str(warning.message) for warning in caught) == 1


def test_an_asynchronous_client_is_refused_in_its_own_thread_and_works_from_another(tmp_path):
    def compute(client):
        return values(run_plans([toy_plan([1], tmp_path)], executor=client, cache=False))

    async def main():
        here = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "dashboard": False}
        async with (
            distributed.Scheduler(port=0, **here) as scheduler,
            distributed.Worker(scheduler.address, nthreads=1, local_directory=tmp_path, **here),
            distributed.Client(scheduler.address, asynchronous=True, set_as_default=False) as client,
        ):
            with pytest.raises(InputError, match="asynchronous"):
                compute(client)
            assert await asyncio.to_thread(compute, client) == [thirds([1])]
        with pytest.raises(InputError, match="not connected|asynchronous"):
            compute(client)

    asyncio.run(main())


def certificate(folder, name):
    """Dask's settings for a client with a new self-signed certificate."""
    cert, key = str(folder / f"{name}.pem"), str(folder / f"{name}.key")
    request = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", f"/CN={name}"]
    subprocess.run(["openssl", *request, "-out", cert, "-keyout", key], check=True, capture_output=True)
    files = {"ca-file": cert, "client.cert": cert, "client.key": key}
    return {f"distributed.comm.tls.{setting}": file for setting, file in files.items()}


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
def test_each_mistake_with_tls_has_its_own_message(cluster, tmp_path):
    right, wrong = certificate(tmp_path, "right"), certificate(tmp_path, "wrong")
    cert, _, key = right.values()
    (tmp_path / "secure").mkdir()
    with ExitStack() as stack:
        options = f"--tls-ca-file={cert}", f"--tls-cert={cert}", f"--tls-key={key}", "--protocol=tls"
        secure = Cluster(tmp_path / "secure", stack, *options).address
        for address, settings, message in [
            (secure.replace("tls:", "tcp:"), {}, "uses TLS"),
            (secure, {}, "TLS needs certificates"),
            (secure, wrong, "TLS handshake failed"),
            (cluster.address.replace("tcp:", "tls:"), right, "does not use TLS"),
        ]:
            with dask.config.set(settings), pytest.raises(InputError, match=message):
                run_plans([], scheduler=address)
        with dask.config.set(right):
            assert values(run_plans([ToyPlan([])], scheduler=secure)) == [[]]


def test_a_scheduler_that_cannot_be_understood_is_not_called_unreachable(monkeypatch):
    def refuse(*_, **__):
        raise ImportError("Mismatched versions found")

    monkeypatch.setattr(distributed, "Client", refuse)
    with pytest.raises(InputError, match="Mismatched versions found.*same version of Dask"):
        run_plans([], scheduler="inproc://elsewhere")


@pytest.mark.parametrize(("listening", "reason"), [(False, "refused"), (True, "no answer in 0.3 s")])
def test_an_unreachable_scheduler_is_refused_within_dasks_timeout(monkeypatch, listening, reason):
    monkeypatch.setattr(dask_connection, "_GREETING_SECONDS", 0.1)
    with socket.socket() as ours, dask.config.set({"distributed.comm.timeouts.connect": "300ms"}):
        ours.bind(("127.0.0.1", 0))
        if listening:  # but never answering
            ours.listen()
        with pytest.raises(InputError, match=f"Cannot reach a Dask scheduler.*{reason}"):
            run_plans([], scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")


@pytest.mark.slow
def test_a_longer_timeout_of_dasks_waits_for_a_scheduler_that_starts_late(tmp_path, monkeypatch):
    monkeypatch.setattr(dask_connection, "_GRACE_SECONDS", 0.0)
    with ExitStack() as stack, dask.config.set({"distributed.comm.timeouts.connect": "90s"}):
        starting = threading.Thread(target=Cluster, args=(tmp_path, stack))
        starting.start()
        assert values(run_plans([ToyPlan([])], scheduler=str(tmp_path / "scheduler.json"))) == [[]]
        starting.join()


@pytest.mark.parametrize(
    ("content", "reason"), [(None, "No such"), ("{", "no address"), ("[]", "no address")]
)
def test_a_bad_scheduler_file_is_named(tmp_path, monkeypatch, content, reason):
    monkeypatch.setattr(dask_connection, "_GRACE_SECONDS", 0.0)
    if content:
        (tmp_path / "scheduler.json").write_text(content)
    with pytest.raises(InputError, match=f"scheduler.json.*{reason}"):
        run_plans([], scheduler=str(tmp_path / "scheduler.json"))


def test_without_dask_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"\[cluster\]"):
        run_plans([], scheduler="anywhere")
