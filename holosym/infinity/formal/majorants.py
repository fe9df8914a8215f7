"""Bounds of the form C (k/N)^e that hold for all k ≥ N. Every inequality at infinity is one."""

from dataclasses import dataclass

from flint import acb_poly, arb

from holosym.infinity.exact.polynomials import Scalar, parts

PRECISION = 64  # bits for all the bounds


@dataclass(slots=True)
class Majorant:
    """C = `size` and e = `power`. Both are balls, and the bound holds at their upper ends."""

    size: arb
    power: Scalar = 0

    def __mul__(self, other: "Majorant | Scalar") -> "Majorant":
        if isinstance(other, Majorant):
            return Majorant(self.size * other.size, self.power + other.power)
        return Majorant(self.size * other, self.power)

    def max(self, other: "Majorant") -> "Majorant":
        return Majorant(self.size.max(other.size), arb(self.power).max(arb(other.power)))

    def shifted(self, steps: int, N: int) -> "Majorant":
        """For the values at k, k + 1, ..., k + steps."""
        return self * (1 + arb(steps) / N) ** arb(self.power).upper().max(arb(0))

    def total(self, N: int) -> arb:
        """The sum over all k ≥ N: its first term and an integral."""
        excess = -1 - arb(self.power)
        if self.size.is_zero():
            return self.size
        return (self.size * (1 + N / excess)).upper() if excess > 0 else arb.pos_inf()


def norm(x: Scalar) -> arb:
    """The sum of the moduli of a jet's coefficients."""
    return sum((arb(abs(c)) for c in parts(x)), arb())


def least_share(p: acb_poly, N: int) -> arb:
    """A lower bound on |p(k)| over the modulus of its leading term, for k ≥ N; or else 0."""
    *lower, leading = p.coeffs()
    loss = arb(0)
    for c in lower:
        loss = (loss + (-(c / leading).real).upper().max(arb(0))) / N
    return (1 - loss).lower() if loss < 1 else arb(0)
