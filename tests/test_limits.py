"""Requests that could abort or stall the process, each in one of its own under a cap."""

import subprocess
import sys

import pytest

import holosym as hs
from holosym import limits
from holosym.algorithms import METHODS
from tests.oracles import RISING

capped_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")

PRELUDE = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9, 4 * 10**9))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
import holosym as hs, pytest
from sympy import *
n, x, y = symbols("n x y")
RISING = hs.parse("a(n) = (x + n - 1)*a(n-1), a(0) = 1")
FACTORIAL = hs.parse("a(n) = n*a(n-1), a(0) = 1")
xs = symbols("x0:50")
MANY = hs.parse(f"a(n) = (n + {sum(xs)})*a(n-1), a(0) = 1")

def refused(function, *args, **options):
    with pytest.raises(hs.LimitError):
        function(*args, **options)
"""


def capped(script):
    done = subprocess.run(
        [sys.executable, "-c", PRELUDE + script], capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, done.stderr


@capped_only
def test_every_variable_counts():
    capped("""
for last in (5, 8, 1000):
    refused(hs.evaluate, MANY, last)
refused(hs.terms, MANY, 8)
long_start = hs.parse("a(n) = (n + x)*a(n-1), a(0) = y^3")
refused(hs.evaluate, long_start, 3, x=sum(xs), y=sum(symbols("y0:50")))
refused(hs.delta, MANY, 8)
refused(hs.evaluate, MANY, 100, subs={v: pi + i for i, v in enumerate(xs)}, dps=9, step=8,
        method="delta")
assert hs.evaluate(MANY, 2) == expand((1 + sum(xs)) * (2 + sum(xs)))
assert hs.delta(MANY, 2)[0].subs({v: 1 for v in xs}).subs(n, 0) == 53 * 54 - 51 * 52
""")


@capped_only
def test_the_expansion_of_a_block_counts():
    capped(f"""
from flint import arb, ctx
ctx.prec, answered = 300, set()
for method in ["auto", *{list(METHODS)}]:
    try:
        with hs.set_limits(seconds=20):
            ball = hs.evaluate(
                RISING, 10**5, x=pi, dps=50, step=10**5, method=method, backend="flint"
            )
    except (hs.LimitError, hs.ArgumentError):
        continue
    assert ball.overlaps(arb.pi().rising(10**5))
    answered.add(method)
assert answered >= {{"naive", "binary_splitting"}}
options = {{"modulus": 10**9 + 7, "step": 10**6 + 1}}
for method in ("delta", "differences"):
    refused(hs.evaluate, FACTORIAL, 10**7, method=method, **options)
assert hs.evaluate(FACTORIAL, 10**7, method="binary_splitting", **options) == 682498929
""")


@capped_only
def test_the_degree_of_a_number_field_counts():
    capped("""
value = root(2, 5) + root(3, 7) + root(5, 11)
assert hs.evaluate(RISING, 3, x=value) == expand(value * (value + 1) * (value + 2))
value = sum(sqrt(p) for p in primerange(38))
terms = hs.evaluate(RISING, 10, x=value).args
assert abs(sum(map(float, terms)) / rf(N(value), 10) - 1) < 1e-12
value = exp(I * pi / 1001) + cos(pi / 97)
assert abs(N(hs.evaluate(RISING, 2, x=value) - value * (value + 1), 20, chop=True)) < 1e-15
""")


@capped_only
def test_a_long_prime_modulus_is_not_tested_for_primality():
    capped("""
q = 2**86243 - 1
assert hs.evaluate(FACTORIAL, 10, modulus=2**44497 - 1) == 3628800
assert hs.evaluate(FACTORIAL, 300, modulus=q, method="multipoint") == factorial(300)
assert hs.evaluate("a(n) = a(n-1)/n, a(0) = 1", 10, modulus=q) * 3628800 % q == 1
assert hs.evaluate("a(n) = n*a(n-1)/x, a(0) = x^3", 3, x=q, modulus=q) == 6
""")


@capped_only
def test_huge_exponents():
    capped("""
power = hs.parse("a(n) = (x^1500 + n)*a(n-1), a(0) = 1")
refused(hs.evaluate, power, 2, x=sum(xs[:9]))
refused(hs.evaluate, power, 2, x=Integer(3) ** 10**6)
refused(hs.evaluate, "a(n) = a(n-1) + a(n-2), a(0) = a(1) = 1", 10**10000)
refused(hs.terms, RISING, 5000)
refused(hs.compile, factorial(n) * (n**10**9 + 1) / (n + 1), n)
refused(hs.compile, factorial(n) * sum(1 / (n + v) for v in xs), n)
assert hs.evaluate("a(n) = a(n-1) + 1, a(0) = 1", 10**1000) == 10**1000 + 1
""")


V1, V2 = "memory/{}memory.limit_in_bytes", "{}memory.max"


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        ("0::/", {V2.format(""): "1000\n"}, 1000),
        ("0::/a/b", {V2.format("a/b/"): "max\n", V2.format("a/"): "700\n"}, 700),
        ("0::/a", {V2.format("a/"): "max\n"}, float("inf")),
        ("4:memory:/docker/f00\n0::/", {V1.format(""): "500\n"}, 500),
        ("5:cpu:/b\n4:memory:/a", {V1.format("a/"): "300", V1.format("b/"): "1"}, 300),
        ("", {}, float("inf")),
    ],
)
def test_a_container_limits_the_memory(tmp_path, groups, files, expected):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert limits.container_memory(tmp_path) == expected


def test_a_refusal_names_the_step_that_was_given():
    with hs.set_limits(memory=1e6), pytest.raises(hs.LimitError, match="leave out step="):
        hs.evaluate(RISING, 1000, x="pi", dps=10, step=1000)
