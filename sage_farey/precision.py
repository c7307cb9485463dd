"""Raise a working precision until a result is as good as asked."""

from __future__ import annotations

from collections.abc import Callable

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.real_mpfr import RealField

from .aliases import BallMatrix, RealBall, SageElement, SageMatrix
from .balls.errors import PrecisionError
from .reading.scalars import read_precision

_ATTEMPTS = 4
_GUARD_BITS = 24

# Gives the real and imaginary parts of a row as numbers, and how many more bits they need.
Contract = Callable[[list[RealBall], int], tuple[list[SageElement], int]]


def no_balls(bits: int) -> BallMatrix:
    """Return the periods of a variety of dimension 0."""
    return matrix(ComplexBallField(), 0, 0)


def by_parts(
    parts: list[RealBall], prec: int, may_vanish: bool = False
) -> tuple[list[SageElement], int]:
    """The contract for periods. Unless ``may_vanish``, no row is 0.

    Each part must be known to ``prec`` bits of its own, unless it cannot be told from zero: then
    to ``prec`` bits of 1, and of the largest entry of the row.
    """
    values = [0 if part.contains_zero() else part.mid() for part in parts]
    largest = max(map(abs, values))
    # No first attempt tells this from zero, so it is not chased if earlier, finer work does.
    if may_vanish and largest << 2 * (prec + _GUARD_BITS) + 64 < 1:
        largest = RealField()(1)
    if not largest or not all(part.is_finite() for part in parts):
        return values, prec
    scale = RealField()(min(largest, 1))
    # What only an earlier, finer result can tell from zero must not show.
    least = scale >> prec + _GUARD_BITS
    values = [value if abs(value) > least else 0 for value in values]
    ratio = max(part.rad() / (abs(value) or scale) for part, value in zip(parts, values))
    return values, int(ratio.log2().ceil()) + prec + 4 if ratio else 0


def by_entries(parts: list[RealBall], prec: int) -> tuple[list[SageElement], int]:
    """The contract for forms: ``prec`` bits of the larger of 1 and the size of the entry."""
    if not all(part.is_finite() for part in parts):
        return [], prec
    values, ratio = [], RealField()(0)
    for pair in zip(parts[::2], parts[1::2]):
        scale = max(RealField()(1), *(part.below_abs().lower() for part in pair))
        ratio = max(ratio, *(part.rad() / scale for part in pair))
        values += [part.mid() if abs(part.mid()) > scale >> prec + 4 else 0 for part in pair]
    return values, int(ratio.log2().ceil()) + prec + 6 if ratio else 0


def to_precision(
    compute: Callable[[int], BallMatrix],
    prec: object,
    known_bits: int,
    as_balls: bool = False,
    contract: Contract = by_parts,
) -> SageMatrix:
    """Return a matrix to ``prec`` bits, from a function of the working precision.

    That function raises ``ZeroDivisionError`` if it needs more. Up to ``known_bits`` it may answer
    from earlier work and gain nothing, so those attempts do not count.
    """
    prec = read_precision(prec)
    bits, attempts, step = prec + _GUARD_BITS, 0, 16
    while attempts < _ATTEMPTS:
        attempts += bits > known_bits
        try:
            balls = compute(bits)
        except ZeroDivisionError:
            missing = max(bits, 64)
        else:
            parts = [part for z in balls.list() for part in (z.real(), z.imag())]
            width = 2 * balls.ncols()
            rows = [
                contract(parts[start : start + width], prec)
                for start in range(0, len(parts), width or 1)
            ]
            values = [value for row, _ in rows for value in row]
            missing = max((bits_of_row for _, bits_of_row in rows), default=0)
        if missing > 0:
            bits, step = bits + min(missing, 2 * bits + 64) + step, 2 * step
        elif as_balls:
            return balls.change_ring(ComplexBallField(prec))
        else:
            field = ComplexField(prec)
            return matrix(field, *balls.dimensions(), list(map(field, values[::2], values[1::2])))
    raise PrecisionError(f"the result could not be found to {prec} bits")
