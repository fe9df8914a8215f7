"""A recurrence from first terms, by linear algebra."""

from collections.abc import Iterable
from itertools import count
from math import lcm
from typing import Any

from flint import fmpz_mat, fmpz_poly, nmod_mat
from sympy import Add, Eq, Function, Poly, Rational, Symbol, factor

from holosym import limits
from holosym.errors import ArgumentError, NotHolonomicError
from holosym.symbolic.linear import normal_form
from holosym.symbolic.recurrence import Recurrence, assemble
from holosym.symbolic.scalars import Reader, whole_number

SPARE = 4  # equations that must hold beyond those that fix the coefficients
MOST_UNKNOWNS = 200
SIEVE = 2**61 - 1  # a prime: most shapes are ruled out modulo it, cheaply


def guess(terms: Iterable[Any], *, start: int = 0) -> Recurrence:
    """The smallest recurrence that fits integer or rational terms, confirmed by spare ones.

    Smallest means fewest unknown coefficients, (order + 1)(degree + 1), and then lowest order. The
    result is a conjecture, and says so when it is shown.

    >>> guess([1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862])
    Recurrence((n + 1)*a(n) - 2*(2*n - 1)*a(n - 1) = 0, a(0) = 1; guessed from 10 terms)
    """
    start, values = whole_number(start, "start"), _rationals(terms)
    for unknowns in count(2):
        if unknowns > min(len(values) - SPARE, MOST_UNKNOWNS):
            break
        for order in range(1, unknowns):
            if unknowns % (order + 1) == 0:
                degree = unknowns // (order + 1) - 1
                if polynomials := _fit(values, start, order, degree):
                    return _recurrence(polynomials, values, start)
    raise NotHolonomicError(
        f"no recurrence fits these {len(values)} terms with {SPARE} to spare: either the sequence "
        f"is not holonomic, or more terms are needed. Order r and degree d take "
        f"(r + 1)(d + 2) + {SPARE - 2} terms, and (r + 1)(d + 1) may be at most {MOST_UNKNOWNS}"
    )


def _rationals(terms: Iterable[Any]) -> list[Rational]:
    if isinstance(terms, str):
        terms = terms.replace(",", " ").split()
    if not isinstance(terms, Iterable):
        raise ArgumentError(f"guess takes a list of terms, not {terms!r}")
    values: list[Rational] = []
    for term in terms:
        limits.check_size("the number of terms", len(values), limits.SINGLE_STEPS, "give fewer")
        reader = Reader()
        values.append(reader.value(term, "a term"))
        if not values[-1].is_Rational or (reader.bits and not values[-1].is_Integer):
            raise ArgumentError(f"guess takes integers and exact rationals, not {term!r}")
    return values


def _fit(values: list[Rational], start: int, order: int, degree: int) -> list[fmpz_poly] | None:
    """The p_i in Σ p_i(n) a(n - i) = 0, if the terms fix them with equations to spare."""
    unknowns, rows = (order + 1) * (degree + 1), []
    for place in range(order, len(values)):
        window = [values[place - i] for i in range(order + 1)]
        if any(window):  # a run of zeros confirms nothing
            scale, n = lcm(*(a.q for a in window)), start + place
            rows.append([a.p * (scale // a.q) * n**j for a in window for j in range(degree + 1)])
        if len(rows) == unknowns + SPARE and nmod_mat(rows, SIEVE).rank() == unknowns:
            return None
    if not any(values) and len(values) > SPARE:
        return [fmpz_poly([1]), fmpz_poly([-1])]
    if len(rows) < unknowns - 1 + SPARE or nmod_mat(rows, SIEVE).rank() == unknowns:
        return None
    kernel, nullity = fmpz_mat(rows).nullspace()
    # The spare equations have to be a test: the others alone must fix the solution.
    if nullity != 1 or fmpz_mat(rows[:-SPARE]).rank() != unknowns - 1:
        return None
    solution = fmpz_poly([kernel[i, 0] for i in range(unknowns)])
    solution //= solution.content()
    polynomials = [
        solution.right_shift(i * (degree + 1)).truncate(degree + 1) for i in range(order + 1)
    ]
    if not polynomials[0]:
        return None
    return polynomials if polynomials[0].leading_coefficient() > 0 else [-p for p in polynomials]


def _recurrence(polynomials: list[fmpz_poly], values: list[Rational], start: int) -> Recurrence:
    """It is given its first terms, and the known ones at which it is singular."""
    a, n, order = Function("a"), Symbol("n"), len(polynomials) - 1
    coefficients = [
        factor(Poly(map(int, p.coeffs()[::-1] or [0]), n).as_expr()) for p in polynomials
    ]
    equation = Eq(Add(*(c * a(n - i) for i, c in enumerate(coefficients))), 0, evaluate=False)
    given = {
        index: value
        for index, value in enumerate(values, start)
        if index < start + order or polynomials[0](index) == 0
    }
    equations = normal_form([equation], [a(n)], given, start)
    return assemble(equations, [equation], f"guessed from {len(values)} terms")
