"""Generating functions built at random, against FLINT's power series of the same formula."""

from fractions import Fraction
from math import factorial

import sympy
from flint import ctx, fmpq, fmpq_series
from sympy import Eq, Function, Rational

import holosym as hs
from holosym.deriving.budget import SECONDS
from tests.oracles import x
from tests.soak.case import Case

LENGTH = 60
T = fmpq_series([0, 1], prec=LENGTH)


def polynomial(rng):
    """One that is zero at 0, for SymPy and as a series. So are all that follow."""
    coefficients = [rng.choice([-4, -2, -1, 1, 1, 2, 3]), rng.choice([0, 0, -1, 1, 2])]
    shift = rng.choice([1, 1, 1, 2])
    pairs = list(enumerate(coefficients, shift))
    return sum(c * x**i for i, c in pairs), sum(c * T**i for i, c in pairs)


def algebraic(rng, depth):
    u, s = polynomial(rng) if depth <= 1 else algebraic(rng, depth - 1)
    kind = rng.randrange(4) if depth else 0
    if kind == 1:
        v, t = polynomial(rng)
        return u / (1 + v), s / (1 + t)
    if kind >= 2:
        power = rng.choice([fmpq(1, 2), fmpq(1, 2), fmpq(-1, 2), fmpq(2, 3), fmpq(-3, 2)])
        return (1 + u) ** Rational(str(power)) - 1, ((1 + s).log() * power).exp() - 1
    return u, s


def holonomic(rng):
    u, s = algebraic(rng, rng.choice([0, 0, 1]))
    name = rng.choice(["exp", "sin", "cos", "sinh", "cosh", "asin", "atan", "atanh", "log", ""])
    if name == "log":
        return sympy.log(1 + u), (1 + s).log()
    if name:
        return getattr(sympy, name)(u), getattr(s, name)()
    return algebraic(rng, 2)


def explicit(rng):
    (f, s), (g, t) = holonomic(rng), holonomic(rng) if rng.random() < 0.4 else polynomial(rng)
    kind = rng.randrange(6)
    if kind == 0:  # a removable singularity
        return (f - f.subs(x, 0)) / x, fmpq_series(s.coeffs()[1:], prec=LENGTH - 1)
    if kind == 1:
        return sympy.Integral(f, x), s.integral()
    if kind == 2:
        return sympy.Derivative(f, x), s.derivative()
    return (f + g, s + t) if kind == 3 else (f * (1 + g), s * (1 + t))


def implicit(rng):
    """A = 1 + p A^i + q A^j, whose solution the iteration finds one term at a time."""
    (p, s), (q, t) = polynomial(rng), polynomial(rng)
    i, j, A = rng.randint(1, 3), rng.randint(-1, 2), Function("A")(x)
    series = T * 0 + 1
    for _ in range(LENGTH):
        series = 1 + s * series**i + t * (series**j if j >= 0 else 1 / series)
    return Eq(A, 1 + p * A**i + q * A**j), series


def random_function(rng):
    """An expression or an equation, and its first coefficients."""
    former, ctx.cap = ctx.cap, LENGTH
    try:
        source, series = (implicit if rng.random() < 0.25 else explicit)(rng)
        return source, [Fraction(int(series[i].p), int(series[i].q)) for i in range(LENGTH - 1)]
    finally:
        ctx.cap = former


def coefficients(source, stop, exponential):
    recurrence = hs.Recurrence.from_generating_function(source, x, exponential=exponential)
    return hs.terms(recurrence, stop)


def cases(rng):
    (source, expected), exponential = random_function(rng), rng.random() < 0.5
    if exponential:
        expected = [c * factorial(i) for i, c in enumerate(expected)]
    yield Case(expected, coefficients, source, len(expected), exponential).within(SECONDS + 5)
