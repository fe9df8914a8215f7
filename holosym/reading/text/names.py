"""Deciding what each name is, before the grammar runs: is a(n + 1) a term, or a product?

A name that ever stands alone is a variable, so n(n + 1) is a product. One that always takes an
argument, and sometimes a variable one, is a sequence. Anything in doubt is refused.
"""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from holosym.errors import ParseError
from holosym.reading.text.definitions import Definition
from holosym.reading.text.marks import mark_notation
from holosym.reading.text.tokens import CLOSING, Token, closing_place, outermost
from holosym.reading.text.vocabulary import CONSTANTS, FUNCTIONS, GREEK


class Names(NamedTuple):
    tokens: list[Token]
    sequences: dict[str, Token]  # each with its first use
    variable: str  # the index
    shift: str | None = None  # the operator Sn, if the recurrence is written with it


def classify(text: str, tokens: list[Token], defined: Mapping[str, Definition]) -> Names:
    """A bare formula in n has no sequences."""
    for token in tokens:
        if token.kind == "name" and re.fullmatch(r"A\d{6}", token.text):
            raise ParseError(
                f"{token.text} is another sequence: remove this part", text, token.start
            )
    tokens = _join_shift(_split_products(mark_notation(_drop_braces(tokens), defined)))
    alone, applied = _uses(tokens)
    sequences: dict[str, Token] = {}
    indices: dict[str, Token] = {}
    for token, variables in applied:
        if token.text not in alone and variables and token.text.lower() not in FUNCTIONS:
            sequences.setdefault(token.text, token)
            indices |= {v.text: token for v in variables[:1] if v.text not in indices}
    is_bare = all(token.kind != "=" for token in outermost(tokens))
    if not sequences and (not is_bare or any(re.fullmatch("S[a-z]", name) for name in alone)):
        return _with_operator(text, tokens, alone, applied)
    index, *others = indices or ["n"]
    for name in others:
        token = indices[name]
        if token.text == indices[index].text:
            message = "each term must stand a fixed distance from the index, and not in a sum"
            raise ParseError(f"{token.text} is applied to {name}: {message}", text, token.start)
        message = f"if {token.text} is a factor, write {token.text}*(...); the index is {index}"
        raise ParseError(f"{token.text} is applied to {name}: {message}", text, token.start)
    _refuse_doubts(text, tokens, sequences, index, alone)
    _refuse_calls(text, tokens, sequences)
    return Names(tokens, sequences, index)


def _drop_braces(tokens: list[Token]) -> list[Token]:
    """SymPy's LaTeX puts a term's brackets in braces: a{(n + 1)}."""
    opened, dropped = [], set()
    for place, token in enumerate(tokens):
        if token.kind == "{":
            opened.append(place)
        elif token.kind == "}" and opened:
            first = opened.pop()
            kinds = [tokens[p].kind for p in (first - 1, first + 1, place - 1)]
            if kinds == ["name", "(", ")"] and closing_place(tokens, first + 1) == place - 1:
                dropped |= {first, place}
    return [token for place, token in enumerate(tokens) if place not in dropped]


def _uses(tokens: list[Token]) -> tuple[set[str], list[tuple[Token, list[Token]]]]:
    """The names that stand alone, and each application with the names in its first argument."""
    alone, applied = set(), []
    for place, token in enumerate(tokens):
        if token.kind == "name":
            is_subscript = place and tokens[place - 1].kind == "_"
            if tokens[place + 1].kind in ("(", "[", "_") and not is_subscript:
                applied.append(
                    (token, [t for t in _first_argument(tokens, place + 1) if t.kind == "name"])
                )
            else:
                alone.add(token.text)
    return alone, applied


def _first_argument(tokens: list[Token], place: int) -> Iterator[Token]:
    place, depth = place + (tokens[place].kind == "_"), 0
    for token in tokens[place : place + 40]:
        depth += (token.kind in ("(", "[", "{")) - (token.kind in (")", "]", "}"))
        if token.text.lower() not in FUNCTIONS or token.kind != "name":
            yield token
        if depth <= 0 or token.kind == ",":
            return


def _split_products(tokens: list[Token]) -> list[Token]:
    """Read 2xh_{n-1} as 2 x h_{n-1}, where h is a sequence and x a variable elsewhere."""
    alone, applied = _uses(tokens)
    sequences = {token.text for token, _ in applied if len(token.text) == 1} - alone
    joined = {
        token
        for token, _ in applied
        if token.text[-1] in sequences
        and set(token.text[:-1]) <= alone
        and token.text.lower() not in {*FUNCTIONS, *GREEK}
    }
    result = []
    for token in tokens:
        letters = enumerate(token.text, token.start)
        result += (
            [Token("name", c, at, at + 1) for at, c in letters] if token in joined else [token]
        )
    return result


