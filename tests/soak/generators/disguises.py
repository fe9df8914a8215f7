"""Integers that do not look it, wherever an integer is a zero, a pole or the end of a series."""

from fractions import Fraction
from math import factorial

from sympy import Rational, Sum, atan, binomial, cos, log, oo, pi, rf, sin, sqrt

import holosym as hs
from tests.oracles import k, n, x
from tests.soak import drawing
from tests.soak.case import POLE, Case

ALGEBRAIC_ZEROS = [
    (1 + sqrt(2)) ** 2 - 2 * sqrt(2) - 3,
    (sqrt(3) - 1) * (sqrt(3) + 1) - 2,
    1 / (sqrt(2) - 1) - sqrt(2) - 1,
    sqrt(3 + 2 * sqrt(2)) - sqrt(2) - 1,
    (sqrt(2) + sqrt(3)) ** 2 - 2 * sqrt(6) - 5,
]
OTHER_ZEROS = [
    log(6) - log(2) - log(3),
    sin(1) ** 2 + cos(1) ** 2 - 1,
    atan(Rational(1, 2)) + atan(Rational(1, 3)) - pi / 4,
    (pi + 1) ** 2 - pi**2 - 2 * pi - 1,
]


def shifted_sum(last, pole):
    """Σ_k rf(-last, k) / (k - pole), whose terms are 0 or 0/0 past `last`."""
    if pole >= 0:
        return POLE
    return sum(drawing.rising(-last, i) / (i - pole) for i in range(last + 1))


def cases(rng):
    zero = rng.choice(ALGEBRAIC_ZEROS if rng.random() < 0.75 else OTHER_ZEROS)
    whole, count, other = rng.randint(-5, 3), rng.randint(0, 7), rng.randint(-5, 3)
    hidden, loop, z = whole + zero, drawing.Loop(rng), drawing.fraction(rng, 3) or 1
    falling = drawing.rising(whole - count + 1, count)
    candidates = [
        (drawing.rising(whole, count), hs.rising, hidden, count),
        (drawing.rising(other, count), hs.rising, other, count + zero),
        (factorial(whole - 1) if whole > 0 else POLE, hs.gamma, hidden),
        (drawing.ending_hyper([-count], [whole], z), hs.hyper, [-count], [hidden], z),
        (drawing.ending_hyper([-count], [whole], z), hs.hyper, [zero - count], [whole], z),
        (drawing.ending_hyper([-count], [-count], z), hs.hyper, [zero - count], [zero - count], z),
    ]
    for call in rng.sample(candidates, 3):
        yield Case(*call, **drawing.precision(rng))
    candidates = [
        (loop.terms(Fraction(whole), count + 1)[count], loop.recurrence, count),
        (falling / factorial(count), binomial(x, n), count),
        (Fraction(1, count + whole) if count + whole else POLE, 1 / (n + x), count),
        (shifted_sum(count, whole), Sum(rf(-count, k) / (k - x), (k, 0, oo))),
    ]
    for expected, *arguments in rng.sample(candidates, 3):
        options = drawing.precision(rng) if rng.random() < 0.7 else {}
        yield Case(expected, hs.evaluate, *arguments, x=hidden, **options)
