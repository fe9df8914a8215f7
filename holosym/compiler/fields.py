"""Algebraic numbers as polynomials: in one θ if their field is small, or in several radicals."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import gcd, inf, lcm, prod
from typing import NamedTuple

import gmpy2
from flint import fmpq_poly, fmpz, fmpz_poly
from sympy import (
    CRootOf,
    Dummy,
    Expr,
    I,
    Integer,
    Poly,
    Rational,
    S,
    cos,
    exp,
    minimal_polynomial,
    pi,
    primitive_element,
    sin,
    tan,
)
from sympy.polys.polyerrors import BasePolynomialError

MOST_NUMBERS = 4  # in one field; past that, finding θ can take SymPy minutes
HIGHEST_DEGREE = 64  # of that field, for the same reason
HIGHEST_ROOT = 10**4
CONSTANTS = {S.GoldenRatio: 2, S.TribonacciConstant: 3}


def is_small_field(numbers: Sequence[Expr]) -> bool:
    return len(numbers) <= MOST_NUMBERS and degree_bound(numbers) <= HIGHEST_DEGREE


def degree_bound(numbers: Iterable[Expr]) -> float:
    """The degree of a field that holds some numbers; infinite unless they are plainly algebraic."""
    roots: dict[Expr, int] = {}  # what is adjoined, with its degree
    turn, is_real = 1, True  # a root of unity of this order is adjoined, or only its real part
    pending = list(numbers)
    while pending:
        number = pending.pop()
        if (angle := _angle(number)) is not None:
            is_cosine = isinstance(number, cos)
            is_real = is_real and is_cosine
            needs_i = isinstance(number, sin | tan)
            turn = lcm(turn, (angle / 2).q, 4 if needs_i else 1)
        elif isinstance(number, CRootOf):
            roots[number] = number.poly.degree()
        elif number.is_AlgebraicNumber:
            roots[number] = number.minpoly.degree()
        elif number.is_Pow and number.exp.is_Rational:
            roots[number.base] = lcm(roots.get(number.base, 1), number.exp.q)
            pending.append(number.base)
        elif number in CONSTANTS:
            roots[number] = CONSTANTS[number]
        elif number.is_Add or number.is_Mul or number.is_Rational:
            pending.extend(number.args)
        else:
            return inf
    cyclotomic = turn if turn > HIGHEST_ROOT else int(fmpz(turn).euler_phi())
    return prod(roots.values()) * max(cyclotomic // (2 if is_real else 1), 1)


def _angle(number: Expr) -> Rational | None:
    """r, if the number is exp(iπr) or a trigonometric function of πr."""
    if number is I:
        return S.Half
    if isinstance(number, sin | cos | tan | exp):
        angle = number.args[0] / (I * pi if isinstance(number, exp) else pi)
    elif number.is_Pow and number.base == -1:
        angle = number.exp
    else:
        return None
    return angle if angle.is_Rational else None


@lru_cache(maxsize=64)
def number_field(numbers: tuple[Expr, ...]) -> tuple[Expr, fmpq_poly, list[fmpq_poly]] | None:
    """An algebraic integer θ, its minimal polynomial, and each number as a polynomial in θ.

    None where SymPy cannot tell which factor of a polynomial a number is a root of.
    """
    try:
        plain = list(map(_rational_if_it_is, numbers)) if len(numbers) > 1 else list(numbers)
        order = sorted(range(len(plain)), key=lambda i: plain[i].is_Rational)
        generators = [plain[i] for i in order]
        if generators[0].is_Rational:
            return S.Zero, fmpq_poly([0, 1]), [fmpq_poly([r.p], r.q) for r in plain]
        minimal, weights, found = primitive_element(generators, Dummy(), ex=True, polys=True)
    except (NotImplementedError, BasePolynomialError):
        return None
    representations = [found[order.index(i)] for i in range(len(plain))]
    coefficients = Poly(minimal).monic().all_coeffs()[::-1]
    scale = lcm(*(c.q for c in coefficients))
    unscaled = fmpq_poly([0, 1], scale)  # SymPy's primitive element is θ / scale

    def in_theta(lowest_first: Iterable[Expr]) -> fmpq_poly:
        terms = [fmpq_poly([int(c.numerator)], int(c.denominator)) for c in lowest_first]
        return sum((c * unscaled**i for i, c in enumerate(terms)), fmpq_poly())

    theta = scale * sum(w * number for w, number in zip(weights, generators, strict=True))
    monic = in_theta(coefficients) * scale ** (len(coefficients) - 1)
    return theta, monic, [in_theta(reversed(rep)) for rep in representations]


def _rational_if_it_is(number: Expr) -> Expr:
    """SymPy's primitive element fails on a rational number in disguise, such as (2i - 2)^(4/3)."""
    if not number.is_Pow or number.base.is_Rational:
        return number
    *higher, constant = minimal_polynomial(number, polys=True).all_coeffs()
    return -constant / higher[0] if len(higher) == 1 else number


