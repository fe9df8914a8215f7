"""pFq, as in hypergeom([a, b], [c], z), 2F1(a, b; c; z) or Hypergeometric2F1[a, b, c, z]."""

import re

from sympy import Expr, hyper

from holosym.reading.text.expressions import Parser
from holosym.reading.text.tokens import CLOSING, Token, is_latex


def read_hypergeometric(parser: Parser, name: Token) -> Expr:
    groups = _groups(parser)
    values = [value for group in groups for value in group]
    if orders := re.search(r"(\d)\D*[Ff]\D*(\d)", name.text):
        p, q = int(orders[1]), int(orders[2])
        sizes = [len(group) for group in groups]
        if sizes not in ([p, q, 1], [p + q, 1], [p, q + 1], [p + q + 1]):
            parser.fail(
                f"{p}F{q} takes {p} upper and {q} lower parameter(s), then its argument", name
            )
        return hyper(values[:p], values[p:-1], values[-1], evaluate=False)
    if len(groups) != 3 or len(groups[2]) != 1:
        parser.fail("expected two lists and an argument, as in hypergeom([a, b], [c], z)", name)
    return hyper(groups[0], groups[1], values[-1], evaluate=False)


def _groups(parser: Parser) -> list[list[Expr]]:
    """The values in the brackets, as lists and semicolons divide them."""
    opening = parser.take(*CLOSING) or parser.fail("expected arguments in brackets")
    lists = ("[",) if is_latex(parser.text) else ("[", "{")
    groups: list[list[Expr]] = [[]]
    while True:
        is_list = not groups[-1] and parser.next.kind in lists
        if is_list:
            groups[-1] = _list(parser)
        elif parser.ahead(2) == ["-", ";"]:  # no parameters, as in 2F0(a, b; -; z)
            parser.expect("-")
        elif parser.next.kind != ";":
            groups[-1].append(parser.sum())
        if not (separator := parser.take(",", ";", "|")):
            parser.expect(CLOSING[opening.kind])
            return groups
        if is_list or separator.kind != ",":
            groups.append([])


def _list(parser: Parser) -> list[Expr]:
    closing, values = CLOSING[parser.expect(parser.next.kind).kind], list[Expr]()
    while not parser.take(closing):
        if values:
            parser.expect(",")
        values.append(parser.sum())
    return values
