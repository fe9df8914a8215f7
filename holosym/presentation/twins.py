"""A SymPy value with some methods added, which SymPy cannot tell from the plain one.

SymPy's objects have no room for attributes, so added methods need a subclass. But SymPy compares
types, and looks them up in tables, and would take a subclass of `Add` for something unknown. A
*twin* is a subclass that equals its base, hashes as it does, and gives it as `__class__`.
"""

from functools import cache
from typing import Any

from holosym.symbolic.internals import share_assumptions


class _TwinType(type):
    twin_of: type

    def __eq__(cls, other: object) -> bool:
        return cls.twin_of == (other.twin_of if isinstance(other, _TwinType) else other)

    def __ne__(cls, other: object) -> bool:
        return not cls == other

    def __hash__(cls) -> int:
        return hash(cls.twin_of)

    def __call__(cls, *arguments: Any, **options: Any) -> Any:
        return cls.twin_of(*arguments, **options)


@cache
def twin_type(base: type, methods: type) -> type:
    """The twin of `base` that has the methods of a class without attributes."""
    metaclass = type("TwinType", (_TwinType, type(base)), {"twin_of": base})
    members = {"__slots__": (), "__class__": property(lambda self: base)}
    twin: Any = type.__new__(metaclass, base.__name__, (methods, base), members)
    share_assumptions(twin, base)
    return twin


def with_methods(value: Any, methods: type) -> Any:
    return _copy_as(twin_type(value.__class__, methods), value)


def plain(value: Any) -> Any:
    return value if type(value) is value.__class__ else _copy_as(value.__class__, value)


def _copy_as(kind: type, value: Any) -> Any:
    """A shallow copy. No constructor runs, so nothing is evaluated or enters SymPy's cache."""
    copy: Any = object.__new__(kind)
    for ancestor in kind.__mro__:
        for name in vars(ancestor).get("__slots__", ()):
            if hasattr(value, name):
                vars(ancestor)[name].__set__(copy, getattr(value, name))
    if hasattr(value, "__dict__"):
        vars(copy).update(vars(value))
    return copy
