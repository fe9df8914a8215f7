"""Global state, threads, interrupts, progress and imports."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import gmpy2
import mpmath
import pytest
from flint import arb, ctx
from sympy import pi

import holosym as hs
from holosym.algorithms import tables
from holosym.algorithms.point import Point
from holosym.walking import native, progress
from tests.oracles import LEGENDRE, assert_digits

BACKENDS = [None, "flint", "gmpy2", "mpmath"]


def precisions():
    return ctx.prec, mpmath.mp.prec, gmpy2.get_context().precision


@pytest.fixture
def odd_precisions():
    with ctx.workprec(77), mpmath.workprec(88), gmpy2.context(precision=99):
        yield
        assert precisions() == (77, 88, 99)


@pytest.mark.parametrize("backend", BACKENDS)
def test_precision_is_left_as_found(backend, odd_precisions, monkeypatch):
    hs.gamma(pi, dps=300, backend=backend)
    hs.terms(LEGENDRE, 10, x=pi, dps=30, backend=backend)
    with pytest.raises(hs.DivergenceError):
        hs.hyper([1, 1], [], pi, dps=30, backend=backend)
    assert precisions() == (77, 88, 99)

    monkeypatch.setenv("HOLOSYM_KERNEL", "off")  # test_native.py interrupts the kernel
    power, calls = Point.power, []
    for countdown in (1, 5, 20, 60):

        def interrupted(self, monomial, countdown=countdown):
            calls.append(monomial)
            if len(calls) == countdown:
                raise KeyboardInterrupt
            return power(self, monomial)

        calls.clear()
        monkeypatch.setattr(Point, "power", interrupted)
        with pytest.raises(KeyboardInterrupt):
            hs.evaluate(LEGENDRE, 3000, x=pi, dps=3000, backend=backend)
        assert precisions() == (77, 88, 99)
    monkeypatch.undo()
    with ThreadPoolExecutor(1) as pool:  # the lock is free again
        assert pool.submit(hs.evaluate, LEGENDRE, 2, x=1).result(timeout=60) == 1


def test_threads_at_different_precisions():
    cases = [(dps, BACKENDS[i % 4]) for i, dps in enumerate([10, 2000, 50, 700, 300] * 5)]
    interval, before = sys.getswitchinterval(), precisions()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(6) as pool:
            values = list(
                pool.map(
                    lambda c: hs.evaluate(LEGENDRE, 700, x=pi / 4, dps=c[0], backend=c[1]), cases
                )
            )
    finally:
        sys.setswitchinterval(interval)
    assert precisions() == before
    for value, (dps, _) in zip(values, cases, strict=True):
        assert_digits(value, lambda: (arb.pi() / 4).legendre_p(700), dps)


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
@pytest.mark.parametrize("workers", [None, 2])
def test_a_real_interrupt_leaves_the_interpreter_usable(workers):
    script = f"""
import multiprocessing, os, signal, threading
import holosym as hs
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
text = "a(n) = (x + n)*a(n-1) + a(n-2), a(0) = a(1) = 1"
try:
    hs.evaluate(text, 10**10, x="pi", dps=100, step=8, workers={workers})
except KeyboardInterrupt:
    print(hs.evaluate(text, 3, x=1), multiprocessing.active_children())
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120
    )
    assert done.stdout == "17 []\n"


@pytest.mark.parametrize(
    ("option", "watching", "shown"),
    [(True, False, True), (False, True, False), (None, False, False), (None, True, True)],
)
def test_the_progress_bar(option, watching, shown, capsys, monkeypatch):
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr(progress, "SURELY_SHORT", 0)
    monkeypatch.setattr(native, "WORTH_A_THREAD", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: watching)
    hs.evaluate(LEGENDRE, 2000, x=pi, dps=30, method="differences", progress=option)
    captured = capsys.readouterr()
    assert ("holosym" in captured.err) == shown and not captured.out


def test_the_cache_of_tables_is_bounded(monkeypatch):
    monkeypatch.setattr(tables, "CAPACITY", 5000)
    for step in range(2, 25):
        hs.evaluate(LEGENDRE, 600, x=pi, dps=20, method="differences", step=step)
        assert sum(charge for _, charge in tables._tables.values()) <= 5000


def test_importing_loads_no_plotting_or_cluster_library():
    heavy = {"matplotlib", "dask", "distributed", "tqdm", "IPython"}
    script = f"import sys, holosym; print({heavy} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
        == "set()\n"
    )


def test_workers_start_while_another_thread_uses_the_tables():
    script = """
import threading, holosym as hs
from holosym.algorithms import tables
tables._lock.acquire()
threading.Timer(1, tables._lock.release).start()
text = "a(n) = (x + n)*a(n-1), a(0) = 1"
points = [{"x": "pi"}] * 2
print(hs.evaluate_many(text, 300, points, dps=15, method="differences", workers=2)[1])
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    with ctx.workprec(100):
        assert abs(arb(done.stdout.decode()) / (arb.pi() + 1).rising(300) - 1) < 1e-14
