"""`guess`: first terms to a `Recurrence`."""

import os
from collections.abc import Iterable, Mapping, Set
from functools import reduce
from typing import Any

from flint import fmpz_poly
from sympy import Add, Eq, Function, Poly, Rational, Symbol, factor
from sympy.core.function import AppliedUndef

from holosym import limits
from holosym.deriving.guessing import MOST_UNKNOWNS, SPARE, fits
from holosym.errors import ArgumentError, NotHolonomicError
from holosym.reading.files import read_file
from holosym.reading.linear import normal_form
from holosym.reading.scalars import Reader, whole_number
from holosym.reading.text.listing import read_listing
from holosym.sequences.recurrence import Recurrence, assemble
from holosym.symbolic.spelling import brief

LONGEST_LISTING = 10**8  # characters


def guess(terms: Iterable[Any] | os.PathLike[str], *, start: int | None = None) -> Recurrence:
    """The smallest recurrence that fits integer or rational terms, confirmed by spare ones.

    Smallest means fewest unknown coefficients, (order + 1)(degree + 1), and then lowest order. The
    result is a conjecture, and says so when it is shown.

    `terms` is a list, a dict from index to term, or the text or `Path` of a list or an OEIS b-file.
    `start` is the index of the first term of a list, 0 by default.

    >>> guess([1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862])
    Recurrence((n + 1)*a(n) - 2*(2*n - 1)*a(n - 1) = 0, a(0) = 1; guessed from 10 terms)
    """
    start, values = _read_terms(terms, None if start is None else whole_number(start, "start"))
    for polynomials in fits(values, start):
        if found := _recurrence(polynomials, values, start):
            return found
    raise NotHolonomicError(
        f"no recurrence fits these {len(values)} terms with {SPARE} to spare: either the sequence "
        f"is not holonomic, or more terms are needed. Order r and degree d take "
        f"(r + 1)(d + 2) + {SPARE - 2} terms, and (r + 1)(d + 1) may be at most {MOST_UNKNOWNS}"
    )


def _read_terms(terms: Any, start: int | None) -> tuple[int, list[Rational]]:
    """The first index, and the terms from there on."""
    if isinstance(terms, os.PathLike):
        terms = read_file(terms, LONGEST_LISTING)
    if isinstance(terms, str):
        terms = read_listing(terms)
    if not isinstance(terms, Iterable) or isinstance(terms, Set | bytes | bytearray):
        raise ArgumentError(
            f"guess takes terms in order, as a list, a dict or text, not a {type(terms).__name__}"
        )
    if not isinstance(terms, Mapping):
        return start or 0, _rationals(terms)
    by_index = {_index(key): term for key, term in terms.items()}
    first = min(by_index, default=start or 0)
    if start not in (None, first):
        raise ArgumentError(f"the terms begin at index {first}: leave out start={start}")
    indices = range(first, first + len(terms))
    for index in indices:
        if index not in by_index:
            raise ArgumentError(f"term {index} is missing: give one term for each index")
    return first, _rationals(by_index[index] for index in indices)


def _index(key: Any) -> int:
    """The 3 in a key such as 3 or a(3)."""
    return whole_number(key.args[0] if isinstance(key, AppliedUndef) else key, "an index")


def _rationals(terms: Iterable[Any]) -> list[Rational]:
    values: list[Rational] = []
    for term in terms:
        limits.check_size("the number of terms", len(values), limits.SINGLE_STEPS, "give fewer")
        reader = Reader()
        values.append(reader.value(term, "a term"))
        if not values[-1].is_Rational or (reader.bits and not values[-1].is_Integer):
            raise ArgumentError(f"guess takes integers and exact rationals, not {brief(term)}")
    return values


def _recurrence(
    polynomials: list[fmpz_poly], values: list[Rational], start: int
) -> Recurrence | None:
    """It is given its first terms, and the known ones at which it is singular.

    A common factor such as n - 17 only hides that the equation fails at 17, so it is divided out.
    Irregular opening terms are usual, and become initial values. A later failure, past the first
    third of the terms, may be the first of many, and rules the equation out.
    """
    a, n, order = Function("a"), Symbol("n"), len(polynomials) - 1
    common = reduce(fmpz_poly.gcd, polynomials)
    polynomials = [p // common for p in polynomials]
    failures = [place for place in range(order, len(values)) if common(start + place) == 0]
    opening = max(failures, default=order - 1) + 1
    if 3 * (opening - order) > len(values) - order:
        return None
    coefficients = [
        factor(Poly(map(int, p.coeffs()[::-1] or [0]), n).as_expr()) for p in polynomials
    ]
    equation = Eq(Add(*(c * a(n - i) for i, c in enumerate(coefficients))), 0, evaluate=False)
    given = {
        index: value
        for index, value in enumerate(values, start)
        if index < start + opening or polynomials[0](index) == 0
    }
    equations = normal_form([equation], [a(n)], given, start)
    return assemble(equations, [equation], f"guessed from {len(values)} terms")
