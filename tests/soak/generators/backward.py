"""Terms below the given values, against a loop that solves the equation for its oldest term."""

from fractions import Fraction

from sympy import Eq, Rational

import holosym as hs
from tests.oracles import a, n
from tests.soak.case import Case
from tests.soak.drawing import precision


def cases(rng):
    order, first = rng.randint(1, 3), rng.randint(-3, 12)
    # Odd constant terms and even slopes keep every coefficient off zero.
    lines = [(2 * rng.randint(-2, 2), 2 * rng.randint(-3, 3) + 1) for _ in range(order + 1)]
    base = rng.choice([0, 1, -1, 2])
    left = sum((s * n + c) * a(n + i) for i, (s, c) in enumerate(lines))
    values = {first + i: Fraction(rng.randint(-5, 5), rng.randint(1, 3)) for i in range(order)}
    rec = hs.Recurrence(Eq(left, Rational(base) ** n if base else 0), a(n), dict(values))
    for m in range(first - 1, first - 25, -1):
        weights = [s * m + c for s, c in lines]
        rest = sum(w * values[m + i] for i, w in enumerate(weights) if i)
        values[m] = ((Fraction(base) ** m if base else 0) - rest) / weights[0]
    for m in rng.sample(range(first - 24, first), 8):
        yield Case(values[m], hs.evaluate, rec, m, **rng.choice([{}, precision(rng)]))
