"""How a walk is to be taken."""

from concurrent.futures import Executor
from typing import NamedTuple


class Settings(NamedTuple):
    """The options that cannot change a result."""

    method: str = "auto"
    step: int | None = None
    workers: int | Executor | None = None
    progress: bool | None = None
    gamma: str = "auto"  # "stirling", "hypergeometric", or "repeated": auto, with calls to come
    may_skip: bool = True  # whether a long sum may leave out the terms that cannot matter
    insist: bool = True  # whether a method that does not suit is an error, or gives way to "auto"
    advice: bool = True  # whether to warn of a float whose last bit decides the answer
