"""What "right to ``prec`` bits" means for each kind of result."""

from __future__ import annotations

from collections.abc import Callable

from sage.rings.real_mpfr import RealField

from ..aliases import RealBall, SageElement

# A radius this far below the last place leaves the rounded midpoint within that place.
ROUNDING_MARGIN = 4
# The first attempt aims at so many more places. What is smaller still is given as 0.
GUARD_BITS = 24

# Gives the real and imaginary parts of a row as numbers, and how many more bits they need.
Contract = Callable[[list[RealBall], int], tuple[list[SageElement], int]]


def _missing_bits(ratio: SageElement, prec: int) -> int:
    return int(ratio.log2().ceil()) + prec + ROUNDING_MARGIN if ratio else 0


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
    if may_vanish and largest << 2 * (prec + GUARD_BITS) + 64 < 1:
        largest = RealField()(1)
    if not largest or not all(part.is_finite() for part in parts):
        return values, prec
    scale = RealField()(min(largest, 1))
    # What only an earlier, finer result can tell from zero must not show.
    least = scale >> prec + GUARD_BITS
    values = [value if abs(value) > least else 0 for value in values]
    ratio = max(part.rad() / (abs(value) or scale) for part, value in zip(parts, values))
    return values, _missing_bits(ratio, prec)


def by_entries(parts: list[RealBall], prec: int) -> tuple[list[SageElement], int]:
    """The contract for forms: a part may be 0 below ``prec`` bits of 1 or of its entry.

    Any other part must be known to ``prec`` bits of its own, so that all its digits are right.
    """
    if not all(part.is_finite() for part in parts):
        return [], prec
    values, ratio = [], RealField()(0)
    for pair in zip(parts[::2], parts[1::2]):
        scale = max(RealField()(1), *(part.below_abs().lower() for part in pair))
        for part in pair:
            is_shown = abs(part.mid()) > scale >> prec + ROUNDING_MARGIN
            values.append(part.mid() if is_shown else 0)
            # A part that is given as 0 needs a radius well below the threshold.
            size = abs(part.mid()) if is_shown and not part.contains_zero() else scale >> 2
            ratio = max(ratio, part.rad() / size)
    return values, _missing_bits(ratio, prec)
