"""The places where holosym, and not Arb, carries a radius."""

import random
from math import comb

import pytest
from flint import arb, arb_mat, ctx, fmpq, fmpq_mat, fmpz

from holosym.backends import fixed_point
from holosym.backends.ball import Balls, pack_ball, unpack_ball
from holosym.backends.dots import scaled
from holosym.kernel.integers import PackedMatrix
from holosym.kernel.loading import native


def ball_and_corner(rng, spread):
    """A ball, and an exact point on its boundary."""
    exponent = rng.randint(-spread, spread)
    mantissa = rng.choice([0, 1, -1, rng.getrandbits(60), -rng.getrandbits(60)])
    radius, scale = rng.choice([0, 0, 1, 2**29 - 1]), exponent + rng.randint(-60, 10)
    corner = mantissa * fmpq(2) ** exponent + rng.choice([-1, 1]) * radius * fmpq(2) ** scale
    return arb((mantissa, exponent), (radius, scale)), corner


def encloses(ball, point):
    return abs(ball.mid().fmpq() - point) <= ball.rad().fmpq()


@pytest.mark.parametrize("seed", range(200))
def test_fixed_point_differences_enclose_every_choice_of_points(seed):
    rng = random.Random(seed)
    count, spread = rng.choice([8, 9, 40, 300]), rng.choice([0, 30, 2000])
    pairs = [
        [ball_and_corner(rng, spread) for _ in range(rng.randint(1, 8))]
        for _ in range(rng.randint(1, 4))
    ]
    with ctx.workprec(rng.choice([10, 64, 500])):
        scale, rows = fixed_point.sample([[ball for ball, _ in table] for table in pairs], count)
        rows = list(rows)
    assert len(rows) == count
    for t, row in enumerate(rows):
        for ball, table in zip(row, pairs, strict=True):
            assert encloses(
                ball, sum(comb(t, i) * corner for i, (_, corner) in enumerate(table)) / scale.fmpq()
            )


@pytest.mark.parametrize("seed", range(50))
def test_a_chain_of_midpoints_encloses_every_choice_of_points(seed):
    rng = random.Random(seed)
    r, H = rng.randint(2, 3), Balls(rng.choice([20, 200]), is_complex=False)

    def draw(columns):
        balls, corners = zip(*(ball_and_corner(rng, 3) for _ in range(r * columns)), strict=True)
        return arb_mat(r, columns, balls), fmpq_mat(r, columns, corners)

    (start, exact), blocks = draw(1), [draw(r) for _ in range(rng.randint(0, 20))]
    for _, block in blocks:
        exact = block * exact
    with H.active():
        end = H.chain((block for block, _ in blocks), start)
    assert all(map(encloses, end.entries(), exact.entries()))


def test_a_packed_ball_keeps_its_midpoint_and_radius():
    with ctx.workprec(1000):
        ball = arb.pi()
    assert unpack_ball(pack_ball(ball)).contains(ball)
    assert unpack_ball(pack_ball(ball)).rel_accuracy_bits() > 990
    assert not unpack_ball(pack_ball(arb.nan())).is_finite()


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("fold", ["chain", "tree"])
def test_long_leaves_in_the_kernel_enclose_every_choice_of_points(seed, fold):
    if not (kernel := native()):
        pytest.skip("no kernel here")
    rng = random.Random(seed)
    r, width, H = rng.randint(1, 4), rng.randint(1, 2), Balls(2**14, is_complex=False)
    balls, corners = zip(*(ball_and_corner(rng, 9000) for _ in range(r * width)), strict=True)
    exact, leaves = fmpq_mat(r, width, corners), []
    with H.active():
        for _ in range(rng.randint(1, 12)):
            parts = []
            for bits in rng.choices([3, 700, 30_000], k=rng.randint(1, 3)):
                entries = [rng.choice([0, 1, 1, -1]) * rng.getrandbits(bits) for _ in range(r * r)]
                parts.append(PackedMatrix.of(kernel, r, map(fmpz, entries)))
                exact = fmpq_mat(r, r, entries) * exact
            leaves.append(H.leaf(parts))
        start = arb_mat(r, width, balls)
        end = H.chain(leaves, start) if fold == "chain" else H.tree([start, *leaves])
    assert isinstance(end, arb_mat)
    assert all(map(encloses, end.entries(), exact.entries()))


def test_an_exponent_too_vast_for_the_kernel_goes_to_arb():
    if not (kernel := native()):
        pytest.skip("no kernel here")
    H, vast = Balls(2**14, is_complex=False), arb((1, 10**30))
    with H.active():
        leaf = H.leaf([PackedMatrix.of(kernel, 1, [fmpz(3)])])
        assert H.chain([leaf], arb_mat([[vast]])).entries() == [arb((3, 10**30))]
        assert scaled([arb(3), arb(5)], vast) == [arb((3, 10**30)), arb((5, 10**30))]
