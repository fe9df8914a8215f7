"""The recurrence of the coefficients of a generating function, and single coefficients."""

from collections.abc import Iterable, Mapping
from typing import Any

from flint import fmpq, fmpz
from sympy import Eq, Expr, MatrixBase, S, Symbol, factorial
from sympy.core.function import AppliedUndef

from holosym import limits
from holosym.deriving.budget import CURE, SECONDS
from holosym.deriving.field import Field, Ratio, in_field
from holosym.deriving.generating.algebra import THETA, Algebra
from holosym.deriving.generating.branches import Y, solution, without_reversions
from holosym.deriving.generating.expansion import expand, no_power_series
from holosym.deriving.generating.series import T
from holosym.deriving.operators import falling, taylor_weights
from holosym.deriving.relation import Derived, Relation, unused_index
from holosym.errors import ArgumentError, InitialValueError, NotHolonomicError
from holosym.reading.scalars import Reader, whole_number
from holosym.symbolic.atoms import K, is_undefined
from holosym.symbolic.notation import Coefficient
from holosym.symbolic.spelling import brief


def coefficients_of(
    source: Any,
    x: Symbol,
    exponential: bool = False,
    initial: Any = None,
    name: str = "a",
    seconds: float = SECONDS,
) -> Derived:
    """The recurrence of [x^n] f, times n! if `exponential`, for an expression or an equation."""
    reader = Reader()
    source, given = _read(source, x, reader), _read_initial(initial, reader)
    known = {n: value / factorial(n) if exponential else value for n, value in given.items()}
    index = unused_index(source.free_symbols - {x})

    def work(field: Field) -> Derived:
        function = _explicit(field, source, x, known, exponential)
        relation, reach = _relation(field, function, x, exponential)
        stop = max(relation.stop(0), reach, max(known, default=0) + 1)
        terms = _power_series(field, function, x, stop)
        if exponential:
            terms = [term * fmpz.fac_ui(n) for n, term in enumerate(terms)]
        for n, value in given.items():
            if terms[n] != field.of(value):
                raise InitialValueError(
                    f"the generating function has {name}({n}) = {brief(terms[n].as_expr())}, "
                    f"and not {brief(value)}: correct one of them",
                    n,
                )
        return relation.complete(lambda n: {S.One: terms[n]}, 0, index, name, reader.bits)

    return in_field([K, x, T, Y, THETA], work, seconds)


def differential_equation(expr: Expr, x: Symbol) -> list[Expr]:
    """Polynomials p_j with Σ p_j(x) f^(j)(x) = 0."""

    def work(field: Field) -> list[Expr]:
        function = _explicit(field, expr, x, {}, False)
        operator, _ = Algebra(field, x).equation(function, homogeneous=True)
        return [p.as_expr() for p in operator]

    return in_field([x, T, Y, THETA], work)


def series_solution(
    source: Expr | Eq, x: Symbol, exponential: bool = False, initial: Any = None
) -> Expr:
    """The series as an expression in x, picked by its first terms if an equation defines it."""
    given = _read_initial(initial, Reader())
    known = {n: value / factorial(n) if exponential else value for n, value in given.items()}

    def work(field: Field) -> Expr:
        function = _explicit(field, source, x, known, exponential)
        terms = _power_series(field, function, x, max(known, default=0) + 1)
        for n, value in known.items():
            if terms[n] != field.of(value):
                raise InitialValueError(f"term {n} of the series is not {brief(given[n])}", n)
        return function

    return in_field([x, T, Y, THETA], work)


def one_coefficient(node: Coefficient) -> Expr:
    """The value of [x^m] f at a whole number m, by series arithmetic. f may have a pole at 0."""
    x, position = node.variable, whole_number(node.position, "the power in [x^m]")
    limits.check_size("the power in [x^m]", position, limits.TERMS, "ask for an earlier term")

    def work(field: Field) -> Expr:
        terms = expand(field, _explicit(field, node.function, x, {}, False), x, position + 1)
        return terms.get(fmpq(position), field.zero).as_expr()

    return in_field([x, T, Y, THETA], work)


def _explicit(
    field: Field, source: Expr | Eq, x: Symbol, known: Mapping[int, Expr], exponential: bool
) -> Expr:
    if isinstance(source, Eq):
        sides = (without_reversions(field, side, x) for side in source.args)
        return solution(field, Eq(*sides, evaluate=False), x, known, exponential)
    for call in source.atoms(AppliedUndef):
        if x in call.free_symbols:
            raise NotHolonomicError(f"{call} is unknown: give its equation, as Eq(lhs, rhs)")
    return without_reversions(field, source, x)


def _relation(field: Field, function: Expr, x: Symbol, exponential: bool) -> tuple[Relation, int]:
    """The recurrence, and a power of x below which any fractional powers would have begun.

    A rational right side is kept apart: as a polynomial, it changes only the first few terms.
    """
    algebra = Algebra(field, x)
    operator, rest = algebra.equation(function, homogeneous=False)
    if rest.bottom().degree(x) > limits.ORDER:  # a high power, as in 1/(1 - x)^1000
        operator, rest = algebra.equation(function, homogeneous=True)
    weights = taylor_weights([p * rest.bottom() for p in operator], x)
    top, order = max(weights), max(weights) - min(weights)
    limits.check_size("the order", order, limits.ORDER, CURE)
    coefficients = [weights.get(top - i, field.zero).shift(K, -top) for i in range(order + 1)]
    reach = max((int(root.floor()) + 1 for root in coefficients[0].roots(K)), default=0)
    if exponential:  # multiply through by K!
        coefficients = [c * falling(field.of(K), i) for i, c in enumerate(coefficients)]
    return Relation(coefficients, rest.degree(x) + top + 1 if rest else 0), reach


def _power_series(field: Field, function: Expr, x: Symbol, stop: int) -> list[Ratio]:
    limits.check_size("the number of first terms", stop, limits.SINGLE_STEPS, CURE)
    terms = expand(field, function, x, stop)
    for power in terms:
        if power < 0 or power.q != 1:
            raise no_power_series(function, x, f"has a term in {x}^({power})")
    return [terms.get(fmpq(n), field.zero) for n in range(stop)]


def _read(source: Any, x: Any, reader: Reader) -> Expr | Eq:
    if not isinstance(x, Symbol):
        raise ArgumentError(f"the variable must be a SymPy Symbol, not {x!r}")
    if not isinstance(source, Eq):
        source = reader.value(source, "the generating function")
    elif any(map(is_undefined, source.args)):
        raise ArgumentError(f"{source} holds NaN or an infinity: give finite coefficients")
    else:
        source = Eq(*map(reader.exact, source.args), evaluate=False)
    if any(symbol.name == x.name for symbol in source.free_symbols - {x}):
        raise ArgumentError(f"two symbols are named {x}: use one of them throughout")
    return source


def _read_initial(initial: Any, reader: Reader) -> dict[int, Expr]:
    if initial is None:
        return {}
    if isinstance(initial, str) or not isinstance(initial, Iterable | MatrixBase):
        raise ArgumentError(f"initial must be a list or a dict of values, not {initial!r}")
    given = {}
    for key, value in initial.items() if isinstance(initial, Mapping) else enumerate(initial):
        position = key.args[0] if isinstance(key, AppliedUndef) else key
        n = whole_number(position, "the index of an initial value", 0)
        limits.check_size("the index of an initial value", n, limits.SINGLE_STEPS, "give fewer")
        if value is not None:
            given[n] = reader.value(value, f"the initial value at {n}")
    return given
