"""The steps at which one of some polynomials in the index is zero."""

from collections.abc import Iterable, Mapping
from functools import reduce

from flint import fmpz_poly
from sympy import Expr, Mul, Symbol

from holosym.algebra.expansion import collect
from holosym.compiler.formal import FormalRing
from holosym.errors import SingularityError
from holosym.symbolic.atoms import K, Measured, is_undefined
from holosym.symbolic.instantiate import instantiate


class Zeros:
    """The integer roots of some expressions in K. Those free of parameters are found once.

    The roots that `at` gives are proved. There may be more: where a ball is among the values, or by
    an identity such as log 6 = log 2 + log 3. `doubtful` gives the expressions that may have one.
    """

    def __init__(self, expressions: Iterable[Expr]) -> None:
        expressions = list(expressions)
        self._moving = [expr for expr in expressions if expr.free_symbols - {K}]
        self._fixed = _roots([expr for expr in expressions if not expr.free_symbols - {K}])
        self.factors = list({factor for expr in expressions for factor in Mul.make_args(expr)})
        self._opaque = [factor for factor in self.factors if not is_plain(factor)]

    def at(self, values: Mapping[Symbol, Expr]) -> frozenset[int] | None:
        """The roots for these values of the parameters; None if every index is one."""
        if not self._moving or self._fixed is None:
            return self._fixed
        moving = _roots([instantiate(expr, values) for expr in self._moving])
        return None if moving is None else moving | self._fixed

    def doubtful(self, values: Mapping[Symbol, Expr]) -> list[Expr]:
        """The factors, at these values, whose roots `at` may have missed. Symbols are generic."""
        are_plain = not self._moving or all(map(is_plain, values.values()))
        factors = (instantiate(f, values) for f in (self._opaque if are_plain else self.factors))
        return [f for f in factors if not (is_plain(f) or f.free_symbols - {K} or is_undefined(f))]


def is_plain(expr: Expr) -> bool:
    """Whether it is rational in symbols and floats, so that FLINT decides if it is zero."""
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return all(map(is_plain, expr.args))
    return expr.is_Rational or expr.is_Symbol or (isinstance(expr, Measured) and not expr.is_ball)


def _roots(expressions: list[Expr]) -> frozenset[int] | None:
    if any(map(is_undefined, expressions)):
        return None
    ring, roots = FormalRing(expressions), set[int]()
    for expr in expressions:
        try:
            numerator, _ = ring.fraction(expr)
        except SingularityError:
            return None
        if not numerator:
            return None
        # Every coefficient of a monomial in θ and the free variables has to vanish.
        common = reduce(fmpz_poly.gcd, collect(numerator).values())
        if common.degree() == 1:
            roots.update([] if common[0] % common[1] else [int(-common[0] // common[1])])
        elif common.degree() > 1:
            roots.update(int(root) for root, _ in common.roots())
    return frozenset(roots)
