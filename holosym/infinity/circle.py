"""The tail of a hypergeometric series on its circle of convergence, such as Σ 1/k² or 2F1 at ±1.

Let the terms obey T(k + 1) = T(k) A(k) / Q(k), and let D_j(k) = k (k + 1) ... (k + j - 1). Then

    T(k) / D_j(k) - T(k + 1) / D_j(k + 1) = B_j(k) T(k) / (Q(k) D_{j+1}(k)),

with B_j = (k + j) Q - k A. The left side telescopes. So from a tail Σ r(k) T(k) / (Q(k) D_{j+1}(k))
a multiple of B_j can be taken out and summed exactly, which lowers the degree of r. Each such step
makes the terms that are left fall faster by a factor k (Kummer's transformation).
"""

from collections.abc import Iterator

from flint import acb, acb_poly, arb, ctx

from holosym.backends.precision import working_precision

TERMS_PER_BIT = 4  # summed one by one, so that each step of the transformation gains some bits
BOUND_EVERY = 8  # steps


def exponent(q: acb_poly, u: acb_poly, a: acb_poly) -> arb | None:
    """The γ for which the terms have the size k^γ, if their ratio provably tends to modulus 1."""
    d = q.degree()
    top, bottom = a[a.degree()], q[d]
    if a.degree() != d or any(c.contains(0) for c in (top, bottom, u[u.degree()])):
        return None
    c = (a[d - 1] * bottom - q[d - 1] * top) / (top * bottom) if d else acb(0)
    is_on_circle = top.real**2 + top.imag**2 == bottom.real**2 + bottom.imag**2
    return c.real + u.degree() - d if is_on_circle else None


def converges(q: acb_poly, u: acb_poly, a: acb_poly) -> bool:
    """Gauss's test, for the terms u(k) v(k) / q(k) with v(k + 1) = v(k) a(k) / q(k)."""
    gamma = exponent(q, u, a)
    return gamma is not None and gamma < (-1 if a[a.degree()] == q[q.degree()] else 0)


class SlowTail:
    """For a series that `converges`, at the current precision."""

    def __init__(self, q: acb_poly, u: acb_poly, a: acb_poly) -> None:
        following = acb_poly([1, 1])
        self.q, self.u = q, u
        self.A, self.Q = a * u(following), q(following) * u
        self.degree = d = self.Q.degree()
        # If the ratio tends to 1 itself, the leading coefficients cancel in each B_j.
        self.length = d if a[a.degree()] == q[q.degree()] else d + 1

    def beginning(self, k: int, most: int) -> int | None:
        """An index after k, and below `most`, from which `sums` may be used."""
        N = max(k + 1, TERMS_PER_BIT * ctx.prec)
        while most > N and not self._is_falling(N):
            N *= 2
        return N if most > N else None

    def _is_falling(self, N: int) -> bool:
        """Whether, from N on, Q is close to its leading term and |A| ≤ |Q|."""
        if not self._lower_terms(self.Q, N) * 2 < abs(self.Q[self.degree]):
            return False
        from_N = acb_poly([N, 1])
        gap = _square(self.Q(from_N)) - _square(self.A(from_N))
        return all(gap[i].real >= 0 for i in range(2 * self.degree))  # the leading one is 0

    def sums(self, N: int, v: acb) -> Iterator[tuple[acb, arb]]:
        """Ever better values of the tail from N on, with bounds on their errors, given v(N).

        The terms left are at most |T(N)| sup |r / Q| / D_{j+1}(k), and those reciprocals telescope.
        """
        k, d = acb_poly([0, 1]), self.degree
        first = self.u(N) * v / self.q(N)
        # The steps go from j = -1, where 1 / D_j(k) = k - 1. Here r holds the factor 1 / D_j(N).
        B, r, total = (k - 1) * self.Q - k * self.A, self.Q * (N - 1), acb(0)
        for j in range(-1, ctx.prec):
            if len(r) > self.length:
                c = r[self.length] / B[self.length]
                total, r = total + c, (r - B * c).truncate(self.length)
            r = acb_poly([c / (N + j) for c in r.coeffs()])
            if j > 0 and j % BOUND_EVERY == 0:
                with working_precision(64):
                    top = abs(r[d]) + self._lower_terms(r, N)
                    bound = 2 * top / abs(self.Q[d]) * (N + j) / j * abs(first)
                yield total * first, bound.upper()
            B, r = B + self.Q, r * (k + j + 1)

    def _lower_terms(self, p: acb_poly, N: int) -> arb:
        """Σ_{i<d} |p_i| N^(i-d)."""
        return sum((abs(p[i]) / N ** (self.degree - i) for i in range(self.degree)), arb())


def _square(p: acb_poly) -> acb_poly:
    """|p(k)|² for real k."""
    return p * acb_poly([c.conjugate(exact=True) for c in p.coeffs()])
