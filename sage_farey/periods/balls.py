"""The error for a precision that is not reached, and helpers for matrices of balls."""

from __future__ import annotations

import numpy as np

from ..aliases import BallMatrix


class PrecisionError(ArithmeticError):
    """A numerical result could not be found to the precision that was asked for."""


def symmetrized(tau: BallMatrix) -> BallMatrix:
    """Return balls for a matrix that is known to be symmetric, whose midpoints are so too."""
    return (tau + tau.transpose()) / 2


def midpoints(balls: BallMatrix) -> np.ndarray:
    """Return a matrix of balls in machine precision."""
    return np.array([complex(ball) for ball in balls.list()]).reshape(balls.dimensions())
