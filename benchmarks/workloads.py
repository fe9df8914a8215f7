"""The recurrences that are timed, each beside the plain gmpy2 loop that a user would write."""

from typing import Any

import gmpy2
from sympy import Eq, Function, symbols

import holosym as hs

n, x, y = symbols("n x y")
a = Function("a")

RISING = hs.Recurrence(Eq(a(n + 1), (x + n) * a(n)), a(n), [1])
LEGENDRE = hs.Recurrence(
    Eq((n + 1) * a(n + 1), (2 * n + 1) * x * a(n) - n * a(n - 1)), a(n), [1, x]
)
APERY = hs.parse("n^3 a(n) = (34n^3 - 51n^2 + 27n - 5) a(n-1) - (n-1)^3 a(n-2)", [1, 5])
ORDER_FOUR = hs.parse(
    "(n+1)^3 a(n) = (2n^3 + n + 1) x a(n-1) + (n^3 - 5 + x n) a(n-2)"
    " + (3n^3 + n^2) x a(n-3) + (n^3 + 7) a(n-4)",
    [1, 1, 1, 1],
)
TWO_PARAMETERS = hs.parse("n a(n) = (2n - 1 + y + x) a(n-1) - (n - 1 + y) a(n-2)", [1, 1 + y + x])
# For fitting and checking the planner only.
ORDER_THREE = hs.parse("(n+2)^2 a(n) = (n^2 + x) a(n-1) + 3n x a(n-2) + n(n-1) a(n-3)", [1, 1, 2])
PARTIAL_SUMS = hs.parse("a(n) = a(n-1) + x^n / (n! (2n+1))", [1])
QUADRATIC = hs.parse("a(n) = (x^2 + n^2 + x n) a(n-1)", [1])


def rising_loop(stop: int, x: Any) -> Any:
    product = gmpy2.mpfr(1)
    for k in range(stop):
        product *= x + k
    return product


def legendre_loop(stop: int, x: Any) -> Any:
    p, q = gmpy2.mpfr(1), x
    for k in range(1, stop):
        p, q = q, ((2 * k + 1) * x * q - k * p) / (k + 1)
    return q


def order_four_loop(stop: int, x: Any) -> Any:
    p = q = r = s = gmpy2.mpfr(1)
    for k in range(4, stop + 1):
        c = k**3
        total = (
            (2 * c + k + 1) * x * s + (c - 5 + x * k) * r + (3 * c + k * k) * x * q + (c + 7) * p
        )
        p, q, r, s = q, r, s, total / (k + 1) ** 3
    return s


def order_four_factored_loop(stop: int, x: Any) -> Any:
    """The same with x taken out by hand: one full multiplication a step in place of three."""
    p = q = r = s = gmpy2.mpfr(1)
    for k in range(4, stop + 1):
        c = k**3
        with_x = (2 * c + k + 1) * s + k * r + (3 * c + k * k) * q
        p, q, r, s = q, r, s, (x * with_x + (c - 5) * r + (c + 7) * p) / (k + 1) ** 3
    return s


def two_parameters_loop(stop: int, x: Any, y: Any) -> Any:
    p, q, both = gmpy2.mpfr(1), 1 + y + x, x + y
    for k in range(2, stop + 1):
        p, q = q, ((2 * k - 1 + both) * q - (k - 1 + y) * p) / k
    return q
