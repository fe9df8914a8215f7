from math import comb

import pytest
from flint import fmpz_mpoly_ctx
from sympy.functions.combinatorial.numbers import stirling

import holosym as hs


def expanded_directly(m):
    x, k = fmpz_mpoly_ctx.get(("x", "k"), "lex").gens()
    later = earlier = x**0
    for i in range(m):
        later, earlier = later * (x + k + m + i), earlier * (x + k + i)
    return {(int(v), int(i)): int(c) for (v, i), c in (later - earlier).terms()}


@pytest.mark.parametrize("m", range(1, 31))
def test_the_closed_form_and_kauers_relation(m):
    C = expanded_directly(m)
    assert hs.delta_coefficients(m) == C
    S = [int(stirling(m, j, kind=1)) for j in range(m + 1)]
    for (v, i), value in C.items():
        assert value == sum(
            m ** (j - i) * S[v + j] * comb(v + j, v) * comb(j, i) for j in range(i + 1, m - v + 1)
        )
        assert (v + 1) * C.get((v + 1, i), 0) == (i + 1) * C.get((v, i + 1), 0)
