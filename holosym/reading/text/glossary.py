"""What a phrase such as "is the g.f. of the Catalan numbers" says that a name stands for."""

import re

# Words that add nothing. Any other word, such as "shifted", leaves the phrase unknown.
_FILLER = re.compile(
    r"\b(?:the|an?|of|for|usual|standard|classical|well-known|[a-z]-?th|see|cf"
    r"|sequence|numbers?|functions?|polynomials?|coefficients?|symbol|kind|degree [a-z])\b"
)
_GENERATING = re.compile(r"\b(?:o\. ?)?g\. ?f\b|\b(?:ordinary )?generating\b")
_CATALAN_SERIES = "x", "(1 - sqrt(1 - 4*x))/(2*x)"

# By the words that remain: the parameters, and the formula.
_SERIES = {
    "catalan a000108": _CATALAN_SERIES,
    "motzkin a001006": ("x", "(1 - x - sqrt(1 - 2*x - 3*x^2))/(2*x^2)"),
    "a000984": ("x", "1/sqrt(1 - 4*x)"),
    "a006318": ("x", "(1 - x - sqrt(1 - 6*x + x^2))/(2*x)"),
    "a001764": ("x", "hypergeom([1/3, 2/3], [3/2], 27*x/4)"),
    "a002293": ("x", "hypergeom([1/4, 1/2, 3/4], [2/3, 4/3], 256*x/27)"),
    "fibonacci a000045": ("x", "x/(1 - x - x^2)"),
}
_OTHERS = {
    "catalan a000108": ("n", "catalan(n)"),
    "fibonacci a000045": ("n", "fibonacci(n)"),
    "lucas a000032": ("n", "lucas(n)"),
    "harmonic": ("n", "harmonic(n)"),
    "derangement a000166": ("n", "subfactorial(n)"),
    "binomial": ("n k", "binomial(n, k)"),
    "pochhammer rising factorial": ("x n", "rf(x, n)"),
    "legendre": ("n x", "legendre(n, x)"),
    "laguerre": ("n x", "laguerre(n, x)"),
    "chebyshev first": ("n x", "chebyshevt(n, x)"),
    "chebyshev second": ("n x", "chebyshevu(n, x)"),
    "golden ratio a001622": ("", "(1 + sqrt(5))/2"),
    "imaginary unit": ("", "sqrt(-1)"),
}


def look_up(phrase: str, in_series: bool) -> tuple[list[str], str] | None:
    """The parameters and the formula, if the phrase names exactly one entry.

    `in_series` says that the name is a function of the variable of a generating function.
    """
    if re.match(r"\s*(?:the|a) binomial coefficient\b", phrase):  # its formula may follow
        phrase = "binomial"
    phrase, is_series = _GENERATING.subn(" ", phrase.lower())
    words = set(re.findall(r"\w\w+|[-+*/^]|\d", _FILLER.sub(" ", phrase)))
    tables = [_SERIES] if is_series else [_SERIES, _OTHERS] if in_series else [_OTHERS]
    found = next(filter(None, (_matches(words, table) for table in tables)), [])
    if len(found) != 1 or words in ({"factorial"}, {"unit"}, {"ratio"}, {"first"}, {"second"}):
        return None
    return found[0][0].split(), found[0][1]


def _matches(words: set[str], table: dict[str, tuple[str, str]]) -> list[tuple[str, str]]:
    return [entry for key, entry in table.items() if words and words <= set(key.split())]
