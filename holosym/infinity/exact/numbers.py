"""Numbers that are balls at first, and exact where a ball cannot tell whether they are zero.

A `Number` remembers how it was made. Only when its ball contains zero is that replayed, in a tower
of fields: rational functions of some variables, each of which is free (π, a ball, a weight) or a
root of a polynomial in the earlier ones. An identity in the tower holds for the true values. So
"not zero" is proved by a ball, "zero" by the tower, and everything else is `Undecided`.

Rational numbers stay plain `fmpq`s, and the functions here take both.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache, reduce
from math import prod
from typing import NamedTuple, TypeAlias

from flint import acb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx
from sympy import Expr, Rational

from holosym.infinity.exact.errors import Undecided, Unproved
from holosym.infinity.exact.polynomials import (
    ONE,
    ZERO,
    Polynomial,
    Scalar,
    divide,
    gcd,
    is_zero,
    value_at,
)

MOST_VARIABLES = 32
MOST_TERMS = 20_000  # of one polynomial in them
RING = fmpq_mpoly_ctx.get(("v", MOST_VARIABLES), "lex")

Ratio: TypeAlias = tuple[fmpq_mpoly, fmpq_mpoly]  # the denominator's value is never zero
Formula: TypeAlias = Callable[[], Expr | None]


class Variable(NamedTuple):
    ball: acb
    relation: fmpq_mpoly | None  # monic in this variable, and free of the later ones
    conjugate: Callable[[], Scalar]
    formula: Formula


class Number:
    """A ball, and the rule that gives its exact value from those of its operands."""

    __slots__ = ("tower", "ball", "_rule", "_operands", "_ratio")

    def __init__(
        self, tower: "Tower", ball: acb, rule: Callable[..., Ratio], *operands: Scalar
    ) -> None:
        self.tower, self.ball, self._rule, self._operands = tower, ball, rule, operands
        self._ratio: Ratio | None = None

    def __add__(self, other: Scalar) -> Scalar:
        if isinstance(other, Number):
            return Number(self.tower, self.ball + other.ball, _add, self, other)
        if not isinstance(other, int | fmpq):
            return NotImplemented
        return Number(self.tower, self.ball + other, _add, self, other) if other else self

    def __mul__(self, other: Scalar) -> Scalar:
        if isinstance(other, Number):
            return Number(self.tower, self.ball * other.ball, _multiply, self, other)
        if not isinstance(other, int | fmpq):
            return NotImplemented
        if other == 1:
            return self
        return Number(self.tower, self.ball * other, _multiply, self, other) if other else ZERO

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Scalar:
        return self * -1

    def __sub__(self, other: Scalar) -> Scalar:
        return ZERO if other is self else self + -other

    def __rsub__(self, other: Scalar) -> Scalar:
        return -self + other

    def __truediv__(self, other: Scalar) -> Scalar:
        return self * (ONE / other)

    def __rtruediv__(self, other: Scalar) -> Scalar:
        if self.ball.contains(0):
            raise Undecided("a denominator cannot be told from zero")
        return Number(self.tower, 1 / self.ball, lambda ratio: ratio[::-1], self) * other

    def __pow__(self, exponent: int) -> Scalar:
        if exponent < 0:
            return 1 / self**-exponent
        if exponent < 2:
            return self if exponent else ONE
        half = self ** (exponent // 2)
        return half * half * self ** (exponent % 2)

    def is_zero(self) -> bool:
        if not self.ball.contains(0):
            return False
        if self.ball.is_zero() or self.tower.vanishes(self.ratio()[0]):
            return True
        raise Undecided("it is not known whether some number is zero")

    def ratio(self) -> Ratio:
        """The exact value. The history may be long, so this does not recurse."""
        waiting = [self]
        while self._ratio is None:
            number = waiting[-1]
            operands = number._operands
            if unknown := [x for x in operands if isinstance(x, Number) and x._ratio is None]:
                waiting += unknown
            elif waiting.pop()._ratio is None:
                number._ratio = self.tower.reduced(number._rule(*map(ratio_of, operands)))
        return self._ratio


class Tower:
    """The variables that have been needed so far. Later ones come first in the ring's order."""

    def __init__(self) -> None:
        self._variables: dict[int, Variable] = {}

    def defined(self, value: acb, definition: Callable[[], Scalar]) -> Number:
        """The number in the ball `value` that `definition` would give, if it is ever asked."""
        return Number(self, value, lambda: ratio_of(definition()))

    def free(
        self,
        value: acb,
        formula: Formula = lambda: None,
        mirror: Callable[[], Scalar] | None = None,
    ) -> Number:
        """A number that obeys no known relation. `mirror` gives its complex conjugate."""

        def other() -> Scalar:
            if value.imag.is_zero():
                return number
            return mirror() if mirror else self.free(_mirrored(value), mirror=lambda: number)

        def rule() -> Ratio:
            place = self._next_place()
            self._variables[place] = Variable(value, None, cache(other), formula)
            return RING.gen(place), RING.constant(1)

        number = Number(self, value, rule)
        return number

    def root(
        self,
        p: Polynomial,
        value: acb,
        formula: Formula = lambda: None,
        mirror: Callable[[], Scalar] | None = None,
    ) -> Number:
        """A number in the ball `value` that is known to be a simple root of p."""

        def mirrored_formula() -> Expr | None:
            expr = formula()
            return None if expr is None else expr.conjugate()

        def other() -> Scalar:
            if value.imag.is_zero():
                return number
            if mirror:
                return mirror()
            image = list(map(conjugate, p))
            return self.root(image, _mirrored(value), mirrored_formula, lambda: number)

        def rule(*ratios: Ratio) -> Ratio:
            # The variable is the root times a common denominator, so that its relation is monic.
            scale = reduce(lambda a, b: a * (b / a.gcd(b)), (q for _, q in ratios))
            place, factor = self._next_place(), self.number(scale)
            v, relation = RING.gen(place), RING.constant(1)
            for power, (top, bottom) in enumerate(reversed(ratios)):
                relation = relation * v + top * (scale / bottom) * scale**power

            def scaled_formula() -> Expr | None:
                a, b = formula_of(factor), formula()
                return None if a is None or b is None else a * b

            self._variables[place] = Variable(
                value * ball(factor),
                relation,
                cache(lambda: other() * conjugate(factor)),
                scaled_formula,
            )
            return v, scale

        number = Number(self, value, rule, *(c / p[-1] for c in p[:-1]))
        return number

    def number(self, p: fmpq_mpoly) -> Scalar:
        if p.is_constant():
            return p.leading_coefficient() if p else ZERO
        value = self._substitute(p, lambda variable: variable.ball)
        return Number(self, value, lambda: (p, RING.constant(1)))

    def reduced(self, ratio: Ratio) -> Ratio:
        top, bottom = ratio
        if len(top) + len(bottom) > MOST_TERMS:
            raise Unproved("an exact test for zero takes too long")
        for variable in reversed(self._variables.values()):
            if variable.relation is not None:
                top, bottom = top % variable.relation, bottom % variable.relation
        common = top.gcd(bottom) * bottom.leading_coefficient()
        return top / common, bottom / common

    def vanishes(self, p: fmpq_mpoly) -> bool:
        """True if p is proved to be zero at the variables' values.

        Let v be its last variable, a root of m. Then p(v) = 0 if v is a root of gcd(p, m), and
        that is so if a ball shows that v is not a root of the other factor of m.
        """
        if p.is_constant():
            return not p
        place = next(i for i, degree in enumerate(p.degrees()) if degree)
        variable, coefficients = self._variables[place], self._coefficients(p, place)
        if variable.relation is None:
            return all(map(is_zero, coefficients))
        relation = self._coefficients(variable.relation, place)
        cofactor, _ = divide(relation, gcd(relation, coefficients))
        return not value_at(list(map(ball, cofactor)), variable.ball).contains(0)

    def conjugate(self, x: Number) -> Scalar:
        top, bottom = (self._substitute(p, lambda v: v.conjugate()) for p in x.ratio())
        return top / bottom

    def formula(self, x: Number) -> Expr | None:
        def known(variable: Variable) -> Expr:
            if (expr := variable.formula()) is None:
                raise LookupError
            return expr

        try:
            top, bottom = (self._substitute(p, known, _rational) for p in x.ratio())
        except LookupError:
            return None
        return top / bottom

    def _substitute(
        self,
        p: fmpq_mpoly,
        image: Callable[[Variable], Scalar],
        constant: Callable[[fmpq], Scalar] = fmpq,
    ) -> Scalar:
        used = {i: image(self._variables[i]) for i, degree in enumerate(p.degrees()) if degree > 0}
        terms = (
            prod((x ** int(powers[i]) for i, x in used.items()), start=constant(c))
            for powers, c in p.terms()
        )
        return sum(terms, constant(ZERO))

    def _coefficients(self, p: fmpq_mpoly, place: int) -> Polynomial:
        groups: dict[int, dict[Sequence[int], fmpq]] = defaultdict(dict)
        for powers, c in p.terms():
            groups[int(powers[place])][(*powers[:place], 0, *powers[place + 1 :])] = c
        return [self.number(RING.from_dict(groups[i])) for i in range(max(groups) + 1)]

    def _next_place(self) -> int:
        if len(self._variables) == MOST_VARIABLES:
            raise Unproved("an exact test for zero involves too many constants")
        return MOST_VARIABLES - 1 - len(self._variables)


