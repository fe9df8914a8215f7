"""a(n) = (α a(n-1) + β)/(γ a(n-1) + δ), in whichever way it is written.

Its `Equations` have no coefficient. The whole right side is the forcing term, and holds a(K).
Whatever it divides by as written is among the poles.
"""

from collections.abc import Iterable
from typing import NamedTuple

from sympy import Dummy, Expr, Poly, Pow, S, cancel, default_sort_key, together

from holosym.symbolic.atoms import K

HIGHEST_POWER = 100  # that is multiplied out to see whether an equation is of this kind
OLD, NEW = Dummy("old"), Dummy("new")


class Line(NamedTuple):
    """slope · a + constant, with polynomials in K."""

    slope: Expr
    constant: Expr


def solved(
    zero: Expr, divisors: Iterable[Expr], previous: Expr
) -> tuple[Expr, tuple[Expr, ...]] | None:
    """The right side and the poles, in `previous`; None if the equation is of another kind.

    The equation and its divisors hold OLD for a(K), and NEW for a(K + 1).
    """
    numerator = _numerator(zero)
    if numerator is None or not numerator.has(OLD):
        return None
    if (form := _line(numerator, NEW)) is None or form.slope == 0:
        return None
    value = -form.constant / form.slope
    poles = {form.slope, *(divisor.xreplace({NEW: value}) for divisor in divisors)}
    if not all(line(expr, OLD) for expr in (form.slope, form.constant, *poles)):
        return None
    ordered = sorted((pole for pole in poles if not pole.is_Rational), key=default_sort_key)
    return value.xreplace({OLD: previous}), tuple(p.xreplace({OLD: previous}) for p in ordered)


def line(expr: Expr, unknown: Expr) -> Line | None:
    """The numerator of a rational function, if that is linear in the unknown."""
    numerator = _numerator(expr.xreplace({unknown: OLD}))
    return None if numerator is None else _line(numerator, OLD)


def as_lines(value: Expr, unknown: Expr) -> tuple[Line, Line]:
    """The numerator and the denominator of a right side."""
    above, below = (_line(p, OLD) for p in cancel(value.xreplace({unknown: OLD})).as_numer_denom())
    assert above and below
    return above, below


def _numerator(expr: Expr) -> Expr | None:
    if not expr.is_rational_function(K, OLD, NEW):
        return None
    if any(abs(power.exp) > HIGHEST_POWER for power in expr.atoms(Pow) if power.exp.is_Integer):
        return None
    return cancel(together(expr)).as_numer_denom()[0]


def _line(polynomial: Expr, unknown: Expr) -> Line | None:
    coefficients = Poly(polynomial, unknown).all_coeffs()
    return Line(*[S.Zero, *coefficients][-2:]) if len(coefficients) <= 2 else None
