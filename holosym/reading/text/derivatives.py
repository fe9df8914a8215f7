"""Differential equations in text: y'' = x*y, y(0) = 1, y'(0) = 0.

The marks of differentiation are found first, in any of their spellings, and blanked out. What is
left has the grammar of any other formula.
"""

import re
import unicodedata
from typing import NamedTuple

from sympy import Derivative, Eq, Expr, Function, S, Subs, Symbol
from sympy.core.function import AppliedUndef

from holosym import limits
from holosym.errors import ParseError
from holosym.reading.text.expressions import Parser
from holosym.reading.text.layout import strip_comments, strip_headings
from holosym.reading.text.prose import strip_credits
from holosym.reading.text.tokens import SEPARATORS, Token, check_length, join_lines, tokenize
from holosym.reading.text.vocabulary import CONSTANTS, GREEK, is_known

USUAL_VARIABLES = ("x", "t", "z")
_PRIMES = {"'": 1, "’": 1, "′": 1, "″": 2, "‴": 3, "\\prime": 1}

_WORD = r"\\?[A-Za-z][A-Za-z0-9]{0,20}|[Α-ω]"
_NAME, _VARIABLE = rf"(?P<name>{_WORD})", rf"(?P<variable>{_WORD})"
_START = r"(?<![A-Za-z\\])"
_D = r"(?:d|\\mathrm\{d\})"
_POWER = r"\s?(?:\^\s?\{?(?P<%s>\d{1,3})\}?|(?P<%s>[²³⁴⁵⁶⁷⁸⁹]))?\s?"
_ABOVE, _BELOW = _POWER % ("count", "raised"), _POWER % ("again", "raised_again")
_APPLIED = rf"{_NAME}[(\[]{_VARIABLE}[)\]]"
_HOW_OFTEN = (
    r"\s?[({]?(?P=variable)(?:\s?[,$]\s?(?P<count>\d{1,3})[)}]??|(?P<more>(?:,\s?(?P=variable))*))"
)
_SPELLINGS = [
    re.compile(pattern)
    for pattern in (
        rf"\\[dt]?frac\{{{_D}{_ABOVE}{_NAME}\}}\{{{_D}\s?{_VARIABLE}{_BELOW}\}}",
        rf"\\[dt]?frac\{{{_D}{_ABOVE}\}}\{{{_D}\s?{_VARIABLE}{_BELOW}\}}\s?{_NAME}",
        rf"{_START}d{_ABOVE}{_NAME}\s?/\s?d{_VARIABLE}{_BELOW}",
        rf"{_START}(?:diff|Derivative|D)[(\[]{_APPLIED},{_HOW_OFTEN}(?(count)(?:(?<=\d)[)}}](?=[)\]]))?)[)\]]",
        rf"{_START}{_APPLIED}\.diff\({_HOW_OFTEN}\)",
        rf"{_START}D\({_NAME}\)(?=\()",
        rf"{_START}\(D@@(?P<count>\d{{1,3}})\)\({_NAME}\)",
        rf"\\(?P<dots>d{{1,3}})ot(?:(?P<brace>\{{)|\s){_NAME}(?(brace)\}})",
        rf"{_START}{_NAME}(?P<primes>['’′″‴]++(?!s\b|t\b)|\^\\prime|\^\{{(?:\\prime\s?|')+\}})",
        rf"{_START}{_NAME}\^\{{\((?P<count>\d{{1,3}})\)\}}",
    )
]
_BRACKETED_POWER = re.compile(rf"{_START}{_NAME}\^\((?P<count>\d{{1,3}})\)")
# Euler's, or 'a word'
_APOSTROPHE = re.compile(r"(?<=[A-Za-z]{2})['’](?=s\b)|(?<![\w)'{^])'[^'\n]*'")
_WRAPPER = re.compile(r"\s*(?:N?DSolve(?:Value)?\[|dsolve\()\s*\{")


class Mark(NamedTuple):
    order: int
    may_be_power: bool = False  # as in y^(4)


def is_differential(text: str) -> bool:
    """Whether the text has a derivative in it."""
    if len(text) > limits.TEXT_LENGTH:
        return False
    visible = "\n".join(strip_headings(strip_credits(text).split("\n")))
    visible = _APOSTROPHE.sub(" ", visible)
    return any(pattern.search(visible) for pattern in _SPELLINGS)


