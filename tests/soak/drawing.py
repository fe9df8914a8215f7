"""What several generators draw: numbers, options, and recurrences with their plain loop."""

from fractions import Fraction
from math import factorial, prod

from sympy import Eq

import holosym as hs
from tests.oracles import BLOCK_METHODS, a, n, x
from tests.soak.case import POLE


def fraction(rng, size=9, denominators=(1, 1, 2, 3, 4, 5, 6, 20)):
    return Fraction(rng.randint(-size, size), rng.choice(denominators))


def method(rng):
    if rng.random() < 0.3:
        return {}
    return {"method": rng.choice(BLOCK_METHODS), "step": rng.choice([None, 1, 2, 3, 7])}


def precision(rng, backends=(None, None, "flint", "gmpy2", "mpmath")):
    asked = rng.choice([{"dps": rng.choice([3, 10, 30, 120])}, {"prec": rng.randint(8, 200)}])
    return asked | {"backend": rng.choice(backends)}


def rising(z, count):
    return prod((z + i for i in range(count)), start=Fraction(1))


def ending_hyper(upper, lower, z):
    """pFq in Fractions, up to the first upper parameter that is 0, -1, -2, ..."""
    last = min(-int(c) for c in upper if c <= 0 and c == int(c))
    try:
        return sum(
            prod(rising(c, i) for c in upper)
            / prod(rising(c, i) for c in lower)
            * Fraction(z) ** i
            / factorial(i)
            for i in range(last + 1)
        )
    except ZeroDivisionError:
        return POLE


class Loop:
    """lead(n, x) a(n) = Σ_i c_i(n, x) a(n - i) + forcing(n, x), with small random polynomials."""

    def __init__(self, rng):
        def polynomial(terms):
            sizes = [-3, -2, -1, 1, 1, 2, 3, 4]
            return {(rng.randint(0, 2), rng.randint(0, 1)): rng.choice(sizes) for _ in range(terms)}

        order = rng.choice([1, 1, 2, 2, 3])
        linear = {(1, 0): rng.choice([1, 2]), (0, 0): rng.randint(-6, 4)}
        self.lead = rng.choice([{(0, 0): 1}, {(0, 0): 2}, linear, {(1, 0): 1, (0, 1): 1}])
        self.coefficients = [polynomial(rng.randint(1, 2)) for _ in range(order)]
        self.coefficients[0][0, 1] = rng.choice([-1, 1, 2])
        self.forcing = polynomial(rng.choice([0, 0, 1]))
        self.initial = [fraction(rng) for _ in range(order)]
        right = sum(_at(c, n, x) * a(n - i) for i, c in enumerate(self.coefficients, 1))
        equation = Eq(_at(self.lead, n, x) * a(n), right + _at(self.forcing, n, x))
        self.recurrence = hs.Recurrence(equation, a(n), self.initial)

    def terms(self, point, stop, number=Fraction):
        """The terms before `stop`. `number` turns a Fraction into the type of the point."""
        values = [number(value) for value in self.initial]
        for i in range(len(values), stop):
            factors = (_at(c, i, point) for c in self.coefficients)
            pairs = [pair for pair in zip(factors, reversed(values), strict=False) if pair[0] != 0]
            lead = _at(self.lead, i, point)
            if lead == 0 or any(value is POLE for _, value in pairs):
                values.append(POLE)
            else:
                total = sum((c * value for c, value in pairs), number(Fraction(0)))
                values.append((total + _at(self.forcing, i, point)) / lead)
        return values[:stop]


def _at(polynomial, index, point):
    return sum(c * index**i * (point if j else 1) for (i, j), c in polynomial.items())
