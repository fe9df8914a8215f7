"""What is raised where a question at infinity stays open."""

from holosym.errors import PrecisionError


class Unproved(PrecisionError):
    """The behaviour at infinity is out of reach."""


class Undecided(Unproved):
    """A number cannot be told from zero. More precision may do it."""


class explained:
    """Says, of an undecided question in a block, which one it was."""

    def __init__(self, question: str) -> None:
        self._question = question

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if isinstance(error, Undecided) and not str(error).startswith("it cannot be decided"):
            raise Undecided(f"it cannot be decided {self._question}") from None
