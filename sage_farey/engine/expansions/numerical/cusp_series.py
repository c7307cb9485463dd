"""Values and q-expansions of forms, from series that hold on the standard domain."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, Protocol

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from sage_farey.engine.topology.polygons.reduction import into_standard_domain, moved
from sage_farey.kernel.limbs import LIMB_BITS
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.numerics.balls.arb import ball_at, without_underflow
from sage_farey.numerics.balls.arrays import BallArray
from sage_farey.numerics.balls.errors import MoreBitsNeededError
from sage_farey.numerics.balls.rounding import log2_above
from sage_farey.numerics.precision import (
    BITS_FOR_EACH_POWER,
    MOST_SHARE_FOR_LATE_TERMS,
    bits_of_points,
)
from sage_farey.support.aliases import BallMatrix, SageElement
from sage_farey.support.limits import check_size
from sage_farey.support.points import Approximation, InnerPoint
from sage_farey.support.progress import with_progress

from . import bounds
from .evaluation import polynomial_values
from .law import Law
from .layout import HEIGHT, Layout

_TABLE_LIMBS = 2**20
_BALL_BYTES = 300


class SpanningForms(Protocol):
    """Forms that span. Each result has a row for each of them."""

    def values(self, z: Approximation) -> BallMatrix:
        """Return the column of the values at a point."""

    def expansions(self, frame: Mat2, terms: int) -> BallMatrix:
        """Return the coefficients of ``f|frame``, from ``q^0`` on."""

    def envelopes(self, frame: Mat2) -> BallMatrix:
        """Return a column of balls that hold all values of ``f|frame`` above the height 1."""


class View(NamedTuple):
    """How a matrix sees the series of its cusp: as ``sign`` times that at ``z + step``."""

    # The place in the layout of the first coset of the cusp.
    first: int
    step: int
    width: int
    shift: SageElement
    sign: int

    @property
    def stride(self) -> int:
        """The powers of ``q`` from one term of the series to the next."""
        return int(self.shift.denominator())


class CuspSeries:
    """Forms that obey a law, with series that are right to ``error`` above the height sqrt(3)/2."""

    def __init__(
        self, layout: Layout, law: Law, series: BallArray, error: SageElement, working_bits: int
    ) -> None:
        """What earlier, finer work has beyond the working precision is cut off, to save time."""
        self.layout, self.law, self._half_shifts = layout, law, law.half_shifts(layout)
        kept, width = law.terms(working_bits + 16), int(layout.widths[-1])
        self.series = series[..., :kept].rounded(working_bits + 16)
        self.error = error + bounds.truncation_error(series[..., kept:].term_bounds(), width)
        # The places to which the series are right.
        self.bits = min(working_bits, -log2_above(self.error))
        if self.bits < 1:
            raise MoreBitsNeededError("the series have no place that is right")
        self._field = ComplexBallField(working_bits + 96)
        self._turn = 2 * self._field.pi() * self._field(0, 1)

    def view(self, frame: Mat2) -> View:
        layout, state = self.layout, self.layout.action.state_of(frame)
        place = int(layout.place[state >> 1])
        step, shift = int(layout.residues[place]), QQ((int(self._half_shifts[place]), 2))
        sign = -1 if self.law.weight % 2 & (state ^ layout.states[place]) else 1
        return View(place - step, step, int(layout.widths[place]), shift, sign)

    def _polynomials(self, first: int) -> BallArray:
        block = self.series[:, first : first + self.layout.widths[first]]
        return block.swapped().reshaped(block.shape[0], -1)

    def _located(self, frame: Mat2, z: InnerPoint) -> tuple[int, SageElement, SageElement]:
        """Return a cusp's first place, and ``q`` and ``c`` with ``f|frame(z) = c series(q)``."""
        back = into_standard_domain(z).adjugate()
        point = self._field(ball_at(moved(back.adjugate(), z), bits_of_points(self.bits)))
        first, step, width, shift, sign = self.view(frame * back)
        phase = self._turn * (point + step - self._field(0, HEIGHT)) / width
        automorphy = (Integer(back.c) * point + Integer(back.d)) ** self.law.weight
        factor = sign * automorphy * (shift * phase).exp()
        return first, without_underflow(phase.exp()), without_underflow(factor)

    def _sums(self, first: int, points: Sequence[SageElement]) -> BallArray:
        """Return the values of the true series of a cusp, by form and point."""
        polynomials = self._polynomials(first)
        forms, length = polynomials.shape
        bits, babies = self.bits + 16 + length.bit_length(), min(length, math.isqrt(forms * length))
        step, parts = max(1, _TABLE_LIMBS * LIMB_BITS // (bits * max(forms, babies))), []
        for start in range(0, len(points), step):
            some = points[start : start + step]
            powers = BallArray.from_balls(some, bits + 16).powers(babies, bits)
            giant = BallArray.from_balls([q**babies for q in some], bits)
            parts.append(polynomial_values(polynomials, powers, giant, bits))
        return BallArray.joined(parts, 1, bits).widened(self.error)

    def values(self, z: Approximation) -> BallMatrix:
        first, q, factor = self._located(IDENTITY, z(bits_of_points(self.bits)))
        return self._sums(first, [q]).to_balls().change_ring(self._field) * factor

    def expansions(self, frame: Mat2, terms: int) -> BallMatrix:
        forms, view = self.series.shape[0], self.view(frame)
        check_size(
            (forms + 20) * terms * (_BALL_BYTES + 8 * self.bits), f"{terms} terms of {forms} forms"
        )
        columns = range(int(view.shift * view.stride), terms, view.stride)
        result = matrix(self._field, forms, terms)
        if not columns:
            return result
        # Late terms are read on a low horocycle, so that they cost only a share of the precision.
        cost = math.ceil(BITS_FOR_EACH_POWER / MOST_SHARE_FOR_LATE_TERMS)
        height = Fraction(self.bits * view.width, cost * len(columns))
        if height < 1:
            known, scales = self._sampled(frame, len(columns), height)
        else:
            known, scales = self._read_off(view, len(columns))
        for i, row in enumerate(known.to_balls().change_ring(self._field)):
            for column, ball, scale in zip(columns, row, scales):
                result[i, column] = ball * scale
        return result

    def _read_off(self, view: View, count: int) -> tuple[BallArray, list[SageElement]]:
        """Return the first terms of the series, and what turns them into the coefficients."""
        error = bounds.coefficient_error(self.error, count, view.width)
        phase = self._turn * (view.step - self._field(0, HEIGHT)) / view.width
        scales = [view.sign * ((m + view.shift) * phase).exp() for m in range(count)]
        return self._polynomials(view.first)[:, :count].widened(error), scales

    def _bound_on_domain(self) -> SageElement:
        series, width = self.series, int(self.layout.widths[-1])
        return bounds.series_bound(series.bound, self.error, width, series.shape[-1])

    def envelopes(self, frame: Mat2) -> BallMatrix:
        return BallArray.zeros(self.series.shape[0], 1).widened(self._bound_on_domain()).to_balls()

    def _bound_on(self, height: SageElement) -> SageElement:
        """Return a bound for ``y^(k/2) |f|`` on a height below 1."""
        on_domain, weight = self._bound_on_domain(), self.law.weight
        width = int(self.layout.widths[-1])
        if self.law.is_cuspidal:
            return bounds.invariant_bound(on_domain, weight, width)
        return bounds.growing_bound(on_domain, weight, height)

    def _sample_count(self, count: int, decay: float, bound: SageElement) -> int:
        """Return how many samples make the later terms negligible, if they fall by ``decay``."""
        reach = self.bits * math.log(2) + float(bound.log()) + 2 * self.law.weight
        return max(count, math.ceil(reach / decay))

    def _sampled(
        self, frame: Mat2, count: int, height: Fraction
    ) -> tuple[BallArray, list[SageElement]]:
        """Return the Fourier transform on a horocycle, and what turns it into the coefficients."""
        _, _, width, shift, _ = self.view(frame)
        field, bits = self._field, self.bits + 16
        y = field(QQ((height.numerator, height.denominator))).real()
        decay, size = 2 * y.parent().pi() * y / width, y.sqrt() ** self.law.weight
        bound = self._bound_on(y / 8)
        samples = self._sample_count(count, 7 * float(decay) / 8, bound)
        by_cusp = defaultdict(list)
        for t in with_progress(range(samples), "points reduced", samples):
            x = Fraction(t * width, samples)
            one = (samples * height.denominator) ** 2
            first, q, factor = self._located(
                frame, (int((x * x + height**2) * one), int(x * one), one)
            )
            by_cusp[first].append((t, q, factor * size * (-self._turn * shift * t / samples).exp()))
        parts, order = [], []
        for first, located in by_cusp.items():
            numbers, points, factors = zip(*located)
            parts.append(self._sums(first, points).times(BallArray.from_balls(factors, bits), bits))
            order += numbers
        values = BallArray.joined(parts, 1, bits)
        roots = BallArray.from_balls(
            [(-self._turn * t / samples).exp() for t in range(samples)], bits + 32
        )
        chunks = np.array_split(
            np.arange(count), min(count, count * samples * len(roots.limbs) // _TABLE_LIMBS + 1)
        )
        sums = [
            values.dot(roots[np.outer(order, chunk) % samples], bits)
            for chunk in with_progress(chunks, "batches of terms found", len(chunks))
        ]
        aliased = bounds.aliasing_error(bound, self.law.weight, decay, samples)
        scales = [((m + shift) * decay).exp() / (size * samples) for m in range(count)]
        return BallArray.joined(sums, 1, bits).widened(aliased), scales
