"""What users stored opens in every later release. The samples were made by release 0.1."""

import io
import math
import pickle
from pathlib import Path

import pytest
from flint import arb
from sympy import Matrix, Rational, legendre, pi, sqrt

import holosym as hs
from holosym import storage
from holosym.symbolic.atoms import LargePower
from tests.oracles import LEGENDRE, assert_digits, n, x

SAMPLES = sorted(Path(__file__).parent.glob("format-*.pickle"))


def stored_again(value):
    """Through today's format, in which nothing of holosym's but its errors is named."""

    class Watching(pickle.Unpickler):
        def find_class(self, module, name):
            if module.startswith("holosym") and module != "holosym.errors":
                assert (module, name) == ("holosym", "_restore")
            return super().find_class(module, name)

    return Watching(io.BytesIO(pickle.dumps(value))).load()


@pytest.fixture(scope="module", params=[(p, a) for p in SAMPLES for a in (False, True)], ids=str)
def sample(request):
    path, again = request.param
    objects = pickle.loads(path.read_bytes())
    return stored_again(objects) if again else objects


def test_recurrences_of_every_kind(sample):
    assert sample["scalar"] == LEGENDRE and str(sample["scalar"]) == str(LEGENDRE)
    assert hs.evaluate(sample["coupled"], 5) == Matrix([41, 29])
    assert hs.evaluate(sample["forced"], 10) == 1334961
    assert hs.evaluate(sample["matrix"], 4) == Matrix([4, 6])
    assert sample["guessed"].guessed and hs.evaluate(sample["guessed"], 12) == 208012
    assert hs.evaluate(sample["indexed"], 4) == 81
    assert_digits(hs.evaluate(sample["float"], 3), Rational(0.3) * Rational(0.1) ** 3, 15)
    assert_digits(hs.evaluate(sample["ball"], 3, dps=25), 12, 25)


def test_compiled_objects(sample):
    assert sample["compiled"].numerator == hs.compile(LEGENDRE).numerator
    assert sample["compiled"].delta(2) == sample["delta"]
    assert hs.evaluate(sample["compiled forced"], 10) == 1334961
    squares = sum(legendre(i, 2) ** 2 for i in range(6))
    assert hs.evaluate(sample["compiled expression"], 5, x=2) == squares
    with pytest.raises(hs.SingularityError):
        hs.evaluate(sample["compiled with hidden poles"], 9)


def test_terms(sample):
    assert sample["term"] == LEGENDRE(n) and sample["term"].subs(n, 3).doit() == legendre(3, x)
    assert hs.evaluate(sample["term in a sum"], 4) == sum(legendre(i, 2) for i in range(5))
    assert sample["vector term"].subs(n, 5).doit() == Matrix([41, 29])


def test_long_results(sample):
    assert (
        sample["long integer"] == math.factorial(2000) and len(str(sample["long integer"])) == 5736
    )
    assert sample["long polynomial"] == math.factorial(1500) * (x + 1)
    assert_digits(sample["long float"], arb.pi, 3500)
    p, q = sample["long column"]
    assert p**2 - 2 * q**2 == 1 and int(p) % 1009 == hs.evaluate(sample["coupled"], 9000)[0] % 1009
    assert " more digits" in sample["long column"]._repr_latex_()


def test_plans_limits_and_errors(sample):
    plan = sample["plan"]
    assert (plan.method, plan.step, plan.steps) == ("rectangular", 24, 999) and "24" in repr(plan)
    assert plan.job.shape.is_monomial is False and plan.job.shape.height > 1
    assert sample["limits"].seconds == 86_400 and sample["error"].index == 3


@pytest.mark.parametrize(
    "value",
    [LargePower(3, 10**9), hs.compile(pi * sqrt(2) ** n), hs.explain(LEGENDRE, 9)],
    ids=type,
)
def test_todays_objects_come_back(value):
    assert str(stored_again(value)) == str(value)


def test_a_later_format_says_so():
    with pytest.raises(hs.HolosymError, match="upgrade"):
        hs._restore(storage.FORMAT + 1, "recurrence")
