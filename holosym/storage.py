"""Pickles that name no internal module, so that they open after the code has moved.

Every object of holosym's is stored as the call `holosym._restore(FORMAT, kind, *state)`. A record's
state is a dict of its fields, so a new field needs only a default. Any other change of a state
takes a new FORMAT, and a branch for the old one in `_restore`.
"""

import dataclasses
from collections.abc import Callable
from typing import Any, SupportsIndex, TypeVar

from holosym.errors import HolosymError

FORMAT = 2  # format 1 named modules, and `compatibility` reads it

Kind = TypeVar("Kind", bound=type)
Reduction = tuple[Callable[..., Any], tuple[Any, ...]]

_builders: dict[str, Callable[..., Any]] = {}


def _restore(format: int, kind: str, *state: Any) -> Any:
    """The one name that pickles hold."""
    if format > FORMAT or kind not in _builders:
        raise HolosymError(f"this {kind} was stored by a later holosym: upgrade to open it")
    return _builders[kind](*state)


_restore.__module__ = "holosym"


def register(kind: str, build: Callable[..., Any]) -> None:
    """Say how to build an object from its state. `kind` must never change."""
    _builders[kind] = build


def reduction(kind: str, *state: Any) -> Reduction:
    """What `__reduce_ex__` returns for an object of a registered kind."""
    return _restore, (FORMAT, kind, *state)


def stored(
    kind: str, state: Callable[[Any], tuple[Any, ...]], build: Callable[..., Any] | None = None
) -> Callable[[Kind], Kind]:
    """Store a class as its `state`, which are the arguments of `build`, or else of the class."""

    def decorate(cls: Any) -> Any:
        usual = cls.__reduce_ex__

        def reduce(self: Any, protocol: SupportsIndex) -> Any:
            is_ours = type(self) is cls  # a user's subclass is theirs to name
            return reduction(kind, *state(self)) if is_ours else usual(self, protocol)

        register(kind, build or cls)
        cls.__reduce_ex__ = reduce
        return cls

    return decorate


def stored_record(kind: str) -> Callable[[Kind], Kind]:
    """Store a dataclass or a named tuple by the names of its fields."""

    def decorate(cls: Any) -> Any:
        is_dataclass = dataclasses.is_dataclass(cls)
        names = [field.name for field in dataclasses.fields(cls)] if is_dataclass else cls._fields

        def state(record: Any) -> tuple[dict[str, Any]]:
            return ({name: getattr(record, name) for name in names},)

        return stored(kind, state, lambda fields: cls(**fields))(cls)

    return decorate
