"""Helpers for Sage's own balls, which are Arb's."""

from __future__ import annotations

import numpy as np
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer import Integer
from sage.rings.real_arb import RealBallField

from ..aliases import BallMatrix, SageElement
from ..points import InnerPoint


def symmetrized(tau: BallMatrix) -> BallMatrix:
    """Return balls for a matrix that is known to be symmetric, whose midpoints are so too."""
    return (tau + tau.transpose()) / 2


def midpoints(balls: BallMatrix) -> np.ndarray:
    """Return a matrix of balls in machine precision."""
    return np.array([complex(ball) for ball in balls.list()]).reshape(balls.dimensions())


def ball_at(point: InnerPoint, bits: int) -> SageElement:
    """Return a ball for a point that was read to more than ``2 * bits`` bits."""
    (norm, real, one), reals = map(Integer, point), RealBallField(2 * bits + 256)
    parts = reals(real) / one, reals(norm * one - real * real).sqrt() / one
    return ComplexBallField(2 * bits + 256)(*parts).add_error(parts[1] >> 2 * bits)


def without_underflow(ball: SageElement) -> SageElement:
    """Return a ball round 0 in place of one whose exponent is too small for MPFR."""
    tiny = RealBallField()(1) >> 2**30
    return ball.parent()(0).add_error(tiny) if ball.above_abs() < tiny else ball
