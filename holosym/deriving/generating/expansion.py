"""The series of an expression at 0, by exact arithmetic on the series of its parts.

A root or a logarithm has its principal value for small positive x. Parts may have poles or
fractional powers of x, as in cos(sqrt(x)): then the series are in T = x^(1/ramification).
"""

from collections.abc import Callable
from functools import reduce

from flint import fmpq
from sympy import Derivative, Expr, I, Integral, S, Symbol, cos, exp, hyper, log, sin

from holosym import limits
from holosym.deriving.budget import CURE
from holosym.deriving.field import Field, Ratio
from holosym.deriving.generating.rewriting import (
    PRIMITIVES,
    differentiated,
    integrand,
    outer_derivative,
    refusal,
    rewritten,
)
from holosym.deriving.generating.series import Series, TooShort, simple_root
from holosym.errors import NotHolonomicError, SingularityError
from holosym.symbolic.atoms import is_undefined
from holosym.symbolic.notation import SimpleRoot
from holosym.symbolic.spelling import brief

MOST_CANCELLED = 1024  # leading terms that may cancel, before a divisor is taken to be hopeless


class _Ramified(Exception):
    """The series need a root of T, of the degree given."""


def expand(field: Field, expr: Expr, x: Symbol, stop: int) -> dict[fmpq, Ratio]:
    """{exponent: coefficient} for the terms below x^stop that are not zero."""
    ramification, spare = 1, 2
    while spare <= MOST_CANCELLED:
        wanted = stop * ramification
        try:
            series = _Expansion(field, x, ramification, max(wanted, 0) + spare)(expr)
        except _Ramified as needed:
            ramification *= needed.args[0]
            limits.check_size("the degree of a root", ramification, limits.ORDER, CURE)
        except TooShort:
            spare *= 2
        else:
            if series.stop >= wanted:
                return {fmpq(i, ramification): c for i, c in series.until(wanted).terms().items()}
            spare += wanted - series.stop
    raise SingularityError(
        f"{brief(expr)} divides by, or takes a root of, a series that is zero as far as "
        f"{x}^{MOST_CANCELLED}: simplify it"
    )


def no_power_series(part: Expr, x: Symbol, reason: str) -> NotHolonomicError:
    return NotHolonomicError(
        f"{brief(part)} has no power series at {x} = 0, as it {reason}: check the formula"
    )


