"""Series at all cusps that obey a law, to any precision. One solver serves all weights."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sage_farey.numerics.balls.arrays import BallArray
from sage_farey.support.aliases import SageElement
from sage_farey.support.progress import with_progress

from .bounds import form_error
from .cusp_series import CuspSeries
from .evaluation import forms_at_once
from .jumps import proved_defect
from .law import Law
from .layout import Layout
from .refinement import ONE_STEP, Stage
from .slow_modes import SlowModes


class Solution(NamedTuple):
    series: BallArray
    # The working precision at which they were found.
    bits: int


def _stages(known_bits: int, bits: int) -> list[int]:
    steps = [bits]
    while steps[-1] > max(ONE_STEP, 2 * known_bits):
        steps.append((steps[-1] + 1) // 2)
    return steps[::-1]


class Solver:
    """Finds a basis of the forms of a law, or integrals with given ``jumps`` by form and coset.

    It keeps its best solution, and starts from that when more is asked.
    """

    def __init__(self, layout: Layout, law: Law, jumps: np.ndarray | None = None) -> None:
        self.layout, self.law, self._jumps = layout, law, jumps
        self.count = law.dimension(layout.action) if jumps is None else len(jumps)
        self._best: Solution | None = None
        self._errors: dict[int, SageElement] = {}

    @cached_property
    def _slow_modes(self) -> SlowModes:
        return SlowModes(self.layout, self.law)

    def _start(self) -> Solution:
        if self.law.is_real:
            return Solution(BallArray.zeros(self.count, 1, 0), 0)
        return Solution(BallArray.from_floats(self._slow_modes.kernel()), 0)

    def _batch_size(self, bits: int) -> int:
        return forms_at_once(self.layout, self.count, self.law.terms(bits), bits)

    def batches(self, bits: int, task: str) -> Iterator[slice]:
        """Yield the forms in parts that fit in memory at a precision."""
        starts = range(0, self.count, size := self._batch_size(bits))
        return (slice(i, i + size) for i in with_progress(starts, task, len(starts)))

    def solution(self, bits: int) -> Solution:
        """Return series that obey the law to ``bits`` places or more."""
        if self._best and self._best.bits >= bits:
            return self._best
        size = self._batch_size(bits)
        start, parts = self._best or self._start(), []
        route = [
            Stage(self.layout, self.law, self._slow_modes, size, precision)
            for precision in _stages(start.bits, bits)
        ]
        for batch in self.batches(bits, "batches of forms found"):
            series = start.series[batch]
            jumps = np.zeros(series.shape[:2], int) if self._jumps is None else self._jumps[batch]
            for stage in route:
                series = stage.improved(series, jumps)
            parts.append(series)
        self._best = Solution(BallArray.stacked(parts), bits)
        return self._best

    def forms(self, bits: int) -> CuspSeries:
        """Return the forms, with a proved error. Those of weight 2 need not be cuspidal."""
        layout, law, (series, best) = self.layout, self.law, self.solution(bits)
        if best not in self._errors:
            batches = self.batches(best, "batches of forms certified")
            defect = max(proved_defect(layout, law, series[batch], best) for batch in batches)
            index, width = layout.action.index, int(layout.widths[-1])
            self._errors[best] = form_error(defect, index, law.weight, width, law.is_cuspidal)
        return CuspSeries(layout, law, series, self._errors[best], bits)
