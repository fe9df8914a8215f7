"""Short polynomials and truncated power series, over rationals, balls or `Number`s.

A polynomial is a list of coefficients, the lowest first.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

from flint import fmpq

# An integer, an `fmpq`, a ball or a `Number`. They share operators, but no base class.
Scalar: TypeAlias = Any
Polynomial: TypeAlias = list[Scalar]

ZERO, ONE = fmpq(0), fmpq(1)


def is_zero(x: Scalar) -> bool:
    """For a `Number` either answer is proved, or else it raises `Undecided`."""
    return bool(x == 0) if isinstance(x, int | fmpq) else x.is_zero()


def trimmed(p: Sequence[Scalar]) -> Polynomial:
    length = len(p)
    while length and is_zero(p[length - 1]):
        length -= 1
    return list(p[:length])


def value_at(p: Sequence[Scalar], x: Scalar) -> Scalar:
    total = ZERO
    for c in reversed(p):
        total = total * x + c
    return total


def derivative(p: Polynomial) -> Polynomial:
    return [i * c for i, c in enumerate(p)][1:]


def translated(p: Polynomial, h: int) -> Polynomial:
    """p(x + h)."""
    p = list(p)
    for low in range(len(p) - 1):
        for i in reversed(range(low, len(p) - 1)):
            p[i] += h * p[i + 1]
    return p


def divide(a: Polynomial, b: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The quotient and the remainder, which is not trimmed."""
    quotient, rest = [], list(a)
    while len(rest) >= len(b):
        factor = rest.pop() / b[-1]
        quotient.append(factor)
        for i, c in enumerate(b[:-1], len(rest) - len(b) + 1):
            rest[i] -= factor * c
    return quotient[::-1], rest


def gcd(a: Polynomial, b: Polynomial) -> Polynomial:
    """The monic greatest common divisor of a trimmed a and any b."""
    while b := trimmed(b):
        a, b = b, divide(a, b)[1]
    return [*(c / a[-1] for c in a[:-1]), ONE]


class Jet:
    """A power series up to a fixed length. The other operand is a scalar, or a jet as long."""

    __slots__ = ("c",)

    def __init__(self, coefficients: Sequence[Scalar]) -> None:
        self.c = list(coefficients)

    def __add__(self, other: Scalar) -> "Jet":
        if isinstance(other, Jet):
            return Jet([a + b for a, b in zip(self.c, other.c, strict=True)])
        return Jet([self.c[0] + other, *self.c[1:]])

    __radd__ = __add__

    def __neg__(self) -> "Jet":
        return Jet([-a for a in self.c])

    def __sub__(self, other: Scalar) -> "Jet":
        return self + -other

    def __rsub__(self, other: Scalar) -> "Jet":
        return -self + other

    def __mul__(self, other: Scalar) -> "Jet":
        if not isinstance(other, Jet):
            return Jet([a * other for a in self.c])
        product = [ZERO] * len(self.c)
        for i, a in enumerate(self.c):
            if not a == 0:  # noqa: SIM201 (for balls, this is not the same as !=)
                for j in range(i, len(product)):
                    product[j] += a * other.c[j - i]
        return Jet(product)

    __rmul__ = __mul__

    def __truediv__(self, other: Scalar) -> "Jet":
        if not isinstance(other, Jet):
            return Jet([a / other for a in self.c])
        quotient: Polynomial = []
        for j, a in enumerate(self.c):
            for i, q in enumerate(quotient):
                a -= q * other.c[j - i]
            quotient.append(a / other.c[0])
        return Jet(quotient)

    def __rtruediv__(self, other: Scalar) -> "Jet":
        return Jet([other] + [ZERO] * (len(self.c) - 1)) / self

    def exp(self) -> "Jet":
        """The exponential of the jet without its constant term."""
        slopes, result = [i * a for i, a in enumerate(self.c)], [ONE]
        for j in range(1, len(self.c)):
            result.append(sum((slopes[j - i] * e for i, e in enumerate(result)), ZERO) / j)
        return Jet(result)


def jet(coefficients: Sequence[Scalar], length: int) -> Scalar:
    """A jet, cut or filled with zeros. One of length 1 is a plain scalar, which is quicker."""
    filled = [*coefficients[:length], *[ZERO] * (length - len(coefficients))]
    return Jet(filled) if length > 1 else filled[0]


def parts(x: Scalar) -> Polynomial:
    """The coefficients of a jet of any length."""
    return x.c if isinstance(x, Jet) else [x]


def binomial_series(exponent: Scalar, h: int, gap: int, length: int) -> Polynomial:
    """The first coefficients of (1 + h t^gap)^exponent."""
    series, c = [ZERO] * length, ONE
    for m, place in enumerate(range(0, length, gap)):
        series[place] = c
        c = (exponent - m) * c * fmpq(h, m + 1)
    return series
