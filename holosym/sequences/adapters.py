"""SymPy's own ways to define a sequence, as a `Recurrence`."""

from typing import Any

from sympy import (
    Add,
    Dummy,
    Eq,
    Expr,
    Function,
    Le,
    Mod,
    Mul,
    Piecewise,
    Poly,
    S,
    Symbol,
    factorial,
    ff,
)
from sympy.holonomic import HolonomicFunction
from sympy.holonomic.recurrence import HolonomicSequence
from sympy.series.sequences import RecursiveSeq, SeqAdd, SeqBase, SeqFormula, SeqMul, SeqPer

from holosym import limits
from holosym.errors import ArgumentError, InitialValueError
from holosym.sequences.recurrence import Recurrence
from holosym.symbolic.branching import held
from holosym.symbolic.instantiate import instantiate


def as_recurrence(source: Any) -> Recurrence | None:
    if isinstance(source, Recurrence):
        return source
    if isinstance(source, list | tuple):
        return Recurrence(source)
    if isinstance(source, RecursiveSeq):
        return Recurrence(source.recurrence, source.yn, list(source.initial), start=source.start)
    if isinstance(source, SeqFormula | SeqPer | SeqAdd | SeqMul):
        return _listed(source)
    if isinstance(source, HolonomicSequence):
        u, n = Function("u"), source.n
        polynomials = _coefficients(source.recurrence)
        return Recurrence(Add(*(p * u(n + i) for i, p in enumerate(polynomials))), u(n), source.u0)
    if isinstance(source, HolonomicFunction):
        return _taylor_coefficients(source)
    return None


def _coefficients(operator: Any) -> list[Expr]:
    return [operator.parent.base.to_sympy(p) for p in operator.listofpoly]


def _listed(sequence: SeqBase) -> Recurrence:
    """A sequence of SymPy's that has a formula or a period. It has no terms past its end."""
    if not sequence.start.is_Integer:
        raise ArgumentError(f"{sequence} has no first term: give it a whole number as its start")
    start, a = int(sequence.start), Function("a")
    n = min(sequence.variables, key=str)
    if isinstance(sequence, SeqPer) and sequence.stop is S.Infinity:
        period = sequence.period
        if period <= limits.ORDER and not sequence.periodical.has(n):
            return Recurrence(a(n) - a(n - period), a(n), list(sequence.periodical), start=start)
    formula = _formula(sequence, n)
    if sequence.stop is not S.Infinity:
        formula = held(Piecewise, (formula, held(Le, n, sequence.stop)))
    return Recurrence(Eq(a(n), formula, evaluate=False), a(n), start=start)


def _formula(sequence: SeqBase, n: Symbol) -> Expr:
    if isinstance(sequence, SeqAdd | SeqMul):
        combine = Add if isinstance(sequence, SeqAdd) else Mul
        return combine(*(_formula(part, n) for part in sequence.args))
    if isinstance(sequence, SeqFormula):
        formula = sequence.formula
    elif isinstance(sequence, SeqPer):
        place = held(Mod, sequence.variables[0] - sequence.start, S(sequence.period))
        cases = [(value, held(Eq, place, S(i))) for i, value in enumerate(sequence.periodical)]
        formula = held(Piecewise, *cases)
    else:
        raise ArgumentError(f"{sequence} has no formula: give it as a SeqFormula or a Recurrence")
    return instantiate(formula, {sequence.variables[0]: n})


def _taylor_coefficients(function: HolonomicFunction) -> Recurrence:
    """The coefficients of (x - x_0)^n, or of (x - x_0)^(n + s) if s is not a whole number.

    A list of initial values holds derivatives. A dict {s: [c_0, c_1, ...]} holds the first
    coefficients of each series (x - x_0)^s (c_0 + c_1 (x - x_0) + ...) that the function adds up.
    """
    if isinstance(function.y0, list | tuple):
        known = {i: derivative / factorial(i) for i, derivative in enumerate(function.y0)}
        return _power_series(function, S.Zero, known)
    if not function.y0:
        raise InitialValueError(
            "the function needs initial values: give it y0 = [f(x0), f'(x0), ...]"
        )
    exponents = list(map(S, function.y0))
    if not all((s - exponents[0]).is_Integer for s in exponents):
        raise InitialValueError(
            f"the exponents {exponents} do not differ by whole numbers, so the function has more "
            "than one sequence of coefficients: keep one exponent in y0"
        )
    lowest = exponents[0] + min(s - exponents[0] for s in exponents)
    offset = S.Zero if lowest.is_Integer else lowest
    series = [
        dict(enumerate(values, int(s - offset)))
        for s, values in zip(exponents, function.y0.values(), strict=True)
    ]
    parts = [_power_series(function, offset, known) for known in series]
    if len(parts) == 1:
        return parts[0]
    # Where its list has ended, a series goes on by the recurrence.
    total = {i: S.Zero for known in series for i in known}
    for known, part in zip(series, parts, strict=True):
        for i in total:
            total[i] += known.get(i, part(i)) if i >= min(known) else 0
    return _power_series(function, offset, total)


def _power_series(function: HolonomicFunction, s: Expr, known: dict[int, Expr]) -> Recurrence:
    """For f = Σ c(n) t^(n + s), with t = x - x_0, the coefficient of t^(n + s) in t^i f^(j) is

    (m + s) (m + s - 1) ... (m + s - j + 1) c(m),   with m = n - i + j.

    The coefficients before the first known one are zero.
    """
    polynomials = _coefficients(function.annihilator)
    names = {str(symbol) for p in polynomials for symbol in p.free_symbols}
    c, n, x = Function("c"), Dummy("n") if "n" in names else Symbol("n"), function.x
    weights = [
        (j - i, a * ff(n + s - i + j, j))
        for j, p in enumerate(polynomials)
        for (i,), a in Poly(p.subs(x, x + function.x0), x).terms()
        if a
    ]
    shifts = [shift for shift, _ in weights]
    first = min(known, default=0)
    start = min(first, 0)
    given = dict.fromkeys(range(start + min(shifts) - max(shifts), first), S.Zero) | known
    equation = Add(*(weight * c(n + shift) for shift, weight in weights))
    return Recurrence(equation, c(n), given, start=start)
