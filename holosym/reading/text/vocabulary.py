"""The names that mean something in text, in the spellings of SymPy, Mathematica and Maple."""

from collections.abc import Callable

import sympy
from sympy import Expr
from sympy.core.alphabets import greeks

from holosym.symbolic.instantiate import build

CONSTANTS = {
    **dict.fromkeys(["pi", "Pi", "PI"], sympy.pi),
    **dict.fromkeys(["E", "e"], sympy.E),
    **{name: getattr(sympy, name) for name in ("I", "EulerGamma", "GoldenRatio", "Catalan")},
}
GREEK = {*greeks, *(name.title() for name in greeks)}
INFINITE = {"inf", "infinity", "Infinity", "infty", "oo"}
NOT_FINITE = {*INFINITE, "nan", "NaN", "zoo"}

# Words that part one statement from the next, in lower case.
_WORDS = "for with and where if when all forall in let given then define starting such that"
WORDS = frozenset(_WORDS.split())

# SymPy's functions, by their number of arguments.
_ELEMENTARY = """exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch
    asin acos atan asinh acosh atanh"""
_BY_ARITY = {
    1: f"""{_ELEMENTARY} sqrt erf erfi zeta gamma LambertW factorial factorial2 fibonacci lucas
        catalan harmonic subfactorial floor ceiling Abs""",
    2: """Mod Min Max binomial rf ff besselj bessely besseli besselk legendre hermite laguerre
        chebyshevt chebyshevu fibonacci harmonic uppergamma""",
    3: "assoc_laguerre gegenbauer",
    4: "jacobi",
}
_OTHER_NAMES = {
    "log": "ln",
    "ceiling": "ceil",
    "binomial": "binom choose",
    "factorial2": "doublefactorial",
    "rf": "pochhammer risingfactorial",
    "ff": "fallingfactorial",
    "harmonic": "harmonicnumber",
    "lucas": "lucasl",
    "catalan": "catalannumber",
    "uppergamma": "gamma",
    "legendre": "legendrep",
    "hermite": "hermiteh",
    "laguerre": "laguerrel",
    "assoc_laguerre": "laguerrel laguerre",
    "gegenbauer": "gegenbauerc",
    "jacobi": "jacobip",
    **{f"a{name}": f"arc{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
}
# These may do without brackets, as in sin x.
ELEMENTARY = frozenset([*_ELEMENTARY.split(), "ln", "arcsin", "arctan"])


def _functions() -> dict[str, dict[int, Callable[..., Expr]]]:
    table: dict[str, dict[int, Callable[..., Expr]]] = {
        "simplify": {1: lambda value: value},
        "round": {1: lambda value: build(sympy.floor, [value + sympy.S.Half])},
    }
    for arity, names in _BY_ARITY.items():
        for name in names.split():
            for spelling in (name.lower(), *_OTHER_NAMES.get(name, "").split()):
                table.setdefault(spelling, {})[arity] = getattr(sympy, name)
    return table


FUNCTIONS = _functions()  # by lower-case name, and then by the number of arguments


def is_known(name: str) -> bool:
    return name in GREEK or name in CONSTANTS or name.lower() in FUNCTIONS
