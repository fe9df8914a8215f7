"""Each mistake gets a message that says what to do."""

import subprocess
import sys
from decimal import Decimal

import gmpy2
import mpmath
import numpy as np
import pytest
import sympy
from flint import arb

import holosym as hs
from tests.oracles import LEGENDRE, RISING, n


@pytest.mark.parametrize(
    "value",
    [
        float("nan"),
        float("inf"),
        complex(1, float("inf")),
        sympy.oo,
        sympy.zoo,
        sympy.nan,
        Decimal("NaN"),
        mpmath.inf,
        mpmath.nan,
        gmpy2.mpfr("-inf"),
        arb.nan(),
        np.float32("nan"),
        "inf",
        "nan",
    ],
    ids=repr,
)
def test_what_is_not_finite(value):
    with pytest.raises(hs.HolosymError, match="give a finite number"):
        hs.evaluate(LEGENDRE, 5, x=value, dps=10)


@pytest.mark.parametrize(
    ("index", "options", "message"),
    [
        (2.5, {}, "n must be a whole number"),
        (n, {}, "n must be a whole number"),
        (True, {}, "not a bool"),
        (None, {}, "which term"),
        (-1, {}, "starts at n = 0"),
        (5, {"z": 1}, "z is neither a parameter nor an option. The parameters are x"),
        (5, {"X": 1}, "Did you mean x"),
        (5, {"dsp": 10}, "Did you mean dps"),
        (5, {"x": {1}}, "not a set"),
        (5, {"x": "0,5"}, "decimal mark"),
        (5, {"x": "sqr(2)"}, "not a known function"),
        (5, {"x": 1, "subs": {"x": 2}}, "given twice"),
        (5, {"subs": [1]}, "subs must be a dict"),
        (5, {"subs": {n: 1}}, "n is the index"),
        (5, {"index": "k"}, "the index of this recurrence is n"),
        (5, {"dps": 10}, "x has no value"),
        (5, {"x": 1, "dps": 10, "prec": 10}, "give one of them"),
        (5, {"x": 1, "dps": 0}, "at least 1"),
        (5, {"x": 1, "dps": 10, "modulus": 7}, "a residue is exact"),
        (5, {"x": 0.5, "modulus": 7}, "a float has no residue"),
        (5, {"x": sympy.pi, "modulus": 7}, "needs rational values"),
        (5, {"modulus": 7}, "needs rational values"),
        (5, {"x": 1, "modulus": 0}, "at least 1"),
        (5, {"method": "rectangle"}, "Did you mean rectangular"),
        (5, {"backend": "arb"}, "Choose from flint, gmpy2, mpmath"),
        (5, {"step": 0}, "step must be at least 1"),
        (5, {"workers": -1}, "workers"),
        (5, {"progress": "yes"}, "True, False or None"),
    ],
)
def test_the_message_says_what_to_do(index, options, message):
    with pytest.raises(hs.HolosymError, match=message):
        hs.evaluate(LEGENDRE, index, **options)


@pytest.mark.parametrize(
    "index", [5.0, np.int64(5), np.float32(5), sympy.Float(5), "5", Decimal(5)], ids=repr
)
def test_a_whole_number_however_it_is_spelt(index):
    assert hs.evaluate(RISING, index, x=1, dps=10.0, step=np.int32(2)) == sympy.Float(120, 10)


@pytest.mark.parametrize(
    "call",
    [
        lambda long: hs.evaluate(LEGENDRE, -long),
        lambda long: hs.evaluate(sympy.factorial(n), -long),
        lambda long: hs.evaluate(LEGENDRE, sympy.Rational(long, 3)),
        lambda long: hs.evaluate(LEGENDRE, 5, x=1, dps=-long),
        lambda long: hs.evaluate(LEGENDRE, 5, x="0.1", modulus=long),
        lambda long: hs.compile(sympy.floor(n / long)),
        lambda long: hs.gamma(-long, dps=10),
    ],
)
def test_a_message_abridges_a_long_number(call):
    with pytest.raises(hs.HolosymError, match="4,941 more digits"):
        call(10**5000)


@pytest.mark.parametrize(("M", "initial"), [(5, [1]), ([1, 2], [1, 2]), ([[1]], 5), ([[1]], "1")])
def test_a_matrix_or_a_vector_of_the_wrong_form(M, initial):
    with pytest.raises(hs.ArgumentError, match="row"):
        hs.Recurrence.from_matrix(M, n, initial)


