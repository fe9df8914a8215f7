"""The statements of a text: equations, initial values and a range, in any order."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from sympy import Add, Eq, Expr, Function, Poly, S, Symbol
from sympy.core.function import AppliedUndef

from holosym.errors import ArgumentError, HolosymError, ParseError
from holosym.reading.linear import normal_form
from holosym.reading.text.expressions import Parser
from holosym.reading.text.listing import is_listing
from holosym.reading.text.names import classify
from holosym.reading.text.prose import strip_prose
from holosym.reading.text.tokens import Token, check_length, tokenize
from holosym.symbolic.equations import Equations

_SEPARATORS = (",", ";", ".", "\n", "word")
_CONTINUES = {"+", "-", "*", "/", "^", "="}
_COMMA_IN_NUMBER = re.compile(r"(?<=\d),(?=\d)")
_DECIMAL_COMMA = "a number has no decimal comma and no separators: write 0.5 for 0,5, and 1000"


def read_recurrence(text: str, initial: Any, start: int | None) -> tuple[Equations, list[Eq]]:
    """The normal form, and the equations as they were written."""
    if not isinstance(text, str):
        raise ArgumentError(f"parse reads a string, not a {type(text).__name__}")
    check_length(text)
    if not text.strip():
        message = "the text is empty: give a recurrence, such as a(n) = n*a(n-1), a(0) = 1"
        raise ParseError(message, text, 0)
    if is_listing(text):
        raise ParseError(
            "these are terms, and not a recurrence: holosym.guess finds one that fits them, "
            "as does the command with --guess"
        )
    try:
        reader = _read(text)
    except ParseError:
        _blame_decimal_comma(text)
        raise
    stated = [Eq(term, value, evaluate=False) for term, value in reader.values.items()]
    if isinstance(initial, Mapping):  # a key may be text too
        initial = {_term(key) if isinstance(key, str) else key: v for key, v in initial.items()}
    equations = normal_form(
        [*reader.equations, *stated],
        [Function(name)(reader.symbol) for name in reader.sequences],
        initial,
        start,
        holds_from=reader.holds_from,
        divisors=reader.divisors,
    )
    return equations, reader.equations


def _read(text: str) -> "_Statements":
    visible, may_omit_zero = strip_prose(text)
    return _Statements(text, _join_lines(tokenize(text, visible)), may_omit_zero)


def _blame_decimal_comma(text: str) -> None:
    """If the text can be read once its commas between digits are points, say so."""
    if comma := _COMMA_IN_NUMBER.search(text):
        try:
            _read(_COMMA_IN_NUMBER.sub(".", text))
        except HolosymError:
            return
        raise ParseError(_DECIMAL_COMMA, text, comma.start()) from None


def _term(key: str) -> Expr:
    tokens = tokenize(key)
    return Parser(key, tokens, [token.text for token in tokens[:1]]).sum()


def _join_lines(tokens: list[Token]) -> list[Token]:
    """A line break ends a statement, unless it stands in brackets or beside an operator."""
    kept: list[Token] = []
    depth = 0
    for place, token in enumerate(tokens[:-1]):
        following = tokens[place + 1]
        depth += (token.kind in ("(", "[", "{")) - (token.kind in (")", "]", "}"))
        continued = depth > 0 or not kept or bool({kept[-1].kind, following.kind} & _CONTINUES)
        if token.kind == "\n" and continued and not depth and following.kind in ("+", "-"):
            continued = not (_has_equals(reversed(kept)) and _has_equals(tokens[place + 1 :]))
        if token.kind != "\n" or not continued:
            kept.append(token)
    return [*kept, tokens[-1]]


def _has_equals(tokens: Iterable[Token]) -> bool:
    """Whether "=" comes before the end of the statement."""
    return next((t.kind for t in tokens if t.kind in ("=", *_SEPARATORS)), "") == "="


class _Statements(Parser):
    def __init__(self, text: str, tokens: list[Token], may_omit_zero: bool) -> None:
        names = classify(text, tokens)
        super().__init__(text, names.tokens, names.sequences, names.variable)
        self.symbol, self.shift = (
            Symbol(names.variable),
            Symbol(names.shift) if names.shift else None,
        )
        self.equations: list[Eq] = []
        self.values: dict[Expr, Expr] = {}
        self.holds_from: int | None = None
        self._may_omit_zero = may_omit_zero
        while self.next.kind != "end":
            if not self.take(*_SEPARATORS):
                self._statement(len(names.sequences))
                if self.next.kind not in (*_SEPARATORS, "end"):
                    self.fail("expected an operator, or a comma before the next statement")
        if len(self.equations) < len(names.sequences):
            name, token = list(names.sequences.items())[len(self.equations)]
            self.fail(
                f"{name} has no equation: give one, or write {name}*(...) for a product", token
            )

    def _statement(self, sequences: int) -> None:
        first, known_divisors = self.next, len(self.divisors)
        ahead = [token.kind for token in self.tokens[self.place : self.place + 4]]
        if ahead == ["name", "(", "number", ".."] and first.text in self.sequences:
            return self._run_of_values()
        sides = [self.sum()]
        if self.next.kind in (">", ">=", "<", "<=") or self.next.text == "in":
            return self._range(sides[0], first)
        while self.take("="):
            sides.append(self.sum())
        if not any(side.has(self.symbol, self.shift or self.symbol) for side in sides):
            del self.divisors[known_divisors:]
            return self._values(sides, first)
        if len(sides) == 1 and not self._may_omit_zero:
            self.fail("expected '=' (is the line cut short?)")
        if len(sides) == 1 and _COMMA_IN_NUMBER.match(self.text, max(first.start - 1, 0)):
            self.fail(_DECIMAL_COMMA, first)
        self.check_arguments(first)
        sides = list(dict.fromkeys(sides if len(sides) > 1 else [*sides, S.Zero]))
        if len(sides) != 2:
            self.fail("an equation needs two different sides: keep one '='", first)
        if len(self.equations) == sequences:
            self.fail("one equation too many: keep one for each sequence", first)
        left, right = self._applied(sides[0] - sides[1], first) if self.shift else sides
        if not (left - right).atoms(AppliedUndef):
            self.fail("this statement says nothing of the sequence: remove it", first)
        self.equations.append(Eq(left, right, evaluate=False))
        return None

    def _applied(self, operator: Expr, first: Token) -> tuple[Expr, Expr]:
        """Σ p_i Sn^i, applied to the sequence."""
        if not operator.is_polynomial(self.shift):
            self.fail(f"an operator has to be a polynomial in {self.shift}", first)
        a = Function(next(iter(self.sequences)))
        terms = Poly(operator, self.shift).terms()
        return Add(*(p * a(self.symbol + i) for (i,), p in terms)), S.Zero

    def _values(self, sides: list[Expr], first: Token) -> None:
        """a(0) = a(1) = 1."""
        terms = [side for side in sides if isinstance(side, AppliedUndef)]
        values = [side.xreplace(self.values) for side in sides if side not in terms]
        values = values or [self.values[term] for term in terms if term in self.values][:1]
        if not terms or len(values) != 1 or values[0].atoms(AppliedUndef):
            self.fail("expected an initial value, such as a(0) = 1, or the recurrence", first)
        for term in terms:
            if self.values.setdefault(term, values[0]) != values[0]:
                self.fail(f"{term} is given two different values: keep one", first)

    def _run_of_values(self) -> None:
        """a(0..2) = 1, 1, 2."""
        first, _, lowest, _, highest, _, _ = map(
            self.expect, ["name", "(", "number", "..", "number", ")", "="]
        )
        if not (lowest.text + highest.text).isdigit() or len(lowest.text + highest.text) > 30:
            self.fail("expected whole numbers, as in a(0..2) = 1, 1, 2", lowest)
        for at in range(int(lowest.text), int(highest.text) + 1):
            if at > int(lowest.text):
                self.expect(",")
            self._values([Function(first.text)(at), self.sum()], first)

    def _range(self, left: Expr, first: Token) -> None:
        """n > 2, 2 <= n, or n in Z."""
        relation = self.next.kind
        self.place += 1
        right = self.sum()
        if relation == "word" and (left, right) == (self.symbol, Symbol("Z")):
            return
        index, bound = (left, right) if relation[0] == ">" else (right, left)
        if (
            relation == "word"
            or index != self.symbol
            or not bound.is_Integer
            or self.next.kind[0] in "<>"
        ):
            self.fail(f"a range has to be a lower bound, such as {self.index} >= 2", first)
        lowest = int(bound) + (not relation.endswith("="))
        if self.holds_from not in (None, lowest):
            self.fail("a second range: keep the one for the recurrence", first)
        self.holds_from = lowest
