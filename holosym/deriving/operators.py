"""From a differential equation to the recurrence of the Taylor coefficients of its solutions."""

from collections.abc import Sequence

from sympy import Symbol

from holosym import limits
from holosym.deriving.budget import CURE
from holosym.deriving.dependence import accumulate
from holosym.deriving.field import Ratio
from holosym.symbolic.atoms import K


def falling(top: Ratio, length: int) -> Ratio:
    product = top.field.one
    for i in range(length):
        product *= top - i
    return product


def taylor_weights(operator: Sequence[Ratio], x: Symbol) -> dict[int, Ratio]:
    """{s: w_s}, where Σ w_s(K) c(K + s) is the coefficient of x^K in Σ operator[j](x) f^(j)(x).

    Here f = Σ c(n) x^n, with c = 0 below 0. The term x^i f^(j) gives s = j - i, and the weight
    (K + s) (K + s - 1) ... (K + s - j + 1).
    """
    index, weights = operator[0].field.of(K), dict[int, Ratio]()
    for j, polynomial in enumerate(operator):
        limits.check_size("the degree", polynomial.degree(x), limits.SINGLE_STEPS, CURE)
        product = falling(index, j)
        for i, coefficient in enumerate(polynomial.coefficients(x)):
            if coefficient:
                accumulate(weights, j - i, coefficient * product.shift(K, j - i))
    return weights
