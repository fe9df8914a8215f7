"""Far terms of holonomic sequences, exact or with proved digits, by rectangular splitting."""

from holosym import compatibility as _compatibility
from holosym.api.asymptotics import asymptotics
from holosym.api.core import (
    compile,
    delta,
    delta_coefficients,
    evaluate,
    evaluate_many,
    explain,
    terms,
)
from holosym.api.parsing import parse
from holosym.api.plotting import plot_function, plot_steps, plot_terms
from holosym.api.special import gamma, hyper, rising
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
from holosym.limits import set_limits
from holosym.sequences.guessing import guess
from holosym.sequences.ode import ODE
from holosym.sequences.recurrence import Recurrence
from holosym.storage import _restore as _restore
from holosym.version import __version__ as __version__

_compatibility.install()

__all__ = [
    "ArgumentError",
    "DivergenceError",
    "HolosymError",
    "InitialValueError",
    "LimitError",
    "NotHolonomicError",
    "ODE",
    "ParseError",
    "PrecisionError",
    "Recurrence",
    "RoundingWarning",
    "SingularityError",
    "asymptotics",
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
    "plot_function",
    "plot_steps",
    "plot_terms",
    "rising",
    "set_limits",
    "terms",
]
