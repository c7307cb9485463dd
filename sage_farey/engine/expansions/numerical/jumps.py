"""What series leave of their law at some points, and a proved bound for it near the arcs."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ

from sage_farey.numerics.balls.arrays import BallArray
from sage_farey.numerics.balls.rounding import log2_above
from sage_farey.support.aliases import SageElement

from . import bounds
from .evaluation import Evaluator
from .law import Law
from .layout import HEIGHT, Layout


class Jumps:
    """Compares series of at most ``terms`` terms for each coset, at points of the horocycle."""

    def __init__(
        self, layout: Layout, law: Law, points: list[SageElement], terms: int, forms: int, bits: int
    ) -> None:
        self.layout, self.law, self._bits, self._samples = layout, law, bits, len(points)
        self._points = points + [-1 / z for z in points]
        self._evaluator = Evaluator(layout, self._points, terms, forms, bits + 16)

    @cached_property
    def _factors(self) -> BallArray:
        """The first power by coset and point; at ``-1/z`` with the factor of automorphy."""
        layout, bits, samples = self.layout, self._bits + 24, self._samples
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

    def of(self, series: BallArray, bits: int) -> BallArray:
        """Return the left side of the law minus the right side, by form, coset and point."""
        layout, samples = self.layout, self._samples
        if self.law.is_real:
            values = self._evaluator.values(series, bits, is_real=True).swapped()
        else:
            values = self._evaluator.values(series, bits + 8).swapped()
            values = values.times(self._factors, bits + 2)
        across = values[:, layout.opposite, samples:]
        if self.law.weight % 2:
            across = across.rearranged(lambda limbs: limbs * self.law.signs(layout)[:, None])
        return values[..., :samples].minus(across, bits)


def proved_defect(layout: Layout, law: Law, series: BallArray, bits: int) -> SageElement:
    """Return a bound for the jumps wherever both ``z`` and ``-1/z`` lie above the horocycle."""
    bound = bounds.ellipse_bound(series.term_bounds(), int(layout.widths[-1]), law.weight)
    nodes = max(3, math.ceil((log2_above(bound) + bits) / math.log2(bounds.RATE)))
    field, (forms, _, terms) = ComplexBallField(bits + 256), series.shape
    angles = ((2 * k + 1) * field.pi() / (2 * nodes) for k in range(nodes))
    points = [bounds.HALF_LENGTH * angle.cos() + field(0, HEIGHT) for angle in angles]
    # The batches of forms were measured for the 2 K points of the solver.
    at_nodes = max(
        Jumps(layout, law, points[start : start + 2 * terms], terms, forms, bits)
        .of(series, bits + 2)
        .bound
        for start in range(0, nodes, 2 * terms)
    )
    return bounds.lens_defect(at_nodes, bound, nodes)
