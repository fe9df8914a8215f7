"""The range of a sum or product: k=0..n, 0<=k<=n, k>=1, {k, 0, n}, or LaTeX's two scripts.

In text, a sum whose upper limit is below its lower one is empty. SymPy would give it the negative
of the terms in between, so `made_empty` says what the writer means.
"""

from collections.abc import Iterator
from typing import NamedTuple

from sympy import Add, Dummy, Expr, Max, Min, Poly, Product, S, Sum, Symbol, ceiling, floor, sign

from holosym.reading.text.expressions import Parser
from holosym.reading.text.tokens import CLOSING, closing_place
from holosym.reading.text.vocabulary import INFINITE
from holosym.symbolic.instantiate import build, iterated, peel

_ENDS_A_LIMIT = (")", "]", "}", ",", "..")


class Range(NamedTuple):
    variable: Symbol
    lower: Expr
    upper: Expr


def read_range(parser: Parser) -> Range:
    """k=0..n and its kin. An upper limit that is not given here is infinite."""
    first = parser.next
    if parser.ahead(2) == ["name", "="]:
        variable, _, lower = _variable(parser), parser.expect("="), _limit(parser)
        if parser.ahead(3) == [",", "..", ","]:  # k=0,...,n
            parser.place += 2
        has_upper = parser.take("..") or (parser.ahead(3)[2:] != ["="] and parser.take(","))
        return _whole(variable, lower, _limit(parser) if has_upper else S.NaN)
    if parser.ahead(2) in (["name", ">="], ["name", ">"]):
        variable, is_strict = _variable(parser), parser.expect(parser.next.kind).kind == ">"
        lower = _limit(parser)
        return _whole(variable, _rounded(floor, lower) + 1 if is_strict else lower, S.Infinity)
    lower, below = parser.sum(), parser.take("<=", "<")
    if not below or parser.ahead(2) not in (["name", "<="], ["name", "<"]):
        parser.fail("expected a range from one limit to another, such as k=0..n", first)
    variable, above, upper = _variable(parser), parser.expect(parser.next.kind), _limit(parser)
    if below.kind == "<":
        lower = _rounded(floor, lower) + 1
    if above.kind == "<":
        upper = _rounded(ceiling, upper) - 1
    return _whole(variable, lower, upper)


def read_scripts(parser: Parser) -> list[Range]:
    """_{k=0..n}, _{i=0..n, j=0..i} or _{k=0}^n; the outermost first."""
    opening = parser.take(*CLOSING) or parser.fail("expected a range in brackets")
    ranges = [read_range(parser)]
    while parser.take(",", ";"):
        ranges.append(read_range(parser))
    parser.expect(CLOSING[opening.kind])
    if ranges[-1].upper is S.NaN and parser.take("^"):
        opening = parser.take("{", "(") or parser.fail("expected the upper limit in braces")
        ranges[-1] = _whole(ranges[-1].variable, ranges[-1].lower, _limit(parser))
        parser.expect(CLOSING[opening.kind])
    return ranges


def read_iterator(parser: Parser) -> Range:
    """What follows the body: Maple's k=0..n, Mathematica's {k, 0, n}, or SymPy's (k, 0, n)."""
    if not (opening := parser.take("{", "(")):
        return read_range(parser)
    variable, _, limits = _variable(parser), parser.expect(","), [_limit(parser)]
    if parser.take(","):
        limits.append(_limit(parser))
    parser.expect(CLOSING[opening.kind])
    if len(limits) == 2 and _rounded(ceiling, limits[0]) != limits[0]:
        parser.fail("the lower limit has to be a whole number: write Ceiling[...]", opening)
    return _whole(variable, *[S.One, *limits][-2:])


def _variable(parser: Parser) -> Symbol:
    return Symbol(parser.expect("name").text)


