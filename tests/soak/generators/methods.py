"""Every method and backend on a random recurrence, at points of every kind, against a loop."""

from fractions import Fraction

from sympy import I, Rational, exp, pi, sqrt

import holosym as hs
from tests.soak import drawing
from tests.soak.case import POLE, Case, enclose

CONSTANTS = [pi / 4, sqrt(2), (1 - sqrt(5)) / 2, exp(-1), Rational(1, 3) + 2 * I, pi * I, I]
STOP = 60


def in_balls(loop, point, index):
    return lambda: loop.terms(enclose(point), index + 1, enclose)[index]


def cases(rng):
    loop = drawing.Loop(rng)
    rational, double, constant = drawing.fraction(rng), rng.uniform(-3, 3), rng.choice(CONSTANTS)
    at_constant = [
        POLE if value is POLE else in_balls(loop, constant, i)
        for i, value in enumerate(loop.terms(enclose(constant), STOP, enclose))
    ]
    for point, values in (
        (rational, loop.terms(rational, STOP)),
        (double, loop.terms(Fraction(double), STOP)),
        (constant, at_constant),
    ):
        for _ in range(5):
            index = rng.randrange(rng.choice([8, STOP]))
            is_exact = (point is rational or index < 8) and rng.random() < 0.4
            options = drawing.method(rng) | ({} if is_exact else drawing.precision(rng))
            yield Case(values[index], hs.evaluate, loop.recurrence, index, x=point, **options)
        stop, options = rng.randint(1, 10), drawing.precision(rng)
        yield Case(values[:stop], hs.terms, loop.recurrence, stop, x=point, **options)
