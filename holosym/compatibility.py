"""Opening the pickles of format 1, which name the modules that their classes were in.

Classes that are still where they were need nothing here. Their named tuples were stored by
position, so a new field of `Job` or `Shape` goes last, with a default.
"""

import sys
from dataclasses import replace
from types import ModuleType
from typing import Any

from sympy import Matrix

from holosym.deriving.system import System, of_equations, of_expression
from holosym.presentation import long_numbers
from holosym.sequences.recurrence import Recurrence


class _FormerSystem(System):
    """Format 1 lacks the guards of poles that cancel, so they are derived again."""

    def __setstate__(self, fields: dict[str, Any]) -> None:
        old = System(**fields)
        if old.equations:
            new = of_equations(old.equations)
        else:
            new = of_expression(old.basis[0], old.index, old.start)
        guards = tuple(dict.fromkeys([*old.guards, *new.guards]))
        vars(self).update(vars(replace(old, guards=guards)))
        object.__setattr__(self, "__class__", System)


_MOVED: dict[str, dict[str, type]] = {
    "holosym.symbolic.recurrence": {"Recurrence": Recurrence},
    "holosym.symbolic.system": {"System": _FormerSystem},
    long_numbers.__name__: {"_LongMatrix": type(long_numbers.abridging(Matrix()))},
}


def install() -> None:
    """Let `pickle` find each class under its former name."""
    for name, classes in _MOVED.items():
        vars(sys.modules.setdefault(name, ModuleType(name))).update(classes)