def _limit(parser: Parser) -> Expr:
    if parser.next.text in INFINITE:
        parser.expect("name")
        return S.Infinity
    if parser.next.kind == "[":  # here [n/2] can only be rounded down
        after = parser.tokens[closing_place(parser.tokens, parser.place) + 1]
        if after.kind in _ENDS_A_LIMIT:
            _, inside, _ = parser.expect("["), parser.sum(), parser.expect("]")
            return _rounded(floor, inside)
    return parser.sum()


def _whole(variable: Symbol, lower: Expr, upper: Expr) -> Range:
    return Range(variable, _rounded(ceiling, lower), _rounded(floor, upper))


def _rounded(rounding: type, limit: Expr) -> Expr:
    integers = {symbol: Dummy(integer=True) for symbol in limit.free_symbols}
    return limit if _is_whole(limit.xreplace(integers)) else rounding(limit)


def _is_whole(limit: Expr) -> bool:
    if limit.is_Add or isinstance(limit, Min | Max):
        return all(map(_is_whole, limit.args))
    return bool(limit.is_integer or isinstance(limit, floor | ceiling))


def made_empty(expr: Expr, outer: list[Range]) -> Expr:
    """With each upper limit kept from falling below its lower one less 1, where it might.

    `outer` holds the ranges of the variables, the outermost first.
    """
    if not isinstance(expr, Sum | Product):
        if not expr.has(Sum, Product):
            return expr
        args = [made_empty(arg, outer) for arg in expr.args]
        return expr if args == list(expr.args) else build(expr.func, args)
    body, variable, lower, upper = peel(expr)
    body = made_empty(body, [*outer, Range(variable, lower, upper)])
    if upper is not S.Infinity and not _is_positive(upper - lower + 2, outer):
        upper = Max(upper, lower - 1)
    return iterated(expr.func, body, variable, lower, upper)


def _is_positive(expr: Expr, outer: list[Range]) -> bool:
    """Whether that is proved by putting in the worse limit of each variable, inside first."""
    return all(_is_bound_positive(bound.expand(), outer) for bound in _lower_bounds(expr))


def _is_bound_positive(bound: Expr, outer: list[Range]) -> bool:
    if not outer or bound.is_Rational:
        return bool(bound.is_Rational and bound > 0)
    *rest, (variable, lower, upper) = outer
    if not bound.is_polynomial(variable):
        return False
    polynomial = Poly(bound, variable)
    if polynomial.degree() == 1 and polynomial.LC().is_negative:
        return upper is not S.Infinity and _is_positive(bound.subs(variable, upper), rest)
    slopes = Poly(bound.subs(variable, variable + lower), variable).all_coeffs()[:-1]
    is_rising = all(slope.is_Rational and slope >= 0 for slope in slopes)
    return is_rising and _is_positive(bound.subs(variable, lower), rest)


def _lower_bounds(expr: Expr) -> Iterator[Expr]:
    """Expressions without floors, minima and maxima, the least of which is at most `expr`."""
    for term in Add.make_args(expr := expr.expand()):
        weight, part = term.as_coeff_Mul()
        if isinstance(part, floor | ceiling):
            inside = part.args[0]
            is_lowering = isinstance(part, floor) == bool(weight > 0)
            choices = [inside - sign(weight) * _largest_fraction(inside) if is_lowering else inside]
        elif isinstance(part, Min | Max):
            choices = list(
                part.args if isinstance(part, Min) == bool(weight > 0) else part.args[-1:]
            )
        else:
            continue
        for choice in choices:
            yield from _lower_bounds(expr - term + weight * choice)
        return
    yield expr


def _largest_fraction(expr: Expr) -> Expr:
    """A bound on how far rounding moves it, when its symbols are integers."""
    numerator, denominator = expr.as_numer_denom()
    integers = {symbol: Dummy(integer=True) for symbol in expr.free_symbols}
    is_fraction = denominator.is_Integer and numerator.xreplace(integers).is_integer
    return 1 - 1 / denominator if is_fraction else S.One
