"""Series for cusp forms with given real parts of their periods, to any precision.

Each step solves in machine precision for a defect that was computed in long numbers. Nothing
here needs to be trusted either: ``certificate`` measures the result.
"""

from functools import cached_property

import numpy as np
from sage.rings.complex_arb import ComplexBallField

from ..progress import reporter
from .fixed import Fixed, log2_above
from .horocycle import Horocycles, sample_points
from .series import Evaluator, Layout, terms_for

# What one solve in machine precision can gain.
_STEP_BITS = 46


class Stage:
    """Improves series from about half of ``bits`` places to all of them."""

    def __init__(
        self, layout: Layout, slow_modes: np.ndarray | None, forms: int, bits: int
    ) -> None:
        self._slow_modes = slow_modes
        self.layout, self.forms, self.bits = layout, forms, bits
        self.horocycles = Horocycles(layout, terms_for(bits))
        self._report = reporter("bits of the cusp forms found", bits)

    @cached_property
    def _evaluator(self) -> Evaluator:
        field = ComplexBallField(self.bits + 256)
        low = [field(*point) for point in sample_points(self.horocycles.terms)]
        return Evaluator(
            self.layout,
            low + [-1 / z for z in low],
            self.horocycles.terms,
            self.forms,
            self.bits + 16,
        )

    def _defect(self, right: Fixed, series: Fixed, bits: int) -> Fixed:
        values = self._evaluator.values(series, bits + 4, is_real=True).swapped()
        samples = values.shape[-1] // 2
        jumps = values[..., :samples].minus(values[:, self.layout.opposite, samples:], bits + 4)
        return right.minus(jumps, bits + 2).midpoints()

    def _correction(self, defect: Fixed, bits: int) -> Fixed:
        """Return series that bring a defect down to ``2^-bits``, halving the gap each time."""
        present = -log2_above(defect.size)
        if bits - present <= _STEP_BITS + 2:
            self._report(present)
            rough = self.horocycles.solve(
                defect.to_floats(defect.exponent),
                min(_STEP_BITS, max(1, bits - present)),
                self._slow_modes,
            )
            return Fixed.from_floats(rough, defect.exponent)
        first = self._correction(defect, (present + bits) // 2)
        rest = self._defect(defect, first, bits)
        if -log2_above(rest.size) < present + 8:
            return first
        return first.plus(self._correction(rest, bits), bits + 16).midpoints()

    def improved(self, series: Fixed, jumps: np.ndarray) -> Fixed:
        """Return better series whose real parts jump by given integers, by form and coset."""
        terms = self.horocycles.terms
        right = Fixed.from_integers(np.repeat(jumps[..., None], 2 * terms, axis=-1))
        if not series.shape[-1]:
            return self._correction(right, self.bits)
        correction = self._correction(self._defect(right, series, self.bits), self.bits)
        padding = [(0, 0)] * 3 + [(0, terms - series.shape[-1])]
        return correction.plus(
            series.rearranged(lambda x: np.pad(x, padding)), self.bits + 16
        ).midpoints()


def stages(
    layout: Layout, slow_modes: np.ndarray | None, forms: int, known_bits: int, bits: int
) -> list[Stage]:
    """Return the stages that lead from one precision to another."""
    precisions = [bits]
    while precisions[-1] > max(_STEP_BITS + 2, 2 * known_bits):
        precisions.append((precisions[-1] + 1) // 2)
    return [Stage(layout, slow_modes, forms, precision) for precision in reversed(precisions)]
