"""Raise a working precision until a result is as good as asked."""

from __future__ import annotations

from collections.abc import Callable

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.real_mpfr import RealField

from ..aliases import BallMatrix, RealBall, SageElement, SageMatrix
from ..reading.scalars import read_positive
from .balls import PrecisionError

_ATTEMPTS = 4
_GUARD_BITS = 24


def no_balls(bits: int) -> BallMatrix:
    """Return the periods of a variety of dimension 0."""
    return matrix(ComplexBallField(), 0, 0)


def to_precision(
    compute: Callable[[int], BallMatrix],
    prec: object,
    as_balls: bool = False,
    may_vanish: bool = False,
) -> SageMatrix:
    """Return a matrix to ``prec`` bits, from a function of the working precision.

    That function raises ``ZeroDivisionError`` if it needs more. Unless ``may_vanish``, no row is 0.
    """
    prec = read_positive(prec, "the precision")
    if prec < 2:
        raise ValueError("the precision must be at least 2 bits")
    bits = prec + _GUARD_BITS
    for attempt in range(_ATTEMPTS):
        try:
            balls = compute(bits)
        except ZeroDivisionError:
            missing = max(bits, 64)
        else:
            parts = [part for z in balls.list() for part in (z.real(), z.imag())]
            width = 2 * balls.ncols()
            rows = [
                _rounded(parts[start : start + width], prec, may_vanish)
                for start in range(0, len(parts), width or 1)
            ]
            values = [value for row, _ in rows for value in row]
            missing = max((bits_of_row for _, bits_of_row in rows), default=0)
        if missing > 0:
            bits += min(missing, 2 * bits + 64) + (16 << attempt)
        elif as_balls:
            return balls.change_ring(ComplexBallField(prec))
        else:
            field = ComplexField(prec)
            return matrix(field, *balls.dimensions(), list(map(field, values[::2], values[1::2])))
    raise PrecisionError(f"the periods could not be found to {prec} bits")


def _rounded(parts: list[RealBall], prec: int, may_vanish: bool) -> tuple[list[SageElement], int]:
    """Return the real and imaginary parts of a row as numbers, and how many more bits they need.

    Each must be known to ``prec`` bits of its own, unless it cannot be told from zero: then to
    ``prec`` bits of 1, and of the largest entry of the row.
    """
    values = [0 if part.contains_zero() else part.mid() for part in parts]
    largest = max(map(abs, values)) or RealField()(int(may_vanish))
    if not largest or not all(part.is_finite() for part in parts):
        return values, prec
    scale = min(largest, largest.parent().one())
    # What only an earlier, finer result can tell from zero must not show.
    least = scale >> prec + _GUARD_BITS
    values = [value if abs(value) > least else 0 for value in values]
    ratio = max(part.rad() / (abs(value) or scale) for part, value in zip(parts, values))
    return values, int(ratio.log2().ceil()) + prec + 4 if ratio else 0