def _join_shift(tokens: list[Token]) -> list[Token]:
    """Read S_n as the operator Sn if it has no other subscript, and is not being defined."""
    uses = [p for p, t in enumerate(tokens[:-2]) if t.text == "S" and tokens[p + 1].kind == "_"]
    subscripts = {tokens[p + 2].text for p in uses}
    others = [
        token for token, names in _uses(tokens)[1] if names and token.text not in ("S", *subscripts)
    ]
    if (
        len(subscripts) != 1
        or tokens[uses[0] + 2].kind != "name"
        or others
        or tokens[uses[0] + 3].kind == "="
    ):
        return tokens
    tokens = list(tokens)
    for p in reversed(uses):
        tokens[p : p + 3] = [
            Token("name", "S" + tokens[p + 2].text, tokens[p].start, tokens[p + 2].stop)
        ]
    return tokens


def _with_operator(
    text: str, tokens: list[Token], alone: set[str], applied: list[tuple[Token, list[Token]]]
) -> Names:
    shifts = [name for name in alone if re.fullmatch("S[a-z]", name)]
    if len(shifts) != 1:
        raise ParseError(
            "found no sequence. Write its terms as a(n), a[n] or a_{n}, as in a(n) = n*a(n-1), "
            "and use its name for nothing else",
            text,
            tokens[0].start,
        )
    # Initial values may still name the sequence.
    named = {
        t.text: t for t, _ in applied if t.text not in alone and t.text.lower() not in FUNCTIONS
    }
    return Names(tokens, named or {"a": tokens[0]}, shifts[0][1], shifts[0])


def _refuse_doubts(
    text: str, tokens: list[Token], sequences: dict[str, Token], index: str, alone: set[str]
) -> None:
    for place, token in enumerate(tokens):
        name = token.text
        if (
            token.kind != "name"
            or name in {*sequences, *GREEK, *CONSTANTS}
            or name.lower() in FUNCTIONS
        ):
            continue
        following, advice = tokens[place + 1].kind, None
        if name[:-1] in sequences and name[-1] == index or name.rstrip("0123456789") in sequences:
            head = name[:-1] if name[-1] == index else name.rstrip("0123456789")
            advice = (
                f"write a term as {head}({name[len(head) :]}), and a later one as {head}({index}+1)"
            )
        elif len(name) > 1 and tokens[place - 1].kind == "_":
            advice = "put the subscript in braces, or a space after it"
        elif len(name) > 1 and index in name and all(c in alone or c.isdigit() for c in name):
            advice = f"write {'*'.join(name)} if it is a product"
        elif following in ("(", "[") and name not in alone:
            advice = f"write {name}*(...) if it is a product"
        if advice:
            raise ParseError(f"{name!r} is ambiguous here: {advice}", text, token.start)


def _refuse_calls(text: str, tokens: list[Token], sequences: dict[str, Token]) -> None:
    """Refuse a name before a bracket if it may be a function as well as a factor."""
    uses = [
        (token, *_with_subscript(tokens, place))
        for place, token in enumerate(tokens)
        if token.kind == "name" and token.text not in sequences and tokens[place - 1].kind != "_"
    ]
    variables = {name for _, name, after in uses if after[0] not in CLOSING}
    for token, name, after in uses:
        if after[0] not in ("(", "["):
            continue
        if name.lower() in FUNCTIONS:  # gamma(n + 1), where gamma is a parameter too
            is_doubtful = name in variables and name in GREEK
        elif name in variables or name in CONSTANTS:  # a product needs no bracket in p(n) or pi(10)
            is_doubtful = after[2:3] == [CLOSING[after[0]]] and after[3:] != ["^"]
        else:  # J_2(n) or phi(6)
            is_doubtful = True
        if is_doubtful:
            message = f"is {name} a function or a factor here? Write {name}*(...) for a product"
            raise ParseError(message, text, token.start)


def _with_subscript(tokens: list[Token], place: int) -> tuple[str, list[str]]:
    """The name at `place` with any subscript, and the kinds of the four tokens after that."""
    last = closing_place(tokens, place + 2) if tokens[place + 1].kind == "_" else place
    parts = [token.text for token in tokens[place : last + 1] if token.kind in ("name", "number")]
    return "_".join(parts), [token.kind for token in tokens[last + 1 : last + 5]]
