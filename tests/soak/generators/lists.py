"""Long lists, ranges, arrays of floats and derivatives of random recurrences, against a loop."""

import warnings
from fractions import Fraction

import numpy
from sympy import Float, S

import holosym as hs
from tests.oracles import n, x
from tests.soak import drawing
from tests.soak.case import POLE, Case
from tests.soak.generators.residues import MODULI, residue

LENGTH = 70


class Dual:
    """value + slope ε, where ε² = 0. The plain loop then gives a derivative."""

    def __init__(self, value, slope=0):
        self.value, self.slope = value, slope

    @staticmethod
    def of(other):
        return other if isinstance(other, Dual) else Dual(Fraction(other))

    def __add__(self, other):
        other = Dual.of(other)
        return Dual(self.value + other.value, self.slope + other.slope)

    def __mul__(self, other):
        other = Dual.of(other)
        return Dual(self.value * other.value, self.slope * other.value + self.value * other.slope)

    def __truediv__(self, other):
        other = Dual.of(other)
        return self * Dual(1 / other.value, -other.slope / other.value**2)

    def __eq__(self, other):
        return self.value == other

    def __ne__(self, other):
        return self.value != other or self.slope != 0

    __radd__, __rmul__, __hash__ = __add__, __mul__, None


def at_floats(expr, indices, x, prec):
    """The cells of a table of doubles, as SymPy numbers. `prec` is only the tolerance."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hs.RoundingWarning)
        table = hs.evaluate(expr, numpy.array(indices)[:, None], x=numpy.array(x))
    assert table.dtype == float
    return [Float(value, precision=prec) if value else S.Zero for value in table.ravel().tolist()]


def cases(rng):
    loop = drawing.Loop(rng)
    recurrence, point = loop.recurrence, drawing.fraction(rng)
    if x not in recurrence.parameters:
        return
    values = loop.terms(point, LENGTH)
    stride = rng.choice([1, 1, 2, 7, -3])
    spaced = range(rng.randrange(5), rng.randrange(30, LENGTH))[::stride]
    for indices in (spaced, [rng.randrange(LENGTH) for _ in range(rng.choice([2, 9, 60]))]):
        expected, modulus = [values[i] for i in indices], rng.choice(MODULI)
        for options in ({}, drawing.precision(rng), {"prec": rng.choice([20, 53])}):
            yield Case(expected, hs.evaluate, recurrence, indices, x=point, **options)
        residues = [value if value is POLE else residue(value, modulus) for value in expected]
        yield Case(residues, hs.evaluate, recurrence, indices, x=point, modulus=modulus)

    floats = [rng.choice([rng.uniform(-3, 3), float(drawing.fraction(rng))]) for _ in range(3)]
    indices = [rng.randrange(30) for _ in range(3)]
    columns = [loop.terms(Fraction(z), 30) for z in floats]
    expected = [column[i] for i in indices for column in columns]
    yield Case(expected, at_floats, recurrence, indices, x=floats, prec=53)

    duals = loop.terms(Dual(point, 1), 12, Dual)
    slopes = [value if value is POLE else Fraction(value.slope) for value in duals]
    if POLE not in slopes:
        yield Case(slopes, hs.terms, recurrence(n).diff(x), 12, x=point)
        yield Case(
            slopes[-1], hs.evaluate, recurrence(11).diff(x), x=point, **drawing.precision(rng)
        )
