"""Series that match across the edges, to any precision.

Each step solves in machine precision for a defect that was computed in long numbers. Nothing
here needs to be trusted: the result is measured afterwards.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from sage.rings.complex_arb import ComplexBallField

from ..aliases import SageElement
from ..balls.arrays import BallArray
from ..balls.rounding import log2_above
from ..progress import reporter
from .evaluation import Evaluator, terms_for
from .horocycle import Horocycles, sample_points
from .layout import Layout

# What one solve in machine precision can gain.
STEP_BITS = 46


class Stage(ABC):
    """Improves series from about half of ``bits`` places to all of them."""

    def __init__(self, layout: Layout, terms: int, forms: int, bits: int) -> None:
        self.layout, self.terms, self.forms, self.bits = layout, terms, forms, bits
        self._report = reporter("bits found for this batch of forms", bits, None)

    @cached_property
    def _points(self) -> list[SageElement]:
        """The sample points ``z``, and then each ``-1/z``."""
        field = ComplexBallField(self.bits + 256)
        low = [field(*point) for point in sample_points(self.terms)]
        return low + [-1 / z for z in low]

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self.layout, self._points, self.terms, self.forms, self.bits + 16)

    @abstractmethod
    def jumps(self, series: BallArray, bits: int) -> BallArray:
        """Return the mismatch across the edges, by form, coset and sample point."""

    @abstractmethod
    def _solve(self, jumps: np.ndarray, bits: int) -> np.ndarray:
        """Return series with given jumps, in machine precision."""

    def _defect(self, right: BallArray, series: BallArray, bits: int) -> BallArray:
        return right.minus(self.jumps(series, bits + 4), bits + 2).midpoints()

    def _correction(self, defect: BallArray, bits: int) -> BallArray:
        """Return series that bring a defect down to ``2^-bits``, halving the gap each time."""
        present = -log2_above(defect.size)
        if bits - present <= STEP_BITS + 2:
            self._report(present)
            gain = min(STEP_BITS, max(1, bits - present))
            rough = self._solve(defect.to_floats(defect.exponent), gain)
            return BallArray.from_floats(rough, defect.exponent)
        first = self._correction(defect, (present + bits) // 2)
        rest = self._defect(defect, first, bits)
        if -log2_above(rest.size) < present + 8:
            return first
        return first.plus(self._correction(rest, bits), bits + 16).midpoints()

    def improved(self, series: BallArray, jumps: np.ndarray) -> BallArray:
        """Return better series whose jumps are given integers, by form and coset."""
        right = BallArray.from_integers(np.repeat(jumps[..., None], 2 * self.terms, axis=-1))
        if not series.shape[-1]:
            return self._correction(right, self.bits)
        correction = self._correction(self._defect(right, series, self.bits), self.bits)
        padding = [(0, 0)] * 3 + [(0, self.terms - series.shape[-1])]
        padded = series.rearranged(lambda limbs: np.pad(limbs, padding))
        return correction.plus(padded, self.bits + 16).midpoints()


class IntegralStage(Stage):
    """For the integrals of forms of weight 2, whose real parts jump by constants."""

    def __init__(
        self, layout: Layout, slow_modes: np.ndarray | None, forms: int, bits: int
    ) -> None:
        super().__init__(layout, terms_for(bits), forms, bits)
        self._horocycles, self._slow_modes = Horocycles(layout, self.terms), slow_modes

    def jumps(self, series: BallArray, bits: int) -> BallArray:
        values, samples = (
            self._evaluator.values(series, bits, is_real=True).swapped(),
            2 * self.terms,
        )
        return values[..., :samples].minus(values[:, self.layout.opposite, samples:], bits)

    def _solve(self, jumps: np.ndarray, bits: int) -> np.ndarray:
        return self._horocycles.solve(jumps, bits, self._slow_modes)


def precisions(known_bits: int, bits: int) -> list[int]:
    """Return those of the stages that lead from one precision to another."""
    steps = [bits]
    while steps[-1] > max(STEP_BITS + 2, 2 * known_bits):
        steps.append((steps[-1] + 1) // 2)
    return steps[::-1]
