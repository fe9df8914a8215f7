import os
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest
from distributed import Client, LocalCluster
from flint import arb, ctx
from sympy import I, Rational, legendre, pi, sqrt

import holosym as hs
from tests.oracles import APERY, LEGENDRE, RISING, apery, assert_digits, x

POINTS = [{"x": pi / 4}, {x: Rational(1, 3)}, {"x": 0.3 + 0.1j}, {"x": 0}, {"x": sqrt(2)}]


class Counting(ThreadPoolExecutor):
    tasks = 0

    def submit(self, *args):
        self.tasks += 1
        return super().submit(*args)


@pytest.fixture(scope="module")
def spawned():
    with ProcessPoolExecutor(3, mp_context=get_context("spawn")) as pool:
        yield pool


@pytest.mark.parametrize(
    "options",
    [
        {"x": pi / 4, "dps": 50},
        {"x": pi + I, "dps": 50, "method": "rectangular"},
        {"x": pi / 4, "dps": 50, "backend": "gmpy2"},
        {"x": pi / 4, "dps": 50, "backend": "mpmath"},
        {"x": Rational(1, 3)},
        {"x": sqrt(2) / 3},
        {"x": 5, "modulus": 10**9 + 7, "method": "multipoint"},
        {},
    ],
)
def test_a_product_splits_in_every_arithmetic(options, spawned):
    assert hs.evaluate(LEGENDRE, 101, workers=spawned, **options) == hs.evaluate(
        LEGENDRE, 101, **options
    )


def test_a_number_of_workers_keeps_the_proof():
    ball = hs.evaluate(RISING, 30_000, x=pi, prec=60_000, workers=2, backend="flint")
    with ctx.workprec(70_000):
        assert ball.contains(arb.pi().rising(30_000)) and ball.rel_accuracy_bits() >= 60_000


def test_threads_serve_as_workers():
    with Counting(3) as pool:
        assert hs.evaluate(APERY, 500, workers=pool) == int(apery(500))
        assert pool.tasks == 3
        assert hs.evaluate_many(LEGENDRE, 31, POINTS, dps=20, workers=pool) == hs.evaluate_many(
            LEGENDRE, 31, POINTS, dps=20
        )
        assert pool.tasks == 3 + len(POINTS)


@pytest.mark.parametrize("workers", [None, 2])
def test_many_points(workers):
    values = hs.evaluate_many(LEGENDRE, 31, POINTS, dps=20, workers=workers)
    assert values == [hs.evaluate(LEGENDRE, 31, subs=point, dps=20) for point in POINTS]
    assert hs.evaluate_many(LEGENDRE, 3, [{"x": 2}, {}], workers=workers) == [17, legendre(3, x)]
    assert hs.evaluate_many(LEGENDRE, 3, [], workers=workers) == []
    with pytest.raises(hs.SingularityError, match="index 2") as caught:
        hs.evaluate_many("a(n) = a(n-1)/(n-x), a(0) = 1", 3, [{"x": 0}, {"x": 2}], workers=workers)
    assert caught.value.index == 2
    with pytest.warns(hs.RoundingWarning):
        hs.evaluate_many(
            "a(n) = 1 - n*a(n-1), a(0) = x", 25, [{"x": 0.6321205588285577}] * 2, workers=workers
        )


def test_a_dask_cluster_survives_the_death_of_a_worker():
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        assert hs.evaluate_many(
            LEGENDRE, 31, POINTS, dps=20, workers=client.get_executor()
        ) == hs.evaluate_many(LEGENDRE, 31, POINTS, dps=20)
        pids, killed = client.run(os.getpid), []

        def kill_a_busy_worker():
            for _ in range(3000):
                if busy := [address for address, tasks in client.processing().items() if tasks]:
                    os.kill(pids[busy[0]], 9)
                    return killed.append(busy[0])
                time.sleep(0.01)
            return None

        killer = threading.Thread(target=kill_a_busy_worker)
        killer.start()
        value = hs.evaluate(
            LEGENDRE, 2 * 10**6, x=pi / 4, dps=1000, method="differences", workers=client
        )
        killer.join()
    assert killed
    assert_digits(value, lambda: (arb.pi() / 4).legendre_p(2 * 10**6), 1000)
