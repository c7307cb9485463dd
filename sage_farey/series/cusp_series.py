"""Values and q-expansions of forms, from series that hold on the standard domain."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Protocol

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from ..aliases import BallMatrix, SageElement
from ..balls.arb import ball_at, without_underflow
from ..balls.arrays import BallArray
from ..balls.rounding import BOUNDS
from ..kernel.limbs import LIMB_BITS
from ..kernel.matrix import IDENTITY, Mat2
from ..limits import check_size
from ..points import InnerPoint
from ..polygons.reduction import into_standard_domain, moved
from ..progress import with_progress
from .bounds import aliasing_error, coefficient_error, invariant_bound
from .evaluation import polynomial_values
from .layout import HEIGHT, Layout
from .transformation import half_shifts

# What a coefficient loses for each unit of its exponent, if it is read off at the height 1.
BITS_LOST = 2 * math.pi / math.log(2)
_LIMBS_AT_ONCE = 2**20
_BALL_BYTES = 300


class SpanningForms(Protocol):
    """Forms that span, known to about ``bits`` places. Each result has a row for each of them."""

    bits: int

    def values(self, z: InnerPoint) -> BallMatrix:
        """Return the column of the values at a point."""

    def coefficients(self, frame: Mat2, count: int) -> BallMatrix:
        """Return the first coefficients of ``f|frame``, from that of the first power on."""


class CuspSeries:
    """Forms as in ``transformation``, with series right to ``error`` above height sqrt(3)/2."""

    def __init__(
        self, layout: Layout, weight: int, series: BallArray, error: SageElement, bits: int
    ) -> None:
        self.layout, self.weight, self.bits = layout, weight, bits
        self._series, self._error = series, BOUNDS(error)
        self._half_shifts = half_shifts(layout, weight)
        self._field = ComplexBallField(bits + 96)
        self._turn = 2 * self._field.pi() * self._field(0, 1)

    def _seat(self, frame: Mat2) -> tuple[int, int]:
        """Return the place of the coset of a matrix, and the sign of the form that it sees."""
        state = self.layout.action.state_of(frame)
        place = int(self.layout.place[state >> 1])
        return place, -1 if self.weight & (state ^ self.layout.states[place]) & 1 else 1

    def _shape(self, place: int) -> tuple[int, int, SageElement]:
        """Return the steps from the first coset of the cusp, its width and its shift."""
        layout, shift = self.layout, QQ((int(self._half_shifts[place]), 2))
        return int(layout.residues[place]), int(layout.widths[place]), shift

    def _polynomials(self, place: int) -> BallArray:
        step, width, _ = self._shape(place)
        block = self._series[:, place - step : place - step + width]
        return block.swapped().reshaped(block.shape[0], -1)

    def _located(self, frame: Mat2, z: InnerPoint) -> tuple[int, SageElement, SageElement]:
        """Return a cusp's first place, and ``q`` and ``c`` with ``f|frame(z) = c series(q)``."""
        back = into_standard_domain(z).adjugate()
        point = self._field(ball_at(moved(back.adjugate(), z), self.bits + 16))
        place, sign = self._seat(frame * back)
        step, width, shift = self._shape(place)
        phase = self._turn * (point + step - self._field(0, HEIGHT)) / width
        automorphy = (Integer(back.c) * point + Integer(back.d)) ** self.weight
        return (
            place - step,
            without_underflow(phase.exp()),
            without_underflow(sign * automorphy * (shift * phase).exp()),
        )

    def _sums(self, place: int, points: Sequence[SageElement]) -> BallArray:
        """Return the values of the true series of a cusp, by form and point."""
        polynomials = self._polynomials(place)
        forms, length = polynomials.shape
        bits, babies = self.bits + 16 + length.bit_length(), min(length, math.isqrt(forms * length))
        step, parts = max(1, _LIMBS_AT_ONCE * LIMB_BITS // (bits * max(forms, babies))), []
        for start in range(0, len(points), step):
            some = points[start : start + step]
            powers = BallArray.from_balls(some, bits + 16).powers(babies, bits)
            giant = BallArray.from_balls([q**babies for q in some], bits)
            parts.append(polynomial_values(polynomials, powers, giant, bits))
        return BallArray.joined(parts, 1, bits).widened(self._error)

    def values(self, z: InnerPoint) -> BallMatrix:
        place, q, factor = self._located(IDENTITY, z)
        return self._sums(place, [q]).to_balls().change_ring(self._field) * factor

    def coefficients(self, frame: Mat2, count: int) -> BallMatrix:
        forms, (place, sign) = self._series.shape[0], self._seat(frame)
        check_size(
            (forms + 20) * count * (_BALL_BYTES + 8 * self.bits), f"{count} terms of {forms} forms"
        )
        step, width, shift = self._shape(place)
        # Late terms are read on a low horocycle, so that they cost only a quarter of the precision.
        height = Fraction(self.bits * width, math.ceil(4 * BITS_LOST) * count)
        if height < 1:
            known, scales = self._sampled(frame, count, height)
        else:
            known = self._polynomials(place)[:, :count]
            known = known.widened(coefficient_error(self._error, count, width))
            phase = self._turn * (step - self._field(0, HEIGHT)) / width
            scales = [sign * ((m + shift) * phase).exp() for m in range(count)]
        rows = known.to_balls().change_ring(self._field)
        return matrix(self._field, [[z * scale for z, scale in zip(row, scales)] for row in rows])

    def _invariant_bound(self) -> SageElement:
        """Return a bound for ``y^(k/2) |f|`` in the whole half-plane."""
        series, width = self._series, int(self.layout.widths[-1])
        return invariant_bound(series.bound, self._error, self.weight, width, series.shape[-1])

    def _sample_count(self, count: int, decay: float) -> int:
        """Return how many samples make the later terms negligible, if they fall by ``decay``."""
        reach = self.bits * math.log(2) + float(self._invariant_bound().log()) + 2 * self.weight
        return max(count, math.ceil(reach / decay))

    def _sampled(
        self, frame: Mat2, count: int, height: Fraction
    ) -> tuple[BallArray, list[SageElement]]:
        """Return the Fourier transform on a horocycle, and what turns it into the coefficients."""
        _, width, shift = self._shape(self._seat(frame)[0])
        field, bits = self._field, self.bits + 16
        y = field(QQ((height.numerator, height.denominator))).real()
        decay, size = 2 * y.parent().pi() * y / width, y.sqrt() ** self.weight
        samples = self._sample_count(count, 7 * float(decay) / 8)
        by_cusp = defaultdict(list)
        for t in with_progress(range(samples), "points reduced", samples):
            x = Fraction(t * width, samples)
            one = (samples * height.denominator) ** 2
            place, q, factor = self._located(
                frame, (int((x * x + height**2) * one), int(x * one), one)
            )
            by_cusp[place].append((t, q, factor * size * (-self._turn * shift * t / samples).exp()))
        parts, order = [], []
        for place, located in by_cusp.items():
            numbers, points, factors = zip(*located)
            parts.append(self._sums(place, points).times(BallArray.from_balls(factors, bits), bits))
            order += numbers
        values = BallArray.joined(parts, 1, bits)
        roots = BallArray.from_balls(
            [(-self._turn * t / samples).exp() for t in range(samples)], bits + 32
        )
        chunks = np.array_split(
            np.arange(count), min(count, count * samples * len(roots.limbs) // _LIMBS_AT_ONCE + 1)
        )
        sums = [
            values.dot(roots[np.outer(order, chunk) % samples], bits)
            for chunk in with_progress(chunks, "batches of terms found", len(chunks))
        ]
        aliased = aliasing_error(self._invariant_bound(), self.weight, decay, samples)
        scales = [((m + shift) * decay).exp() / (size * samples) for m in range(count)]
        return BallArray.joined(sums, 1, bits).widened(aliased), scales
