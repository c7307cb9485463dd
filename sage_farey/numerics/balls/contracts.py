"""What "right to ``prec`` bits" means for each kind of result."""

from __future__ import annotations

from collections.abc import Callable

from sage.rings.real_mpfr import RealField

from sage_farey.support.aliases import RealBall, SageElement

# A radius this far below the last place leaves the rounded midpoint within that place.
ROUNDING_MARGIN = 4
# The first attempt aims at so many more places. What is smaller still is given as 0.
GUARD_BITS = 24
# A ball round 0 stands for 0 once it is this narrow.
DECISION_BITS = 64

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


def by_entries(
    parts: list[RealBall], prec: int, unit: SageElement = 1
) -> tuple[list[SageElement], int]:
    """A part may be 0 below ``prec`` bits of a unit or of its entry.

    Any other part must be known to ``prec`` bits of its own.
    """
    if not all(part.is_finite() for part in parts):
        return [], prec
    values, ratio = [], RealField()(0)
    for pair in zip(parts[::2], parts[1::2]):
        scale = max(RealField()(unit), *(part.below_abs().lower() for part in pair))
        for part in pair:
            is_shown = abs(part.mid()) > scale >> prec + ROUNDING_MARGIN
            values.append(part.mid() if is_shown else 0)
            # A part that is given as 0 needs a radius well below the threshold.
            size = abs(part.mid()) if is_shown and not part.contains_zero() else scale >> 2
            ratio = max(ratio, part.rad() / size)
    return values, _missing_bits(ratio, prec)


def first_nonzero(parts: list[RealBall]) -> int | None:
    """Return the place of the first entry that cannot be 0."""
    return next((i // 2 for i, part in enumerate(parts) if not part.contains_zero()), None)


def as_zeros(parts: list[RealBall], size: SageElement, bits: int) -> tuple[list[SageElement], int]:
    """Balls round 0 stand for 0 once they are so many bits below a size."""
    if not all(part.is_finite() for part in parts):
        return [], bits
    ratio = max((part.rad() for part in parts), default=0) / RealField()(size)
    return [0] * len(parts), _missing_bits(ratio, bits)


def from_leading(
    parts: list[RealBall], prec: int, unit: SageElement, weight: int
) -> tuple[list[SageElement], int]:
    """The contract for series: as ``by_entries``, with a unit no larger than the leading entry.

    What stands in front of that is 0 to ``DECISION_BITS`` more, and to what coefficients grow.
    """
    if all(part.is_zero() for part in parts):
        return [0] * len(parts), 0
    if (start := first_nonzero(parts)) is None:
        return [], prec + DECISION_BITS
    size = max(part.below_abs().lower() for part in parts[2 * start : 2 * start + 2])
    margin = DECISION_BITS + weight * start.bit_length()
    zeros, for_zeros = as_zeros(parts[: 2 * start], size, prec + margin)
    values, for_values = by_entries(parts[2 * start :], prec, min(unit, size))
    return zeros + values, max(for_zeros, for_values)