def reciprocal(a: fmpz_poly, minimal: fmpz_poly) -> tuple[fmpz_poly, fmpz]:
    """1/a(θ) as a polynomial over an integer, by the recurrence of Faddeev and LeVerrier.

    It takes one product for each degree, where Euclid's algorithm is quadratic in the length of a.
    """
    d, slope = minimal.degree(), minimal.derivative()
    b = fmpz_poly([1])
    for k in range(1, d + 1):
        product = a * b % minimal
        trace = (product * slope % minimal)[d - 1]  # Euler's formula
        if k < d:
            b = product - trace // k
    return b, product[0]


class Radical(NamedTuple):
    """The principal root of x^degree = base."""

    base: int
    degree: int

    @property
    def value(self) -> Expr:
        return Integer(self.base) ** Rational(1, self.degree)


def is_radical(number: Expr) -> bool:
    """Whether it is i, or a positive integer to a positive fractional power."""
    if not (number.is_Pow and number.base.is_Integer and number.exp.is_Rational):
        return number is I
    return number.base > 1 and 0 < number.exp < 1 and number.exp.q <= HIGHEST_ROOT


def radicals(numbers: Sequence[Expr]) -> tuple[list[Radical], list[list[int]]]:
    """Independent radicals, and for each number the powers of them whose product it is.

    The positive bases are coprime and none is a perfect power, so that no product of their roots
    is rational unless each factor is. By Mordell's theorem on real radicals, the degree of their
    field is then the product of their degrees, and i doubles it.

    >>> radicals([Integer(6) ** Rational(1, 2), Integer(2) ** Rational(2, 3)])
    ([Radical(base=2, degree=6), Radical(base=3, degree=2)], [[3, 1], [4, 0]])
    """
    bases = sorted(map(_lowest_root, _coprime([n.base.p for n in numbers if n is not I])))
    columns = [
        [S.Zero if n is I else n.exp * int(gmpy2.remove(n.base.p, base)[1]) for n in numbers]
        for base in bases
    ]
    columns.append([S.Half if n is I else S.Zero for n in numbers])
    found, powers = [], list[list[int]]([] for _ in numbers)
    for base, column in zip([*bases, -1], columns, strict=True):
        if any(column):
            found.append(Radical(base, lcm(*(exponent.q for exponent in column))))
            for row, exponent in zip(powers, column, strict=True):
                row.append(int(exponent * found[-1].degree))
    return found, powers


def _coprime(integers: list[int]) -> list[int]:
    """Pairwise coprime integers, of which each given one is a product. Nothing is factored."""
    done, pending = list[int](), list(integers)
    while pending:
        if (a := pending.pop()) == 1:
            continue
        if (b := next((b for b in done if gcd(a, b) > 1), None)) is None:
            done.append(a)
        else:
            done.remove(b)
            common = gcd(a, b)
            pending += [a // common, b // common, common]
    return done


def _lowest_root(integer: int) -> int:
    """The least integer of which this one is a power."""
    degree = 2
    while gmpy2.is_power(integer):
        root, is_exact = gmpy2.iroot(integer, degree)
        integer, degree = (int(root), degree) if is_exact else (integer, degree + 1)
    return integer
