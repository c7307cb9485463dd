"""Helpers for Sage's own balls, which are Arb's."""

from __future__ import annotations

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer import Integer
from sage.rings.real_arb import RealBallField

from sage_farey.support.aliases import BallMatrix, SageElement
from sage_farey.support.points import InnerPoint

from .errors import MoreBitsNeededError

# A hyperbolic distance of 2^(1 - bits) moves each coordinate by less than y 2^(2 - bits).
POINT_MARGIN = 2


def symmetrized(tau: BallMatrix) -> BallMatrix:
    """Return balls for a matrix that is known to be symmetric, whose midpoints are so too."""
    return (tau + tau.transpose()) / 2


def midpoints(balls: BallMatrix) -> np.ndarray:
    """Return a matrix of balls in machine precision."""
    return np.array([complex(ball) for ball in balls.list()]).reshape(balls.dimensions())


def solve(square: BallMatrix, right: BallMatrix) -> BallMatrix:
    """Return ``square^-1 right``, or ask for more bits if the square may be singular."""
    try:
        return square.solve_right(right, check=False)
    except (ValueError, ZeroDivisionError) as error:
        raise MoreBitsNeededError("the matrix may be singular") from error


def rough_inverse(square: BallMatrix, extra_bits: int = 0) -> BallMatrix:
    """Return an exact matrix that is near the inverse of the midpoints."""
    field = ComplexBallField(square.base_ring().precision() + extra_bits)
    exact = matrix(field, *square.dimensions(), [field(z.squash()) for z in square.list()])
    entries = solve(exact, exact.parent().one()).list()
    return matrix(field, *square.dimensions(), [z.squash() for z in entries])


def ball_at(point: InnerPoint, bits: int) -> SageElement:
    """Return a ball of radius ``y 2^(2 - bits)``, for a point that was read to ``bits`` bits."""
    (norm, real, one), reals = map(Integer, point), RealBallField(bits + 256)
    parts = reals(real) / one, reals(norm * one - real * real).sqrt() / one
    return ComplexBallField(bits + 256)(*parts).add_error(parts[1] >> bits - POINT_MARGIN)


def without_underflow(ball: SageElement, places: int = 2**30) -> SageElement:
    """Return a ball round 0 in place of one whose powers might be too small for MPFR."""
    tiny = RealBallField()(1) >> places
    return ball.parent()(0).add_error(tiny) if ball.above_abs() < tiny else ball
