"""SymPy's own ways to define a sequence, as a `Recurrence`."""

from typing import Any

from sympy import Add, Dummy, Expr, Function, Poly, Symbol, factorial, ff
from sympy.holonomic import HolonomicFunction
from sympy.holonomic.recurrence import HolonomicSequence
from sympy.series.sequences import RecursiveSeq

from holosym.errors import InitialValueError
from holosym.sequences.recurrence import Recurrence


def as_recurrence(source: Any) -> Recurrence | None:
    if isinstance(source, Recurrence):
        return source
    if isinstance(source, list | tuple):
        return Recurrence(source)
    if isinstance(source, RecursiveSeq):
        return Recurrence(source.recurrence, source.yn, list(source.initial), start=source.start)
    if isinstance(source, HolonomicSequence):
        u, n = Function("u"), source.n
        polynomials = _coefficients(source.recurrence)
        return Recurrence(Add(*(p * u(n + i) for i, p in enumerate(polynomials))), u(n), source.u0)
    if isinstance(source, HolonomicFunction):
        return _taylor_coefficients(source)
    return None


def _coefficients(operator: Any) -> list[Expr]:
    return [operator.parent.base.to_sympy(p) for p in operator.listofpoly]


def _taylor_coefficients(function: HolonomicFunction) -> Recurrence:
    """For f = Σ c(n) t^n, with t = x - x_0, the coefficient of t^n in t^i f^(j) is

    (n - i + j) (n - i + j - 1) ... (n - i + 1) c(n - i + j),   and c(n) = 0 for n < 0.
    """
    if not isinstance(function.y0, list | tuple):
        raise InitialValueError(
            "the function needs a Taylor series: give it y0 = [f(x0), f'(x0), ...] as a list"
        )
    polynomials = _coefficients(function.annihilator)
    names = {str(symbol) for p in polynomials for symbol in p.free_symbols}
    c, n, x = Function("c"), Dummy("n") if "n" in names else Symbol("n"), function.x
    weights = [
        (j - i, a * ff(n - i + j, j))
        for j, p in enumerate(polynomials)
        for (i,), a in Poly(p.subs(x, x + function.x0), x).terms()
        if a
    ]
    shifts = [shift for shift, _ in weights]
    given = dict.fromkeys(range(min(shifts) - max(shifts), 0), 0)
    given |= {i: derivative / factorial(i) for i, derivative in enumerate(function.y0)}
    equation = Add(*(weight * c(n + shift) for shift, weight in weights))
    return Recurrence(equation, c(n), given, start=0)
