"""A formal solution, cut after some terms: y(k) = G(k) S(k), for an envelope G and a sum S.

Logarithms come by Frobenius's device. The exponent is moved by ε, each coefficient is a jet in ε
of the shape's `width`, and y is the last coefficient of the resulting jet.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, NamedTuple, TypeVar

from flint import acb, arb

from holosym.infinity.exact.numbers import ball
from holosym.infinity.exact.polynomials import ONE, ZERO, Scalar, jet, parts
from holosym.infinity.formal.majorants import Majorant, norm
from holosym.infinity.formal.operator import Operator
from holosym.infinity.formal.polygon import Shape

T = TypeVar("T")


class Estimates(NamedTuple):
    """What the error bound needs to know of a solution, from some N on."""

    drift: arb  # bounds the quotient of any two values of |G(k) / (E(k) k^α)|
    size: Majorant  # of S(k)
    residual: Majorant  # of Σ p_i(k) y(k + i) / G(k)


class Solution(ABC):
    def __init__(self, operator: Operator, shape: Shape) -> None:
        self.operator, self.shape = operator, shape
        self.alpha = ball(shape.alpha)
        self.has_logs = shape.width > 1
        self.c: list[Scalar] = []
        self.results: dict[Hashable, Any] = {}

    @abstractmethod
    def extend(self, terms: int) -> None:
        """Have at least so many coefficients."""

    @abstractmethod
    def values(self, k: int, count: int) -> list[acb]:
        """y(k), y(k + 1), ..., each over G(k)."""

    @abstractmethod
    def log_envelope(self, k: int) -> acb:
        """log G(k), where G(k) is asymptotic to E(k) k^α."""

    @abstractmethod
    def estimates(self, N: int) -> Estimates | None:
        """None if N is too small."""

    @abstractmethod
    def in_powers(self, j: int) -> Scalar:
        """The jet that multiplies E(k) k^(α + ε - j/ρ) in the expansion at infinity."""

    def log_growth(self, k: int) -> acb:
        return self.shape.exponential.log(k) + self.alpha * arb(k).log()

    def reach(self, bits: float) -> float:
        """An estimate of log N for the N at which the last terms are down to 2^-bits."""
        rho, estimates = self.shape.rho, [0.0]
        for j in range(max(1, len(self.c) - 2 * rho), len(self.c)):
            size = norm(self.c[j]).upper()
            if size > 0:
                estimates.append((float(size.log()) + bits * math.log(2)) * rho / j)
        return max(estimates)


def remembered(method: Callable[..., T]) -> Callable[..., T]:
    """Keep a method's results for as long as no coefficient is added: a conjugate asks again."""

    @wraps(method)
    def call(self: Solution, *arguments: int) -> T:
        key = method, len(self.c), *arguments
        if key not in self.results:
            self.results[key] = method(self, *arguments)
        return self.results[key]

    return call


def first_coefficient(shape: Shape) -> Scalar:
    """A power of ε that is high enough for the divisions at the repeated exponents."""
    return jet([*[ZERO] * (shape.width - 1 - shape.logs), ONE], shape.width)


def next_coefficient(shape: Shape, j: int, known: Scalar, indicial: list[Scalar]) -> Scalar:
    """The c_j with indicial · c_j + known = 0, given enough of the indicial jet.

    At a repeated exponent both are divisible by the same power of ε. That leaves the last
    coefficients of c_j free, and they are taken to be zero.
    """
    if not (zeros := shape.repeats.get(j, 0)):
        return -known / jet(indicial, shape.width)
    length = shape.width - zeros
    quotient = -jet(parts(known)[zeros:], length) / jet(indicial[zeros:], length)
    return jet(parts(quotient), shape.width)
