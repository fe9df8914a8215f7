"""Δ_m of the rising factorial in closed form (section 5.1 of the paper)."""

from math import comb

from flint import fmpz


def delta_table(m: int) -> dict[tuple[int, int], int]:
    """The C_m(v, i) in (x+k+m)^(m) - (x+k)^(m) = Σ C_m(v, i) x^v k^i, for rising powers.

    The row v = 0 comes from the closed form

        C_m(v, i) = Σ_{j=i+1}^{m-v} m^(j-i) S(m, v+j) binomial(v+j, v) binomial(j, i),

    with S an unsigned Stirling number of the first kind, and the others from Kauers' relation

        (v+1) C_m(v+1, i) = (i+1) C_m(v, i+1).
    """
    stirling = [abs(int(fmpz.stirling_s1(m, j))) for j in range(m + 1)]
    table = {
        (0, i): sum(m ** (j - i) * stirling[j] * comb(j, i) for j in range(i + 1, m + 1))
        for i in range(m)
    }
    for v in range(m - 1):
        for i in range(m - v - 1):
            table[v + 1, i] = (i + 1) * table[v, i + 1] // (v + 1)
    return table
