"""Arrays of long numbers against exact arithmetic, with errors as large as the radius allows."""

import random

import numpy as np
import pytest

from sage_farey.numerics.balls.arrays import BallArray
from sage_farey.numerics.balls.errors import MoreBitsNeededError
from sage_farey.numerics.balls.inverses import inverse, left_quotient
from sage_farey.numerics.balls.rounding import BOUNDS
from tests.sage_names import QQ, ComplexBallField, matrix

FIELD = ComplexBallField(4000)


def random_pair(chooser, rows, columns):
    """Return an array, and a matrix on the rim of its enclosure."""
    length, exponent = chooser.choice([3, 19, 20, 61, 200]), chooser.randint(-230, 20)
    sign = chooser.choice([1, -1, None])

    def entry():
        # Equal signs and full limbs make the errors add up.
        return sign * (2**length - 1) // 2 if sign else chooser.randint(-(2**length), 2**length)

    real, imag = (np.array([entry() for _ in range(rows * columns)], dtype=object) for _ in "ri")
    array = BallArray.from_integers(real, exponent).plus(
        BallArray.from_integers(imag, exponent).times_i(), 400
    )
    error = chooser.choice([0, 0, QQ(2) ** (exponent + length - chooser.randint(20, 90))])
    values = [FIELD(x, y) * QQ(2) ** exponent + error for x, y in zip(real, imag)]
    array = array.reshaped(rows, columns).widened(BOUNDS(error))
    return array, matrix(FIELD, rows, columns, values)


def holds(array, exact):
    middles = array.midpoints().to_balls().change_ring(FIELD)
    return all(abs(z).lower() <= array.radius for z in (middles - exact).list())


@pytest.mark.parametrize("seed", range(60))
def test_each_operation_encloses_its_result(seed):
    chooser = random.Random(seed)
    rows, inner, bits = chooser.randint(1, 3), chooser.choice([1, 2, 40]), chooser.randint(0, 300)
    (x, a), (y, b) = random_pair(chooser, rows, inner), random_pair(chooser, rows, inner)
    assert holds(x, a) and holds(x.rounded(bits), a) and max(map(abs, a.list())).lower() <= x.bound
    assert holds(BallArray.from_balls(a.list(), bits).reshaped(rows, inner), a)
    assert holds(x.plus(y, bits), a + b) and holds(x.minus(y, bits), a - b)
    assert holds(BallArray.joined([x, y], 0, bits), a.stack(b))
    assert holds(x.times(y, bits), a.elementwise_product(b))
    assert holds(x.dot(y.swapped(), bits), a * b.transpose())
    assert x.midpoints().dot(y.midpoints().swapped(), bits).radius < BOUNDS(2) ** (2 - bits)


def test_long_sums_stay_exact():
    entries = np.random.RandomState(0).randint(2**19 - 2**10, 2**19, size=(1, 2**17))
    row = BallArray.from_integers(entries)
    assert holds(row.dot(row.swapped(), 10), matrix(FIELD, [[int((entries**2).sum())]]))


@pytest.mark.parametrize("size", [1, 4, 16])
@pytest.mark.parametrize("error", [0, QQ(2) ** -150])
def test_inverses_of_hilbert_matrices(size, error):
    exact = matrix(FIELD, size, size, lambda i, j: FIELD(1, 1) / (i + j + 1))
    square = BallArray.from_balls(exact.list(), 400).reshaped(size, size).widened(BOUNDS(error))
    truth = ~exact.apply_map(lambda z: z + error)
    found = inverse(square, 200)
    assert holds(found, truth) and found.radius < 1e-20 * found.size
    assert holds(left_quotient(square, square.midpoints(), 200), truth * exact)


def test_a_matrix_that_may_be_singular_is_refused():
    for rows in ([[1, 2], [2, 4]], [[1, 2], [2, 5]]):
        with pytest.raises(MoreBitsNeededError):
            inverse(BallArray.from_integers(np.array(rows)).widened(BOUNDS(1)), 50)
