"""What a derivation ends with: a proved relation, completed by the values that it leaves open."""

from collections.abc import Callable, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from sympy import Add, Eq, Expr, Function, Mul, S, Symbol

from holosym import limits
from holosym.deriving.budget import CURE
from holosym.deriving.dependence import add_multiple
from holosym.deriving.field import Ratio
from holosym.symbolic.atoms import K, shown
from holosym.symbolic.equations import Equations, Rule

# Σ coefficient · constant, where the constants need not lie in the field; None if undefined.
Value = Mapping[Expr, Ratio] | None

CONFIRMED = 2  # further terms on which a relation is tried, as a guard against a faulty proof


class Derived(NamedTuple):
    """A recurrence in normal form, and its equation as it is shown."""

    equations: Equations
    written: tuple[Expr, ...]


class Relation:
    """Σ coefficients[i](K) a(K - i) = 0, for every K from `first` on.

    The coefficients become coprime polynomials, the first and last not zero, and `first` moves past
    the indices at which that, or the first coefficient, loses the relation.
    """

    def __init__(self, coefficients: Sequence[Ratio], first: int) -> None:
        self.field = field = coefficients[0].field
        present = [i for i, c in enumerate(coefficients) if c]
        lead = present[0]
        moved = [c.shift(K, lead) for c in coefficients[lead : present[-1] + 1]]
        limits.check_size("the order", len(moved) - 1, limits.ORDER, CURE)
        self.coefficients, divisor = field.cleared(moved)
        if self.coefficients[0].coefficients(K)[-1].numerator.leading_coefficient() < 0:
            self.coefficients = [-c for c in self.coefficients]
        self.roots = [
            r for p in (divisor, divisor.bottom(), self.coefficients[0]) for r in p.roots(K)
        ]
        self.first = max([first - lead, *(int(r) + 1 for r in self.roots if r.q == 1)])

    @property
    def depth(self) -> int:
        return max(len(self.coefficients) - 1, 1)

    def stop(self, start: int) -> int:
        """The end of the range of terms that `complete` asks for."""
        stop = max(self.first, start + self.depth) + CONFIRMED
        what = "the number of terms before the derived recurrence holds"
        limits.check_size(what, stop - start, limits.SINGLE_STEPS, CURE)
        return stop

    def complete(
        self, value: Callable[[int], Value], start: int, index: Symbol, name: str, bits: int = 0
    ) -> Derived:
        """The recurrence, given those of the early terms that it does not produce itself."""
        values = {n: value(n) for n in range(start, self.stop(start))}
        given = []
        for n, known in values.items():
            if n < start + self.depth or not self._produces(n, values):
                terms = [c.as_expr() * constant for constant, c in (known or {}).items()]
                given.append(((0, n), S.ComplexInfinity if known is None else Add(*terms)))
        return self.with_values(given, start, index, name, bits)

    def _produces(self, n: int, values: Mapping[int, Value]) -> bool:
        residual: dict[Expr, Ratio] = {}
        for i, coefficient in enumerate(self.coefficients):
            if (value := values[n - i]) is None:
                return False
            add_multiple(residual, coefficient.at(K, n), value)
        if n >= self.first and self.field.is_faithful and set(residual) == {S.One}:
            raise AssertionError(f"a derived recurrence fails at index {n}: please report this")
        return n >= self.first or (not residual and bool(self.coefficients[0].at(K, n)))

    def with_values(
        self,
        given: Sequence[tuple[tuple[int, int], Expr]],
        start: int,
        index: Symbol,
        name: str,
        bits: int = 0,
    ) -> Derived:
        depth = self.depth
        limits.check_size("the order", depth, limits.ORDER, "evaluate the parts separately")
        padded = [*self.coefficients, self.field.zero][: depth + 1]
        leading, *lower = (c.shift(K, depth).as_factored() for c in padded)
        equations = Equations(
            names=(name,),
            depth=depth,
            rules=(Rule(tuple(-c / leading for c in reversed(lower)), S.Zero),),
            poles=() if leading.is_Rational else (leading,),
            given=tuple(given),
            start=start,
            origin=start,
            first_step=start,
            index=index,
            bits=bits,
            floor=start,
        )
        return Derived(equations, (written(self.coefficients, S.Zero, name, index),))


def written(coefficients: Sequence[Ratio], forcing: Expr, name: str, index: Symbol) -> Eq:
    """Σ coefficients[i](K) a(K - i) = forcing, with the newest term alone on the left."""
    a = Function(name)
    signed = [coefficients[0], *(-c for c in coefficients[1:])]
    newest, *older = (Mul(*Mul.make_args(c.as_factored()), a(K - i)) for i, c in enumerate(signed))
    return Eq(shown(newest, index), shown(Add(*older, forcing), index), evaluate=False)


def unused_index(taken: set[Symbol]) -> Symbol:
    """n, unless a parameter has that name."""
    names = {symbol.name for symbol in taken}
    return next(Symbol(name) for i in count() if (name := f"n{i or ''}") not in names)
