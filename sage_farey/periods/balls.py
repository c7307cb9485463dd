"""What both methods for periods share."""

from __future__ import annotations

from ..aliases import BallMatrix
from ..linear_algebra import solve


class PrecisionError(ArithmeticError):
    """A numerical result could not be found to the precision that was asked for."""


def normalized_periods(periods: BallMatrix) -> BallMatrix:
    """Return ``A^-1 B`` for a matrix ``[A | B]`` of complex balls."""
    genus = periods.nrows()
    return solve(periods[:, :genus], periods[:, genus:])
