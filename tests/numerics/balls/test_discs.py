"""Balls in machine precision hold what Arb finds, with 300 bits, at points on their rims."""

import operator
from math import prod

import numpy as np
import pytest

from sage_farey.numerics.balls.discs import Discs
from tests.sage_names import ComplexBallField

BALLS = ComplexBallField(300)
REALS = BALLS.base()
RADII = pytest.mark.parametrize("radius", [0, 1e-9, 0.3])


def random_discs(seed, radius, spread=40, shape=(200,)):
    """Return discs of many sizes, and a point near the rim of each."""
    chooser = np.random.RandomState(seed)
    turns = np.exp(2j * np.pi * chooser.randint(12, size=(2, *shape)) / 12)
    mid = turns[0] * np.exp(chooser.uniform(-spread, spread, shape))
    discs = Discs(mid, radius * abs(mid))
    rims = (0.999999 * turns[1] * discs.rad).ravel().tolist()
    points = [BALLS(z) + BALLS(step) for z, step in zip(mid.ravel().tolist(), rims)]
    return discs, np.array(points, object).reshape(shape)


def holds(discs, points):
    triples = zip(discs.mid.tolist(), discs.rad.tolist(), points, strict=True)
    return all(abs(BALLS(mid) - z) <= REALS(rad) for mid, rad, z in triples)


@RADII
@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul])
def test_sums_and_products(operation, radius):
    (first, x), (second, y) = random_discs(0, radius), random_discs(1, radius)
    assert holds(operation(first, second), operation(x, y))


@RADII
def test_inverses_and_sizes(radius):
    discs, points = random_discs(2, radius)
    assert holds(~discs, 1 / points) and holds(Discs.from_arb(list(1 / points)), 1 / points)
    for least, z, most in zip(discs.below(), points, discs.above()):
        assert REALS(float(least)) < abs(z) < REALS(float(most))


@RADII
def test_long_sums(radius):
    discs, points = random_discs(3, radius, spread=2, shape=(20, 37))
    assert holds(discs.sum(), points.sum(axis=1))


@pytest.mark.parametrize("radius", [0, 1e-9, 1e-3])
def test_the_arguments_of_long_products(radius):
    (discs, points), turns = random_discs(4, radius, shape=(20, 37)), np.arange(20) / 4
    powers = np.array([1] * 27 + [-1, -2, 2, 2, 3, -3, 0, 16, -19, 1])
    angles = discs.direction_of_product(powers).arguments(Discs(turns, radius))
    assert angles.rad.max() < 110 * radius + 1e-8
    for row, turn, angle, error in zip(points, turns, angles.mid.real, angles.rad):
        value = prod(map(pow, row, powers.tolist())) * (BALLS(float(turn)) + BALLS(radius)).exppii()
        assert abs((value / BALLS(0, float(angle)).exp()).arg()) < REALS(float(error))


@pytest.mark.parametrize("radius", [0, 1e-6])
@pytest.mark.parametrize("scale", [1e-12, 0.03, 5])
def test_exponentials(radius, scale):
    discs, points = random_discs(5, radius, spread=2)
    values = np.array([(z * BALLS(scale)).exp() for z in points], object)
    power, difference = (discs * scale).exponentials()
    assert holds(power, values) and holds(difference, values - 1)
    assert (power.rad / abs(power.mid)).max() < 1e-7 + 100 * radius
    assert np.median(difference.rad / abs(difference.mid)) < 1e-7 + 100 * radius


def test_the_argument_of_a_small_or_wide_ball():
    angles = Discs([-1e-9j, 1e9, 1], [5e-10, 5e8, 0.9]).arguments()
    assert (angles.rad > np.arcsin([0.5, 0.5, 0.9])).all() and (angles.rad[:2] < 1.01).all()


def test_the_ends_of_the_range():
    with np.errstate(all="ignore"):
        tiny, huge = Discs([1e-200]), Discs([1e200])
        assert holds(tiny * tiny, [BALLS(1e-200) ** 2]) and holds(~huge, [1 / BALLS(1e200)])
        for unknown in (huge * huge, ~tiny, ~Discs([1], 1)):
            assert not unknown.above() < np.inf and not unknown.arguments().rad < 3
