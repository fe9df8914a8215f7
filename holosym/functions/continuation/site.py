"""The equation as seen from one point, which may be a regular singular point or infinity."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from flint import fmpz_mpoly
from sympy import Add, CRootOf, Dummy, Expr, Integer, Poly, S

from holosym.backends.ball import only_integer
from holosym.backends.precision import working_precision
from holosym.functions.continuation.judge import Undecided
from holosym.functions.continuation.operator import CENTRE, THETA, Operator, X, by_power, horner
from holosym.functions.continuation.roots import Factor, factors
from holosym.symbolic.spelling import brief

ROOT_PRECISION = 256


class Family(NamedTuple):
    """The solutions t^exponent Σ_n Σ_k y[n, k] w^n log(w)^k / k!, in w = t^period.

    `roots` maps each n at which the exponent of t is a root of the indicial polynomial to its
    multiplicity m. The y[n, k] with k < m are free, and determine the rest.
    """

    exponent: Expr
    roots: dict[int, int]
    logs: int  # the number of powers of the logarithm, 1 included

    @property
    def places(self) -> list[tuple[int, int]]:
        """The (n, k) of the free coefficients."""
        return [(n, k) for n, count in sorted(self.roots.items()) for k in range(count)]


class Site:
    """The operator as Σ_l w^l rows[l](θ), with θ = t d/dt and w = t^period.

    t is x - centre, or 1/x if the centre is infinite. At a regular point, singular or not, rows[0]
    has the full degree, and is the indicial polynomial.
    """

    def __init__(self, operator: Operator, centre: Expr, is_ordinary: bool = False) -> None:
        self.operator, self.centre = operator, centre
        self.numbers = {**operator.numbers, CENTRE: centre}
        rows = self._theta_form()
        self.is_regular, self.is_ordinary = True, is_ordinary
        self.valuation = 0  # the power of t that the rows have been divided by
        if not is_ordinary:
            rows = self._from_first_power(rows)
        self.period = math.gcd(*(power for power, row in enumerate(rows) if row)) or 1
        self.rows = rows[:: self.period]
        if len(self.rows) == 1:  # Euler's equation: its series end, but a recurrence needs a state
            self.rows.append(operator.ring.constant(0))

    @property
    def is_infinite(self) -> bool:
        return self.centre is S.ComplexInfinity

    def _theta_form(self) -> list[fmpz_mpoly]:
        """t^r (d/dx)^j = t^(r-j) θ (θ - 1) ... (θ - j + 1). At infinity, x d/dx = -θ."""
        operator, ring = self.operator, self.operator.ring
        t, theta = ring.gen(X), ring.gen(THETA) * (-1 if self.is_infinite else 1)
        p, q = operator.fraction(S.Zero if self.is_infinite else self.centre, CENTRE)
        count = int(max(a.degrees()[X] for a in operator.coefficients)) + 1
        total, falling = ring.constant(0), ring.constant(1)
        for j, a in enumerate(operator.coefficients):
            shifted = horner(by_power(a, X, count), (p + q * t, q))
            total += shifted * t ** (operator.order - j) * falling
            falling *= theta - j
        rows = by_power(total, X)
        return rows[::-1] if self.is_infinite else rows

    def _from_first_power(self, rows: list[fmpz_mpoly]) -> list[fmpz_mpoly]:
        """Divide by the highest power of t that divides the leading coefficient."""
        operator, r = self.operator, self.operator.order
        question = f"{brief(self.centre)} is a singular point"
        for power, row in enumerate(rows):
            *lower, leading = by_power(row, THETA, r + 1)
            if not operator.is_zero(leading, self.numbers, question):
                self.is_ordinary, self.valuation = power == 0 and not self.is_infinite, power
                return rows[power:]
            if not all(operator.is_zero(c, self.numbers, question) for c in lower):
                self.is_regular = False
        raise AssertionError("the operator has checked its leading coefficient")

    def integer_exponents(self, offset: Expr = S.Zero) -> list[int]:
        """The n ≥ 0 for which offset + n is a root of the indicial polynomial, in order."""
        if self.is_ordinary and offset == 0:
            return list(range(self.operator.order))
        return self.integer_roots(self.rows[0], offset)

    def integer_roots(self, row: fmpz_mpoly, offset: Expr = S.Zero) -> list[int]:
        """The n ≥ 0 for which offset + n is a root of a polynomial in θ, in order."""
        question, found = f"an exponent at {brief(self.centre)} is an integer", set[int | None]()
        judge = self.operator.judge
        for factor, _ in factors(self.operator, row, THETA, self.numbers):
            if factor.degree > 1 and factor.is_rational and offset.is_Rational:
                continue  # it is irreducible
            if factor.degree > 2 and not factor.is_rational and offset.is_Rational:
                found |= set(self._integers_in(factor, offset, question))
                continue
            for root in self._exponents(factor):
                if not judge.is_negative(root - offset):
                    found.add(judge.as_integer(root - offset, question))
        return sorted(n for n in found if n is not None and n >= 0)

    def _integers_in(self, factor: Factor, offset: Expr, question: str) -> Iterator[int]:
        """Where there is no formula, balls around the roots give the candidates."""
        judge = self.operator.judge
        coefficients = [self.operator.number(c, self.numbers) for c in factor.coefficients]
        if any(c.free_symbols for c in coefficients):
            return
        with working_precision(ROOT_PRECISION):
            balls = [ball - judge.ball(offset) for ball in factor.balls()]
        for ball in balls:
            if ball.contains_integer() and not ball.real < 0:
                if (n := only_integer(ball)) is None:
                    raise Undecided(f"cannot tell whether {question}: give exact numbers")
                value = Add(*(c * (offset + int(n)) ** j for j, c in enumerate(coefficients)))
                yield from [int(n)] if judge.is_zero(value, question) else []

    def power_series(self, offset: Expr, indices: list[int]) -> list[Family]:
        """The families without logarithms whose free exponents are offset + n, n in `indices`."""
        classes: dict[int, list[int]] = {}
        for n in indices:
            classes.setdefault(n % self.period, []).append(n)
        return [
            Family(offset + ns[0], {(n - ns[0]) // self.period: 1 for n in ns}, 1)
            for ns in classes.values()
        ]

    @cached_property
    def families(self) -> list[Family]:
        """All the solutions, by the classes of their exponents modulo the period."""
        if self.is_ordinary:
            return self.power_series(S.Zero, self.integer_exponents())
        question = f"two exponents at {brief(self.centre)} differ by an integer"
        classes: list[tuple[Expr, dict[int, int]]] = []
        for factor, count in factors(self.operator, self.rows[0], THETA, self.numbers):
            for root in self._exponents(factor):
                for first, roots in classes:
                    n = self.operator.judge.as_integer((root - first) / self.period, question)
                    if n is not None:
                        roots[n] = roots.get(n, 0) + count
                        break
                else:
                    classes.append((root, {0: count}))
        return [self._family(first, roots) for first, roots in classes]

    def _family(self, first: Expr, roots: dict[int, int]) -> Family:
        lowest = min(roots)
        roots = {n - lowest: count for n, count in roots.items()}
        return Family(first + lowest * self.period, roots, sum(roots.values()))

    def _exponents(self, factor: Factor) -> list[Expr]:
        if (formulas := factor.formulas()) is not None:
            return formulas
        if factor.is_rational:
            coefficients = [Integer(int(c)) for c in factor.as_integers().coeffs()]
            polynomial = Poly(coefficients[::-1], Dummy("x"))
            return [CRootOf(polynomial, i) for i in range(factor.degree)]
        raise Undecided(
            f"the exponents at the singular point {brief(self.centre)} are roots of a polynomial "
            f"of degree {factor.degree} that does not factor: give the parameters rational values"
        )
