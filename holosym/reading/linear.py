"""From equations as people write them to `Equations`: find the unknowns, check, shift, solve."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from sympy import (
    Eq,
    Expr,
    Function,
    Indexed,
    Integer,
    Matrix,
    S,
    Symbol,
    default_sort_key,
    expand_func,
)
from sympy.core.function import AppliedUndef

from holosym import limits
from holosym.errors import ArgumentError, InitialValueError, NotHolonomicError
from holosym.reading.fractional import NEW, OLD, solved
from holosym.reading.scalars import Reader, whole_number
from holosym.symbolic.atoms import K, is_undefined, shown
from holosym.symbolic.equations import Equations, Rule
from holosym.symbolic.instantiate import cancels, instantiate
from holosym.symbolic.spelling import brief

APPLICATIONS = (AppliedUndef, Indexed)  # a(n) and a[n]


class Unknown(NamedTuple):
    """A sequence such as P(n, x): the function, where its index stands, and the other arguments."""

    head: Any
    slot: int
    others: tuple[Expr, ...]

    def position(self, expr: Any) -> Expr | None:
        """The index at which `expr` is a term of this sequence, if it is one."""
        if not isinstance(expr, APPLICATIONS):
            return None
        head, args = _parts(expr)
        if head != self.head:
            return None
        if len(args) == 1:
            return args[0]
        return args[self.slot] if args[: self.slot] + args[self.slot + 1 :] == self.others else None


def _parts(application: Expr) -> tuple[Any, tuple[Expr, ...]]:
    if isinstance(application, Indexed):
        return application.base, tuple(application.indices)
    return application.func, application.args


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
    index = _find_index([side for pair in sides for side in pair], terms)
    stated = {a: b for a, b in sides if isinstance(a, APPLICATIONS) and not a.has(index)}
    zeros = [instantiate(a - b, {index: K}) for a, b in sides if a not in stated]
    unknowns = _find_unknowns(zeros, [term.subs(index, K) for term in terms], index)
    given, start = _read_initial(unknowns, stated, initial, start, reader, index)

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


def _find_index(expressions: list[Expr], terms: Sequence[Expr]) -> Symbol:
    """The symbol in the arguments of the unknowns; among several, the one that is shifted."""
    for term in terms:
        if not isinstance(term, APPLICATIONS):
            raise ArgumentError(f"the term must look like a(n), with a = Function('a'), not {term}")
    applications = {a for expr in expressions for a in expr.atoms(*APPLICATIONS)}
    arguments = [arg for a in terms or applications for arg in _parts(a)[1]]
    symbols = {symbol for arg in arguments for symbol in arg.free_symbols}
    if len(symbols) > 1:
        shifted = {arg for a in applications for arg in _parts(a)[1] if not arg.is_Symbol}
        symbols = {s for s in symbols if any(arg.has(s) for arg in shifted)} or symbols
    if not symbols:
        raise ArgumentError("no unknown sequence: write its terms as a(n), with a = Function('a')")
    if len(symbols) > 1:
        names = " and ".join(sorted(map(str, symbols)))
        raise NotHolonomicError(f"the unknown varies in {names}: a recurrence has one index")
    return symbols.pop()


def _find_unknowns(zeros: list[Expr], terms: list[Expr], index: Symbol) -> list[Unknown]:
    """The sequences, beginning with those that are asked for."""
    found = [
        a
        for zero in zeros
        for a in sorted(zero.atoms(*APPLICATIONS), key=default_sort_key)
        if a.has(K)
    ]
    unknowns: dict[Unknown, Expr] = {}
    for application in [*terms, *sorted(found, key=lambda a: str(_parts(a)[0]))]:
        head, args = _parts(application)
        slot = next((i for i, arg in enumerate(args) if arg.has(K)), 0)
        unknowns.setdefault(Unknown(head, slot, args[:slot] + args[slot + 1 :]), application)
    if not zeros or not found:
        raise ArgumentError(f"no equation relates the terms of a sequence in {index}")
    if len(unknowns) != len(zeros):
        names = ", ".join(str(shown(a, index)) for a in unknowns.values())
        raise NotHolonomicError(
            f"{len(zeros)} equation(s) for the unknowns {names}: give one equation for each"
        )
    return list(unknowns)


def _read_initial(
    unknowns: list[Unknown],
    stated: dict[Expr, Expr],
    initial: Any,
    start: int | None,
    reader: Reader,
    index: Symbol,
) -> tuple[dict[tuple[int, int], Expr], int]:
    """The given values by (sequence, index), and the start."""
    start = None if start is None else whole_number(start, "start")
    if initial is None or isinstance(initial, Mapping):
        items = list((initial or {}).items())
    elif isinstance(initial, str) or not isinstance(initial, Iterable | Matrix):
        raise ArgumentError(f"initial must be a list or a dict of values, not {initial!r}")
    elif len(unknowns) > 1:  # one value for each sequence
        items = [(u.head(start or 0), v) for u, v in zip(unknowns, initial, strict=False)]
    else:
        items = list(enumerate(initial, start or 0))
    given = {}
    for key, value in [*stated.items(), *items]:
        owners = [(j, at) for j, u in enumerate(unknowns) if (at := u.position(key)) is not None]
        if not owners and (isinstance(key, APPLICATIONS) or len(unknowns) > 1):
            raise InitialValueError(f"{key} is not a term of {unknowns[0].head}: check the name")
        j, at = owners[0] if owners else (0, key)
        at = whole_number(at, "the index of an initial value")
        name = f"{unknowns[j].head}({at})"
        given[j, at] = reader.value(value, name)
        if given[j, at].has(index):
            raise InitialValueError(f"{name} = {value} holds the index {index}: give a value", at)
    if start is None:
        start = min((at for _, at in given), default=0)
    return given, start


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
    leading, lower, poles = (
        Matrix.zeros(size, size),
        Matrix.zeros(size, size * depth + 1),
        set[Expr](),
    )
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
    return tuple(Rule(tuple(row[:-1]), row[-1]) for row in rows), tuple(
        sorted(poles, key=default_sort_key)
    )
