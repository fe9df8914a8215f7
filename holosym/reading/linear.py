"""From equations as people write them to `Equations`: check that they are linear, shift, solve."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from sympy import (
    Eq,
    Expr,
    Function,
    Integer,
    Matrix,
    S,
    Symbol,
    default_sort_key,
    expand_func,
)

from holosym import limits
from holosym.errors import ArgumentError, InitialValueError, NotHolonomicError
from holosym.reading.fractional import NEW, OLD, solved
from holosym.reading.scalars import Reader
from holosym.reading.unknowns import APPLICATIONS, Unknown, find_index, find_unknowns, read_initial
from holosym.symbolic.atoms import K, is_undefined, shown
from holosym.symbolic.equations import Equations, Rule
from holosym.symbolic.instantiate import cancels, instantiate
from holosym.symbolic.spelling import brief


def normal_form(
    equations: Sequence[Any],
    terms: Sequence[Expr],
    initial: Any,
    start: int | None,
    *,
    holds_from: int | None = None,
    divisors: Iterable[Expr] = (),
    is_vector: bool = False,
    reader: Reader | None = None,
) -> Equations:
    """Solve the equations for their newest terms.

    An equation such as a(0) = 1 among them is an initial value. `terms` are the sequences to
    return, if not all. The equations hold from the index `holds_from`, where no divisor is zero.
    """
    reader, has_start = reader or Reader(), start is not None
    sides = [_sides(equation, reader) for equation in equations]
    index = find_index([side for pair in sides for side in pair], terms)
    stated = [(a, b) for a, b in sides if isinstance(a, APPLICATIONS) and not a.has(index)]
    zeros = [instantiate(a - b, {index: K}) for a, b in sides if (a, b) not in stated]
    unknowns = find_unknowns(zeros, [term.subs(index, K) for term in terms], index)
    given, start = read_initial(unknowns, stated, initial, start, reader, index)

    divisors = [instantiate(divisor, {index: K}) for divisor in divisors]
    try:
        rules, poles, depth, tops = _linear_rules(zeros, divisors, unknowns, given, index)
    except NotHolonomicError:
        if len(zeros) > 1 or not (found := _fractional_rule(zeros[0], divisors, unknowns[0])):
            raise
        rules, poles, depth, tops = found

    origin = min([start, *(at for _, at in given)])
    if len(unknowns) > 1:  # not every sequence reaches back as far as the deepest
        origin -= depth - 1
    elif not any(rules[0].coefficients) and (0, start) not in given:  # a(n) = formula
        origin = min(origin, start - depth)
    first_step = origin if holds_from is None else holds_from + max(tops) - depth
    limits.check_size(
        "the number of terms before the recurrence holds",
        first_step - origin,
        limits.SINGLE_STEPS,
        "give a later start",
    )
    return Equations(
        names=tuple(str(unknown.head) for unknown in unknowns),
        depth=depth,
        rules=rules,
        poles=poles,
        given=tuple(sorted(given.items())),
        start=start,
        origin=origin,
        first_step=max(first_step, origin),
        index=index,
        outputs=tuple(range(len(terms) or len(unknowns))),
        is_vector=is_vector or (len(terms) or len(unknowns)) > 1,
        bits=reader.bits,
        floor=start if has_start else None if holds_from is None else min(first_step, start),
        shift=depth - tops[0],
    )


class _Solved(NamedTuple):
    rules: tuple[Rule, ...]
    poles: tuple[Expr, ...]
    depth: int
    tops: list[int]  # the shift of the newest term in each equation, as written


def _linear_rules(
    zeros: list[Expr],
    divisors: list[Expr],
    unknowns: list[Unknown],
    given: dict[tuple[int, int], Expr],
    index: Symbol,
) -> _Solved:
    linear = [_Linear(zero, unknowns, given, index) for zero in zeros]
    depth = max(1, *(form.top - shift for form in linear for _, shift in form.coefficients))
    limits.check_size("the order", depth * len(unknowns), limits.ORDER, "use a shorter recurrence")
    plain = (divisor for divisor in divisors if not divisor.atoms(*APPLICATIONS))
    linear[0].poles.update(divisor for divisor in plain if divisor.is_rational_function(K))
    return _Solved(*_solve(linear, len(unknowns), depth), depth, [form.top for form in linear])


def _fractional_rule(zero: Expr, divisors: list[Expr], unknown: Unknown) -> _Solved | None:
    """The rule of an equation in two neighbouring terms that is linear in each of them."""
    shifts = {}
    for term in {term for expr in (zero, *divisors) for term in expr.atoms(*APPLICATIONS)}:
        position = unknown.position(term)
        if position is None or not (shift := (position - K).expand()).is_Integer:
            return None
        shifts[term] = int(shift)
    top = max(shifts.values())
    if set(shifts.values()) != {top - 1, top}:
        return None
    names = {term: NEW if shift == top else OLD for term, shift in shifts.items()}
    written = (zero, *divisors, *denominators(zero))
    zero, *divisors = (instantiate(e.xreplace(names), {K: K + 1 - top}) for e in written)
    if (found := solved(zero, divisors, Function(str(unknown.head))(K))) is None:
        return None
    return _Solved((Rule((S.Zero,), found[0]),), found[1], 1, [top])


def _sides(equation: Any, reader: Reader) -> tuple[Expr, Expr]:
    sides = equation.args if isinstance(equation, Eq) else (equation, S.Zero)
    if not all(isinstance(side, Expr) and not side.is_Matrix for side in sides):
        hint = "read text with holosym.parse" if isinstance(equation, str) else "write Eq(lhs, rhs)"
        raise ArgumentError(f"{equation!r} is not an equation in a sequence: {hint}")
    if any(map(is_undefined, sides)):
        raise ArgumentError(f"{equation} holds NaN or an infinity: give finite coefficients")
    return reader.exact(sides[0]), reader.exact(sides[1])


class _Linear:
    """An expression as Σ coefficients[j, shift] f_j(K + shift) + rest."""

    def __init__(
        self, zero: Expr, unknowns: list[Unknown], given: dict[tuple[int, int], Expr], index: Symbol
    ) -> None:
        self._unknowns, self._given, self._index = unknowns, given, index
        self._sums: dict[tuple[int, int], Expr] = defaultdict(lambda: S.Zero)
        self.rest, self.poles = S.Zero, set[Expr]()
        self._add(zero, S.One)
        self.coefficients = {key: c for key, c in self._sums.items() if not cancels(c)}
        if not self.coefficients:
            raise ArgumentError(f"the terms cancel in {shown(zero, index)} = 0: check the equation")
        self.top = max(shift for _, shift in self.coefficients)

    def _moves(self, expr: Expr) -> bool:
        return any(application.has(K) for application in expr.atoms(*APPLICATIONS))

    def _add(self, expr: Expr, factor: Expr) -> None:
        if not self._moves(expr):
            self.rest += factor * self._known(expr)
        elif expr.is_Add:
            for part in expr.args:
                self._add(part, factor)
        elif expr.is_Mul and len(moving := [a for a in expr.args if self._moves(a)]) == 1:
            others = [self._coefficient(a) for a in expr.args if a is not moving[0]]
            self._add(moving[0], expr.func(factor, *others))
        elif isinstance(expr, APPLICATIONS):
            positions = [unknown.position(expr) for unknown in self._unknowns]
            j, position = next((j, at) for j, at in enumerate(positions) if at is not None)
            if not (shift := (position - K).expand()).is_Integer:
                self._refuse(expr, f"is not at {self._index} plus a fixed whole number")
            self._sums[j, int(shift)] += factor
        else:
            self._refuse(expr, "is not linear in the terms of the sequence")

    def _coefficient(self, expr: Expr) -> Expr:
        expr = self._known(expr)
        if not expr.is_rational_function(K):  # binomial(n, 2) is, once it is multiplied out
            counts = [abs(a) for f in expr.atoms(Function) for a in f.atoms(Integer)]
            expr = expand_func(expr) if max(counts, default=0) <= limits.DEGREE else expr
        if not expr.is_rational_function(K):
            self._refuse(expr, f"is a coefficient that is not a rational function of {self._index}")
        self.poles.update(denominators(expr))
        return expr

    def _known(self, expr: Expr) -> Expr:
        """Put in the values of fixed terms, such as a(0)."""
        for application in expr.atoms(*APPLICATIONS):
            for j, unknown in enumerate(self._unknowns):
                if (at := unknown.position(application)) is not None:
                    if (j, at) not in self._given:
                        raise InitialValueError(f"the equation uses {application}: give its value")
                    expr = expr.xreplace({application: self._given[j, at]})
        return expr

    def _refuse(self, part: Expr, reason: str) -> None:
        raise NotHolonomicError(
            f"{brief(shown(part, self._index))} {reason}: holosym needs a linear recurrence "
            "whose coefficients are rational functions of the index"
        )


def denominators(expr: Expr) -> set[Expr]:
    """What a rational expression divides by, other than plain numbers."""
    found = set()
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        found = {inner for arg in expr.args for inner in denominators(arg)}
        if expr.is_Pow and expr.exp < 0:
            found.add(expr.base)
    return found


def _solve(
    linear: list[_Linear], size: int, depth: int
) -> tuple[tuple[Rule, ...], tuple[Expr, ...]]:
    """Shift each equation so that its newest terms are at K + depth, and solve for those."""
    leading, lower = Matrix.zeros(size, size), Matrix.zeros(size, size * depth + 1)
    poles = set[Expr]()
    for row, form in enumerate(linear):
        move = {K: K + depth - form.top}
        for (j, shift), coefficient in form.coefficients.items():
            if shift == form.top:
                leading[row, j] = instantiate(coefficient, move)
            else:
                lower[row, j * depth + depth + shift - form.top] = -instantiate(coefficient, move)
        lower[row, -1] = -instantiate(form.rest, move)
        poles.update(instantiate(pole, move) for pole in form.poles)
    if leading.is_diagonal():
        divisors, solved = list(leading.diagonal()), lower
    else:
        divisors, solved = [leading.det()] * size, leading.adjugate() * lower
    if any(map(cancels, divisors)):
        raise NotHolonomicError(
            "the equations do not determine the newest term of each sequence: "
            "write one equation for each, such as a(n+1) = ..., b(n+1) = ..."
        )
    rows = [[entry / d for entry in row] for row, d in zip(solved.tolist(), divisors, strict=True)]
    poles = {pole for pole in poles | set(divisors) if not pole.is_Rational}
    rules = tuple(Rule(tuple(row[:-1]), row[-1]) for row in rows)
    return rules, tuple(sorted(poles, key=default_sort_key))
