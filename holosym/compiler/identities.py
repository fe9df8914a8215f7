"""Rational numbers in disguise, as far as algebra can see through it."""

from sympy import Expr

from holosym.compiler.formal import FormalRing
from holosym.reading.linear import denominators


def rational_if_possible(expr: Expr) -> Expr:
    """(1 + √2)² - 2√2 as 3. What comes back unchanged may still be rational.

    The ring may cancel a divisor, so the caller has to know that the constant is defined.
    """
    if expr.is_Rational or expr.free_symbols:
        return expr
    ring = FormalRing([expr])
    reduced = ring.to_expr(*ring.fraction(expr))
    return reduced if reduced.is_Rational else expr


def whole_if_possible(expr: Expr) -> Expr:
    """The integer that a constant is, if algebra shows that without cancelling a possible zero."""
    if expr.is_Atom or expr.free_symbols:
        return expr
    ring = FormalRing([expr])
    if not ring.is_faithful and not all(d.is_Atom and d.is_number for d in denominators(expr)):
        return expr
    reduced = ring.to_expr(*ring.fraction(expr))
    return reduced if reduced.is_Integer else expr
