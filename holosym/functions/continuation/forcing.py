"""A forcing term f. If M f = 0, then the solutions of L y = f solve M L y = 0."""

from collections.abc import Sequence
from math import comb

import sympy
from sympy import (
    Add,
    Dummy,
    Expr,
    Mul,
    Poly,
    S,
    besseli,
    besselj,
    expand,
    factorial,
    hyper,
    together,
)

from holosym.deriving.generating import differential_equation
from holosym.errors import NotHolonomicError, SingularityError
from holosym.functions.continuation.judge import Judge
from holosym.symbolic.atoms import K, is_undefined, shown
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.solution import ENTIRE, Solution
from holosym.symbolic.spelling import brief

# The values of its argument at which each function may be singular, besides infinity.
_SINGULAR_AT: dict[type, list[Expr]] = {
    **{function: [] for function in ENTIRE},
    **dict.fromkeys([sympy.asin, sympy.acos, sympy.atanh, sympy.acosh], [S.One, S.NegativeOne]),
    **dict.fromkeys([sympy.atan, sympy.asinh], [sympy.I, -sympy.I]),
    sympy.log: [S.Zero],
}
# The rates of each function of K.
_WAVES: dict[type, list[Expr]] = {
    sympy.exp: [S.One],
    **dict.fromkeys([sympy.sin, sympy.cos], [sympy.I, -sympy.I]),
    **dict.fromkeys([sympy.sinh, sympy.cosh], [S.One, S.NegativeOne]),
}
MOST_CONSTANT_ORDER = 16

Rates = dict[Expr, int]


class Forcing:
    """A function of K, as `numerator` over the polynomial `denominator`.

    The numerator solves the equation with the coefficients `annihilator`, and is analytic wherever
    the polynomial `walls` is not zero.
    """

    def __init__(self, term: Expr, origin: Expr, variable: Expr, judge: Judge) -> None:
        factors = Mul.make_args(together(term))
        poles = [f for f in factors if f.has(K) and (1 / f).is_polynomial(K)]
        self.denominator = 1 / Mul(*poles)
        self.numerator = Mul(*(f for f in factors if f not in poles))
        self.annihilator = _annihilator(self.numerator, variable)
        walls = _walls(self.numerator)
        self.walls = self.annihilator[-1] if walls is None else walls
        self._origin, self._derivatives = origin, [self.numerator]
        question = "the forcing term is singular at the origin"
        if judge.is_zero(instantiate(self.walls, {K: origin}), question):
            raise SingularityError(
                f"the forcing term {brief(shown(term, variable))} may be singular at the origin "
                f"{brief(origin)}: give the initial values at another point"
            )

    def coefficient(self, n: int) -> Expr:
        """Of the numerator's Taylor series at the origin."""
        if n < 0:
            return S.Zero
        while len(self._derivatives) <= n:
            self._derivatives.append(self._derivatives[-1].diff(K))
        value = instantiate(self._derivatives[n], {K: self._origin})
        if is_undefined(value):
            raise SingularityError(
                f"a derivative of the forcing term has no value at {brief(self._origin)}: "
                "give the initial values at another point"
            )
        return value / factorial(n)

    def homogeneous(self, coefficients: Sequence[Expr]) -> list[Expr]:
        """The coefficients of M L, by Leibniz's rule."""
        parts: list[list[Expr]] = [[] for _ in range(len(self.annihilator) + len(coefficients) - 1)]
        for i, m in enumerate(self.annihilator):
            for j, a in enumerate(coefficients):
                for times in range(i + 1):
                    parts[i - times + j].append(comb(i, times) * m * a.diff(K, times))
        return [expand(Add(*terms)) for terms in parts]


def _annihilator(expr: Expr, variable: Expr) -> list[Expr]:
    """One with constant coefficients if there is one, since that adds no singular points."""
    if rates := _rates(expr):
        D = Dummy()
        product = Mul(*((D - rate) ** (degree + 1) for rate, degree in rates.items()))
        return [expand(c) for c in reversed(Poly(expand(product), D).all_coeffs())]
    try:
        written = differential_equation(expr.xreplace({K: variable}), variable)
    except NotHolonomicError:
        raise NotHolonomicError(
            f"the forcing term {brief(shown(expr, variable))} has no linear differential equation "
            "that holosym can derive: if it has one, make that an ODE, and call it in this one"
        ) from None
    return [p.xreplace({variable: K}) for p in written]


def _rates(expr: Expr) -> Rates | None:
    """For a short sum of polynomials times e^(rate·K), the degree that goes with each rate."""
    if expr == K or not expr.has(K):
        return {S.Zero: int(expr == K)}
    if expr.func in _WAVES and not (slope := expr.args[0].diff(K)).has(K):
        return {expand(unit * slope): 0 for unit in _WAVES[expr.func]}
    is_power = expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp < MOST_CONSTANT_ORDER
    if not (is_power or expr.is_Add or expr.is_Mul):
        return None
    total: Rates = {} if expr.is_Add else {S.Zero: 0}
    for part in map(_rates, [expr.base] * int(expr.exp) if is_power else expr.args):
        if part is None:
            return None
        if expr.is_Add:
            pairs = [*total.items(), *part.items()]
        else:
            pairs = [(a + b, m + n) for a, m in total.items() for b, n in part.items()]
        total = dict(sorted(pairs, key=lambda pair: pair[1]))  # the highest degree stays
        if sum(total.values()) + len(total) > MOST_CONSTANT_ORDER:
            return None
    return total


def _walls(expr: Expr) -> Expr | None:
    """A polynomial that vanishes at the singular points of all branches, if the form shows one."""
    if expr.is_polynomial(K):
        return S.One
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp > 0):
        parts = set(map(_walls, expr.args))
        return None if None in parts else Mul(*parts)
    if isinstance(expr, Solution):
        return _walls_of_solution(expr)
    if expr.is_Pow and not expr.base.has(K):
        argument, values = expr.exp, []
    elif expr.is_Pow and not expr.exp.has(K):
        argument, values = expr.base, [S.Zero]
    elif expr.func in (besselj, besseli):
        argument, values = expr.args[1], [] if expr.args[0].is_Integer else [S.Zero]
    elif expr.func is hyper and len(expr.ap) <= len(expr.bq):
        argument, values = expr.argument, []
    elif expr.func in _SINGULAR_AT:
        argument, values = expr.args[0], _SINGULAR_AT[expr.func]
    else:
        return None
    if not argument.is_rational_function(K):
        return None if values else _walls(argument)
    above, below = together(argument).as_numer_denom()
    return below * Mul(*(above - value * below for value in values))


def _walls_of_solution(solution: Solution) -> Expr | None:
    """The poles of its argument, and the singular points of its equation once that is monic."""
    point, equation = solution.path[-1], solution.equation
    *lower, leading, forcing = (
        instantiate(part, {**solution.values, K: point})
        for part in (*equation.coefficients, equation.forcing)
    )
    parts = set(map(_walls, [point, *(part / leading for part in (*lower, forcing))]))
    return None if None in parts else Mul(*parts)
