"""What every public function does alike."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from holosym.api.options import MEANINGS
from holosym.backends.precision import holding
from holosym.errors import LimitError
from holosym.walking.progress import start_clock

P = ParamSpec("P")
T = TypeVar("T")


def public(function: Callable[P, T]) -> Callable[P, T]:
    """Hold the lock on precision for a whole call, and add its options to its docstring.

    The lock is needed throughout, since SymPy changes mpmath's precision now and then.
    """

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        with holding():
            start_clock()
            try:
                return function(*args, **kwargs)
            except RecursionError:
                raise LimitError("the expression is nested too deeply: simplify it") from None

    return documented(call)


def documented(function: Callable[P, T]) -> Callable[P, T]:
    """Put the meaning of each shared option between a docstring's definition and its example."""
    signature = inspect.signature(function).parameters
    lines = [f"{name}\n    {text}" for name, text in MEANINGS.items() if name in signature]
    if "parameters" in signature:
        lines.append(
            "**parameters\n    Values of parameters, by name: numbers, strings or SymPy's."
        )
    if function.__doc__ and lines:
        definition, prompt, example = inspect.cleandoc(function.__doc__).partition(">>>")
        parts = [definition.rstrip(), "\n".join(["Parameters", "-" * 10, *lines])]
        if prompt:
            parts.append(f"Examples\n{'-' * 8}\n{prompt}{example}")
        function.__doc__ = "\n\n".join(parts)
    return function


def options_among(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The shared options among a function's `locals()`."""
    return {name: value for name, value in arguments.items() if name in MEANINGS}
