"""What the planner needs to know of a polynomial matrix."""

import math
from itertools import product
from typing import NamedTuple
from weakref import WeakKeyDictionary

from flint import fmpz, fmpz_mpoly

from holosym import limits
from holosym.algebra.counting import monomials_of_power
from holosym.algebra.polymatrix import PolyMatrix
from holosym.algorithms.smith import separate
from holosym.storage import stored_record


@stored_record("shape")
class Shape(NamedTuple):
    """An entry is *heavy* if it depends on a parameter, and so is a full-length number."""

    size: int
    degree: int  # in k
    degrees: tuple[int, ...]  # in each parameter that occurs
    total_degree: int  # in the parameters together
    height: float  # bits that a step adds, beyond those of k^degree
    step_entries: int  # of one step: entries that are not zero
    step_heavy: int
    entries: int  # the same for a long product
    heavy: int
    products: int  # multiplications in the product of two long products
    heavy_products: int
    is_monomial: bool  # every product has one term in each entry
    is_shift_symmetric: bool
    is_progression: bool  # its steps can be paired
    is_separable: bool  # Smith's summation applies
    support: int = 1  # monomials in the parameters, of all the entries together

    def monomials(self, m: float) -> float:
        """A bound on the number of monomials in a product of m steps."""
        m = int(limits.clamp(math.ceil(m)))
        return monomials_of_power(self.support, self.degrees, self.total_degree, m)

    def growth(self, last: int) -> float:
        """Bits that a step adds to the coefficients, for |k| up to `last`."""
        return self.height + self.degree * math.log2(last + 1)


_shapes: WeakKeyDictionary[PolyMatrix, Shape] = WeakKeyDictionary()


def shape_of(M: PolyMatrix) -> Shape:
    if M not in _shapes:
        _shapes[M] = _measure(M)
    return _shapes[M]


def _measure(M: PolyMatrix) -> Shape:
    r = M.size
    places = dict(zip(product(range(r), repeat=2), M.entries, strict=True))
    step = {place for place, entry in places.items() if entry}
    step_heavy = {place for place in step if any(places[place].degrees()[1:])}
    # Entry (i, j) of a product is a sum over paths from j to i; one heavy step makes it heavy.
    reach = [{j for j in range(r) if (i, j) in step} for i in range(r)]
    for via, i in product(range(r), repeat=2):
        if via in reach[i]:
            reach[i] |= reach[via]
    heavy = [set[int]() for _ in range(r)]
    for i in range(r):
        for column in {b for a, b in step_heavy if a == i or a in reach[i]}:
            heavy[i] |= reach[column] | {column}
    rows = [M.entries[i * r : (i + 1) * r] for i in range(r)]
    monomials = M.expansion.monomials
    return Shape(
        size=r,
        degree=M.degrees[0],
        degrees=tuple(degree for degree in M.degrees[1:] if degree),
        total_degree=max(map(sum, monomials), default=0),
        support=len(monomials),
        height=max(math.log2(int(sum(map(_norm, row))) or 1) for row in rows),
        step_entries=len(step),
        step_heavy=len(step_heavy),
        entries=sum(map(len, reach)),
        heavy=sum(map(len, heavy)),
        products=sum(len(reach[j]) for row in reach for j in row),
        heavy_products=sum(len(heavy[j]) for row in heavy for j in row),
        is_monomial=all(len(entry) <= 1 for entry in M.entries) and all(i == j for i, j in step),
        is_shift_symmetric=M.is_shift_symmetric,
        is_progression=M.is_progression,
        is_separable=separate(M) is not None,
    )


def _norm(polynomial: fmpz_mpoly) -> fmpz:
    return sum(map(abs, polynomial.coeffs()), fmpz())