class _Expansion:
    """Gives the series of expressions, with x and the constants known to `length` terms."""

    def __init__(self, field: Field, x: Symbol, ramification: int, length: int) -> None:
        self._field, self._x, self._length = field, x, length
        self._ramification = ramification
        self._known = {x: Series(field.one, ramification, ramification + length)}

    def __call__(self, expr: Expr) -> Series:
        if expr not in self._known:
            self._known[expr] = self._series(expr)
        return self._known[expr]

    def _series(self, expr: Expr) -> Series:
        x = self._x
        if x not in expr.free_symbols:
            return Series(self._field.of(expr), 0, self._length)
        if expr.is_Add:
            return reduce(Series.__add__, map(self, expr.args))
        if expr.is_Mul:
            return reduce(Series.__mul__, map(self, expr.args))
        if (simpler := rewritten(expr, x)) is not None:
            return self(simpler)
        if expr.is_Pow:
            return self._power(expr)
        if expr.func is exp:
            start, rest = self._argument(expr, expr.args[0])
            return rest.exp() * self._value(expr, exp, start)
        if expr.func in (sin, cos):
            return self._wave(expr)
        if expr.func in PRIMITIVES:
            return self._primitive(expr)
        if isinstance(expr, hyper):
            return self._hypergeometric(expr)
        if isinstance(expr, SimpleRoot):
            return simple_root(self._field.of(expr.args[0]), list(map(self, expr.args[1:])))
        if isinstance(expr, Derivative):
            slope = self(differentiated(expr, x)).derivative().moved(1 - self._ramification)
            return slope * (self._field.one / self._ramification)
        if isinstance(expr, Integral):
            body, upper = integrand(expr, x)
            if self._argument(expr, upper)[0]:
                raise refusal(expr, f"has an upper limit that is not zero at {x} = 0")
            return self._integral(expr, body.subs(x, upper), upper)
        raise refusal(expr, "is not among the functions whose differential equations are known")

    def _argument(self, expr: Expr, argument: Expr) -> tuple[Ratio, Series]:
        """The value of an argument at 0, and the rest of its series."""
        series = self(argument)
        if series.body and series.valuation < 0:
            raise no_power_series(expr, self._x, "has an argument with a pole there")
        start = series.constant()
        return start, series - start

    def _value(self, expr: Expr, function: Callable[[Expr], Expr], start: Ratio) -> Ratio:
        value = function(start.as_expr())
        if is_undefined(value):
            raise no_power_series(expr, self._x, "is infinite there")
        return self._field.of(value)

    def _power(self, expr: Expr) -> Series:
        base, exponent = self(expr.base), expr.exp
        if exponent.is_Integer:
            return base ** int(exponent)
        leading, valuation = base.leading(), base.valuation * exponent
        self._check_branch(expr, leading)
        if not valuation.is_Rational:
            raise no_power_series(expr, self._x, "has a branch point there")
        if not valuation.is_Integer:
            raise _Ramified(valuation.q)
        unit = (base.moved(-base.valuation).log() * self._field.of(exponent)).exp()
        return unit.moved(int(valuation)) * self._value(expr, lambda c: c**exponent, leading)

    def _check_branch(self, expr: Expr, leading: Ratio) -> None:
        """A complex argument may leave the negative axis on the side where the value jumps."""
        argument = expr.args[0]
        if leading.as_expr().is_negative and (argument.has(I) or self(argument).is_complex):
            raise refusal(expr, f"has a complex argument on its branch cut at {self._x} = 0")

    def _wave(self, expr: Expr) -> Series:
        start, rest = self._argument(expr, expr.args[0])
        half = self._field.one / 2
        square = rest * rest * -(half * half)
        even, odd = square.hypergeometric([], [half]), rest * square.hypergeometric([], [half * 3])
        s, c = self._value(expr, sin, start), self._value(expr, cos, start)
        return even * s + odd * c if expr.func is sin else even * c - odd * s

    def _primitive(self, expr: Expr) -> Series:
        start, _ = self._argument(expr, expr.args[0])
        value = self._value(expr, expr.func, start)
        if expr.func is log:
            self._check_branch(expr, start)
        at, there = start.as_expr(), value.as_expr()
        if expr.func is not log and at.is_number and at != S.Zero and not there.is_real:
            raise refusal(expr, f"is not real at {self._x} = 0, where it may be on a branch cut")
        return self._integral(expr, outer_derivative(expr), expr.args[0]) + value

    def _integral(self, expr: Expr, body: Expr, variable: Expr) -> Series:
        """∫ body d(variable), from x = 0."""
        slope = self(body) * self(variable).derivative()
        if slope.body and slope.valuation < 0:
            raise no_power_series(expr, self._x, "is infinite there")
        return slope.integral()

    def _hypergeometric(self, expr: hyper) -> Series:
        if any(self._x in c.free_symbols for c in (*expr.ap, *expr.bq)):
            raise refusal(expr, f"holds {self._x} in its parameters")
        upper, lower = ([self._field.of(c) for c in row] for row in (expr.ap, expr.bq))
        ends = [-a for a in expr.ap if a.is_Integer and a <= 0]
        if any(b.is_Integer and 0 <= -b < min(ends, default=S.Infinity) for b in expr.bq):
            raise SingularityError(f"a lower parameter puts a pole in {brief(expr)}: move off it")
        start, rest = self._argument(expr, expr.argument)
        if not start:
            return rest.hypergeometric(upper, lower)
        z, excess = start.as_expr(), len(upper) - len(lower)
        if not ends and (excess > 1 or (excess == 1 and not (z - 1).is_negative)):
            raise refusal(expr, f"is at {z} for {self._x} = 0, where it may have no Taylor series")

        def shifted(k: int) -> Ratio:
            """The k-th derivative of pFq is a multiple of pFq with k added to its parameters."""
            rows = ([c + k for c in row] for row in (expr.ap, expr.bq))
            return self._field.of(hyper(*rows, z, evaluate=False))

        return rest.hypergeometric(upper, lower, shifted)
