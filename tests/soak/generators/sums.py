"""Finite sums and products with zeros and poles inside their range, against a loop in Fractions."""

from fractions import Fraction
from math import comb, factorial, prod

import sympy
from sympy import Product, Rational, Sum, binomial, rf

import holosym as hs
from tests.oracles import k, n
from tests.soak import drawing
from tests.soak.case import POLE, Case

STOP = 11


def factor(rng, is_rational):
    """A factor of the term, for SymPy and as a function on integers."""
    whole, root = rng.randint(1, 8), Fraction(rng.randint(-4, 16), 2)
    rational = [(k - Rational(root), lambda i: i - root), (k**2 + 1, lambda i: i * i + 1)]
    others = [
        (binomial(whole, k), lambda i: comb(whole, i)),
        (rf(-whole, k), lambda i: drawing.rising(-whole, i)),
        (rf(Rational(root), k), lambda i: drawing.rising(root, i)),
        (sympy.factorial(k), factorial),
        ((-whole) ** k, lambda i: (-whole) ** i),
    ]
    return rng.choice(rational if is_rational else rational + others)


def cases(rng):
    is_product = rng.random() < 0.2
    factors = dict(factor(rng, is_product) for _ in range(rng.randint(2, 3)))
    powers = {expr: rng.choice([1, 1, -1, -1, 2]) for expr in factors}
    first = rng.choice([0, 0, 1, 3])
    kind, combine = (Product, prod) if is_product else (Sum, sum)
    expr = kind(prod(base**power for base, power in powers.items()), (k, first, n + first))

    def term(i):
        return prod(Fraction(at(i)) ** powers[base] for base, at in factors.items())

    def total(index):
        try:
            return combine(map(term, range(first, first + index + 1)))
        except ZeroDivisionError:
            return POLE

    for index in rng.sample(range(STOP), 5):
        options = drawing.method(rng) | rng.choice([{}, drawing.precision(rng)])
        yield Case(total(index), hs.evaluate, expr, index, **options)
    yield Case(total(index), hs.evaluate, expr.subs(n, index))
    yield Case(list(map(total, range(index))), hs.terms, expr, index)
