"""Recurrences, sums and generating functions, printed in varied dress and read back."""

from fractions import Fraction
from math import comb, factorial

from sympy import latex, mathematica_code, sstr

import holosym as hs
from tests.oracles import n, x
from tests.soak import drawing
from tests.soak.case import Case

PRINTERS = [
    sstr,
    latex,
    mathematica_code,
    lambda expr: sstr(expr).replace("**", "^"),
    lambda expr: sstr(expr).replace("**", "^").replace("*", "·").replace("-", "−"),
]
BEFORE = ["", "", "Some numbers\n", "# a(n) = 1\n", "(3) ", "* ", "Notes\n- ", "Nice numbers: "]
AFTER = ["", "", ".", "    (2.1)", " [3]", " % as before", ". - _A. Contributor_, Jan 01 2020"]

# A sum, and a binomial coefficient, in each notation.
NOTATIONS = [
    ("Sum_{{k={lower}..{upper}}} {body}", "C({},{})", "floor({}/{})"),
    ("Sum_{{{lower}<=k<={upper}}} {body}", "binomial({}, {})", "{}/{}"),
    ("sum{{k={lower}..{upper}, {body}}}", "C({}, {})", "floor({}/{})"),
    ("sum(k={lower}, {upper}, {body})", "binomial({},{})", "floor({}/{})"),
    ("add({body}, k={lower}..{upper})", "binomial({},{})", "floor({}/{})"),
    ("Sum[{body}, {{k, {lower}, {upper}}}]", "Binomial[{}, {}]", "Floor[{}/{}]"),
    (r"\sum_{{k={lower}}}^{{{upper}}} {body}", r"\binom{{{}}}{{{}}}", r"\lfloor {}/{} \rfloor"),
]


def cases(rng):
    for draw in (_recurrence, _sum, _sum, _generating_function):
        text, values, options = draw(rng)
        dressed = rng.choice(BEFORE) + text + rng.choice(AFTER)
        index = rng.randrange(len(values))
        yield Case(values[index], hs.evaluate, dressed, index, **options)
        yield Case(values, hs.terms, dressed, len(values), **options)


def _recurrence(rng):
    loop, show, point = drawing.Loop(rng), rng.choice(PRINTERS), rng.randint(7, 9)
    equation = loop.recurrence.equation
    statements = [f"{show(term)} = {show(v)}" for term, v in loop.recurrence.initial.items()]
    statements.insert(rng.choice([0, len(statements)]), " = ".join(map(show, equation.args)))
    options = {"x": point} if equation.has(x) else {}
    return rng.choice([", ", "; ", " and "]).join(statements), loop.terms(point, 10), options


def _sum(rng):
    form, choose, quotient = rng.choice(NOTATIONS)
    lower, drop, divisor = rng.randint(0, 3), rng.randint(0, 2), rng.randint(1, 3)
    slope, shift, base = rng.randint(0, 2), rng.randint(0, 3), rng.choice([-1, 2, 3])
    top = f"n + {slope}{rng.choice(['', '*'])}k + {shift}"
    body = f"({base})^k{rng.choice(['*', ' '])}{choose.format(top, 'k')}"
    upper = quotient.format(f"({sstr(n - drop)})", divisor)
    text = rng.choice(["a(n) = ", "a_n = ", ""]) + form.format(lower=lower, upper=upper, body=body)

    def term(i):
        counters = range(lower, (i - drop) // divisor + 1)
        return sum(base**k * comb(i + slope * k + shift, k) for k in counters)

    return text, list(map(term, range(10))), {}


def _generating_function(rng):
    top = [rng.randint(-3, 3) for _ in range(2)] + [1]
    bottom = [1] + [rng.randint(-3, 3) for _ in range(3)]
    values = []
    for i in range(10):
        earlier = sum(c * value for c, value in zip(bottom[1:], reversed(values), strict=False))
        values.append(Fraction(top[i] if i < len(top) else 0) - earlier)
    numerator, denominator = (sum(c * x**i for i, c in enumerate(p)) for p in (top, bottom))
    head = rng.choice(
        ["G.f.: ", "Expansion of ", "G.f.: A(x) = ", "E.g.f.: ", "Expansion of e.g.f. "]
    )
    if "e.g.f" in head.lower():
        values = [value * factorial(i) for i, value in enumerate(values)]
    return head + rng.choice(PRINTERS)(numerator / denominator), values, {}