def ball(x: Scalar) -> acb:
    return x.ball if isinstance(x, Number) else acb(x)


def ratio_of(x: Scalar) -> Ratio:
    return x.ratio() if isinstance(x, Number) else (RING.constant(x), RING.constant(1))


def conjugate(x: Scalar) -> Scalar:
    if not isinstance(x, Number) or x.ball.imag.is_zero():
        return x
    return x.tower.defined(_mirrored(x.ball), lambda: x.tower.conjugate(x))


def formula_of(x: Scalar) -> Expr | None:
    """x as a SymPy number, unless it depends on one that is only known as a ball."""
    return x.tower.formula(x) if isinstance(x, Number) else _rational(fmpq(x))


def _rational(x: fmpq) -> Expr:
    return Rational(int(x.p), int(x.q))


def _mirrored(z: acb) -> acb:
    return z.conjugate(exact=True)


def _add(x: Ratio, y: Ratio) -> Ratio:
    if x[1] == y[1]:
        return x[0] + y[0], x[1]
    return x[0] * y[1] + y[0] * x[1], x[1] * y[1]


def _multiply(x: Ratio, y: Ratio) -> Ratio:
    if len(x[0]) * len(y[0]) > 100 * MOST_TERMS:
        raise Unproved("an exact test for zero takes too long")
    return x[0] * y[0], x[1] * y[1]
