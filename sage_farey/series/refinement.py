"""One stage of the solver, which doubles the places to which series obey their law.

Each step solves in machine precision for a defect that was computed in long numbers.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ

from ..aliases import SageElement
from ..balls.arrays import BallArray
from ..balls.rounding import log2_above
from ..progress import reporter
from .evaluation import Evaluator
from .law import Law
from .layout import HEIGHT, Layout
from .slow_modes import SlowModes
from .system import System, sample_points

# What one solve in machine precision can gain, and the most that is left to a single one.
_STEP_BITS, ONE_STEP = 46, 48

# Series, and a function that measures what they leave of a defect.
Improvement = tuple[BallArray, Callable[[], BallArray]]


class Stage:
    """Improves batches of series from about half of ``bits`` places to all of them."""

    def __init__(
        self, layout: Layout, law: Law, slow_modes: SlowModes, forms: int, bits: int
    ) -> None:
        self.layout, self.law, self.bits, self.terms = layout, law, bits, law.terms(bits)
        self._forms, self._slow_modes = forms, slow_modes
        self._system = System(layout, law, self.terms)
        self._report = reporter("bits found for this batch of forms", bits, None)

    @cached_property
    def _points(self) -> list[SageElement]:
        """The sample points ``z``, and then each ``-1/z``."""
        field = ComplexBallField(self.bits + 256)
        low = [field(*point) for point in sample_points(self.terms)]
        return low + [-1 / z for z in low]

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self.layout, self._points, self.terms, self._forms, self.bits + 16)

    @cached_property
    def _factors(self) -> BallArray:
        """The first power by coset and point; at ``-1/z`` with the factor of automorphy."""
        layout, bits, samples = self.layout, self.bits + 24, 2 * self.terms
        field = self._points[0].parent()
        turn = 2 * field.pi() * field(0, 1)
        halves = zip(self.law.half_shifts(layout), layout.widths)
        shifts = [QQ((int(half), 2 * int(width))) for half, width in halves]
        distinct = sorted(set(shifts))
        automorphy = [1] * samples + [z**-self.law.weight for z in self._points[:samples]]
        by_point = [
            (turn * shift * (z - field(0, HEIGHT))).exp() * factor
            for shift in distinct
            for z, factor in zip(self._points, automorphy)
        ]
        by_coset = [(turn * shift * int(j)).exp() for shift, j in zip(shifts, layout.residues)]
        table = BallArray.from_balls(by_point, bits).reshaped(len(distinct), -1)
        rows = table[np.array(list(map(distinct.index, shifts)))]
        return rows.times(BallArray.from_balls(by_coset, bits)[:, None], bits)

    def _jumps(self, series: BallArray, bits: int) -> BallArray:
        """Return the left side of the law minus the right side, by form, coset and point."""
        layout, samples = self.layout, 2 * self.terms
        if self.law.is_real:
            values = self._evaluator.values(series, bits, is_real=True).swapped()
        else:
            values = self._evaluator.values(series, bits + 8).swapped()
            values = values.times(self._factors, bits + 2)
        across = values[:, layout.opposite, samples:]
        if self.law.weight % 2:
            across = across.rearranged(lambda limbs: limbs * self.law.signs(layout)[:, None])
        return values[..., :samples].minus(across, bits)

    def _defect(self, wanted: BallArray, series: BallArray, bits: int) -> BallArray:
        return wanted.minus(self._jumps(series, bits + 4), bits + 2)

    def _correction(self, defect: BallArray, bits: int) -> Improvement:
        """Return series that bring a defect down to ``2^-bits``, halving the gap each time."""
        present = -log2_above(defect.size)
        if bits - present <= ONE_STEP:
            self._report(present)
            gain = min(_STEP_BITS, max(1, bits - present))
            rough = self._slow_modes.solve(self._system, defect.to_floats(defect.exponent), gain)
            step = BallArray.from_floats(rough, defect.exponent)
            return step, partial(self._defect, defect, step, bits)
        first = self._correction(defect, (present + bits) // 2)[0]
        rest = self._defect(defect, first, bits)
        if -log2_above(rest.size) < present + 8:
            return first, lambda: rest
        second, remaining = self._correction(rest, bits)
        return first.plus(second, bits + 16).midpoints(), remaining

    def improved(self, series: BallArray, jumps: np.ndarray) -> Improvement:
        """Return better series whose jumps are given integers, by form and coset."""
        wanted = BallArray.from_integers(np.repeat(jumps[..., None], 2 * self.terms, axis=-1))
        if not series.shape[-1]:
            return self._correction(wanted, self.bits)
        correction, remaining = self._correction(self._defect(wanted, series, self.bits), self.bits)
        padding = [(0, 0)] * 3 + [(0, self.terms - series.shape[-1])]
        padded = series.rearranged(lambda limbs: np.pad(limbs, padding))
        return correction.plus(padded, self.bits + 16).midpoints(), remaining
