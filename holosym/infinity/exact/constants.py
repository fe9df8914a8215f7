"""SymPy's constants as `Number`s, with the relations between them that matter at infinity.

Radicals and other algebraic numbers are roots. Exponential, trigonometric and hyperbolic functions
are written in powers of a few exponentials, so that cos² + sin² = 1 and |exp(i)| = 1 are seen.
"""

from collections.abc import Callable
from math import prod

from flint import acb, fmpq
from sympy import Add, CRootOf, Expr, I, S, cos, cosh, exp, log, pi, sin, sinh, tan, tanh

from holosym.algebra.protocols import Ball
from holosym.infinity.exact.numbers import Tower, ball, formula_of
from holosym.infinity.exact.polynomials import ONE, ZERO, Scalar
from holosym.symbolic.atoms import Measured

HIGHEST = 64  # power or root that is worked out
LONGEST_EXPONENT = 10**6  # of a float whose exact value is used


class Constants:
    """`value` gives a ball around a constant, at the current precision."""

    def __init__(self, value: Callable[[Expr], Ball]) -> None:
        self.tower, self._value = Tower(), value
        self._known: dict[Expr, Scalar] = {}
        self._exponentials: dict[tuple[Expr, int], Scalar] = {}

    def __call__(self, expr: Expr) -> Scalar:
        if expr.is_Rational:
            return fmpq(expr.p, expr.q)
        if expr not in self._known:
            self._known[expr] = self.tower.defined(self._ball(expr), lambda: self._define(expr))
        return self._known[expr]

    def apply(self, function: type, method: Callable[[acb], acb], x: Scalar) -> Scalar:
        """A function of x, given both as SymPy's and as a method of balls."""
        if (expr := formula_of(x)) is None:
            return self.tower.free(method(ball(x)))
        return self(function(expr))

    def _ball(self, expr: Expr) -> acb:
        return acb(self._value(expr))

    def _define(self, expr: Expr) -> Scalar:
        if expr.is_Add or expr.is_Mul:
            return (sum if expr.is_Add else prod)(map(self, expr.args))
        if isinstance(expr, Measured) and not expr.is_ball:
            mantissa, exponent = expr.midpoint
            if abs(exponent) <= LONGEST_EXPONENT:
                return mantissa * fmpq(2) ** exponent
        if expr is I:
            return self.tower.root([ONE, ZERO, ONE], acb(0, 1), lambda: I, lambda: -self(I))
        if expr is S.GoldenRatio:
            return self(expr.rewrite("sqrt"))
        if isinstance(expr, CRootOf):
            p = [self(c) for c in reversed(expr.poly.all_coeffs())]
            return self.tower.root(p, self._ball(expr), lambda: expr)
        if expr.is_Pow and expr.exp.is_Rational:
            return self._radical(expr, expr.base, expr.exp)
        if expr.is_Pow:
            return self._exponential(expr.exp * log(expr.base))
        if expr.func is exp or expr is S.Exp1:
            return self._exponential(expr.as_base_exp()[1])
        if expr.func in (cos, sin, tan, cosh, sinh, tanh):
            return self._oscillation(expr)
        return self._free(expr)

    def _free(self, expr: Expr) -> Scalar:
        return self.tower.free(self._ball(expr), lambda: expr)

    def _radical(self, expr: Expr, base: Expr, exponent: Expr) -> Scalar:
        if max(abs(exponent.p), exponent.q) > HIGHEST:
            return self._free(expr)
        if exponent.q == 1:
            return self(base) ** exponent.p
        if exponent.p != 1 and (root := base ** (S.One / exponent.q)).is_Pow:
            return self(root) ** exponent.p
        p = [-(self(base) ** exponent.p), *[ZERO] * (exponent.q - 1), ONE]
        return self.tower.root(p, self._ball(expr), lambda: expr)

    def _oscillation(self, expr: Expr) -> Scalar:
        unit = I if expr.func in (cos, sin, tan) else S.One
        e = self._exponential(unit * expr.args[0])
        even, odd = (e + 1 / e) / 2, (e - 1 / e) / (2 * self(unit))
        if expr.func in (tan, tanh):
            return odd / even
        return even if expr.func in (cos, cosh) else odd

    def _exponential(self, argument: Expr) -> Scalar:
        product = ONE
        for term in Add.make_args(argument.expand(log=False)):
            c, unit = term.as_coeff_Mul(rational=True)
            if max(abs(c.p), c.q) > HIGHEST:
                c, unit = (S.One, term) if c > 0 else (S.NegativeOne, -term)
            product *= self._exponential_root(unit, c.q) ** c.p
        return product

    def _exponential_root(self, unit: Expr, q: int) -> Scalar:
        """exp(unit / q), as a q-th root of exp(unit)."""
        expr = exp(unit / q)
        if (unit, q) not in self._exponentials:
            value = self._ball(unit / q).exp()

            def mirror() -> Scalar:
                if self._ball(unit).real.is_zero():
                    return 1 / self._exponentials[unit, q]
                return self._exponential(unit.conjugate() / q)

            if q > 1:
                p = [-self._exponential_root(unit, 1), *[ZERO] * (q - 1), ONE]
                number = self.tower.root(p, value, lambda: expr, mirror)
            else:
                number = -ONE if unit == I * pi else self.tower.free(value, lambda: expr, mirror)
            self._exponentials[unit, q] = number
        return self._exponentials[unit, q]
