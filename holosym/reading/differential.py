"""From a differential equation as people write it in SymPy to a `DifferentialEquation`."""

from collections.abc import Iterable, Mapping
from typing import Any

from sympy import (
    Add,
    Derivative,
    Dummy,
    Eq,
    Expr,
    Function,
    MatrixBase,
    S,
    Subs,
    Symbol,
    cancel,
    expand_mul,
    together,
)
from sympy.core.function import AppliedUndef
from sympy.holonomic import HolonomicFunction

from holosym import limits
from holosym.errors import ArgumentError, InitialValueError, NotHolonomicError
from holosym.reading.scalars import Reader
from holosym.symbolic.atoms import K, is_undefined, shown
from holosym.symbolic.solution import DifferentialEquation
from holosym.symbolic.spelling import brief

Given = dict[int, Expr]  # the derivatives at the origin, by their order


def read_equation(equation: Any, term: Any, initial: Any, origin: Any) -> DifferentialEquation:
    """`equation` may be a list that holds initial values too, as equations."""
    reader = Reader()
    statements = list(equation) if isinstance(equation, list | tuple | set) else [equation]
    sides = [_sides(statement) for statement in statements]
    stated = [(a, b) for a, b in sides if _is_value(a) and not b.has(Derivative)]
    moving = [reader.exact(a) - reader.exact(b) for a, b in sides if (a, b) not in stated]
    if not moving:
        raise ArgumentError("the equation needs a derivative, such as f(x).diff(x)")
    if len(moving) > 1:
        raise ArgumentError(
            f"an ODE is one equation in one function, and here are {len(moving)}: "
            "of a system, eliminate all the functions but one"
        )
    zero = moving[0].replace(_is_compound_derivative, lambda d: d.doit(deep=False))
    term = _find_term(zero, term)
    *coefficients, forcing = _linear_form(zero, term)
    if isinstance(initial, Mapping):  # its values win over those among the equations
        stated = [(a, b) for a, b in stated if a not in initial] + list(initial.items())
        initial = None
    origin, given = _stated_values(stated, term, reader.value(origin, "origin"), reader)
    given |= _listed_values(initial, reader)
    x = term.args[0]
    if any(value.has(x) for value in (origin, *given.values())):
        raise InitialValueError(f"the origin and the initial values must not depend on {x}")
    return DifferentialEquation(
        name=str(term.func),
        variable=x,
        coefficients=tuple(coefficients),
        forcing=forcing,
        origin=origin,
        given=tuple(sorted(given.items())),
        bits=reader.bits,
    )


def written_form(function: HolonomicFunction) -> tuple[Eq, Expr]:
    """The equation of one of SymPy's holonomic functions, and its unknown."""
    x, base = function.x, function.annihilator.parent.base
    polynomials = [base.to_sympy(p) for p in function.annihilator.listofpoly]
    term = Function("f")(x)
    operator = Add(*(p * term.diff(x, j) for j, p in enumerate(polynomials)))
    return Eq(operator, 0, evaluate=False), term


def read_branches(y0: Mapping[Any, Any]) -> tuple[tuple[tuple[Expr, tuple[Expr, ...]], ...], int]:
    """SymPy's {λ: [c_0, c_1, ...]}, and the precision of its floats."""
    reader = Reader()
    branches = tuple(
        (reader.value(exponent, "an exponent"), tuple(_listed_values(values, reader).values()))
        for exponent, values in y0.items()
    )
    return branches, reader.bits


def _sides(equation: Any) -> tuple[Expr, Expr]:
    sides = equation.args if isinstance(equation, Eq) else (equation, S.Zero)
    if not all(isinstance(side, Expr) and not side.is_Matrix for side in sides):
        raise ArgumentError(
            f"{brief(equation)} is not a differential equation: write Eq(lhs, rhs) in f(x) and its "
            "derivatives, with f = Function('f')"
        )
    if any(map(is_undefined, sides)):
        raise ArgumentError(f"{equation} holds NaN or an infinity: give finite coefficients")
    return sides[0], sides[1]


def _is_value(expr: Expr) -> bool:
    return isinstance(expr, AppliedUndef | Subs)


def _is_compound_derivative(expr: Expr) -> bool:
    return isinstance(expr, Derivative) and not isinstance(expr.expr, AppliedUndef)


def _find_term(zero: Expr, term: Any) -> Expr:
    """The unknown f(x): the one given, or else the one that is differentiated."""
    found = {derivative.expr for derivative in zero.atoms(Derivative)}
    if term is not None:
        found = {expr for expr in found if term in (expr, expr.func)} or {term}
    if len(found) > 1:
        names = ", ".join(sorted(map(str, found)))
        raise ArgumentError(f"an ODE has one unknown, and here are {names}: eliminate all but one")
    term = found.pop() if found else None
    if not (isinstance(term, AppliedUndef) and len(term.args) == 1 and term.args[0].is_Symbol):
        raise ArgumentError(
            "the equation needs a derivative of an unknown function of one symbol, such as "
            "f(x).diff(x) with f = Function('f')" + ("" if term is None else f", and not of {term}")
        )
    return term


