"""Sums that hold n, compiled to a recurrence, against a loop in Fractions.

The arguments of the binomials change sign inside the range, the limits may be floors or cross at
small n, and a denominator may vanish.
"""

from fractions import Fraction
from math import factorial, prod

import sympy
from sympy import Rational, Sum, binomial, floor, hyper, rf

import holosym as hs
from tests.oracles import k, n, x
from tests.soak import drawing
from tests.soak.case import POLE, Case

POINT = Fraction(3, 7)  # the value of x
INDICES = [*range(9), 14, 23, 41, 70]


def choose(top, bottom):
    return drawing.rising(top - bottom + 1, bottom) / factorial(bottom) if bottom >= 0 else 0


def form(rng, in_n, in_k):
    p, q, r = rng.choice(in_n), rng.choice(in_k), rng.choice([-3, -1, 0, 0, 0, 1, 2, 4])
    return p * n + q * k + r, lambda i, j: p * i + q * j + r


def factor(rng, steepest):
    """A factor of the summand, for SymPy and as a function on integers."""
    u, at_u = form(rng, (0, 1, 1, steepest), (-steepest, -1, 0, 1, steepest))
    v, at_v = form(rng, (0, 0, 1), (-1, 1, 1, steepest))
    c = Fraction(rng.choice([-3, -1, 1, 5]), rng.choice([1, 1, 2]))
    held = {"evaluate": False}
    return rng.choice(
        [
            *[(binomial(u, v, **held), lambda i, j: choose(at_u(i, j), at_v(i, j)))] * 5,
            (binomial(n, k, **held), choose),
            (binomial(Rational(c), k, **held), lambda i, j: choose(c, j)),
            (binomial(x + n, k, **held), lambda i, j: choose(POINT + i, j)),
            (binomial(n, floor(k / 2), **held), lambda i, j: choose(i, j // 2)),
            (rf(Rational(1, 2) - n, k, **held), lambda i, j: rising(Fraction(1, 2) - i, j)),
            (1 / sympy.factorial(v, **held), lambda i, j: reciprocal_factorial(at_v(i, j))),
            (Rational(c) ** v, lambda i, j: c ** at_v(i, j)),
            (x**k, lambda i, j: POINT**j),
            (k**2 + n, lambda i, j: j * j + i),
            (1 / (2 * v + 1), lambda i, j: Fraction(1, 2 * at_v(i, j) + 1)),
            (1 / (k + n - 2), lambda i, j: Fraction(1, i + j - 2)),
        ]
    )


def rising(z, count):
    return drawing.rising(z, count) if count >= 0 else 1 / drawing.rising(z + count, -count)


def reciprocal_factorial(m):
    return Fraction(1, factorial(m)) if m >= 0 else 0


def random_sum(rng):
    """A sum, and a function that gives its value at an index by adding up its terms."""
    factors = [(binomial(n, k, evaluate=False), choose)] * (rng.random() < 0.4)
    factors += (
        [factor(rng, 2)] if factors or rng.random() < 0.4 else [factor(rng, 1), factor(rng, 1)]
    )
    lower = rng.choice([0, 0, 0, 1, 2, -1, floor(n / 3)])
    upper = rng.choice([n, n, n, n - 1, n + 2, 2 * n, floor(n / 2), floor((2 * n - 1) / 3)])
    expr = Sum(prod(part for part, _ in factors), (k, lower, upper))

    def total(i):
        first, last = (int(sympy.S(limit).subs(n, i)) for limit in (lower, upper))
        sign, steps = (1, range(first, last + 1)) if first <= last else (-1, range(last + 1, first))
        try:
            return sign * sum(prod(Fraction(at(i, j)) for _, at in factors) for j in steps)
        except ZeroDivisionError:
            return POLE

    return expr, total


def random_hyper(rng):
    def parameter():
        return Fraction(rng.choice([-2, -1, 0, 0, 1, 2]), rng.choice([1, 1, 2])), drawing.fraction(
            rng, 4, (1, 1, 2)
        )

    upper = [(Fraction(-1), Fraction(rng.randint(-2, 0))), parameter()]
    lower, z = [parameter()], drawing.fraction(rng, 4) or Fraction(1)
    rows = ([Rational(p) * n + Rational(q) for p, q in row] for row in (upper, lower))

    def total(i):
        return drawing.ending_hyper(*([p * i + q for p, q in row] for row in (upper, lower)), z)

    return hyper(*rows, Rational(z), evaluate=False), total


def compiled_term(expr, index, **options):
    with hs.set_limits(seconds=2):
        compiled = hs.compile(expr, n)
    return hs.evaluate(compiled, index, **options)


def cases(rng):
    expr, total = (random_hyper if rng.random() < 0.2 else random_sum)(rng)
    values = {"x": POINT} if expr.has(x) else {}
    if expr.has(n):
        for index in rng.sample(INDICES, 3):
            yield Case(total(index), compiled_term, expr, index, **values)
