"""Recurrences that fit first terms, by linear algebra. None of them is proved."""

from collections.abc import Iterator
from math import lcm

from flint import fmpz_mat, fmpz_poly, nmod_mat
from sympy import Rational

SPARE = 4  # equations that must hold beyond those that fix the coefficients
MOST_UNKNOWNS = 200
SIEVE = 2**61 - 1  # a prime: most shapes are ruled out modulo it, cheaply


def fits(values: list[Rational], start: int) -> Iterator[list[fmpz_poly]]:
    """The coefficients of each recurrence that fits, by fewest unknowns and then lowest order."""
    for unknowns in range(2, min(len(values) - SPARE, MOST_UNKNOWNS) + 1):
        for order in range(1, unknowns):
            width, rest = divmod(unknowns, order + 1)
            if not rest and (polynomials := _fit(values, start, order, width - 1)):
                yield polynomials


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