def read_statements(text: str) -> tuple[list[Eq], Expr]:
    """The equation, then the initial values as equations; and the unknown, such as y(x)."""
    check_length(text)
    if not is_differential(text):
        message = "found no derivative: write an equation such as y'' = x*y, y(0) = 1, y'(0) = 0"
        raise ParseError(message, text, 0)
    parser = _Equations(text)
    return parser.statements(), parser.term


def _order(match: re.Match[str]) -> int:
    found = match.groupdict()

    def power(plain: str, raised: str) -> int:
        return int(found.get(plain) or unicodedata.normalize("NFKC", found.get(raised) or "1"))

    if primes := found.get("primes"):
        return sum(primes.count(prime) * count for prime, count in _PRIMES.items())
    if "again" in found and power("count", "raised") != power("again", "raised_again"):
        message = "the orders above and below the line differ: write d^2y/dx^2"
        raise ParseError(message, match.string, match.start())
    if found.get("more") or found.get("dots"):
        return found["more"].count(",") + 1 if found.get("more") else len(found["dots"])
    return power("count", "raised")


def _plain(word: str) -> str:
    """A name as the tokens spell it."""
    return tokenize(word)[0].text


class _Equations(Parser):
    def __init__(self, text: str) -> None:
        self._marks: dict[int, Mark] = {}  # by the place at which the name now ends
        self._names: dict[str, int] = {}  # of what is differentiated, with its place
        self._variables: dict[str, int] = {}  # with respect to which
        self.text, self._visible = text, _unwrapped(strip_comments(text))
        for pattern in _SPELLINGS:
            self._visible = pattern.sub(self._blank, self._visible)
        self._unknown = self._find_unknown()
        self._visible = _BRACKETED_POWER.sub(self._blank_power, self._visible)
        tokens = self._split(join_lines(tokenize(text, self._visible)))
        super().__init__(text, tokens, [self._unknown], self._find_variable(tokens))
        self.term = Function(self._unknown)(Symbol(self.index))
        self._used: list[tuple[Mark, Token]] = []
        self._refuse_joined_names()

    def _blank(self, match: re.Match[str], may_be_power: bool = False) -> str:
        """Note a derivative, and leave its name alone in its place."""
        name, found = match["name"], match.groupdict()
        self._marks[match.start() + len(name)] = Mark(_order(match), may_be_power)
        self._names.setdefault(_plain(name), match.start())
        if variable := found.get("variable") or ("dots" in found and "t"):
            self._variables.setdefault(_plain(variable), match.start())
        return name.ljust(len(match[0]))

    def _blank_power(self, match: re.Match[str]) -> str:
        is_own = self._prefix(_plain(match["name"])) is not None
        return self._blank(match, may_be_power=True) if is_own else match[0]

    def _find_unknown(self) -> str:
        """In xy'' + y = 0 it is y, which also stands alone."""
        words = set(map(_plain, re.findall(_WORD, self._visible))) - {""}
        endings = {
            name if name in GREEK or name[1:] not in words else name[1:]: place
            for name, place in self._names.items()
        }
        unknown, *others = sorted(endings, key=endings.__getitem__)
        if others:
            raise ParseError(
                f"both {unknown} and {others[0]} are differentiated, and an ODE has one unknown: "
                "eliminate the other, or write '*' in a product",
                self.text,
                endings[others[0]],
            )
        return unknown

    def _prefix(self, name: str) -> str | None:
        """What stands before the unknown in a name that is the unknown, or a letter times it."""
        if name == self._unknown or (name[1:] == self._unknown and not is_known(name)):
            return name.removesuffix(self._unknown)
        return None

    def _split(self, tokens: list[Token]) -> list[Token]:
        """Read xy as x y, and SymPy's y{(x)} as y(x)."""
        result: list[Token] = []
        for token in tokens:
            if token.kind == "name" and (letter := self._prefix(token.text)):
                result.append(Token("name", letter, token.start, token.start + 1))
                token = Token("name", self._unknown, token.start + 1, token.stop)
            result.append(token)
            kinds = [t.kind for t in result[-6:]]
            if kinds[:3] + kinds[4:] == ["name", "{", "(", ")", "}"]:
                del result[-5], result[-1]
        return result

    def _find_variable(self, tokens: list[Token]) -> str:
        """The one that the text names, or else the one usual letter in it."""
        named, is_ever_bare = dict(self._variables), False
        for f, opening, name, closing in zip(*(tokens[i:] for i in range(4)), strict=False):
            is_applied = f.text == self._unknown and opening.kind + closing.kind in ("()", "[]")
            is_usual = name.text in USUAL_VARIABLES
            is_ever_bare |= f.text == self._unknown and opening.kind not in ("(", "[")
            is_symbol = name.kind == "name" and name.text not in CONSTANTS
            if is_applied and is_symbol and (is_usual or not named):  # a later one is an origin
                named.setdefault(name.text, name.start)
        usual = [letter for letter in USUAL_VARIABLES if letter != self._unknown]
        letters = {t.text: t.start for t in reversed(tokens) if t.text in usual}
        is_stated = bool(set(named) & {*usual, *self._variables}) or not is_ever_bare
        candidates = named if is_stated else letters
        if len(candidates) > 1:
            first, second, *_ = sorted(candidates, key=candidates.__getitem__)
            raise ParseError(
                f"is the variable {first} or {second}? Write {self._unknown}({first}) throughout",
                self.text,
                candidates[second],
            )
        return next(iter(candidates), usual[0])

    def _refuse_joined_names(self) -> None:
        pairs = list(zip(self.tokens, self.tokens[1:], strict=False))
        alone = {token.text for token, following in pairs if following.kind not in ("(", "[")}
        for token, _ in pairs:
            name = token.text
            if token.kind != "name" or name in (self._unknown, self.index) or is_known(name):
                continue
            if name.isalpha() and len(name) <= 3 and {self.index, self._unknown} & set(name):
                self.fail(
                    f"{name!r} is ambiguous here: write {'*'.join(name)} for a product", token
                )
            if name not in alone:
                self.fail(
                    f"{name} is not a known function: write {name}*(...) for a product", token
                )

    def _term(self, token: Token) -> Expr:
        """The unknown or a derivative, at the variable or at a point."""
        mark, x = self._marks.get(token.stop, Mark(0)), Symbol(self.index)
        limits.check_size("the order", mark.order, limits.ORDER // 2, "use a simpler equation")
        derivative = Derivative(self.term, (x, mark.order)) if mark.order else self.term
        is_applied = self.next.kind in ("(", "[")
        self._used.append((mark._replace(may_be_power=mark.may_be_power and not is_applied), token))
        point, *others = self._list() if is_applied else [x]
        if others or (point != x and point.has(x)):
            name = self._unknown
            self.fail(
                f"the argument of {name} must be {x}: write {name}*(...) for a product", token
            )
        if point == x:
            return derivative
        return Subs(derivative, x, point) if mark.order else self.term.func(point)

    def statements(self) -> list[Eq]:
        equations, values = list[Eq](), list[Eq]()
        while self.next.kind != "end":
            if self.take(*SEPARATORS):
                continue
            first, self._used = self.next, []
            sides = [self.sum()]
            while self.take("="):
                sides.append(self.sum())
            if self.next.kind not in (*SEPARATORS, "end"):
                self.fail("expected an operator, or a comma before the next statement")
            keys = [side for side in sides if self._is_value(side)]
            if keys and len(keys) == len(sides) - 1:
                value = next(side for side in sides if side not in keys)
                values += [Eq(key, value, evaluate=False) for key in keys]
            elif equations or len(sides) > 2 or not any(side.has(Derivative) for side in sides):
                self.fail("expected one equation, and initial values such as y'(0) = 1", first)
            else:
                self._check_powers()
                equations.append(Eq(*[*sides, S.Zero][:2], evaluate=False))
        if not equations:
            self.fail("these are initial values alone: give the equation too", self.tokens[0])
        return equations + values

    def _is_value(self, side: Expr) -> bool:
        return isinstance(side, Subs) or (isinstance(side, AppliedUndef) and side != self.term)

    def _check_powers(self) -> None:
        """y^(4) is a derivative for certain only if the equation would have none without it."""
        doubtful = [(mark, token) for mark, token in self._used if mark.may_be_power]
        if doubtful and any(mark.order and not mark.may_be_power for mark, _ in self._used):
            (order, _), token = doubtful[0]
            power = f"{self._unknown}^({order})"
            self.fail(f"is {power} a power? For a derivative, write {power}({self.index})", token)


def _unwrapped(text: str) -> str:
    """The set of equations in a call of Mathematica's DSolve or Maple's dsolve."""
    if not (wrapper := _WRAPPER.match(text)):
        return text
    depth = 1
    for place in range(wrapper.end(), len(text)):
        depth += (text[place] == "{") - (text[place] == "}")
        if not depth:
            return text[wrapper.end() : place].rjust(place).ljust(len(text))
    return text
