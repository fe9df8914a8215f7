"""Equations, initial values and a range, in any order."""

import re
from collections.abc import Mapping

from sympy import Add, Eq, Expr, Function, Poly, S, Sum, Symbol, hyper
from sympy.core.function import AppliedUndef

from holosym import limits
from holosym.errors import HolosymError, ParseError
from holosym.reading.text.definitions import Definition, take_definitions
from holosym.reading.text.expressions import Parser
from holosym.reading.text.layout import blanked
from holosym.reading.text.names import classify
from holosym.reading.text.prose import shorten_chain, strip_prose
from holosym.reading.text.terms import TermParser
from holosym.reading.text.tokens import SEPARATORS, Token, join_lines, tokenize

_COMMA_IN_NUMBER = re.compile(r"(?<=\d),(?=\d)")
_DECIMAL_COMMA = "a number has no decimal comma and no separators: write 0.5 for 0,5, and 1000"
_LISTED_VALUES = re.compile(
    r"\b(?:(?:initial|first|starting) (?:values|terms|conditions)|(?:starting|beginning) with):? *"
    r"[{(\[]?(-?\d+(?:(?:, ?(?:and )?| and )-?\d+)*)[})\]]?(?=\s*(?:[.;]\s|[.;]?\s*$))"
)


def read_statements(text: str) -> "Statements":
    try:
        return _read(text)
    except ParseError:
        _blame_decimal_comma(text)
        raise


def read_term(text: str) -> Expr:
    """A term by itself, such as a(0)."""
    tokens = tokenize(text)
    return Parser(text, tokens, [token.text for token in tokens[:1]]).sum()


def _read(text: str) -> "Statements":
    visible, may_be_bare = strip_prose(text)
    if listed := _LISTED_VALUES.search(visible):
        visible = blanked(visible, *listed.span())
    visible, definitions = take_definitions(text, visible, is_series=False)
    tokens = join_lines(tokenize(text, shorten_chain(visible)))
    statements = Statements(text, tokens, definitions, may_be_bare)
    statements.listed = re.findall(r"-?\d+", listed[1]) if listed else []
    return statements


def _blame_decimal_comma(text: str) -> None:
    """If the text can be read once its commas between digits are points, say so."""
    if comma := _COMMA_IN_NUMBER.search(text):
        try:
            _read(_COMMA_IN_NUMBER.sub(".", text))
        except HolosymError:
            return
        raise ParseError(_DECIMAL_COMMA, text, comma.start()) from None


class Statements(TermParser):
    """All that a text says. A bare formula in n is taken as a(n)."""

    def __init__(
        self,
        text: str,
        tokens: list[Token],
        definitions: Mapping[str, Definition],
        may_be_bare: bool,
    ) -> None:
        names = classify(text, tokens, definitions)
        super().__init__(text, names, definitions)
        self.unknowns = [Function(name)(self.symbol) for name in names.sequences or ["a"]]
        self.equations: list[Eq] = []
        self.values: dict[Expr, Expr] = {}
        self.listed: list[str] = []  # first terms that come without their indices
        self.holds_from: int | None = None
        self._may_be_bare = may_be_bare
        while self.next.kind != "end":
            if not self.take(*SEPARATORS):
                self._statement()
                if self.next.kind not in (*SEPARATORS, "end"):
                    self.fail("expected an operator, or a comma before the next statement")
        for name, token in list(names.sequences.items())[len(self.equations) :]:
            self.fail(
                f"{name} has no equation, and is not a known function: "
                f"give one, or write {name}*(...) for a product",
                token,
            )
        if not self.equations:
            self.fail("found no formula: give one, such as a(n) = n*a(n-1)", self.tokens[0])

    def _statement(self) -> None:
        first, known_divisors = self.next, len(self.divisors)
        if self.ahead(4) == ["name", "(", "number", ".."] and first.text in self.sequences:
            return self._run_of_values()
        sides = [self.sum()]
        if self.next.kind in (">", ">=", "<", "<=") or self.next.text == "in":
            return self._range(sides[0], first)
        while self.take("="):
            sides += self._skipped_terms(sides[-1]) if self.next.kind == ".." else [self.sum()]
        if not self.sequences:
            sides.insert(0, self._bare_term(sides[0], first))
        if not any(side.has(self.symbol, self.shift or self.symbol) for side in sides):
            del self.divisors[known_divisors:]
            return self._values(sides, first)
        return self._equation(sides, first)

    def _bare_term(self, formula: Expr, first: Token) -> Expr:
        """A formula in x alone may be a generating function, so it is not taken for a constant."""
        is_series = formula.has(hyper) or any(s.has(S.Infinity) for s in formula.atoms(Sum))
        if not self._may_be_bare and self.next.kind in (*SEPARATORS, "end"):
            self.fail("expected '=' (is the line cut short?)")
        if formula.free_symbols and self.symbol not in formula.free_symbols and not is_series:
            self.fail(
                "found no sequence. Write a formula in n, its terms as in a(n) = n*a(n-1), "
                "or 'G.f.:' before a generating function",
                first,
            )
        return self.unknowns[0]

    def _equation(self, sides: list[Expr], first: Token) -> None:
        if len(self.equations) == len(self.unknowns):
            self.fail("one equation too many: keep one for each sequence", first)
        if len(sides) == 1:
            self._check_omitted_zero(sides[0], first)
        self.check_arguments(first)
        sides = list(dict.fromkeys(sides if len(sides) > 1 else [*sides, S.Zero]))
        if len(sides) != 2:
            self.fail("an equation needs two different sides: keep one '='", first)
        left, right = self._applied(sides[0] - sides[1], first) if self.shift else sides
        if not (left - right).atoms(AppliedUndef):
            self.fail("this statement says nothing of the sequence: remove it", first)
        self.check_bound(left - right)
        self.equations.append(Eq(left, right, evaluate=False))

    def _check_omitted_zero(self, zero: Expr, first: Token) -> None:
        """Without "=", only a relation between several terms is taken to be zero."""
        if not self._may_be_bare:
            self.fail("expected '=' (is the line cut short?)")
        if _COMMA_IN_NUMBER.match(self.text, max(first.start - 1, 0)):
            self.fail(_DECIMAL_COMMA, first)
        terms = zero.atoms(AppliedUndef)
        if len(terms) == 1 and not self.shift and self.next.kind in (*SEPARATORS, "end"):
            self.fail(f"{terms.pop().func} is not a known function: define it, or add '= 0'", first)

    def _skipped_terms(self, before: Expr) -> list[Expr]:
        """The terms after a(2) in a(2) = ... = a(6)."""
        dots, _, after = self.expect(".."), self.expect("="), self.sum()
        is_run = isinstance(before, AppliedUndef) and before.func == after.func
        count = after.args[0] - before.args[0] if is_run else S.Zero
        if not (count.is_Integer and 0 < count <= limits.ORDER):
            self.fail("expected a run of terms, as in a(2) = ... = a(6) = 0", dots)
        return [before.func(before.args[0] + step) for step in range(1, count + 1)]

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
