import math

import pytest
from matplotlib.figure import Figure
from sympy import factorial, legendre, pi

import holosym as hs
from tests.oracles import FIBONACCI, LEGENDRE, RISING, n


def axes():
    return Figure().subplots()


def test_terms_of_ordinary_size_are_drawn_as_they_are():
    (line,) = hs.plot_terms(LEGENDRE, 30, x=0.5, ax=axes()).lines
    assert list(line.get_ydata()) == pytest.approx(
        [float(legendre(i, 0.5)) for i in range(30)], abs=1e-6
    )


def test_terms_beyond_the_range_of_a_float_are_drawn_by_their_logarithm():
    ax = hs.plot_terms(factorial(n), 1000, ax=axes())
    assert ax.lines[0].get_ydata()[-1] == pytest.approx(math.lgamma(1000) / math.log(10))
    assert "log" in ax.get_ylabel()


def test_the_formulas_step_is_marked():
    options = {"x": pi, "dps": 100, "method": "differences"}
    curve, mark = hs.plot_steps(RISING, 500, ax=axes(), **options).lines
    assert (
        list(mark.get_xdata()) == [hs.explain(RISING, 500, **options).step]
        and len(curve.get_xdata()) > 5
    )
    with pytest.raises(hs.ArgumentError, match="has no step"):
        hs.plot_steps(FIBONACCI, 500, ax=axes())
