"""Generating functions in text: "G.f.: ...", "Expansion of e.g.f. ...", "A(x) satisfies ..."."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from sympy import Eq, Expr, Function, S, Symbol, besseli, besselj
from sympy.core.function import AppliedUndef

from holosym.errors import ParseError
from holosym.reading.text.definitions import Definition, take_definitions
from holosym.reading.text.formulas import FormulaParser
from holosym.reading.text.layout import blank, blanked, strip_layout
from holosym.reading.text.marks import mark_notation
from holosym.reading.text.prose import keep_one_side, sides_of, strip_credits
from holosym.reading.text.tokens import SEPARATORS, Token, join_lines, outermost, tokenize
from holosym.reading.text.vocabulary import FUNCTIONS, INFINITE, is_known
from holosym.symbolic.notation import Reversion

USUAL_VARIABLES = ("x", "z", "t")

_KIND = (
    r"(?:(?P<exponential>e\. ?g\. ?f\b\.?|egf\b|exponential (?:generating function|g\.f\.))"
    r"|(?:o\. ?|ordinary )?(?:g\. ?f\b\.?|generating function)|o?gf\b)"
)
_EXPANSION = (
    r"(?:(?:a\(n\) (?:=|is) (?:the )?)?coefficient of (?P<extracted>[a-z])\^n in "
    r"(?:(?:the )?(?:power )?(?:series )?expansion of )?"
    r"|(?:coefficients (?:in|of) (?:the )?)?"
    r"(?:(?:power |taylor |maclaurin )?(?:series )?expansion|(?:taylor|maclaurin|power) series)"
    r" (?:of|for):? )"
)
_UNKNOWN = r"(?P<name>[A-Z])(?: ?= ?[A-Z])?(?:\((?P<variable>[a-z])\))?"
_DEFINING_SUM = (
    r"\$*\\?sum_\{n ?(?:>=|\\geq?|=) ?0(?:\.\.(?:oo|inf\w*))?\}(?:\^\{?\\infty\}?)? ?"
    r"[a-z](?:\(n\)|_n|_\{n\}) ?\*? ?"
    r"(?:(?P<power>[a-z])\^n(?P<factorial> ?/ ?n!)?|\\frac\{(?P<above>[a-z])\^n\}\{n!\}) ?="
)
_HEAD = re.compile(
    r"(?:^[ \t]*(?:(?:[-*•]|\(?\d+[.)]) +)?|(?<=: )|(?:conjectur\w+|empirical(?:ly)?) )(?:the )?"
    rf"(?P<expansion>{_EXPANSION}(?:the )?)?"
    rf"(?P<kind>{_KIND}(?: (?:of|for) [\w ,'-]+(?=:|\r?\n))?(?: is\b)?[ :=]*)?"
    r"(?P<reversion>(?:series )?reversion of:? )?"
    rf"(?:(?:{_UNKNOWN},? )?(?:that |which )?(?P<satisfies>satisf(?:ies|ying))"
    r"(?: the)?(?: (?:functional|algebraic|quadratic|cubic))?(?: equation)? ?:?)?"
    rf"(?P<sum>{_DEFINING_SUM})?",
    re.IGNORECASE | re.MULTILINE,
)
_POWERS = re.compile(r",? in (?:(?:ascending|increasing) )?powers of ([a-z])(?=\s*(?:[.,;]|$|wh))")
_LATER_FORMULA = re.compile(
    r"(?:[.;,] +|\n)(?:(?:[EO]\.g|G)\.f\b|D-finite|Recurrence|Conjecture|Also\b|a\(n\) ?[=~])"
)
_TITLE = re.compile(r"[^/^*+=\n]*\n[^=]*\b[A-Za-z](?:[(\[]|_\{?)[n\d]")
_OTHER_KIND = re.compile(r"\A[^=]*?((?:Dirichlet |Lambert |\b[LlD]\.)g\.f\b)")
_BESSEL = {"I": besseli, "J": besselj}


class GeneratingFunction(NamedTuple):
    formula: Expr | Eq
    variable: Symbol
    is_exponential: bool
    initial: dict[int, Expr]
    auxiliaries: dict[Expr, Eq]  # the equation of each other series, such as g(x), that it uses


def read_generating_function(text: str) -> GeneratingFunction | None:
    """None if the text does not say that it is one."""
    visible = strip_credits(text)
    head = _find_head(visible)
    if not head:
        if other := _OTHER_KIND.search(visible):
            message = "only ordinary and exponential generating functions can be read: give one"
            raise ParseError(message, text, other.start(1))
        return None
    # A colon stays, so that a minus sign after it is not taken for a bullet.
    visible = ":".rjust(head.end()) + visible[head.end() :]
    if later := _LATER_FORMULA.search(visible, _first_place(visible)):
        visible = blanked(visible, later.start(), len(visible))
    powers = _POWERS.search(visible)
    named = filter(None, head.group("variable", "extracted", "power", "above"))
    stated = powers[1] if powers else next(named, None)
    visible = strip_layout(text, _POWERS.sub(blank, visible))
    visible, definitions = take_definitions(text, visible, is_series=True)
    tokens = join_lines(tokenize(text, _shorten_chain(visible, bool(head["satisfies"]))))
    parser = _Series(text, tokens, definitions, stated, head)
    formula = Reversion(parser.formula, parser.x) if head["reversion"] else parser.formula
    is_exponential = any(head.group("exponential", "factorial", "above"))
    return GeneratingFunction(formula, parser.x, is_exponential, parser.initial, parser.auxiliaries)


def _find_head(visible: str) -> re.Match[str] | None:
    """It stands before any equation, and is not the title of a recurrence."""
    for head in _HEAD.finditer(visible):
        if "=" in visible[: head.start()]:
            return None
        if any(head.group("expansion", "kind", "reversion", "satisfies", "sum")):
            return None if _TITLE.match(visible, head.end()) else head
    return None


def _first_place(visible: str) -> int:
    return len(visible) - len(visible.lstrip(" \t\r\n$:"))


def _shorten_chain(visible: str, is_equation: bool) -> str:
    """Keep one way to write the series, or one equation for it."""
    sides = sides_of(visible, _first_place(visible))
    first_two = visible[sides[0][0] : sides[:2][-1][1]]
    if len(sides) > 1 and re.fullmatch(r"\s*\w(?:\(\w\))?\s*", visible[slice(*sides[0])]):
        is_renamed = len(sides) > 2 and re.fullmatch(r"\s*\w\(\w\)\s*", visible[slice(*sides[1])])
        if is_renamed:  # A = A(x) = ...
            return keep_one_side(blanked(visible, sides[0][0], sides[1][0]), sides[2:])
        return keep_one_side(visible, sides[1:])
    if len(sides) > 1 and (is_equation or re.search(r"\b[A-Z]\b", first_two)):
        return keep_one_side(visible, sides[1:])
    return keep_one_side(visible, sides)


class _Series(FormulaParser):
    """The series or its equation; then equations for other series, and values such as A(0) = 1."""

    def __init__(
        self,
        text: str,
        tokens: list[Token],
        definitions: Mapping[str, Definition],
        stated: str | None,
        head: re.Match[str],
    ) -> None:
        tokens = _split_products(tokens)
        everywhere = [
            *tokens,
            *(t for d in definitions.values() if not d.parameters for t in d.tokens),
        ]
        self.x = Symbol(stated or _find_variable(text, everywhere, {*definitions}))
        super().__init__(text, mark_notation(tokens, definitions), (), self.x.name, definitions)
        self.series.append(self.x)
        self.initial: dict[int, Expr] = {}
        self.auxiliaries: dict[Expr, Eq] = {}
        self._is_equation = bool(head["satisfies"])
        while self.take(*SEPARATORS):
            pass
        self._may_hold_index = bool(head["extracted"])
        others, is_named = self._other_series(), any(t.text == head["name"] for t in tokens)
        self._unknown = head["name"] if is_named else self._find_unknown(others)
        self.sequences = {*others, *filter(None, [self._unknown])}
        self.formula = self._main()
        while self.next.kind != "end":
            if not self.take(*SEPARATORS):
                self._further()

    def _other_series(self) -> set[str]:
        """The names that begin a later equation."""
        outer = list(outermost(self.tokens[self.place :]))
        return {
            token.text
            for before, token in pairwise(outer)
            if before.kind in SEPARATORS and token.kind == "name"
            if not self._is_value(self.tokens.index(token))
        }

    def _is_value(self, place: int) -> bool:
        return [token.kind for token in self.tokens[place + 1 : place + 4]] == ["(", "number", ")"]

    def _find_unknown(self, others: set[str]) -> str | None:
        """The series that the first statement is an equation for, if it is one."""
        outer = [token.kind for token in outermost(self.tokens[self.place :])]
        first_mark = next(kind for kind in outer if kind in ("=", "end", *SEPARATORS))
        if first_mark != "=" and not self._is_equation:
            return None
        if outer[:2] == ["name", "="] and self.next.text != self.index:
            return self.next.text
        names, applied = set[str](), set[str]()
        for place, token in enumerate(self.tokens):
            if token.kind == "name" and not is_known(token.text):
                names.add(token.text)
                if self._bracket_at(place + 1)[0] == f"({self.x})":
                    applied.add(token.text)
        candidates = (applied - others or names) - {self.index, *others}
        if len(candidates) != 1 and "A" not in candidates:
            self.fail(f"which is the unknown series? Write it as A({self.x})", self.next)
        return "A" if "A" in candidates else candidates.pop()

    def _main(self) -> Expr | Eq:
        first, left = self.next, self._side()
        right = self._side() if self.take("=") else S.Zero if self._is_equation else None
        self._end_statement()
        if right is None:
            return left
        series = Function(self._unknown)(self.x)
        if not (left - right).has(series.func):
            self.fail(f"this says nothing of {series}: give an equation for it", first)
        if left == series and not right.has(series.func):
            return right
        return Eq(left, right, evaluate=False)

    def _further(self) -> None:
        """A(0) = 1, a(1) = 2, or g = 1 + x*g^3."""
        first = self.next
        if first.kind == "name" and self._is_value(self.place):
            name, (index,), _ = self.expect("name").text, self._list(), self.expect("=")
            is_term = name == "a" or (name == self._unknown and index == 0)
            if not (is_term and index.is_Integer):
                self.fail("expected A(0), or a term such as a(1)", first)
            self.initial[int(index)] = self._side()
        else:
            series = self._side()
            is_new = isinstance(series, AppliedUndef) and series not in self.auxiliaries
            if not is_new or series.args != (self.x,) or first.text == self._unknown:
                self.fail("expected A(0) = 1, or a definition such as c(x) = ...", first)
            self.expect("=")
            self.auxiliaries[series] = Eq(series, self._side(), evaluate=False)
        self._end_statement()

    def _side(self) -> Expr:
        first, value = self.next, self.sum()
        self.check_bound(value)
        if Symbol("n") in value.free_symbols - {self.x} and not self._may_hold_index:
            self.fail("a generating function cannot hold n: write a(n) = [x^n] ... for that", first)
        return value

    def _end_statement(self) -> None:
        if self.next.kind not in (*SEPARATORS, "end"):
            self.fail("expected an operator, or a comma before the next statement")

    def _term(self, token: Token) -> Expr:
        is_applied = self.next.kind in ("(", "[") and not self._opens_a_factor()
        return Function(token.text)(self._group() if is_applied else self.x)

    def _name(self, token: Token) -> Expr:
        name = token.text
        if name in _BESSEL and name not in self.sequences and self.take("_"):
            return self._call(_BESSEL[name], [self._subscript(), self._group()], token)
        is_variable = name in self.counters or name in self.sequences or name.lower() in FUNCTIONS
        if not is_variable and not is_known(name) and name not in INFINITE:
            if len(name.rstrip("0123456789")) > 1 or re.fullmatch(r"A\d{6}|[xzt]\d+", name):
                self.fail(f"{name!r} is not a known function: remove it, or write its '*'", token)
            if self.next.kind in ("(", "[") and not self._opens_a_factor():
                self.fail(f"{name} is not defined: add 'where {name}(x) = ...', or a '*'", token)
        value = super()._name(token)
        if value.is_Symbol and value.name != name and self.next.kind == "(":
            self.fail(f"is {value} a function or a factor here? Write its '*'", token)
        return value


def _split_products(tokens: list[Token]) -> list[Token]:
    """Read xA as x A, and xexp as x exp."""
    result = []
    for token in tokens:
        letter, rest = token.text[:1], token.text[1:]
        is_joined = token.kind == "name" and letter in USUAL_VARIABLES and not is_known(token.text)
        if is_joined and (rest.lower() in FUNCTIONS or (len(rest) == 1 and rest.isalpha())):
            result.append(Token("name", letter, token.start, token.start + 1))
            token = Token("name", rest, token.start + 1, token.stop)
        result.append(token)
    return result


def _find_variable(text: str, tokens: list[Token], defined: set[str]) -> str:
    """The argument in A(x) = ..., or else the one usual letter, or else the only letter."""
    start = next(place for place, token in enumerate(tokens) if token.kind not in SEPARATORS)
    opening = tokens[start : start + 5]
    if [token.kind for token in opening] == ["name", "(", "name", ")", "="]:
        return opening[2].text
    pairs = list(zip(tokens, tokens[1:], strict=False))
    given = {
        a.text for a, b in pairs if b.kind in ("=", ">=") and a.text not in USUAL_VARIABLES[:1]
    }
    letters = (
        {t.text for t in tokens if t.kind == "name" and not is_known(t.text)} - given - defined
    )
    candidates = [letter for letter in USUAL_VARIABLES if letter in letters] or sorted(letters)
    if len(candidates) > 1:
        first, second, *_ = candidates
        message = (
            f"is the variable {first} or {second}? Add 'in powers of {first}' after the formula"
        )
        raise ParseError(message, text, tokens[start].start)
    return candidates[0] if candidates else USUAL_VARIABLES[0]
