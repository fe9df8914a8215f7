"""The paper's operation counts, taken with an arithmetic that counts."""

from collections import Counter

import pytest
from sympy import Eq, pi, sqrt

import holosym as hs
from holosym.algorithms import METHODS
from holosym.algorithms.point import Point
from holosym.backends.arithmetic import Arithmetic
from tests.oracles import LEGENDRE, RISING, a, n, x, y

PRIME = 2**61 - 1
TWO = hs.Recurrence(Eq(a(n + 1), (x + n * y + 1) * a(n)), a(n), [1])


class Counted:
    """A residue that knows whether it depends on the point."""

    def __init__(self, value, is_heavy, counts):
        self.value, self.is_heavy, self.counts = value % PRIME, is_heavy, counts

    def __bool__(self):
        return bool(self.value)

    def __eq__(self, other):
        return self.value == other

    def __add__(self, other):
        self.counts["additions"] += self.is_heavy or other.is_heavy
        return Counted(self.value + other.value, self.is_heavy or other.is_heavy, self.counts)

    def __mul__(self, other):
        self.counts[["coefficient", "scalar", "nonscalar"][self.is_heavy + other.is_heavy]] += 1
        return Counted(self.value * other.value, self.is_heavy or other.is_heavy, self.counts)


class Counting(Arithmetic):
    def __init__(self):
        self.counts = Counter()

    def integer(self, value):
        return Counted(int(value), False, self.counts)


def count(rec, steps, method, m, fold="chain"):
    H, (M, _) = Counting(), hs.compile(rec).cleared.homogeneous
    z = Point(H, [Counted(12345 + i, True, H.counts) for i in range(M.parameters)])
    blocks = METHODS[method](M, z, range(steps), m)
    start = H.matrix(M.size, 1, [Counted(1, i < rec.order, H.counts) for i in range(M.size)])
    end = H.chain(blocks, start) if fold == "chain" else H.tree([start, *blocks])
    return H.counts, [entry.value for entry in end.entries()]


@pytest.mark.parametrize("method", ["rectangular", "delta"])
@pytest.mark.parametrize(("steps", "m"), [(400, 20), (1600, 40), (1000, 4), (403, 20)])
def test_nonscalar_products_are_m_plus_n_over_m(method, steps, m):
    counts, values = count(RISING, steps, method, m)
    assert counts["nonscalar"] == (m - 1) + -(-steps // m)
    assert values == count(RISING, steps, "naive", 1)[1]


def test_pairing_halves_the_table_of_powers():
    counts, values = count(RISING, 1602, "differences", 40)
    assert counts["nonscalar"] == 40 // 2 + 1600 // 40 + 2  # and the first two steps, and u
    assert values == count(RISING, 1602, "naive", 1)[1]


def test_differences_replaces_scalar_products_by_additions():
    differences, delta = (
        count(RISING, 10_000, method, 20)[0] for method in ("differences", "delta")
    )
    assert differences["scalar"] < 300 < 9000 < delta["scalar"]
    assert 9000 < differences["additions"] < 10_500


@pytest.mark.parametrize(
    "method", ["naive", "paterson_stockmeyer", "rectangular", "delta", "differences"]
)
@pytest.mark.parametrize("rec", [RISING, LEGENDRE, TWO])
def test_explain_reports_the_counts(rec, method):
    values = dict(zip(rec.parameters, [pi / 4, sqrt(2)], strict=False))
    plan = hs.explain(rec, 1200 + rec.order - 1, subs=values, prec=100_000, method=method)
    counts, _ = count(rec, 1200, method, plan.step, plan.fold)
    assert plan.steps == 1200
    assert 0.7 * plan.nonscalar <= counts["nonscalar"] <= 1.1 * plan.nonscalar
    # The estimate takes every block as dense, and a product with its addition as one operation.
    assert 0.3 * plan.scalar <= counts["scalar"] + counts["additions"] <= 2.5 * plan.scalar
