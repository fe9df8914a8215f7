"""The proved recurrence of a sum that holds the index in its summand or in both its limits."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import count
from math import lcm

from sympy import (
    Expr,
    Mul,
    Rational,
    RisingFactorial,
    S,
    Sum,
    Symbol,
    ceiling,
    factorial,
    floor,
    hyper,
)

from holosym import limits
from holosym.deriving.budget import CURE, SECONDS
from holosym.deriving.dependence import accumulate, add_multiple, first_dependence
from holosym.deriving.field import Field, Ratio, in_field
from holosym.deriving.relation import Derived, Relation, Value
from holosym.deriving.telescoping.plane import J, Residue, Split, Threshold, Unproved
from holosym.deriving.telescoping.summand import Upper
from holosym.deriving.telescoping.terms import Hypergeometric, Kernel
from holosym.deriving.telescoping.wedges import Bounded, Piece, Tail
from holosym.deriving.telescoping.zeilberger import telescope
from holosym.symbolic.atoms import K
from holosym.symbolic.instantiate import instantiate, peel

LONGEST_PERIOD = 24  # of the residues of n, or of k, into which a sum is split

Forcing = list[tuple[Residue, Hypergeometric]]  # each term is zero at the other residues


def recurrence_of_sum(
    node: Sum | hyper, index: Symbol, start: int, seconds: float = SECONDS, endless: bool = False
) -> Derived:
    """The recurrence from K = start on of a `Sum` or a `hyper` that holds K.

    With `endless`, a series need not end. Its initial values are then series too.
    """
    tail = Tail.CONVERGES if endless else Tail.ENDS
    sources = [_as_sum(node, tail)] if isinstance(node, hyper) else _bounded(node, tail)

    def work(field: Field) -> Derived:
        threshold = Threshold(start)
        pieces = _pieces(field, sources, threshold)
        step = pieces[0].residue.modulus
        terms = list(dict.fromkeys(wedge.term for piece in pieces for wedge in piece.wedges))
        operator, certificates = telescope(field, terms, step)
        proofs = dict(zip(terms, certificates, strict=True))
        forcing = [term for piece in pieces for term in piece.forcing(operator, proofs)]
        spread = [field.zero] * (step * (len(operator) - 1) + 1)
        spread[::step] = operator
        total = _composed(_annihilator(field, forcing), spread)
        order = len(total) - 1
        relation = Relation([c.shift(K, -order) for c in reversed(total)], threshold.first + order)

        def value(n: int) -> Value:
            try:
                return _total(
                    field, [p.value(n) for p in pieces if p.residue.remainder == n % step]
                )
            except Unproved:  # an early index of another kind, which the evaluators may still sum
                return {instantiate(node, {K: S(n)}): field.one}

        return relation.complete(value, start, index, "a")

    return in_field([J, K], work, seconds)


def _total(field: Field, parts: list[Value]) -> Value:
    total: dict[Expr, Ratio] = {}
    for part in parts:
        if part is None:
            return None
        add_multiple(total, field.one, part)
    return total


def _bounded(node: Sum, tail: Tail) -> list[Bounded]:
    """Terms from -∞ on are mirrored."""
    body, variable, lower, upper = peel(node)
    if lower is S.Infinity or upper is S.NegativeInfinity:
        raise Unproved("the upper limit falls below the lower one")
    forward, mirrored = (instantiate(body, {variable: k}) for k in (J, -J))
    if lower is not S.NegativeInfinity:
        return [Bounded(forward, lower, upper, tail)]
    if upper is not S.Infinity:
        return [Bounded(mirrored, -upper, S.Infinity, tail)]
    return [Bounded(forward, S.Zero, upper, tail), Bounded(mirrored, S.One, upper, tail)]


def _as_sum(node: hyper, tail: Tail) -> Bounded:
    """(a)_k (a + 1/q)_k ... (a + (q-1)/q)_k = (q a)_(q k) / q^(q k) spares a split of the index."""
    if node.argument.has(K):
        raise Unproved("the argument holds the index")
    factors = [node.argument**J / factorial(J)]
    for row, function, sign in ((node.ap, Upper, 1), (node.bq, RisingFactorial, -1)):
        waiting = sorted((a.expand() for a in row), key=lambda a: a.as_coeff_Add()[0])
        while waiting:
            a, slope = waiting[0], waiting[0].coeff(K)
            q = slope.q if slope.is_Rational and slope.q <= len(waiting) else 1
            group = [a + Rational(i, q) for i in range(q)]
            if not all(member in waiting for member in group):
                q, group = 1, [a]
            for member in group:
                waiting.remove(member)
            factors.append((function(q * a, q * J, evaluate=False) / S(q) ** (q * J)) ** sign)
    z = node.argument
    if tail is Tail.CONVERGES and z.is_Symbol and not (node.ap.has(z) or node.bq.has(z)):
        tail = Tail.CONTINUED
    return Bounded(Mul(*factors), S.Zero, S.Infinity, tail)


def _pieces(field: Field, sources: list[Bounded], threshold: Threshold) -> list[Piece]:
    """The sum, split by the residues of n and of k as far as its summand needs."""
    step, stride = 1, 1
    while True:
        try:
            return [
                Piece(field, _every(source, stride, offset), Residue(step, remainder), threshold)
                for source in sources
                for remainder in range(step)
                for offset in range(stride)
            ]
        except Split as split:
            step, stride = lcm(step, split.args[0]), stride * split.args[1]
            limits.check_size("the period of the summand", step * stride, LONGEST_PERIOD, CURE)


def _every(source: Bounded, stride: int, offset: int) -> Bounded:
    """The terms with k ≡ offset (mod stride)."""
    if stride == 1:
        return source
    body, lower, upper, tail = source
    finite = [limit for limit in (lower, upper) if limit is not S.Infinity]
    if not all(limit.subs(K, Symbol("n", integer=True)).is_integer for limit in finite):
        raise Unproved("a limit is not always a whole number")
    body = instantiate(body, {J: stride * J + offset})
    return Bounded(body, ceiling((lower - offset) / stride), floor((upper - offset) / stride), tail)


def _annihilator(field: Field, forcing: Forcing) -> list[Ratio]:
    """Polynomials a_j with Σ a_j(n) h(n + j) = 0, for the sum h of the forcing terms.

    On each residue, h(n + j) is a combination of a few kernels with rational coefficients.
    """
    modulus = lcm(*(residue.modulus for residue, _ in forcing))
    limits.check_size("the period of the boundary terms", modulus, limits.ORDER, CURE)
    basis: dict[Hashable, Kernel] = {}

    def shifts() -> Iterator[dict[Hashable, Ratio]]:
        for j in count():
            vector: dict[Hashable, Ratio] = {}
            for (period, remainder), term in forcing:
                coefficient, kernel = term.shifted(j)
                for r in range((remainder - j) % period, modulus, period):
                    key = r, kernel.kind(field, modulus)
                    first = basis.setdefault(key, kernel)
                    accumulate(vector, key, coefficient * kernel.over(first, field, r))
            yield vector

    return first_dependence(field, shifts())


def _composed(outer: Sequence[Ratio], inner: Sequence[Ratio]) -> list[Ratio]:
    """The product of two operators Σ c_i(n) S^i."""
    total = [outer[0].field.zero] * (len(outer) + len(inner) - 1)
    for j, a in enumerate(outer):
        for i, c in enumerate(inner):
            total[i + j] += a * c.shift(K, j)
    return total
