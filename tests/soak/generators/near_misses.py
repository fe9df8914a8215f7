"""Parameters within 10^-200 of a zero or a pole, and tiny offsets that a recurrence magnifies."""

from fractions import Fraction

from sympy import Eq

import holosym as hs
from tests.oracles import a, n, x
from tests.soak import drawing
from tests.soak.case import Case, enclose


def cases(rng):
    loop = drawing.Loop(rng)
    centre, scale = rng.randint(-6, 2), 10 ** rng.choice([15, 85, 190])
    magnifier = hs.Recurrence(Eq(a(n), (x - centre) * scale * a(n - 1) + 1), a(n), [1])
    for _ in range(3):
        offset = Fraction(rng.choice([-1, 1]), 10 ** rng.choice([17, 40, 100, 200, 230]))
        z, index = centre + offset, rng.randint(1, 12)

        options = drawing.precision(rng) | drawing.method(rng)
        expected = loop.terms(z, index + 1)[index]
        yield Case(expected, hs.evaluate, loop.recurrence, index, x=z, **options)

        expected = sum((offset * scale) ** i for i in range(index + 1))
        yield Case(expected, hs.evaluate, magnifier, index, x=z, **drawing.precision(rng))

        yield Case(drawing.rising(z, index), hs.rising, z, index, **drawing.precision(rng))
        yield Case(lambda z=z: enclose(z).gamma(), hs.gamma, z, **drawing.precision(rng))

        upper, lower = [-index, drawing.fraction(rng) + rng.choice([0, offset])], [z]
        argument = rng.choice([1, 1 + offset, drawing.fraction(rng)])
        expected = drawing.ending_hyper(upper, lower, argument)
        yield Case(expected, hs.hyper, upper, lower, argument, **drawing.precision(rng))

    upper, lower = rng.choice([(z, Fraction(1, 3)), (Fraction(1, 3), z), (z, z + offset)])
    argument = drawing.fraction(rng)

    def kummer():
        return enclose(argument).hypgeom_1f1(enclose(upper), enclose(lower))

    yield Case(kummer, hs.hyper, [upper], [lower], argument, **drawing.precision(rng))
