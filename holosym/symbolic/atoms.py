"""The symbols and atoms that stand inside holosym's own expressions."""

import uuid
from contextlib import suppress
from functools import lru_cache
from typing import Any

from sympy import AtomicExpr, Basic, Expr, Float, Function, Indexed, Rational, S, Symbol, evaluate
from sympy.matrices.expressions.matexpr import MatrixElement

from holosym.storage import stored

# The index. It has no assumptions, so SymPy simplifies nothing that fails at some integer.
K = Symbol("_k")

Dyadic = tuple[int, int]  # mantissa · 2^exponent


@stored("float", lambda x: (x.midpoint, x.bits, x.radius, x.token))
class Measured(AtomicExpr):
    """A float's exact value, or a ball, which SymPy carries along and never rounds."""

    is_commutative = is_real = True
    __slots__ = ("midpoint", "bits", "radius", "token")

    def __new__(
        cls, midpoint: Dyadic, bits: int, radius: Dyadic = (0, 0), token: int = 0
    ) -> "Measured":
        self = AtomicExpr.__new__(cls)
        self.midpoint, self.bits, self.radius = midpoint, bits, radius
        # Two equal balls may stand for different points, so their difference must not cancel.
        self.token = token or (uuid.uuid4().int if radius[0] else 0)
        return self

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.midpoint, self.bits, self.radius, self.token

    def sort_key(self, order: Any = None) -> Any:
        return self.class_key(), (1, (str(hash(self)),)), S.One.sort_key(), S.One

    @property
    def is_ball(self) -> bool:
        return bool(self.radius[0])

    @property
    def exponent(self) -> int:
        """The least e with |midpoint| < 2^e."""
        return self.midpoint[1] + self.midpoint[0].bit_length()

    def as_float(self) -> Float:
        mantissa, exponent = self.midpoint
        return Float((int(mantissa < 0), abs(mantissa), exponent), precision=self.bits)

    def _sympystr(self, printer: Any) -> str:
        return str(Float(self.as_float(), precision=min(self.bits, 53)))


def dyadic_rational(mantissa: int, exponent: int) -> Rational:
    """The value of a dyadic number with an odd mantissa."""
    if exponent >= 0:
        return Rational(mantissa << exponent)
    return Rational.from_coprime_ints(mantissa, 1 << -exponent)


@stored("large power", lambda power: power.args)
class LargePower(Function):
    """base^exponent, where SymPy would spell out too many digits."""

    nargs = 2

    def _sympystr(self, printer: Any) -> str:
        return "({})**({})".format(*map(printer._print, self.args))


def shown(expr: Expr, index: Symbol) -> Expr:
    """The expression as people know it: in their own index, with floats as floats."""
    names = {K: index, **{a: a.as_float() for a in expr.atoms(Measured)}}
    with suppress(ValueError):  # SymPy refuses some nodes, such as Mod(binomial(n, 2), 1/2)
        if (plain := expr.xreplace(names)).has(index) or not expr.has(K):  # n/n must not become 1
            return plain
    with evaluate(False):
        return expr.xreplace(names)


def binds(expr: Basic) -> bool:
    """Whether its free symbols are other than those of its arguments, as for a sum or for A[0]."""
    return isinstance(expr, MatrixElement) or _overrides_free_symbols(expr.__class__)


@lru_cache(maxsize=1024)
def _overrides_free_symbols(kind: type) -> bool:
    return any("free_symbols" in vars(base) for base in kind.__mro__ if base is not Basic)


def symbols_of(expr: Basic) -> set[Symbol]:
    """The free symbols that can get a value: A[0] is one, and its A is none."""
    symbols = expr.free_symbols
    if all(isinstance(symbol, Symbol) for symbol in symbols):
        return symbols
    elements = [symbol for symbol in symbols if isinstance(symbol, Indexed)]
    elements += expr.atoms(MatrixElement)
    arrays = {symbol for element in elements for symbol in element.args[0].free_symbols}
    fixed = {e for e in elements if not any(index.free_symbols for index in e.indices)}
    return symbols.difference(arrays, elements) | fixed


def is_opaque(expr: Expr) -> bool:
    """Whether it is a constant that may be an integer without looking like one."""
    if expr.is_Atom and not isinstance(expr, Measured):
        return False
    return not expr.free_symbols and not is_undefined(expr)


_NOT_NUMBERS = frozenset({S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity})


def is_undefined(expr: Expr) -> bool:
    """Whether NaN or an infinity occurs, other than as the limit of a sum or in a branch."""
    if not expr.args:
        return expr in _NOT_NUMBERS
    if expr.is_Piecewise:
        return False
    return any(map(is_undefined, expr.args[:1] if hasattr(expr, "limits") else expr.args))
