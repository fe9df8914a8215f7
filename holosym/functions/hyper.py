"""The hypergeometric series pFq, as a sum for the general engine."""

from collections.abc import Mapping, Sequence

from sympy import Dummy, Expr, Mul, Pow, RisingFactorial, S, Sum, Symbol, exp, factorial, hyper

from holosym.compiler.fractions import Structure
from holosym.compiler.identities import whole_if_possible
from holosym.errors import SingularityError
from holosym.symbolic.instantiate import build, instantiate

k = Dummy("k")


def as_sum(
    upper: Sequence[Expr], lower: Sequence[Expr], z: Expr, values: Mapping[Symbol, Expr]
) -> tuple[Expr, dict[Symbol, Expr]]:
    """The series in symbols, and their values.

    Arguments that are rational functions of one number x stay so, and the product goes through one
    table of powers. The symbols make calls of one pattern share a compiled recurrence.
    """
    upper, lower = ([_revealed(c, values) for c in row] for row in (upper, lower))
    ends = [-a for a in upper if a.is_Integer and a <= 0]
    last = S.Zero if instantiate(z, values) == 0 else min(ends, default=S.Infinity)
    for b in lower:
        if b.is_Integer and 0 <= -b < last:
            raise SingularityError(
                f"the lower parameter {b} puts a pole in term {1 - b}: move it off the integer",
                1 - int(b),
            )
    structure, symbols = Structure(group=True), dict[Expr, Symbol]()

    def abstract(expr: Expr) -> Expr:
        if parts := structure.parts(expr):
            parts = [part if part.is_Rational else abstract(part) for part in parts]
            return parts[0] ** expr.exp if expr.is_Pow else expr.func(*parts)
        return symbols.setdefault(expr, Symbol(f"x{len(symbols)}"))

    a, b = (list(map(abstract, row)) for row in (upper, lower))
    w = abstract(z)
    arguments = {symbol: instantiate(expr, values) for expr, symbol in symbols.items()}
    for i, c in enumerate(b):
        if c in a and not instantiate(lower[i], values).is_Rational:
            # SymPy would cancel the two, and with them a hidden end of the series.
            b[i] = Symbol(f"b{i}")
            arguments[b[i]] = instantiate(lower[i], values)
    above, below = (Mul(*(RisingFactorial(c, k) for c in row)) for row in (a, b))
    return Sum(above / below * w**k / factorial(k), (k, 0, last)), arguments


def lower_gamma_as_series(s: Expr, x: Expr) -> Expr:
    """γ(s, x) = x^s e^-x 1F1(1; s + 1; x)/s. Its recurrence in s would lose digits at each step."""
    series = hyper([S.One], [s + 1], x, evaluate=False)
    return build(Mul, [build(Pow, [x, s]), build(exp, [-x]), series, 1 / s])


def _revealed(parameter: Expr, values: Mapping[Symbol, Expr]) -> Expr:
    """The parameter's value if that is an integer, and otherwise the parameter as it is."""
    value = whole_if_possible(instantiate(parameter, values))
    return value if value.is_Integer else parameter
