"""Sums and products in which SymPy would cancel a part that may be undefined.

z/z, 0/z and 1/z - 1/z have no value where z is zero. That may be so for a constant in disguise, or
for an expression in an index that gets its value later, as (k + x)/k is once x is 0.
"""

from collections.abc import Iterator, Sequence

from sympy import Add, Basic, Dummy, Expr, Mul, RisingFactorial, Symbol, factorial, log, polygamma

from holosym.symbolic.atoms import LargePower, binds, is_opaque, is_undefined
from holosym.symbolic.gammas import QUOTIENTS, through_rising

WITH_POLES = frozenset({*QUOTIENTS, log, polygamma})


def keeping_poles(func: type[Add | Mul], parts: Sequence[Expr]) -> Expr:
    """func(*parts), which is left unevaluated if it would lose a possible pole."""
    whole = func(*parts)
    has_merged = _count(func, whole) < sum(_count(func, part) for part in parts)
    if has_merged and not is_undefined(whole):
        doubtful = {hazard for part in parts for hazard in _hazards(part)}
        if doubtful and doubtful.difference(_hazards(whole)):
            return func(*parts, evaluate=False)
    return whole


def cancelled_from(first: Expr, expr: Expr, k: Symbol) -> Expr:
    """Cancel what `keeping_poles` has kept, if it evidently has no pole at any k ≥ first."""
    if not (expr.is_Add or expr.is_Mul) or (whole := expr.func(*expr.args)) == expr:
        return expr
    later = {k: first + Dummy(nonnegative=True)}

    def is_harmless(part: Expr) -> bool:
        is_rational = all(atom.is_Rational for atom in part.atoms() - {k})
        return bool(is_rational and part.is_polynomial(k) and part.xreplace(later).is_nonzero)

    return whole if all(map(is_harmless, set(_hazards(expr)) - set(_hazards(whole)))) else expr


def _count(func: type[Add | Mul], expr: Expr) -> int:
    """Of its terms or its factors, other than numbers."""
    return sum(not part.is_Rational for part in func.make_args(expr))


def _hazards(expr: Basic) -> Iterator[Expr]:
    """The divisors that may be zero, and the functions that may be at a pole."""
    if not expr.args or binds(expr) or expr.is_Piecewise:
        return
    if expr.is_Pow and expr.exp.is_Rational and expr.exp.p < 0:
        if _is_open(expr.base) and not _is_plainly_nonzero(expr.base):
            yield expr.base
    elif expr.func in WITH_POLES and any(map(_is_open, expr.args)):
        yield expr
    for arg in expr.args:
        yield from _hazards(arg)


def _is_open(expr: Expr) -> bool:
    """Whether it may turn out to be an integer."""
    return bool(expr.free_symbols) or is_opaque(expr)


def _is_plainly_nonzero(expr: Expr) -> bool:
    """A long product of rational factors, which `build` would have made 0 if one of them were."""
    if expr.func is LargePower:
        return expr.args[0].is_Rational and expr.args[0] != 0
    is_product = expr.func in (factorial, RisingFactorial) and expr.args[-1].is_Integer
    if not (is_product and expr.args[0].is_Rational and expr.args[-1] > 0):
        return False
    return through_rising(expr) != 0
