"""Workers keep to their caller's limits, and end when it does."""

import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_all_start_methods, get_context
from pathlib import Path

import pytest

import holosym as hs
from tests.oracles import RISING

POINTS = [{"x": 1}, {"x": 2}]


@pytest.mark.parametrize("kind", ["thread", *get_all_start_methods()])
def test_limits_reach_an_executor_and_leave_it_again(kind):
    pool = ThreadPoolExecutor(1) if kind == "thread" else ProcessPoolExecutor(1, get_context(kind))
    with pool:
        with hs.set_limits(seconds=1e-9), pytest.raises(hs.LimitError, match="1e-09"):
            hs.evaluate_many(RISING, 5, POINTS, workers=pool)
        assert hs.evaluate_many(RISING, 5, POINTS, workers=pool) == [120, 720]


def test_limits_reach_spawned_workers():
    script = """
import multiprocessing, holosym as hs
multiprocessing.set_start_method("spawn")
hs.set_limits(memory=100)
hs.evaluate_many("a(n) = (x + n)*a(n-1), a(0) = 1", 50, [{"x": 1}, {"x": 2}], workers=2)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "LimitError" in done.stderr and "set_limits(memory=" in done.stderr


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(
    ("start", "name"), [("fork", "SIGTERM"), ("spawn", "SIGKILL"), ("forkserver", "SIGKILL")]
)
def test_no_worker_outlives_its_caller(start, name, monkeypatch):
    monkeypatch.setenv("HOLOSYM_KERNEL", "off")  # the kernel's workers are threads
    script = f"""
import multiprocessing, threading, time, holosym as hs
multiprocessing.set_start_method("{start}")
def report():
    while not (children := multiprocessing.active_children()):
        time.sleep(0.1)
    time.sleep(1)
    print(children[0].pid, flush=True)
threading.Thread(target=report).start()
hs.evaluate("a(n)=(x+n)*a(n-1)+a(n-2), a(0)=a(1)=1", 10**9, x="pi", dps=99, workers=2, step=8)
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as caller:
        worker = int(caller.stdout.readline())
        assert is_running(worker)
        caller.send_signal(getattr(signal, name))
    for _ in range(1200):
        if not is_running(worker):
            return
        time.sleep(0.1)
    pytest.fail("the worker is still running")
