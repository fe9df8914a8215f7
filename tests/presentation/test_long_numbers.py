import pickle
from types import SimpleNamespace

import gmpy2
import numpy
import pytest
from IPython.core.formatters import DisplayFormatter
from sympy import Add, Float, Integer, Matrix, Rational, latex, pi, pretty, sqrt, srepr, sympify

import holosym as hs
from tests.oracles import FIBONACCI, LEGENDRE, RISING, k, x

LONG = int(gmpy2.fac(3000))
DIGITS = gmpy2.digits(LONG)


@pytest.mark.parametrize(
    ("factor", "text", "tex"),
    [
        (1, DIGITS, DIGITS),
        (-1, f"-{DIGITS}", f"- {DIGITS}"),
        (Rational(1, 3001), f"{DIGITS}/3001", rf"\frac{{{DIGITS}}}{{3001}}"),
        (x - 1, f"{DIGITS}*x - {DIGITS}", f"{DIGITS} x - {DIGITS}"),
        (1 / (x + 1), f"{DIGITS}/(x + 1)", rf"\frac{{{DIGITS}}}{{x + 1}}"),
        (sqrt(2), f"sqrt(2)*{DIGITS}", rf"\sqrt{{2}} \cdot {DIGITS}"),
    ],
    ids=range(6),
)
def test_a_long_result_prints_and_is_otherwise_plain(factor, text, tex):
    value, plain = hs.evaluate(hs.parse("a(n) = n*a(n-1)", [factor]), 3000), sympify(factor * LONG)
    assert str(value) == repr(value) == f"{value}" == text and latex(value) == tex
    assert DIGITS[:40] in pretty(value, wrap_line=False) and DIGITS in srepr(value)
    assert (
        value == plain
        and plain == value
        and hash(value) == hash(plain)
        and isinstance(value, type(plain))
    )
    assert (
        (value != plain) is False
        and (value - plain).expand() == 0
        and value.subs(x, 2) == plain.subs(x, 2)
    )
    assert str(pickle.loads(pickle.dumps(value))) == text


def test_long_results_in_lists_and_matrices():
    assert str(hs.terms(RISING, 3001, x=1)[-1:]) == f"[{DIGITS}]"
    column = hs.evaluate(hs.Recurrence.from_matrix(Matrix([[k + 1]]), k, [1]), 3000)
    assert DIGITS in str(column) and DIGITS in latex(column)


@pytest.mark.parametrize(
    ("expr", "index", "options", "kind"),
    [
        (FIBONACCI, 500_000, {}, Integer),
        (RISING, 3, {"x": pi, "dps": 100_000}, Float),
        (RISING, 3, {"x": "pi + I", "dps": 100_000}, Add),
        (LEGENDRE, 1000, {}, Add),
        (hs.Recurrence.from_matrix([[1, 1], [1, 0]], k, [1, 0]), 300_000, {}, Matrix),
    ],
)
def test_a_notebook_gets_a_long_result_abridged(expr, index, options, kind, monkeypatch):
    value, shown = hs.evaluate(expr, index, **options), []
    monkeypatch.setattr("IPython.display.display", lambda bundle, raw: shown.append(bundle))
    DisplayFormatter().format(value)
    assert isinstance(value, kind) and len(str(value)) > 100_000
    assert all(
        len(shown[0][form]) < 1000 and " more " in shown[0][form]
        for form in ("text/plain", "text/latex")
    )


def test_a_notebook_abridges_long_results_in_a_list(monkeypatch):
    values, shown = hs.terms("a(n) = 10^5000*a(n-1), a(0) = 2", 8), []
    monkeypatch.setattr("IPython.display.display", lambda bundle, raw: shown.append(bundle))
    assert isinstance(values, list) and values == [2 * 10 ** (5000 * i) for i in range(8)]
    assert type(pickle.loads(pickle.dumps(values[:3]))) is list and len(str(values[:2])) > 5000
    for part in (values, values[-2:]):
        DisplayFormatter().format(part)
        assert (
            len(shown[-1]["text/plain"]) < 100 * len(part) and "digits" in shown[-1]["text/plain"]
        )


def test_a_notebook_abridges_long_results_in_the_users_own_lists(monkeypatch):
    formatter = DisplayFormatter()
    monkeypatch.setattr("IPython.get_ipython", lambda: SimpleNamespace(display_formatter=formatter))
    bundle, _ = formatter.format({1: [hs.evaluate(RISING, 3000, x=1), pi / 2]})
    assert len(bundle["text/plain"]) < 200 and bundle["text/plain"].endswith("pi/2]}")
    bundle, _ = formatter.format(hs.evaluate(RISING, numpy.array([3, 3000]), x=1))
    assert len(bundle["text/plain"]) < 200 and bundle["text/plain"].startswith("array([6,")
    assert formatter.format(numpy.eye(2))[0]["text/plain"] == repr(numpy.eye(2))


def test_our_objects_render_as_mathematics():
    for thing in (LEGENDRE, hs.compile(LEGENDRE), hs.delta(LEGENDRE, 2), LEGENDRE(k)):
        bundle, _ = DisplayFormatter().format(thing)
        assert bundle["text/latex"].startswith("$") and " at 0x" not in bundle["text/plain"]
    assert repr(LEGENDRE).endswith("P(0) = 1, P(1) = x)")
