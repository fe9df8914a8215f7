"""Sums of p(k) r^k for a polynomial p, from a few of their terms, however long the range.

Let p have degree d, and t(k) be the terms. For r = 1, the partial sums are a polynomial of degree
d + 1, and Newton's formula gives Σ_{k<N} t(k) = Σ_j C(N, j + 1) Δ^j t(0). For any other r,
(1 - r z)^(d+1) Σ t(m + i) z^i is a polynomial U_m(z) of degree d. Then T(m) = U_m(1)/(1 - r)^(d+1)
has T(m) - T(m + 1) = t(m), and tends to 0 if |r| < 1.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, Self

from flint import fmpq, fmpq_poly
from sympy import Basic, Expr, FallingFactorial, RisingFactorial, S, Sum, Symbol, binomial

from holosym.proving.goal import Goal, Values
from holosym.proving.numbers import Numbers, OverNumbers
from holosym.proving.rationals import to_fmpq
from holosym.proving.termwise import FEW_TERMS, Termwise
from holosym.symbolic.instantiate import instantiate, peel
from holosym.walking.settings import Settings

HIGHEST_DEGREE = 1000
TERMS_PER_SAMPLE = 20  # with fewer, the sum is taken in full
FACTORIAL_POWERS = (binomial, RisingFactorial, FallingFactorial)


@dataclass
class ByPolynomial(OverNumbers):
    """An infinite sum is taken only for its exact value."""

    degree: int
    ratio: fmpq

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        if goal.at is not None or not isinstance(goal.subject, Sum) or settings.method != "auto":
            return None
        body, k, lower, upper = peel(goal.subject)
        is_finite = upper.is_Integer
        if not lower.is_Integer or not (is_finite or (upper is S.Infinity and precision is None)):
            return None
        if (shape := shape_of(body, k, goal.values)) is None:
            return None
        degree, ratio = shape
        if is_finite:
            is_long = upper - lower > max(FEW_TERMS, TERMS_PER_SAMPLE * degree)
            suits = is_long and (degree > 0 or abs(ratio) == 1)  # or a matrix power does it
        else:
            suits = abs(ratio) < 1
        return cls(goal, settings, degree, ratio) if suits else None

    def _compute(self, numbers: Numbers[Any]) -> list[Any]:
        body, k, lower, upper = peel(self.goal.expr)

        def combination(first: int, weights: list[fmpq]) -> Any:
            indices = range(first, first + len(weights))
            terms = Termwise(numbers, self.goal.values).terms(body, k, indices)
            pairs = zip(map(numbers.rational, weights), terms, strict=True)
            return numbers.total([numbers.product(list(pair)) for pair in pairs])

        if self.ratio == 1:
            return [combination(lower.p, _newton_weights(self.degree, upper.p - lower.p + 1))]
        weights = _tail_weights(self.degree, self.ratio)
        tails = [combination(lower.p, weights)]
        if upper.is_Integer:
            tails.append(combination(upper.p + 1, [-weight for weight in weights]))
        return [numbers.total(tails)]


def _newton_weights(degree: int, count: int) -> list[fmpq]:
    """Σ_j C(count, j + 1) (E - 1)^j by Horner's rule, as a polynomial in the shift E."""
    weights = fmpq_poly()
    for j in range(degree, -1, -1):
        weights = weights * fmpq_poly([-1, 1]) + math.comb(count, j + 1)
    return weights.coeffs()


def _tail_weights(degree: int, ratio: fmpq) -> list[fmpq]:
    factor = (fmpq_poly([1, -ratio]) ** (degree + 1)).coeffs()
    scale = (1 - ratio) ** (degree + 1)
    return [total / scale for total in accumulate(factor[:-1])][::-1]


def shape_of(body: Expr, k: Symbol, values: Values) -> tuple[int, fmpq] | None:
    """A bound on the degree of p, and r, if the body is p(k) r^k with a rational r ≠ 0."""
    numbers = {s: value for s, value in values.items() if value.is_Rational and s != k}
    degree, ratio = 0, fmpq(1)
    for factor in body.args if body.is_Mul else [body]:
        if factor.is_Pow and factor.exp.has(k):
            base, exponent = (instantiate(arg, numbers) for arg in factor.args)
            if not (base.is_Rational and base != 0 and _degree(exponent, {k: 1}) == 1):
                return None
            slope = exponent.diff(k)
            if not (slope.is_Integer and abs(slope) <= HIGHEST_DEGREE):
                return None
            ratio *= to_fmpq(base) ** int(slope)
        elif (own := _degree(factor, {k: 1})) is None:
            return None
        else:
            degree += own
    return (degree, ratio) if degree <= HIGHEST_DEGREE else None


def _degree(expr: Basic, degrees: Mapping[Symbol, int]) -> int | None:
    """A bound on the degree of a polynomial, given those of its variables."""
    if not expr.free_symbols & degrees.keys():
        return 0
    if expr.is_Symbol:
        return degrees[expr]
    if isinstance(expr, Sum):
        body, variable, *ends = peel(expr)
        if not all(_is_whole(end, degrees) for end in ends):
            return None
        reach = max(_degree(end, degrees) or 0 for end in ends)
        inner = _degree(body, {**degrees, variable: reach})
        return None if inner is None else inner + reach
    if expr.is_Pow or expr.func in FACTORIAL_POWERS:
        base, count = expr.args
        inner = _degree(base, degrees) if count.is_Integer and count >= 0 else None
        return None if inner is None else inner * int(count)
    if not (expr.is_Add or expr.is_Mul):
        return None
    parts = [part for arg in expr.args if (part := _degree(arg, degrees)) is not None]
    if len(parts) < len(expr.args):
        return None
    return max(parts) if expr.is_Add else sum(parts)


def _is_whole(end: Expr, degrees: Mapping[Symbol, int]) -> bool:
    """Whether it is a polynomial in the variables with integer coefficients."""
    if end.is_Add or end.is_Mul:
        return all(_is_whole(arg, degrees) for arg in end.args)
    if end.is_Pow:
        return bool(end.exp.is_Integer and end.exp > 0 and _is_whole(end.base, degrees))
    return bool(end.is_Integer) or end in degrees
