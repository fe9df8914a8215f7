"""Notation with a second reading. Each test says why the plain reading cannot be trusted."""

import re
from collections.abc import Collection

from sympy import Expr, I, Pow, Symbol, binomial, factorial
from sympy.core.function import AppliedUndef

from holosym.symbolic.instantiate import instantiate

_TAG = re.compile(r"[(\[]\s*(?:[\d.-]*\d[a-h]?|[a-h]|[ivxIVX]+|[A-Z]\w*)\s*[)\]]")


def looks_like_tag(group: str) -> bool:
    """Whether a bracket could number an equation or cite a source: (2.1), (3-4), (iv), (A2)."""
    return bool(_TAG.fullmatch(group)) and not re.fullmatch(r"\(\s*(?:-[\d.]+|\d*x)\s*\)", group)


def with_imaginary_unit(formula: Expr, index: Symbol) -> Expr:
    """With √-1 for i where that is plainly meant: in i^n, or in conjugate powers.

    Elsewhere i is a parameter, as is the rate of interest in (1 + i)^n.
    """
    i = Symbol("i")
    if formula.free_symbols != {index, i}:
        return formula
    bases = {
        power.base for power in formula.atoms(Pow) if power.exp.has(index) and power.base.has(i)
    }
    has_conjugates = any(base.xreplace({i: -i}) in bases - {base} for base in bases)
    return instantiate(formula, {i: I}) if has_conjugates or bases & {i, -i} else formula


def only_groups(inside: Expr, indices: Collection[str]) -> bool:
    """Whether [inside] or {inside} can be nothing but a pair of round brackets.

    They also stand for the floor, the fractional part, a coefficient and a citation. None of those
    is written around a sum of terms without a fraction, or around what is plainly an integer.
    """
    if inside.is_Atom or not _is_whole(inside):
        return False
    parameters = {symbol.name for symbol in inside.free_symbols}.difference(indices)
    return not parameters or (inside.is_Add and bool(inside.atoms(AppliedUndef)))


def _is_whole(expr: Expr) -> bool:
    """Whether it is built from integers, symbols and terms without division."""
    if expr.is_Pow and expr.exp.could_extract_minus_sign() and expr.base != -1:
        return False
    if expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, binomial | factorial):
        return all(map(_is_whole, expr.args))
    return expr.is_Integer or expr.is_Symbol or isinstance(expr, AppliedUndef)
