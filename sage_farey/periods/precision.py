"""Raise a working precision until a result is as good as asked."""

from __future__ import annotations

from collections.abc import Callable

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField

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
            values, width = list(map(_value, parts)), 2 * balls.ncols()
            rows = (slice(start, start + width) for start in range(0, len(parts), width or 1))
            missing = max(
                (_missing_bits(parts[row], values[row], prec, may_vanish) for row in rows),
                default=0,
            )
        if missing > 0:
            bits += min(missing, 2 * bits + 64) + (16 << attempt)
        elif as_balls:
            return balls.change_ring(ComplexBallField(prec))
        else:
            field = ComplexField(prec)
            return matrix(field, *balls.dimensions(), list(map(field, values[::2], values[1::2])))
    raise PrecisionError(f"the periods could not be found to {prec} bits")


def _value(part: RealBall) -> SageElement:
    return 0 if part.contains_zero() else part.mid()


def _missing_bits(
    parts: list[RealBall], values: list[SageElement], prec: int, may_vanish: bool
) -> int:
    """Return how many more bits the real and imaginary parts of a row need.

    Each must be known to ``prec`` bits of its own, unless it cannot be told from zero: then to
    ``prec`` bits of 1, and of the largest entry of the row.
    """
    sizes = list(map(abs, values))
    largest = max(sizes) or int(may_vanish)
    if not largest or not all(part.is_finite() for part in parts):
        return prec
    scale = min(largest, 1)
    ratio = max(part.rad() / (size or scale) for part, size in zip(parts, sizes))
    return int(ratio.log2().ceil()) + prec + 4 if ratio else 0