def _linear_form(zero: Expr, term: Expr) -> list[Expr]:
    """The coefficient of each derivative, and last the forcing term."""
    x = term.args[0]
    orders = {d: d.derivative_count for d in zero.atoms(Derivative) if d.expr == term} | {term: 0}
    if not all(S(order).is_Integer for order in orders.values()):
        raise ArgumentError("the order of a derivative has to be a whole number")
    order = int(max(orders.values()))
    limits.check_size("the order", order, limits.ORDER // 2, "use a simpler equation")
    unknowns = [Dummy() for _ in range(order + 1)]
    zero = zero.xreplace({d: unknowns[j] for d, j in orders.items()})
    for other in sorted(zero.atoms(AppliedUndef), key=str):
        if other.func == term.func or other.has(x):
            raise NotHolonomicError(
                f"the equation holds {shown(other, x)}, and may hold only {term} and its "
                "derivatives: give values at a point as initial values, and other functions by "
                "their formulas"
            )
    if any(zero.diff(unknown).has(*unknowns) for unknown in unknowns):
        zero = _linear_numerator(zero, {u: term.diff(x, j) for j, u in enumerate(unknowns)})
    parts = [*(zero.diff(u) for u in unknowns), -zero.xreplace(dict.fromkeys(unknowns, S.Zero))]
    while len(parts) > 2 and expand_mul(parts[-2]) == 0:
        del parts[-2]
    if len(parts) == 2:
        raise ArgumentError(f"the equation holds no derivative of {term}: solve it for {term}")
    if not all(part.is_rational_function(x) for part in parts[:-1]):  # a common factor may go
        parts = [cancel(part / parts[-2]) for part in parts]
    for j, part in enumerate(parts[:-1]):
        if not part.is_rational_function(x):
            raise NotHolonomicError(
                f"the coefficient {brief(shown(part, x))} of {term.diff(x, j)} is not a rational "
                f"function of {x}: change the variable so that it becomes one"
            )
    return [part.xreplace({x: K}) for part in parts]


def _linear_numerator(zero: Expr, unknowns: Mapping[Symbol, Expr]) -> Expr:
    """An equation such as f'/f = x is linear once it is multiplied out."""
    numerator = together(zero).as_numer_denom()[0]
    if not any(numerator.diff(unknown).has(*unknowns) for unknown in unknowns):
        return numerator
    culprit = next(
        part
        for part in Add.make_args(zero)
        if any(part.diff(unknown).has(*unknowns) for unknown in unknowns)
    )
    raise NotHolonomicError(
        f"the equation is not linear, because of {brief(shown(culprit.xreplace(unknowns), K))}: "
        "holosym needs a sum of derivatives, each times a rational function. Substitute to make "
        "it linear, or use a numerical solver such as mpmath.odefun"
    )


def _listed_values(initial: Any, reader: Reader) -> Given:
    if initial is None:
        return {}
    if isinstance(initial, str | set) or not isinstance(initial, Iterable | MatrixBase):
        raise ArgumentError(
            "initial must be a list [f(0), f'(0), ...], or a dict such as "
            "{f(0): 1, f(x).diff(x).subs(x, 0): 0}"
        )
    values = enumerate(initial)
    return {j: reader.value(v, "an initial value") for j, v in values if v is not None}


def _stated_values(
    stated: list[tuple[Any, Any]], term: Expr, origin: Expr, reader: Reader
) -> tuple[Expr, Given]:
    """Values as for `dsolve`. They name their own point, which becomes the origin."""
    given: Given = {}
    for place, (key, value) in enumerate(stated):
        order, point = _order_and_point(key, term)
        point, value = reader.exact(point), reader.value(value, key)
        if point != origin and (place or origin != 0):
            raise InitialValueError(
                f"there are values at both {brief(origin)} and {brief(point)}, and holosym solves "
                "initial value problems: give the function and its derivatives at one point"
            )
        origin = point
        if value.has(term.func):
            raise InitialValueError(f"the value of {key} holds {term.func} itself: give a number")
        if given.setdefault(order, value) != value:
            raise InitialValueError(f"{key} is given two different values: keep one", order)
    return origin, given


def _order_and_point(key: Any, term: Expr) -> tuple[int, Expr]:
    if isinstance(key, AppliedUndef) and key.func == term.func and len(key.args) == 1:
        return 0, key.args[0]
    derivative = key.expr if isinstance(key, Subs) else key
    if isinstance(derivative, Derivative) and derivative.expr.func == term.func:
        points = key.point if isinstance(key, Subs) else derivative.expr.args
        if derivative.expr.args[0].is_Symbol and len(points) == 1:
            return int(derivative.derivative_count), points[0]
    f, x = term.func, term.args[0]
    raise ArgumentError(
        f"{key!r} names no initial value: write {f}(0) or {f}({x}).diff({x}).subs({x}, 0), "
        "or give a list"
    )
