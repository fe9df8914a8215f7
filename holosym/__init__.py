"""Far terms of holonomic sequences, exact or with proved digits, by rectangular splitting."""

from holosym.api import compile, delta, delta_coefficients, evaluate, evaluate_many, explain, terms
from holosym.errors import (
    ArgumentError,
    DivergenceError,
    HolosymError,
    InitialValueError,
    LimitError,
    NotHolonomicError,
    ParseError,
    PrecisionError,
    RoundingWarning,
    SingularityError,
)
from holosym.functions import gamma, hyper, rising
from holosym.limits import set_limits
from holosym.plotting import plot_steps, plot_terms
from holosym.symbolic.guessing import guess
from holosym.symbolic.recurrence import Recurrence
from holosym.symbolic.text.statements import parse

__all__ = [
    "ArgumentError",
    "DivergenceError",
    "HolosymError",
    "InitialValueError",
    "LimitError",
    "NotHolonomicError",
    "ParseError",
    "PrecisionError",
    "Recurrence",
    "RoundingWarning",
    "SingularityError",
    "compile",
    "delta",
    "delta_coefficients",
    "evaluate",
    "evaluate_many",
    "explain",
    "gamma",
    "guess",
    "hyper",
    "parse",
    "plot_steps",
    "plot_terms",
    "rising",
    "set_limits",
    "terms",
]
