"""More corners for a path that passes close to an obstacle. They do not change the branch.

Where the solution is analytic at the obstacle, they lead round it. At a wall they stay on the path,
and mark a piece that one jump can take.
"""

from collections.abc import Iterator

from flint import acb
from sympy import Expr, I, Rational

from holosym.backends.ball import log2
from holosym.functions.continuation.judge import Judge, as_number, rounded
from holosym.functions.continuation.obstacles import Obstacle, Obstacles, clearance


def with_corners(
    points: list[Expr], located: list[Obstacle], obstacles: Obstacles, judge: Judge
) -> list[Expr]:
    """No wall may lie on the path, other than at its ends."""
    cut = points[:1]
    for before, point, after in zip(points, points[1:], points[2:], strict=False):
        if not obstacles.count_at(point)[0]:
            cut.append(point)
            continue
        room = clearance(judge.ball(point), obstacles.other_than(point, located))
        for end in (before, after):  # cut the corner
            length = judge.ball(end - point).abs_upper()
            share = min(room, length) / length
            cut.append(point + (end - point) * Rational(2) ** (log2(share) - 3))
    result = points[:1]
    for a, b in zip(cut, [*cut[1:], points[-1]], strict=True):
        for foot, width, is_wall in sorted(set(_passes(a, b, located, judge))):
            turns = (-1, 0 if is_wall else I, 1)
            result += [(a + (foot + width * turn) * (b - a)).expand() for turn in turns]
        result.append(b)
    return result


def _passes(
    a: Expr, b: Expr, located: list[Obstacle], judge: Judge
) -> Iterator[tuple[Expr, Expr, bool]]:
    """The u at which a + u (b - a) is close to an obstacle, with a width that has no other."""
    start, direction = judge.ball(a), judge.ball(b - a)
    for obstacle in located:
        u = (obstacle.ball - start) / direction
        if not (u.real > 0 and u.real < 1):
            continue
        others = [
            other
            for other in located
            if not other.ball.overlaps(obstacle.ball) or (other.is_wall and not obstacle.is_wall)
        ]
        room = min(u.real.lower(), (1 - u.real).lower())
        if others:
            room = min(room, (clearance(obstacle.ball, others) / direction.abs_upper()).lower())
        if abs(u.imag) < room / 16 and u.rad() < room / 64:
            unit = log2(room) - 2  # between a quarter and a half of the room
            yield as_number(rounded(acb(u.real), unit - 3)), Rational(2) ** unit, obstacle.is_wall
