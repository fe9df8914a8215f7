"""Whole calls through the kernel: its choice, threads, interrupts, memory and hard matrices."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from flint import acb, arb, ctx
from sympy import I, Integer, Rational, binomial, pi

import holosym as hs
from holosym.algebra.polymatrix import PolyMatrix, polynomial_ring
from holosym.algorithms.native import NativeProduct
from holosym.kernel.loading import available, native
from holosym.walking import native as walking
from tests.oracles import LEGENDRE, RISING, a, assert_digits, n, x

pytestmark = pytest.mark.skipif(not available(), reason="the kernel is not built")


@pytest.fixture(autouse=True)
def widest_kernel(monkeypatch):
    monkeypatch.delenv("HOLOSYM_KERNEL", raising=False)


def long_product():
    k, z = polynomial_ring(1).gens()
    product = NativeProduct(native(), PolyMatrix(1, [z + k * k]), [arb(3)], range(10**11), 4, 100)
    product.find_differences()
    return lambda report: product.fold(range(product.blocks), product.pack([arb(1)]), False, report)


@pytest.mark.parametrize("name", [*available(), "off"])
def test_the_plan_names_the_instruction_set(name, monkeypatch):
    monkeypatch.setenv("HOLOSYM_KERNEL", name)
    plan = hs.explain(LEGENDRE, 10**4, x=pi / 4, dps=30, method="differences")
    assert plan.kernel == name and name in repr(plan)
    assert plan.is_native == (name != "off")
    assert not hs.explain(LEGENDRE, 10**4, x=pi / 4, dps=30, method="rectangular").is_native
    value = hs.evaluate(LEGENDRE, 10**4, x=pi / 4, dps=30, method="differences")
    assert_digits(value, lambda: (arb.pi() / 4).legendre_p(10**4), 30)


@pytest.mark.parametrize("workers", [2, 3])
@pytest.mark.parametrize("count", [3, 40, 3001])
def test_threads_share_one_set_up(workers, count, monkeypatch):
    monkeypatch.setattr(walking, "WORTH_A_THREAD", 0)
    monkeypatch.setattr(walking.os, "cpu_count", lambda: 4)
    options = {"dps": 400, "workers": workers}
    value = hs.evaluate(RISING, count, x=pi, **options)
    assert_digits(value, lambda: arb.pi().rising(count), 400)
    value = hs.evaluate(LEGENDRE, count, x=pi / 4 + I / 9, **options)
    assert_digits(value, lambda: acb(arb.pi() / 4, arb(1) / 9).legendre_p(count), 400)
    value = hs.hyper([pi], [Rational(3, 2)], Integer(count), **options)
    assert_digits(value, lambda: arb(count).hypgeom_1f1(arb.pi(), arb(1.5)), 400)


def test_other_threads_run_meanwhile_and_a_report_can_end_the_work():
    is_inside, is_seen, counts = threading.Event(), threading.Event(), []

    def report(done):
        counts.append(done)
        is_inside.set()
        if is_seen.is_set() and len(counts) > 1:
            raise TimeoutError

    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(long_product(), report)
        assert is_inside.wait(60)
        is_seen.set()
        assert isinstance(future.exception(60), TimeoutError)
    assert 0 < counts[0] < counts[-1]


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer")
@pytest.mark.parametrize(
    "options",
    [{"dps": 30}, {"dps": 30, "workers": 2}, {"dps": 30, "step": 500}, {"dps": 10**6}],
)
def test_an_interrupt_ends_every_stage(options):
    def interrupt(*_):
        raise KeyboardInterrupt

    threads, former = threading.active_count(), signal.signal(signal.SIGVTALRM, interrupt)
    try:
        with hs.set_limits(memory=1e12, seconds=1e12), pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.3)
            hs.evaluate(LEGENDRE, 10**9, x=0.3, method="differences", **options)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, former)
    assert threading.active_count() == threads
    assert_digits(hs.evaluate(RISING, 99, x=pi, dps=20), lambda: arb.pi().rising(99), 20)


def test_a_failed_allocation_is_a_limit_error():
    k, z = polynomial_ring(1).gens()
    with pytest.raises(hs.LimitError, match="memory ran out"):
        NativeProduct(native(), PolyMatrix(1, [z + k * k]), [arb(3)], range(40), 40, 2**46)


@pytest.mark.parametrize("order", [2, 3, 7])
def test_equal_eigenvalues_keep_their_digits(order):
    """A difference of that order is tiny, so a(n) is almost a polynomial."""
    lower = sum((-1) ** (i + 1) * binomial(order, i) * a(n - i) for i in range(1, order + 1))
    equation = a(n) - lower - x * a(n - 1) / n ** (order + 1)
    rec = hs.Recurrence(equation, a(n), [i**order for i in range(order)])
    ours = hs.evaluate(rec, 3000, x=pi, dps=30, method="differences", backend="flint")
    theirs = hs.evaluate(rec, 3000, x=pi, dps=60, method="binary_splitting", backend="flint")
    assert ours.overlaps(theirs) and ours.rel_accuracy_bits() >= 100


def test_numbers_past_the_kernels_range_take_the_python_path():
    huge = arb((3, 2**70))
    value = hs.evaluate(RISING, 50, x=huge, dps=20, backend="flint")
    with ctx.workprec(200):
        assert value.overlaps(huge**50) and value.rel_accuracy_bits() > 66
    far = hs.Recurrence(a(n + 1) - (x + n) * a(n), a(n), {10**30: 1})
    value = hs.evaluate(far, 10**30 + 50, x=pi, dps=20)
    assert_digits(value, lambda: (arb.pi() + 10**30).rising(50), 20)


@pytest.mark.parametrize("count", [60, 6001])
def test_a_tiny_first_step_costs_no_precision(count):
    tiny = arb((3, -(10**9)))
    ball = hs.evaluate(RISING, count, x=tiny, prec=2000, backend="flint")
    with ctx.workprec(4000):
        assert ball.overlaps(tiny * arb.fac_ui(count - 1)) and ball.bits() < 3000


def test_a_plan_past_the_limits_is_refused_before_its_guard_bits_are_used():
    with pytest.raises(hs.LimitError):
        hs.evaluate(LEGENDRE, 10**400, x=pi, dps=10, method="differences")


def test_a_long_given_step_is_weighed_against_the_other_methods():
    assert not hs.explain(LEGENDRE, 10**6, x=pi, dps=10, step=2000).is_native
