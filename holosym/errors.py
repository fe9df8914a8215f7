"""What holosym raises. Each message names the cause and the cure."""

from difflib import get_close_matches
from typing import Any


class HolosymError(Exception):
    """The base of every error that holosym raises."""


class ArgumentError(HolosymError, ValueError, TypeError):
    """An argument or option that is misspelt, out of range or in conflict with another."""


class ParseError(HolosymError):
    """Text that cannot be read, or could be read in two ways. `position` is the offset in it."""

    def __init__(self, message: str, text: str = "", position: int | None = None) -> None:
        if text and position is not None:
            message += "\n" + _point_at(text, position)
        super().__init__(message)
        self.position = position


class NotHolonomicError(HolosymError):
    """The input has a part for which there is no linear recurrence that holosym can derive."""


class UndefinedTermError(HolosymError):
    """The sequence has no value at `index`."""

    def __init__(self, message: str, index: int | None = None) -> None:
        super().__init__(message)
        self.index = index


class InitialValueError(UndefinedTermError):
    """A term depends on a value that was not given, or lies before the start."""


class SingularityError(UndefinedTermError):
    """A pole, or an index at which the recurrence does not determine its next term."""


class PrecisionError(HolosymError):
    """The digits cannot be proved. `enclosure` is the best ball found, if there is one."""

    def __init__(self, message: str, enclosure: Any = None) -> None:
        super().__init__(message)
        self.enclosure = enclosure

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.args  # python-flint cannot pickle a ball


class DivergenceError(HolosymError):
    """It is proved that the series has no sum, or the sequence no limit."""


class LimitError(HolosymError):
    """The request is past one of the stated limits on size, memory or work."""


class RoundingWarning(UserWarning):
    """The result is right for the floats given, but their last bits decide it."""


def hint(word: str, choices: tuple[str, ...]) -> str:
    """A sentence for a message about a word that may be misspelt."""
    close = get_close_matches(word.lower(), choices, 1)
    return f" Did you mean {close[0]}?" if close else ""


def _point_at(text: str, position: int, margin: int = 36) -> str:
    """The line of `text` around `position`, with a caret under the place."""
    first = max(text.rfind("\n", 0, position) + 1, position - margin)
    line = text[first : position + margin].split("\n")[0]
    shown = "".join(char if char.isprintable() else " " for char in line)
    return f"    {shown}\n    {' ' * (position - first)}^"
