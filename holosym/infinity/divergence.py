"""Why a series gets no sum: it diverges, or no bound for its tail is at hand."""

from collections.abc import Sequence
from itertools import chain

from flint import acb_mat, acb_poly

from holosym.algebra.protocols import Ball
from holosym.backends.roots import possible_roots
from holosym.errors import DivergenceError, HolosymError, PrecisionError
from holosym.infinity.circle import exponent
from holosym.infinity.tails import Tail

LEAD_IN = 16  # steps, after which the signs of a state have mostly settled


def refusal(tail: Tail, k: int, v: Sequence[Ball]) -> HolosymError:
    """The error for a tail that does not contract, given its state v(k)."""
    if len(v) > 1:
        reason = "its terms are positive, and do not fall" if _stays_large(tail, k, v) else None
    else:
        (u,), ((a,),) = tail.u, tail.A
        may_end = v[0].contains(0) or possible_roots(a, k) != []
        reason = None if may_end else _ratio_test(tail.q, u, a)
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


def _stays_large(tail: Tail, k: int, v: Sequence[Ball]) -> bool:
    """Whether the terms are at least c/k from some N on, for a c > 0.

    Let w ≥ 0 be a lower bound on v(N), and let u(k) ≥ 0, A(k) ≥ 0 and A(k) w ≥ w for all k ≥ N.
    Then v(k) ≥ w by induction, and each term is at least u(k) · w.
    """
    state, N = acb_mat([[value] for value in v]), k + LEAD_IN
    for i in range(k, N):
        state = acb_mat([[a(i) / tail.q(i) for a in row] for row in tail.A]) * state
    if not all(value.imag.is_zero() and value.real >= 0 for value in state.entries()):
        return False
    w, from_N = [value.real.lower() for value in state.entries()], acb_poly([N, 1])

    def is_nonnegative(p: acb_poly) -> bool:
        return all(c.imag.is_zero() and c.real >= 0 for c in p(from_N).coeffs())

    def times_w(row: Sequence[acb_poly]) -> acb_poly:
        return sum((p * bound for p, bound in zip(row, w, strict=True)), acb_poly())

    gains = [times_w(row) - tail.q * bound for row, bound in zip(tail.A, w, strict=True)]
    least = times_w(tail.u)
    return (
        all(map(is_nonnegative, [tail.q, *tail.u, *chain(*tail.A), *gains]))
        and tail.q(N).real > 0
        and least.degree() >= max(tail.q.degree() - 1, 0)
        and least[least.degree()].real > 0
    )
