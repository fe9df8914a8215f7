"""A place in a list of tokens, and arithmetic that stays within the limits."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn

import gmpy2
from sympy import Expr, Integer, Pow, Rational, S, sqrt

from holosym import limits
from holosym.errors import ParseError
from holosym.reading.text.tokens import Token, closing_place
from holosym.symbolic.atoms import is_undefined
from holosym.symbolic.instantiate import build, power_bits

LARGEST_RADICAND_BITS = 1000  # SymPy tries to factor a number whose root is taken


class Cursor:
    """What every grammar needs: the next token, errors that point at it, and checked values."""

    def __init__(self, text: str, tokens: list[Token]) -> None:
        self.text, self.tokens, self.place = text, tokens, 0
        self.divisors: list[Expr] = []  # kept, since SymPy cancels (n - 3)/(n - 3) at once
        self._depth = self._bits = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.place]

    @property
    def previous(self) -> Token:
        return self.tokens[self.place - 1]

    def ahead(self, count: int) -> list[str]:
        """The kinds of the next tokens."""
        return [token.kind for token in self.tokens[self.place : self.place + count]]

    def take(self, *kinds: str) -> Token | None:
        if self.next.kind not in kinds:
            return None
        self.place += 1
        return self.previous

    def expect(self, kind: str) -> Token:
        return self.take(kind) or self.fail(f"expected {kind if kind.isalpha() else repr(kind)}")

    def fail(self, message: str, token: Token | None = None) -> NoReturn:
        if token is None:
            found = repr(self.next.text) if self.next.kind != "end" else "the end of the text"
            message += f", but found {found}"
        raise ParseError(message, self.text, (token or self.next).start)

    def _touches(self) -> bool:
        """Whether no space stands before the next token."""
        return self.previous.stop == self.next.start

    def _bracket_at(self, place: int) -> tuple[str, Token]:
        """The text of the round bracket that opens at `place`, if any, and the token after it."""
        after = closing_place(self.tokens, place) + 1 if self.tokens[place].kind == "(" else place
        return "".join(token.text for token in self.tokens[place:after]), self.tokens[after]

    def _number(self, token: Token) -> Rational:
        """A decimal is exact: 0.8 is 4/5."""
        if token.text.isdigit():
            return Integer(int(gmpy2.mpz(token.text)))
        digits, _, exponent = token.text.lower().partition("e")
        if exponent[:1] in ("+", "-") and any(t.text == "e" for t in self.tokens):
            self.fail("is this e a power of ten? Write 2*e - 1 or 2*10^-1", token)
        whole, _, fraction = digits.partition(".")
        scale = int(gmpy2.mpz(exponent or 0)) - len(fraction)
        return Integer(int(gmpy2.mpz(whole + fraction))) * self._power(S(10), S(scale), token)

    def _power(self, base: Expr, exponent: Expr, token: Token) -> Expr:
        if exponent.is_Rational:
            self._check_size(base, exponent)
            if exponent < 0:
                self.divisors.append(base)
        return self._finite(Pow(base, exponent), token)

    def _check_size(self, base: Expr, exponent: Rational) -> None:
        self._bits += power_bits(base, exponent)
        cure = "use a smaller exponent"
        limits.check_size("the size in bits of the numbers", self._bits, limits.CONSTANT_BITS, cure)
        if base.free_symbols:
            limits.check_size("the degree", _degree(base) * abs(exponent.p), limits.DEGREE, cure)
        if not exponent.is_Integer:
            size = max(power_bits(base, S.One), exponent.q.bit_length() * 100)
            what = "the size in bits of a radical"
            limits.check_size(what, size, LARGEST_RADICAND_BITS, "build it in SymPy")

    def _call(self, function: Callable[..., Expr], arguments: list[Expr], token: Token) -> Expr:
        if function is sqrt:
            return self._power(arguments[0], S.Half, token)
        return self._finite(build(function, arguments), token)

    def _finite(self, value: Expr, token: Token) -> Expr:
        if is_undefined(value):
            self.fail("this has no finite value: check for a division by zero or a pole", token)
        return value

    @contextmanager
    def _nested(self) -> Iterator[None]:
        self._depth += 1
        limits.check_size("the nesting", self._depth, limits.NESTING, "use fewer brackets")
        yield
        self._depth -= 1


def _degree(expr: Expr) -> int:
    """A bound on the total degree, as a rational function."""
    if expr.is_Add:
        return max(map(_degree, expr.args))
    if expr.is_Mul:
        return sum(map(_degree, expr.args))
    if expr.is_Pow and expr.exp.is_Rational:
        return _degree(expr.base) * abs(expr.exp.p)
    return int(bool(expr.free_symbols))
