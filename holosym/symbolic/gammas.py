"""Functions that are quotients of gamma functions, as hypergeometric terms are built from."""

from collections.abc import Callable

from sympy import (
    Expr,
    FallingFactorial,
    RisingFactorial,
    S,
    beta,
    binomial,
    catalan,
    factorial,
    factorial2,
    gamma,
)

from holosym.symbolic.atoms import LargePower

# f(*args) is the product of gamma(argument)^exponent, times a power of 2 for the double factorial.
QUOTIENTS: dict[type, Callable[..., list[tuple[Expr, int]]]] = {
    gamma: lambda a: [(a, 1)],
    factorial: lambda a: [(a + 1, 1)],
    factorial2: lambda a: [(a / 2 + 1, 1)],
    RisingFactorial: lambda x, k: [(x + k, 1), (x, -1)],
    FallingFactorial: lambda x, k: [(x + 1, 1), (x - k + 1, -1)],
    binomial: lambda a, b: [(a + 1, 1), (b + 1, -1), (a - b + 1, -1)],
    catalan: lambda a: [(2 * a + 1, 1), (a + 1, -1), (a + 2, -1)],
    beta: lambda a, b: [(a, 1), (b, 1), (a + b, -1)],
}


def rising(x: Expr, count: Expr) -> Expr:
    """An unevaluated rising factorial. It is zero as soon as one factor is."""
    if count == 0:
        return S.One
    if x.is_Integer and x <= 0 < x + count:
        return S.Zero
    return RisingFactorial(x, count, evaluate=False)


def through_rising(expr: Expr) -> Expr | None:
    """A quotient of gammas in rising factorials of whole positive length, where it is one.

    The values at poles are SymPy's: binomial(-3, 2) = 6, and binomial(a, -1) = 0.
    """
    func, first, last = expr.func, expr.args[0], expr.args[-1]
    if func is gamma and first.is_Rational and (steps := first.p // first.q - (first.q == 1)):
        if first.is_Integer and first <= 0:
            return S.ComplexInfinity
        return gamma(first - steps) * through_rising(rising(first - steps, S(steps)))
    if func is factorial and first.is_Rational:
        return through_rising(gamma(first + 1, evaluate=False))
    if not last.is_Integer:
        return None
    if func is RisingFactorial:
        return rising(first, last) if last >= 0 else 1 / rising(first + last, -last)
    if func is FallingFactorial:
        return rising(first - last + 1, last) if last >= 0 else 1 / rising(first + 1, -last)
    if func is binomial:
        if first.is_Integer and 0 <= first < 2 * last:
            last = first - last
        return rising(first - last + 1, last) / rising(S.One, last) if last >= 0 else S.Zero
    if func is catalan and first >= 0:
        return rising(first + 1, first) / rising(S.One, first + 1)
    if func is factorial2 and first >= 0:
        if first % 2:
            return rising((first + 1) / 2 + 1, (first + 1) / 2) * LargePower(2, -(first + 1) / 2)
        return rising(S.One, first / 2) * LargePower(2, first / 2)
    if func is factorial2:  # n!! = (n + 2)!! / (n + 2)
        if first % 2 == 0:
            return S.ComplexInfinity
        return (-1) ** ((-first - 1) / 2) * -first / factorial2(-first, evaluate=False)
    return None
