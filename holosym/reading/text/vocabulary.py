"""The names that mean something in text, in the spellings of SymPy, Mathematica and Maple."""

from typing import Any

import sympy
from sympy.core.alphabets import greeks

CONSTANTS = {
    "pi": sympy.pi,
    "Pi": sympy.pi,
    "PI": sympy.pi,
    "E": sympy.E,
    "e": sympy.E,
    "I": sympy.I,
} | {name: getattr(sympy, name) for name in ("EulerGamma", "GoldenRatio", "Catalan")}
GREEK = {*greeks, *(name.title() for name in greeks)}
# Words that part one statement from the next, in lower case.
_WORDS = "for with and where if when all forall in let given then define starting such that"
WORDS = frozenset(_WORDS.split())
NOT_FINITE = {"nan", "NaN", "inf", "infinity", "Infinity", "infty", "oo", "zoo"}

_OF_ONE = """exp log sin cos tan sinh cosh tanh asin acos atan erf zeta gamma factorial factorial2
    fibonacci lucas catalan harmonic subfactorial floor ceiling Abs"""
_OF_TWO = """Mod binomial rf ff besselj bessely besseli besselk legendre hermite laguerre chebyshevt
    chebyshevu"""
_ALIASES = {
    "ln": "log",
    "abs": "Abs",
    "arctan": "atan",
    "arcsin": "asin",
    "arccos": "acos",
    "ceil": "ceiling",
    "pochhammer": "rf",
    "harmonicnumber": "harmonic",
    "lucasl": "lucas",
    "catalannumber": "catalan",
}

# By lower-case name: the function, and its number of arguments. `sqrt` is a power.
FUNCTIONS: dict[str, tuple[Any, int]] = {
    **{name.lower(): (getattr(sympy, name), 1) for name in _OF_ONE.split()},
    **{name.lower(): (getattr(sympy, name), 2) for name in _OF_TWO.split()},
    "sqrt": (None, 1),
}
FUNCTIONS |= {alias: FUNCTIONS[name.lower()] for alias, name in _ALIASES.items()}


def is_known(name: str) -> bool:
    return name in GREEK or name in CONSTANTS or name.lower() in FUNCTIONS
