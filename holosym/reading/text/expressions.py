"""The grammar of formulas, by recursive descent.

sum     = product {("+" | "-") product}
product = signed {["*" | "/"] signed}
signed  = ("+" | "-") signed | postfix ["^" signed]
postfix = atom {"!" | "!!"}
atom    = number | name | name arguments | name "_" subscript | "(" sum ")" | LaTeX forms
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import NoReturn

import gmpy2
from sympy import (
    Add,
    Expr,
    Function,
    I,
    Integer,
    Mul,
    Pow,
    Rational,
    S,
    Symbol,
    binomial,
    ceiling,
    factorial,
    factorial2,
    floor,
)

from holosym import limits
from holosym.errors import ParseError
from holosym.reading.text.doubts import looks_like_tag, only_groups
from holosym.reading.text.tokens import Token, is_latex, tokenize
from holosym.reading.text.vocabulary import CONSTANTS, FUNCTIONS, GREEK, NOT_FINITE, is_known
from holosym.symbolic.atoms import is_undefined
from holosym.symbolic.instantiate import build, power_bits

CLOSING = {"(": ")", "[": "]", "{": "}"}
_STARTS_A_FACTOR = {"number", "name", "(", "{", "[", "frac", "binom", "√", "⌊", "⌈"}
_ENDS_A_STATEMENT = {",", ";", ".", "\n", "word", "end"}
_TAG_OR_FACTOR = "is this a factor or the number of an equation? Write its '*', or remove it"
LARGEST_RADICAND_BITS = 1000  # SymPy tries to factor a number whose root is taken


class Parser:
    """Reads formulas from tokens. The names in `sequences` take an index."""

    def __init__(
        self, text: str, tokens: list[Token], sequences: Collection[str] = (), index: str = ""
    ) -> None:
        self.text, self.tokens, self.place = text, tokens, 0
        self.sequences, self.index = sequences, index
        self.divisors: list[Expr] = []  # kept, since SymPy cancels (n - 3)/(n - 3) at once
        self.shift: Symbol | None = None  # the operator Sn, which does not commute with n
        self._arguments: dict[str, list[Expr]] = {}
        self._depth = self._bits = 0
        self._after_terms: dict[str, set[str]] = {}  # the bracket that follows each P_n, if any

    @property
    def next(self) -> Token:
        return self.tokens[self.place]

    def take(self, *kinds: str) -> Token | None:
        if self.next.kind not in kinds:
            return None
        self.place += 1
        return self.tokens[self.place - 1]

    def expect(self, kind: str) -> Token:
        return self.take(kind) or self.fail(f"expected {kind if kind.isalpha() else repr(kind)}")

    def fail(self, message: str, token: Token | None = None) -> NoReturn:
        if token is None:
            found = repr(self.next.text) if self.next.kind != "end" else "the end of the text"
            message += f", but found {found}"
        raise ParseError(message, self.text, (token or self.next).start)

    def sum(self) -> Expr:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.product() * (-1 if sign.kind == "-" else 1))
        return Add(*terms)

    def product(self) -> Expr:
        last = self.place  # where the latest factor begins
        factors, after_division = [self.signed()], False
        while (mark := self.take("*", "/")) or self.next.kind in _STARTS_A_FACTOR:
            token = self.next
            if not mark:
                self._check_implicit(after_division, last)
            last = self.place
            factor, after_division = self.signed(), bool(mark and mark.kind == "/")
            if (
                self.shift
                and factor.has(Symbol(self.index))
                and any(f.has(self.shift) for f in factors)
            ):
                self.fail(f"{self.shift} does not commute with {self.index}: write it last", token)
            factors.append(self._power(factor, S.NegativeOne, token) if after_division else factor)
        return Mul(*factors)

    def signed(self) -> Expr:
        with self._nested():
            if sign := self.take("+", "-"):
                return self.signed() * (-1 if sign.kind == "-" else 1)
            base = self.postfix()
            if not (mark := self.take("^")):
                return base
            exponent = self._group() if self.next.kind == "{" else self.signed()
            if self._index_touches_number():
                self.fail("is the index in the exponent? Write x^(2*n) or x^2*n", self.next)
            return self._power(base, exponent, mark)

    def postfix(self) -> Expr:
        value = self.atom()
        if mark := self.take("!", "!!"):
            value = self._call(factorial if mark.kind == "!" else factorial2, [value], mark)
        return value

    def atom(self) -> Expr:
        token = self.next
        if self.take("number"):
            return self._number(token)
        if self.take("name"):
            return self._name(token)
        if self.take("frac"):
            return self._group() * self._power(self._group(), S.NegativeOne, token)
        if self.take("binom"):
            return self._call(binomial, [self._group(), self._group()], token)
        if self.take("√"):
            with self._nested():
                is_bare, radicand = self.next.kind not in CLOSING, self.atom()
            if is_bare and self.next.kind in _STARTS_A_FACTOR and self._touches():
                self.fail("how far does the root reach? Write sqrt(2*x) or sqrt(2)*x", token)
            return self._power(radicand, S.Half, token)
        if self.take("⌊", "⌈"):
            inside = self.sum()
            self.expect("⌋" if token.kind == "⌊" else "⌉")
            return self._call(floor if token.kind == "⌊" else ceiling, [inside], token)
        inside = self._group()
        is_plain = token.kind == "(" or (token.kind == "{" and is_latex(self.text))
        if not is_plain and not only_groups(inside, {Symbol(self.index)}):
            self.fail(
                "these brackets can be read in two ways: write (...) to group, "
                "or floor(...) to round down",
                token,
            )
        return inside

    def _touches(self) -> bool:
        """Whether no space stands before the next token."""
        return self.tokens[self.place - 1].stop == self.next.start

    def _index_touches_number(self) -> bool:
        is_number = self.tokens[self.place - 1].kind == "number"
        is_index = self.next.kind == "name" and self.next.text == self.index
        return is_number and is_index and self._touches()

    def _bracket_at(self, place: int) -> tuple[str, Token]:
        """The text of the round bracket that opens at `place`, if any, and the token after it."""
        if self.tokens[place].kind == "(":
            for end in range(place, len(self.tokens) - 1):
                if self.tokens[end].kind == ")":
                    return "".join(t.text for t in self.tokens[place : end + 1]), self.tokens[
                        end + 1
                    ]
        return "", self.tokens[place]

    def _group(self) -> Expr:
        opening = self.take(*CLOSING) or self.fail("expected a number, a name or a bracket")
        value = self.sum()
        self.expect(CLOSING[opening.kind])
        return value

    def _list(self) -> list[Expr]:
        opening = self.take(*CLOSING) or self.fail("expected arguments in brackets")
        values = [self.sum()]
        while self.take(","):
            values.append(self.sum())
        self.expect(CLOSING[opening.kind])
        return values

    def _name(self, token: Token) -> Expr:
        name = token.text
        if name in self.sequences:
            return self._term(token)
        if name == "sqrt" and self.text[token.start] == "\\" and self.next.kind == "[":
            root = self._power(self._group(), S.NegativeOne, token)
            return self._power(self._group(), root, token)
        if name.lower() in FUNCTIONS and (
            self.next.kind in CLOSING or name not in {*GREEK, *CONSTANTS}
        ):
            (function, arity), arguments = FUNCTIONS[name.lower()], self._list()
            if len(arguments) != arity:
                self.fail(f"{name} takes {arity} argument(s)", token)
            if function is None:
                return self._power(arguments[0], S.Half, token)
            return self._call(function, arguments, token)
        if name in NOT_FINITE:
            self.fail(f"{name} is not finite: give a finite number", token)
        if self.take("_"):  # a parameter such as x_1
            return Symbol(f"{name}_{self._subscript()}")
        return CONSTANTS[name] if name in CONSTANTS and name != self.index else Symbol(name)

    def _term(self, token: Token) -> Expr:
        """a(n), a[n] or a_n, perhaps with its parameters: P(n, x) or P_n(x)."""
        if self.take("_"):
            position, others = self._subscript(), []
            if self._has_arguments(token.text):
                others = self._list()
            self._compare_arguments(token, position, others)
        else:
            position, *others = self._list()
        if others and (
            others != self._arguments.setdefault(token.text, others)
            or not all(other.is_Symbol and other.name != self.index for other in others)
        ):
            self.fail(f"only the first argument of {token.text} may vary: it is the index", token)
        return Function(token.text)(position)

    def _compare_arguments(self, token: Token, position: Expr, others: list[Expr]) -> None:
        """Note what follows a term such as P_n, for `check_arguments`."""
        bracket = "" if others else self._bracket_at(self.place)[0]
        if position.free_symbols:
            after = "arguments" if others else "" if self.index in bracket else bracket
            self._after_terms.setdefault(token.text, set()).add(after)

    def check_arguments(self, first: Token) -> None:
        """A bracket after P_n lists arguments only if it follows each term, and holds names."""
        for name, brackets in self._after_terms.items():
            is_uneven = "arguments" in brackets and len(brackets) > 1
            if is_uneven or (len(brackets) == 1 and not brackets & {"", "arguments"}):
                self.fail(
                    f"is the bracket after a term of {name} an argument or a factor? "
                    "Leave arguments out, and write '*' before a factor",
                    first,
                )

    def _has_arguments(self, sequence: str) -> bool:
        """Whether a bracket after P_n lists parameters, or is a factor."""
        if self.next.kind != "(":
            return False
        inside = []
        for token in self.tokens[self.place + 1 :]:
            if token.kind in (")", "end"):
                break
            inside.append(token)
        if any(token.text == self.index for token in inside):
            return False
        return sequence in self._arguments or all(token.kind in ("name", ",") for token in inside)

    def _subscript(self) -> Expr:
        if self.next.kind in CLOSING:
            return self._group()
        token = self.take("name", "number") or self.fail("expected a subscript")
        if self._index_touches_number():
            self.fail("is the index in the subscript? Write a(2*n) or a(2)*n", self.next)
        if token.kind == "number":
            return self._number(token)
        if self.next.kind in ("+", "-") and self.next.start == token.stop:
            after = self.tokens[self.place + 1]
            if after.kind == "number" and after.start == self.next.stop:
                name, shift = self.tokens[self.place - 3].text, self.next.text + after.text
                self.fail(
                    f"{name}_{token.text}{shift} can be read in two ways: write "
                    f"{name}({token.text}{shift}) or {name}({token.text}) {shift[0]} {shift[1:]}",
                    self.next,
                )
        return Symbol(token.text)

    def _check_implicit(self, after_division: bool, last: int) -> None:
        """The next factor has no sign before it. The one before begins at the place `last`."""
        before, token = self.tokens[self.place - 1], self.next
        if after_division:
            self.fail("is this factor above or below the line? Write a/(b*c) or (a/b)*c", token)
        if token.kind == "number":
            self.fail("an operator is missing before this number", token)
        if last == 0 or self.tokens[last - 1].kind in _ENDS_A_STATEMENT:
            bracket, following = self._bracket_at(last)
            gap = self.text[before.stop : token.start]
            if (
                following is token
                and looks_like_tag(bracket)
                or (
                    before.kind == "number"
                    and last == self.place - 1
                    and gap not in ("", " ")
                    and gap.isspace()
                )
            ):
                self.fail(_TAG_OR_FACTOR, self.tokens[last])
        bracket, following = self._bracket_at(self.place)
        is_last = following.kind in _ENDS_A_STATEMENT and self._depth == 0
        if is_last and looks_like_tag(bracket) and bracket != f"({self.index})":
            self.fail(_TAG_OR_FACTOR, token)
        for word in (before, token):
            name = word.text
            known = name in self.sequences or is_known(name)
            is_word = word.kind == "name" and len(name.rstrip("0123456789")) > 1
            if is_word and not known and name != str(self.shift):
                self.fail(f"{name!r} is not a known function: remove it, or write its '*'", word)

    def _number(self, token: Token) -> Rational:
        """A decimal is exact: 0.8 is 4/5."""
        digits, _, exponent = token.text.lower().partition("e")
        if exponent[:1] in ("+", "-") and any(t.text == "e" for t in self.tokens):
            self.fail("is this e a power of ten? Write 2*e - 1 or 2*10^-1", token)
        whole, _, fraction = digits.partition(".")
        scale = int(gmpy2.mpz(exponent or 0)) - len(fraction)
        return Integer(int(gmpy2.mpz(whole + fraction))) * self._power(S(10), S(scale), token)

    def _power(self, base: Expr, exponent: Expr, token: Token) -> Expr:
        if exponent.is_Rational:
            self._bits += power_bits(base, exponent)
            cure = "use a smaller exponent"
            limits.check_size(
                "the size in bits of the numbers", self._bits, limits.CONSTANT_BITS, cure
            )
            if base.free_symbols:
                limits.check_size(
                    "the degree", _degree(base) * abs(exponent.p), limits.DEGREE, cure
                )
            if not exponent.is_Integer:
                size = max(power_bits(base, S.One), exponent.q.bit_length() * 100)
                limits.check_size(
                    "the size in bits of a radical",
                    size,
                    LARGEST_RADICAND_BITS,
                    "build it in SymPy",
                )
            if exponent < 0:
                self.divisors.append(base)
        if self.shift and base.has(self.shift) and base.has(Symbol(self.index)):
            self.fail("multiply out this power of an operator", token)
        return self._defined(Pow(base, exponent), token)

    def _call(self, function: type, arguments: list[Expr], token: Token) -> Expr:
        return self._defined(build(function, arguments), token)

    def _defined(self, value: Expr, token: Token) -> Expr:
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
    if expr.is_Add or expr.is_Mul:
        return (max if expr.is_Add else sum)(map(_degree, expr.args))  # type: ignore[operator]
    if expr.is_Pow and expr.exp.is_Rational:
        return _degree(expr.base) * abs(expr.exp.p)
    return int(bool(expr.free_symbols))


def read_expression(text: str) -> Expr:
    """A value such as "0.8", "sqrt(2)/2" or "1+2j"."""
    tokens = tokenize(text.strip())
    parser = Parser(text.strip(), tokens)
    for token, following in zip(tokens, tokens[1:], strict=False):
        name = token.text
        known = name in NOT_FINITE or is_known(name)
        if token.kind == "name" and not known and (len(name) > 1 or following.kind in CLOSING):
            parser.fail(f"{name!r} is not a known function or constant: check the spelling", token)
    value = parser.sum()
    if parser.next.kind != "end":
        parser.fail("expected an operator (the decimal mark is '.')")
    return value.xreplace({Symbol("i"): I, Symbol("j"): I})
