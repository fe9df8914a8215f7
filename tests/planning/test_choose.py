import pytest
from sympy import Rational, factorial, pi, rf, sqrt

import holosym as hs
from tests.oracles import APERY, LEGENDRE, RISING, n, x, y


@pytest.mark.parametrize(
    ("method", "count", "bits", "step"),
    [
        ("rectangular", 10**4, 40_000, int(0.2 * 40_000**0.4)),
        ("rectangular", 100, 400_000, 10),
        ("delta", 10**5, 400_000, int(0.2 * 400_000**0.4)),
        ("multipoint", 10**4, 40_000, 100),
        ("paterson_stockmeyer", 10**4, 40_000, round((10 * 40_000**0.25) ** 0.5)),
        ("paterson_stockmeyer", 324, 40_000, 6),
        ("naive", 10**4, 100, 1),
    ],
)
def test_the_papers_formulas_are_the_defaults(method, count, bits, step):
    assert hs.explain(RISING, count, x=pi, prec=bits, method=method).step == step


def test_several_parameters_shorten_the_step_unless_they_are_rational():
    options = {"prec": 10**6, "method": "rectangular", "x": pi}
    plan = hs.explain(rf(x, n) / rf(y, n), 1000, y=sqrt(2), **options)
    assert (plan.step, plan.formula) == (10, "min(0.2 p^0.4, n^(1/3))")
    assert hs.explain(rf(x, n) / rf(y, n), 1000, y=Rational(1, 3), **options).step == 31


def test_the_automatic_choice():
    assert hs.explain(LEGENDRE, 10**5, x=pi, dps=10**4).method == "differences"
    assert hs.explain(LEGENDRE, 10**5, x="1/3", dps=10**5).method == "binary_splitting"
    assert hs.explain(APERY, 10**5).method == "binary_splitting"
    assert hs.explain(factorial(n), 10**9, modulus=2**61 - 1).method == "multipoint"


def test_a_few_digits_of_a_huge_term_do_not_cost_the_exact_term():
    digits, exact = hs.explain(APERY, 10**7, dps=15), hs.explain(APERY, 10**7)
    assert digits.working_precision < 1000 and digits.memory < 10**7 < exact.memory
    assert exact.working_precision is None


def test_a_plan_reads_as_a_table():
    plan = hs.explain(RISING, 1000, x=pi, dps=100, method="delta", step=4)
    assert "m = 4, from the step= option" in repr(plan)
    assert f"{plan.nonscalar:,}" in plan._repr_html_() and plan._repr_html_().startswith("<table>")


def test_a_far_closed_form_has_no_product():
    assert hs.explain(rf(x, n) / factorial(n), 10**9, x=pi, dps=30).method == "closed form"
    assert hs.explain(rf(x, n), 10**9, x=pi, dps=30, method="delta").steps == 10**9
