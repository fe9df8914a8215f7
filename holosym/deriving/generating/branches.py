"""The power series that satisfy an algebraic equation, and the choice of one of them."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from flint import fmpq
from sympy import Add, Derivative, Dummy, Eq, Expr, Integral, Pow, S, Symbol, factorial, roots
from sympy.core.function import AppliedUndef

from holosym import limits
from holosym.deriving.budget import CURE
from holosym.deriving.field import Field, Ratio
from holosym.deriving.generating.algebra import Algebra
from holosym.deriving.generating.expansion import expand
from holosym.deriving.generating.rewriting import refusal
from holosym.errors import ArgumentError, InitialValueError, NotHolonomicError, SingularityError
from holosym.symbolic.atoms import is_undefined
from holosym.symbolic.notation import Reversion, SimpleRoot
from holosym.symbolic.spelling import brief

Y = Dummy("y")  # the unknown series
LISTED_TERMS = 5
DEEPEST = 200  # leading terms that two solutions may share

_STAND_INS = [Dummy(f"r{i}") for i in range(12)]  # for the roots in an equation


class Branch(NamedTuple):
    """A solution. If `open_term` is set, `series` stops before a term that is a root of it."""

    series: Expr
    open_term: Expr | None = None
    shared: int = 0  # the number of terms that tell it from the others


def solution(
    field: Field, equation: Eq, x: Symbol, known: Mapping[int, Expr], exponential: bool
) -> Expr:
    """The series that an equation in A(x) means, given some of its coefficients."""
    unknown = _unknown(equation, x)
    lhs, rhs = (side.xreplace({unknown: Y}) for side in equation.args)
    if 0 not in known and (start := _fixed_point(lhs, rhs, x)) is not None:
        known = {0: start, **known}
    return _Equation(field, lhs - rhs, x, unknown).choose(known, exponential)


def without_reversions(field: Field, expr: Expr, x: Symbol) -> Expr:
    def reverted(part: Reversion) -> Expr:
        if part.variable != x and x in part.function.free_symbols:
            raise refusal(part, f"holds {x} in the function that is reverted")
        zero = part.function.subs(part.variable, Y) - x
        series = _Equation(field, zero, x, part).choose({0: S.Zero}, False)
        if part.argument != x and min(expand(field, part.argument, x, 1), default=1) <= 0:
            raise refusal(part, f"has an argument that is not zero at {x} = 0")
        return series.xreplace({x: part.argument})

    return expr.replace(lambda part: isinstance(part, Reversion), reverted)


def _unknown(equation: Eq, x: Symbol) -> Expr:
    calls = sorted(equation.atoms(AppliedUndef), key=lambda call: (call.args != (x,), str(call)))
    if not calls:
        raise ArgumentError(
            f"{brief(equation)} has no unknown series: write it as A({x}), with A = Function('A')"
        )
    for part in equation.atoms(Derivative, Integral):
        if part.has(*calls):
            raise NotHolonomicError(
                f"{brief(part)} makes the equation a differential one, and not algebraic: "
                "if it is linear, give it to holosym.ODE"
            )
    for call in calls:
        if call != calls[0] or call.args != (x,):
            raise refusal(
                call, f"makes the equation more than an algebraic one in one series at {x}"
            )
    return calls[0]


def _fixed_point(lhs: Expr, rhs: Expr, x: Symbol) -> Expr | None:
    """A(0), if the equation reads A = F(x, A), and F(0, A) does not depend on A."""
    for alone, other in ((lhs, rhs), (rhs, lhs)):
        if alone == Y and not (value := other.subs(x, 0)).has(Y) and not is_undefined(value):
            return value
    return None


class _Equation:
    """zero(x, Y) = 0, where Y is shown as `unknown`."""

    def __init__(self, field: Field, zero: Expr, x: Symbol, unknown: Expr) -> None:
        self._field, self._zero, self._x, self._unknown = field, zero, x, unknown
        self._radicals: dict[tuple[Expr, int], Dummy] = {}

    def choose(self, known: Mapping[int, Expr], exponential: bool) -> Expr:
        """The one solution with the known coefficients; or else the one that needs no roots."""
        slope = self._zero.diff(Y)
        if slope != 0 and not slope.has(Y):
            return -self._zero.subs(Y, 0) / slope
        values = {i: self._field.of(value) for i, value in known.items()}
        branches = [
            branch
            for polynomial in self._polynomials()
            for branch in self._branches(polynomial, values, [])
            if branch.open_term is not None or self._fits(branch, values)
        ]
        closed = [branch for branch in branches if branch.open_term is None]
        if len(closed) == 1:
            return closed[0].series
        if not branches:
            raise InitialValueError(
                f"no power series {brief(self._unknown)}{' with these first terms' * bool(known)} "
                "satisfies the equation: check it"
            )
        length = max(LISTED_TERMS, *(branch.shared for branch in branches))
        listed = "; or ".join(self._first_terms(b, length, exponential) for b in branches)
        raise InitialValueError(
            f"several power series satisfy the equation, with first terms {listed}: "
            "pick one with initial=[...]"
        )

    def _polynomials(self) -> list[Ratio]:
        """Irreducible polynomials in x and Y, of which every solution is a root of one."""
        field = self._field
        polynomial = field.of(self._rational(self._zero)).top()
        for (base, degree), stand_in in reversed(self._radicals.items()):
            relation = field.of(stand_in**degree - base).numerator
            resultant = polynomial.numerator.resultant(relation, field.places[stand_in])
            polynomial = field.polynomial(field.reduced(resultant))
        if not polynomial:
            raise ArgumentError(f"the equation does not determine {self._unknown}: check it")
        limits.check_size("the degree of the equation", polynomial.degree(Y), limits.ORDER, CURE)
        limits.check_size("the degree", polynomial.degree(self._x), limits.DEGREE, CURE)
        return [factor for factor, _ in polynomial.factors() if factor.has(Y)]

    def _rational(self, expr: Expr) -> Expr:
        """The expression with a new variable for each root."""
        if not expr.free_symbols & {self._x, Y} or expr.is_Symbol:
            return expr
        if expr.is_Add or expr.is_Mul:
            return expr.func(*map(self._rational, expr.args))
        if not (expr.is_Pow and expr.exp.is_Rational):
            raise refusal(expr.xreplace({Y: self._unknown}), "makes the equation transcendental")
        base = self._rational(expr.base)
        if expr.exp.is_Integer:
            return Pow(base, expr.exp)
        count = len(self._radicals)
        limits.check_size("the number of roots in the equation", count + 1, len(_STAND_INS), CURE)
        return self._radicals.setdefault((base, expr.exp.q), _STAND_INS[count]) ** expr.exp.p

    def _branches(
        self, polynomial: Ratio, known: Mapping[int, Ratio], prefix: list[Ratio]
    ) -> Iterator[Branch]:
        """The solutions prefix + x^len(prefix) Y, where Y is a root of the polynomial."""
        field, x, depth = self._field, self._x, len(prefix)
        limits.check_size("the number of terms that two solutions share", depth, DEEPEST, CURE)
        lowest, edge = next((i, c) for i, c in enumerate(polynomial.coefficients(x)) if c)
        polynomial /= field.of(x) ** lowest
        head = Add(*(c.as_expr() * x**i for i, c in enumerate(prefix)))
        if depth in known:
            candidates = [] if _at(edge, known[depth]) else [known[depth]]
        else:
            factors = [factor.coefficients(Y) for factor, _ in edge.factors()]
            candidates = [-factor[0] / factor[1] for factor in factors if len(factor) == 2]
            for factor in factors:
                if len(factor) > 2:
                    yield Branch(
                        head, Add(*(c.as_expr() * Y**i for i, c in enumerate(factor))), depth
                    )
        for first in candidates:
            if slope := _at(edge.derivative(Y), first):
                slope.inverse()  # confirms that it is not zero
                root = first.as_expr()
                if _at(polynomial, first):
                    root = SimpleRoot(root, *(c.as_expr() for c in polynomial.coefficients(Y)))
                yield Branch(head + x**depth * root, None, depth + 1)
            else:
                moved = _at(polynomial, first + field.of(x * Y)).top()
                yield from self._branches(moved, known, [*prefix, first])

    def _fits(self, branch: Branch, known: Mapping[int, Ratio]) -> bool:
        """Whether it has the known coefficients, and satisfies the equation as it was written."""
        field, x = self._field, self._x
        terms = expand(field, branch.series, x, max(known, default=0) + 1)
        if any(terms.get(fmpq(i), field.zero) != value for i, value in known.items()):
            return False
        if not self._radicals:
            return True
        try:
            return _is_zero(field, self._zero.xreplace({Y: branch.series}), x)
        except (SingularityError, NotHolonomicError):
            return False

    def _first_terms(self, branch: Branch, length: int, exponential: bool) -> str:
        length = length if branch.open_term is None else branch.shared
        terms = expand(self._field, branch.series, self._x, length)
        scales = [factorial(i) if exponential else S.One for i in range(length + 1)]
        shown = [
            brief(terms.get(fmpq(i), self._field.zero).as_expr() * scales[i]) for i in range(length)
        ]
        if branch.open_term is not None:
            polynomial = branch.open_term.subs(Y, Y / scales[-1])
            is_quadratic = polynomial.as_poly(Y).degree() == 2
            values = " or ".join(map(brief, roots(polynomial, Y))) if is_quadratic else ""
            shown.append(values or f"a root of {brief(polynomial.subs(Y, Symbol('y')))}")
        return ", ".join([*shown, "..."])


def _at(polynomial: Ratio, value: Ratio) -> Ratio:
    total = polynomial.field.zero
    for coefficient in reversed(polynomial.coefficients(Y)):
        total = total * value + coefficient
    return total


def _is_zero(field: Field, expr: Expr, x: Symbol) -> bool:
    """Whether an algebraic function u is zero.

    If u is not zero and Σ c_i u^i = 0, two terms of that sum have the least valuation. So the
    valuation of u is at most the largest degree of a c_i, and that many terms decide.
    """
    if expand(field, expr, x, LISTED_TERMS):
        return False
    algebra = Algebra(field, x)
    bound = max(c.degree(x) for c in algebra.annihilator(algebra.element(expr)))
    return not expand(field, expr, x, bound + 1)
