"""Why a series gets no sum: it diverges, or no bound for its tail is at hand."""

from collections.abc import Sequence

from flint import acb_mat, acb_poly, arb

from holosym.backends.ball import Ball
from holosym.backends.precision import working_precision
from holosym.errors import DivergenceError, HolosymError, PrecisionError
from holosym.special.circle import exponent
from holosym.special.tails import Tail

SAMPLED_TERMS = 512


def refusal(tail: Tail, k: int, v: Sequence[Ball]) -> HolosymError:
    """The error for a tail that does not contract, given its state v(k)."""
    if len(v) > 1:
        reason = "its terms grow" if _terms_grow(tail, k, v) else None
    else:
        reason = None if v[0].contains(0) else _ratio_test(tail.q, tail.u[0], tail.A[0][0])
    if reason:
        return DivergenceError(
            f"the series diverges: {reason}. Sum it to a finite limit, or transform it to one that "
            "converges; holosym does not continue a sum analytically"
        )
    return PrecisionError(
        "no bound for the tail can be proved: the ratio of the terms tends to 1 or more in "
        "modulus, for some solution of their recurrence. On the circle of convergence holosym "
        "needs a single hypergeometric term, at an exact point such as ±1. Sum to a finite limit, "
        "split the series, or transform it to one that converges geometrically"
    )


def _ratio_test(q: acb_poly, u: acb_poly, a: acb_poly) -> str | None:
    """Gauss's test for the terms u(k) v(k), where v(k + 1) / v(k) = ω (1 + c/k + O(1/k²))."""
    top, bottom = a[a.degree()], q[q.degree()]
    if top.contains(0) or bottom.contains(0) or u[u.degree()].contains(0):
        return None
    if a.degree() > q.degree():
        return "the ratio of its terms tends to infinity"
    if abs(top) > abs(bottom):
        return (
            f"the ratio of its terms tends to {abs(top / bottom).str(5, radius=False)} in modulus"
        )
    if (size := exponent(q, u, a)) is not None:
        if size >= 0:
            return "its terms do not tend to zero"
        if top == bottom and size >= -1:
            return "its terms fall no faster than 1/k"
    return None


def _terms_grow(tail: Tail, k: int, v: Sequence[Ball]) -> bool:
    """Whether later terms are provably no smaller than earlier ones, over a stretch.

    This chooses between two errors, and proves nothing about the whole series.
    """
    state, sizes = acb_mat([[value] for value in v]), []
    with working_precision(4 * SAMPLED_TERMS):
        for i in range(k, k + SAMPLED_TERMS):
            q = tail.q(i)
            sizes.append((acb_mat([[u(i) / q for u in tail.u]]) * state)[0, 0])
            state = acb_mat([[a(i) / q for a in row] for row in tail.A]) * state
    quarter = SAMPLED_TERMS // 4
    earlier = sum((size.abs_upper() for size in sizes[-2 * quarter : -quarter]), arb())
    return sum((size.abs_lower() for size in sizes[-quarter:]), arb()) >= earlier > 0
