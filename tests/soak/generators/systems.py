"""Systems c(k+1) = M(k) c(k) with poles in their entries, any start, and x left as a symbol."""

from fractions import Fraction

from sympy import Rational

import holosym as hs
from tests.oracles import k, x
from tests.soak import drawing
from tests.soak.case import POLE, Case
from tests.soak.generators.residues import MODULI, residue

STEPS = 20


def entry(rng):
    """An entry, as a function that takes SymPy's symbols or Fractions."""
    c, d = rng.randint(-3, 3), rng.randint(-12, 8)
    forms = [lambda i, z: c, lambda i, z: c * i + z, lambda i, z: z * z - c, lambda i, z: i + d]
    return rng.choice([*forms, lambda i, z: (i + c) / (2 * i + d + z)])


def columns(matrix, initial, start, point):
    found = [initial]
    for i in range(start, start + STEPS):
        try:
            rows = [[at(Fraction(i), point) for at in row] for row in matrix]
        except ZeroDivisionError:
            break
        found.append([sum(c * v for c, v in zip(row, found[-1], strict=True)) for row in rows])
    return found


def then_substituted(recurrence, index, x):
    column = hs.evaluate(recurrence, index)
    return column.subs(dict.fromkeys(recurrence.parameters, Rational(x)))


def cases(rng):
    size, start = rng.randint(1, 3), rng.randint(-4, 3)
    matrix = [[entry(rng) for _ in range(size)] for _ in range(size)]
    matrix[0][0] = lambda i, z: z + 1
    initial = [drawing.fraction(rng) for _ in range(size)]
    rows = [[at(k, x) for at in row] for row in matrix]
    system = hs.Recurrence.from_matrix(rows, k, initial, start=start)
    for _ in range(3):
        point = drawing.fraction(rng)
        found = columns(matrix, initial, start, point)
        for _ in range(5):
            steps, modulus = rng.randrange(len(found)), rng.choice(MODULI)
            expected, options = rng.choice(
                [
                    (found[steps], {}),
                    (found[steps], drawing.precision(rng)),
                    ([residue(value, modulus) for value in found[steps]], {"modulus": modulus}),
                ]
            )
            options |= drawing.method(rng)
            yield Case(expected, hs.evaluate, system, start + steps, x=point, **options)
        if len(found) <= STEPS and size == 1 and found[-1][0]:
            yield Case(POLE, hs.evaluate, system, start + len(found), x=point)
    steps = min(steps, 4)
    yield Case(found[steps], then_substituted, system, start + steps, x=point)