def test_an_entry_outside_the_matrix():
    with pytest.raises(hs.ArgumentError, match="2 by 2"):
        hs.compile(LEGENDRE).coefficients(3, 0, 2)


def test_the_limits_on_memory_and_work_can_be_changed():
    with hs.set_limits(seconds=1e-9), pytest.raises(hs.LimitError, match=r"set_limits\(seconds="):
        hs.evaluate(RISING, 1000, x=1)
    with hs.set_limits(memory=100), pytest.raises(hs.LimitError, match=r"set_limits\(memory="):
        hs.evaluate(RISING, 1000, x=1)
    assert hs.evaluate(RISING, 1000, x=1) == sympy.factorial(1000)
    with pytest.raises(hs.ArgumentError, match="positive"):
        hs.set_limits(memory=-1)


TOO_MUCH = {
    'hs.parse("a(n) = 9^9^9^9*a(n-1)")': "smaller exponent",
    'hs.parse("a(n) = (n+1)^99999999*a(n-1)")': "smaller exponent",
    'hs.parse("a(n) = ((n+1)^1000+1)^1000*a(n-1)")': "smaller exponent",
    'hs.parse("a(n) = 1e999999999999*a(n-1)")': "smaller exponent",
    'hs.parse("a(n) = " + "(" * 5000 + "a(n-1)" + ")" * 5000)': "nesting",
    'hs.parse("a(n) = " + "-" * 5000 + "a(n-1)")': "nesting",
    'hs.parse("a(n) = a(n-1)" + " + 1" * 10**6)': "length",
    'hs.parse("a(n) = a(n-10^9)")': "order",
    'hs.parse("a(n) = a(n-1) for n > 10^12")': "later start",
    'hs.evaluate("a(n) = (10^12)!*a(n-1), a(0) = 1", 3)': "dps=",
    'hs.evaluate("a(n) = (n+x+y+z+w+u+v)^300*a(n-1), a(0) = 1", 3)': "terms",
    'hs.evaluate("a(n) = a(n-1) + 2^(10^15*n), a(0) = 1", 3)': "dps=",
    "hs.evaluate(Eq(a(n), (n + 1)**99999999 * a(n - 1)), 3)": "exponents",
    "hs.evaluate(factorial(n), 10**15)": "dps=",
    "hs.evaluate(2**n, 10**15)": "modulus=",
    "hs.evaluate(fibonacci(n), 10**400)": "modulus=",
    "hs.evaluate(legendre(n, x), 10**7)": "dps=",
    "hs.evaluate(legendre(n, x), 10**400, x=pi, dps=10, step=8)": "earlier term",
    "hs.evaluate(legendre(n, x), 10, x=pi, dps=10**13)": "dps=",
    "hs.evaluate(legendre(n, x), 10**7, x=pi, dps=100, step=10**6, method='differences')": "limit",
    "hs.evaluate(legendre(n, x), 10**7, x=1, step=10**6, method='delta')": "limit",
    "hs.evaluate(factorial(n), 10**30, modulus=2**127 - 1)": "earlier term",
    "hs.evaluate(catalan(n), 10**10, modulus=6)": "modulus",
    "hs.terms(factorial(n), 10**12)": "fewer terms",
    "hs.terms(factorial(n), 10**6)": "limit",
    "hs.terms(legendre(n, x), 10**6, x=pi, dps=10**5)": "limit",
    "hs.delta(legendre(n, x), 10**5)": "smaller m",
    "hs.delta_coefficients(10**6)": "smaller m",
    "hs.gamma(10**15)": "dps=",
    "hs.gamma(pi, dps=10**7, method='stirling')": "limit",
    "hs.hyper([1], [2, 3], 10**30, dps=10)": "terms",
    "hs.rising(x, 10**9)": "dps=",
}
CHILD = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from sympy import *
import holosym as hs
n, x, a = Symbol("n"), Symbol("x"), Function("a")
{}
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")
def test_impossible_requests_are_refused_under_a_cap_on_memory_and_time():
    attempt = "try:\n    {}\n    print('done', flush=True)\n"
    attempt += "except hs.LimitError as error:\n    print(error, flush=True)"
    script = CHILD.format("\n".join(map(attempt.format, TOO_MUCH)))
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=300
    )
    messages = dict(zip(TOO_MUCH, done.stdout.splitlines(), strict=False))
    assert done.returncode == 0, (list(TOO_MUCH)[len(messages)], done.stderr[-500:])
    assert {
        call: messages[call] for call, cure in TOO_MUCH.items() if cure not in messages[call]
    } == {}
