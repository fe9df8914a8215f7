"""Giving sums, products, [x^n], pFq and defined names their own kinds of token.

Their names are not reserved: `sum(n) = sum(n-1) + n` and `C(n, x) = x*C(n-1, x)` are recurrences.
"""

import re
from collections.abc import Mapping

from holosym.reading.text.definitions import Definition
from holosym.reading.text.tokens import CLOSING, Token, closing_place, outermost
from holosym.reading.text.vocabulary import is_known

_ITERATED = {
    **dict.fromkeys(["sum", "add", "sigma", "summation"], "sum"),
    **dict.fromkeys(["product", "prod", "mul", "pi"], "product"),
}
_HYPERGEOMETRIC = re.compile(r"hyper(?:geom(?:etric)?)?(?:\df\d|pfq)?|pfq")
_REVERSION = {"seriesreversion", "serreverse", "reversion"}
_RELATIONS = {"=", ">=", ">", "<=", "<", "|"}


def mark_notation(tokens: list[Token], defined: Mapping[str, Definition]) -> list[Token]:
    is_redefined = "C" in defined and len(defined["C"].parameters) == 2
    is_binomial = not is_redefined and not _is_about(tokens, "C")
    has_integral = any(token.text in ("Integral", "int") for token in tokens)
    marked = []
    for place, token in enumerate(tokens):
        if token.kind == "[" and _is_coefficient(tokens, place):
            token = token._replace(kind="coefficient")
        elif token.kind == "name":
            inside = _inside(tokens, place + 1)
            if token.text == "C" and is_binomial and inside.count(",") == 1:
                token = token._replace(text="binomial")
            elif token.text in defined:
                token = token._replace(kind="defined")
            elif has_integral and re.fullmatch("Integral|int|d[a-z]", token.text):
                token = token._replace(kind="differential" if token.text[0] == "d" else "integral")
            else:
                token = token._replace(kind=_kind(token.text.lower(), inside, tokens[place + 1]))
        marked.append(token)
    return _with_braced_limits(marked)


def _with_braced_limits(tokens: list[Token]) -> list[Token]:
    """Sum_{k=0}^n (k + 1) as Sum_{k=0}^{n} (k + 1), so that n is not taken for a function."""
    for place in reversed(range(len(tokens) - 2)):
        if tokens[place].kind in ("sum", "product") and tokens[place + 1].kind == "_":
            at = closing_place(tokens, place + 2) + 2
            if tokens[at - 1].kind == "^" and tokens[at].kind in ("name", "number"):
                limit = tokens[at]
                opening, closing = (limit._replace(kind=mark, text=mark) for mark in "{}")
                tokens[at : at + 1] = [opening, limit, closing]
    return tokens


def _kind(name: str, inside: list[str], following: Token) -> str:
    has_range = bool(_RELATIONS.intersection(inside))
    if name in ("sigma", "pi"):
        return _ITERATED[name] if has_range and following.kind == "_" else "name"
    if name in _ITERATED and (has_range or "," in inside):
        return _ITERATED[name]
    if following.kind not in CLOSING:
        return "name"
    if _HYPERGEOMETRIC.fullmatch(name) or (name == "f" and inside.count(";") == 2):
        return "hyper"
    return "reversion" if name in _REVERSION else "name"


def _inside(tokens: list[Token], place: int) -> list[str]:
    """The kinds of token directly inside the bracket or subscript at `place`, if there is one."""
    place += tokens[place].kind == "_"
    if tokens[place].kind not in CLOSING:
        return []
    return [token.kind for token in outermost(tokens[place + 1 : closing_place(tokens, place)])]


def _is_about(tokens: list[Token], name: str) -> bool:
    """Whether the text is an equation whose first sequence has this name."""
    pairs = [(a.text, b.kind) for a, b in zip(tokens, tokens[1:], strict=False) if a.kind == "name"]
    alone = {text for text, following in pairs if following not in ("(", "[", "_")}
    applied = [text for text, _ in pairs if text not in alone and not is_known(text)]
    return applied[:1] == [name] and any(token.kind == "=" for token in outermost(tokens))


def _is_coefficient(tokens: list[Token], place: int) -> bool:
    """Whether [x^n] or [x^(2n)] opens here, and its x is used after it."""
    end = closing_place(tokens, place)
    inside = [token.kind for token in outermost(tokens[place + 1 : end])]
    is_power = inside[:2] == ["name", "^"] and not {"+", "-", "*", "/"}.intersection(inside)
    is_argument = (
        place > 0 and tokens[place - 1].kind == "name" and is_known(tokens[place - 1].text)
    )
    if not is_power or is_argument or tokens[place + 1].text in ("n", "k"):
        return False
    return any(token.text == tokens[place + 1].text for token in tokens[end:])
