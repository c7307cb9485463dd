"""The pivots of an echelon form, as a numerical decision."""

import pytest

from sage_farey.numerics.balls.errors import MoreBitsNeededError
from sage_farey.numerics.balls.pivots import pivots
from tests.sage_names import QQ, ComplexBallField, matrix


def noisy(noise):
    small = QQ(2) ** -30
    rows = [[small, 1, 0, 0], [0, small, 1, 0], [small + noise / 2, 1 + small, 1, 1]]
    return matrix(ComplexBallField(600), rows).apply_map(lambda z: z.add_error(noise))


def test_noise_is_not_taken_for_a_pivot():
    with pytest.raises(MoreBitsNeededError):
        pivots(noisy(QQ(2) ** -100), 3)
    assert pivots(noisy(QQ(2) ** -300), 3)[1] == [0, 1, 3]
