"""a(n) = (α a(n-1) + β)/(γ a(n-1) + δ), often with a pole on the way, against Fractions."""

from fractions import Fraction

from sympy import Eq, cancel

import holosym as hs
from tests.oracles import a, n, x
from tests.soak import drawing
from tests.soak.case import POLE, Case

STOP = 90


def cases(rng):
    rows = [
        [rng.randint(-3, 4), rng.choice([0, 0, 0, 1, -1]), rng.choice([0, 0, 1])] for _ in "abcd"
    ]
    point = drawing.fraction(rng)
    alpha, beta, gamma, delta = (c + d * n + e * x for c, d, e in rows)
    if gamma == 0 or cancel(alpha * delta - beta * gamma) == 0:
        return

    def at(i):
        return [c + d * i + e * point for c, d, e in rows]

    first = drawing.fraction(rng)
    try:  # go back from a pole
        if rng.random() < 0.5:
            pole = rng.randint(1, STOP)
            value = -at(pole)[3] / at(pole)[2]
            for p, q, r, s in map(at, range(pole - 1, 0, -1)):
                value = (s * value - q) / (p - r * value)
            first = value
    except ZeroDivisionError:
        pass
    values = [Fraction(first)]
    for p, q, r, s in map(at, range(1, STOP)):
        last = values[-1]
        values.append(
            POLE if last is POLE or r * last + s == 0 else (p * last + q) / (r * last + s)
        )

    right = (alpha * a(n - 1) + beta) / (gamma * a(n - 1) + delta)
    rec = hs.Recurrence(Eq(a(n), right), a(n), [first])
    given = {"x": point} if rec.parameters else {}
    for index in (rng.randrange(STOP), STOP - 1):
        options = rng.choice([{}, drawing.precision(rng)]) | drawing.method(rng)
        yield Case(values[index], hs.evaluate, rec, index, **given, **options)
    yield Case(values[:20], hs.terms, rec, 20, **given)
