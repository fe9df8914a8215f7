"""The steps at which one of some polynomials in the index is zero."""

from collections.abc import Iterable, Mapping
from functools import reduce

from flint import fmpz_poly
from sympy import Expr, Symbol

from holosym.algebra.expansion import collect
from holosym.compiler.formal import FormalRing
from holosym.errors import SingularityError
from holosym.symbolic.atoms import K, is_undefined
from holosym.symbolic.instantiate import instantiate


class Zeros:
    """The integer roots of some expressions in K. Those free of parameters are found once.

    Roots are exact for rational, algebraic and floating-point values. A root that only an identity
    between transcendental numbers creates is not seen here: it makes a denominator's ball contain
    zero, so that no digits come out.
    """

    def __init__(self, expressions: Iterable[Expr]) -> None:
        expressions = list(expressions)
        self._moving = [expr for expr in expressions if expr.free_symbols - {K}]
        self._fixed = _roots([expr for expr in expressions if not expr.free_symbols - {K}])

    def at(self, values: Mapping[Symbol, Expr]) -> frozenset[int] | None:
        """The roots for these values of the parameters; None if every index is one."""
        if not self._moving or self._fixed is None:
            return self._fixed
        moving = _roots([instantiate(expr, values) for expr in self._moving])
        return None if moving is None else moving | self._fixed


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
