"""Inverses of matrices of long numbers, with a proved radius."""

import numpy as np

from sage_farey.numerics.floats import float_inverse

from .arb import rough_inverse
from .arrays import BallArray
from .errors import MoreBitsNeededError
from .rounding import log2_above


def inverse(square: BallArray, bits: int) -> BallArray:
    """Return the inverse of a matrix, or ask for more bits if it may be singular."""
    try:
        rough = float_inverse(square.to_floats(square.exponent))
        return _refined(square, BallArray.from_floats(rough, -square.exponent), bits)
    except (np.linalg.LinAlgError, MoreBitsNeededError):
        # Machine precision cannot start on this matrix.
        entries = rough_inverse(square.to_balls(), 2 * bits).list()
        guess = BallArray.from_balls(entries, bits + max(0, log2_above(square.size)))
        return _refined(square, guess.reshaped(*square.shape).midpoints(), bits)


def _refined(square: BallArray, guess: BallArray, bits: int) -> BallArray:
    size = square.shape[0]
    one = BallArray.from_integers(np.eye(size, dtype=int))
    inner_bits = bits + max(0, log2_above(size * guess.size)) + 2
    guess_bits = inner_bits + max(0, log2_above(size * square.size)) + 4
    defect = one.minus(square.dot(guess, inner_bits), inner_bits)
    # Newton's steps square the defect, until the radius or the precision stops them.
    while defect.size > 4 * defect.radius and size * defect.size < 0.5:
        guess = guess.plus(guess.dot(defect.midpoints(), guess_bits), guess_bits).midpoints()
        previous, defect = defect, one.minus(square.dot(guess, inner_bits), inner_bits)
        if 4 * defect.size > previous.size:
            break
    if not size * defect.bound < 0.5:
        raise MoreBitsNeededError("the matrix may be singular")
    return guess.widened(2 * size * defect.bound * guess.size)


def left_quotient(square: BallArray, right: BallArray, bits: int) -> BallArray:
    """Return ``square^-1 right``. The radius of the inverse meets only a small remainder."""
    inverted = inverse(square, bits + max(0, log2_above(right.size)))
    guess = inverted.dot(right, bits).midpoints()
    inner_bits = bits + max(0, log2_above(square.shape[0] * inverted.size))
    rest = right.minus(square.dot(guess, inner_bits), inner_bits)
    return guess.plus(inverted.dot(rest, bits), bits)
