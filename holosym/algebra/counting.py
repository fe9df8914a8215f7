"""Bounds on the number of monomials in a product, which stop growing where nothing is feasible."""

from collections.abc import Iterable, Sequence

from holosym.limits import clamp


def box(degrees: Iterable[float]) -> float:
    """The monomials that have at most the given degree in each variable."""
    count = 1.0
    for degree in degrees:
        count = clamp(count * clamp(degree + 1))
    return count


def simplex(variables: int, degree: int) -> float:
    """The monomials that have at most the given total degree.

    >>> simplex(50, 8)
    1916797311.0
    """
    smaller, larger = sorted((variables, degree))
    count = 1.0
    for i in range(1, smaller + 1):
        count = count * clamp(larger + i) / i
        if count > clamp(count):
            break
    return clamp(count)


def monomials_of_power(support: int, degrees: Sequence[int], total_degree: int, m: int) -> float:
    """In a product of m polynomials, which draw their terms from `support` monomials."""
    return min(
        box(m * degree for degree in degrees),
        simplex(sum(map(bool, degrees)), m * total_degree),
        simplex(max(support - 1, 0), m),
    )
