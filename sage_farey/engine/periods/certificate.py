"""A proved bound for how far given series are from cusp forms. The manual has the proof."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from sage.rings.complex_arb import ComplexBallField

from sage_farey.engine.expansions.numerical.evaluation import Evaluator
from sage_farey.engine.expansions.numerical.layout import Layout
from sage_farey.engine.topology.cycles.basis import Cycles
from sage_farey.numerics.balls.arrays import BallArray
from sage_farey.numerics.balls.rounding import log2_above
from sage_farey.support.aliases import SageElement

from .bounds import HALF_LENGTH, RATE, arc_residual, disc_bound


class SeriesCertificate(NamedTuple):
    """What is known of some series, by form."""

    # The exact periods of a cocycle, and how far from it their jumps along the arcs can be.
    periods: BallArray
    residual: SageElement
    # Their jump at the middle of each arc, by coset.
    jumps: BallArray


class Certifier:
    """Measures series for one curve, with a precision of about ``bits`` places."""

    def __init__(self, cycles: Cycles, layout: Layout, bits: int) -> None:
        self.layout, self.bits, action = layout, bits, cycles.action
        self._basis = BallArray.from_integers(cycles.basis_counts(layout.place, action.index).T)
        self._table = BallArray.from_integers(cycles.table[layout.cosets].T)
        paths = np.zeros((action.index, action.ncusps), dtype=np.intc)
        for cusp, edges in enumerate(cycles.cusp_paths):
            paths[layout.place[edges], cusp] = 1
        self._paths, self._cusps = (
            BallArray.from_integers(paths),
            np.asarray(action.cusp)[layout.cosets],
        )
        self._nodes = 0
        self._evaluator: Evaluator | None = None

    def _values(self, series: BallArray, nodes: int) -> BallArray:
        """Return the values at an odd number, at least ``nodes``, of nodes of the first kind."""
        if self._evaluator is None or self._nodes < nodes:
            field, self._nodes = ComplexBallField(self.bits + 256), nodes | 1
            angles = ((2 * k + 1) * field.pi() / (2 * self._nodes) for k in range(self._nodes))
            i = field(0, 1)
            points = [
                (i - t) / (1 - i * t) for t in (HALF_LENGTH * angle.cos() for angle in angles)
            ]
            self._evaluator = Evaluator(
                self.layout, points, series.shape[-1], series.shape[0], self.bits + 8
            )
        return self._evaluator.values(series, self.bits)

    def certify(self, series: BallArray) -> SeriesCertificate:
        layout, bits = self.layout, self.bits
        bound = disc_bound(series.term_bounds(), int(layout.widths[-1]))
        values = self._values(
            series, max(3, math.ceil((log2_above(bound) + bits) / math.log2(RATE)))
        )
        # The node -t is the point -1/z.
        jumps = values.minus(values[:, ::-1, layout.opposite], bits + 2)
        middle = jumps[:, self._nodes // 2]
        periods = middle.midpoints().dot(self._basis, bits + 8).midpoints()
        cocycle = periods.dot(self._table, bits + 2)
        # Any constant at each cusp may be added to the series.
        constants = middle.minus(cocycle, bits + 4).dot(self._paths, bits + 4).midpoints()
        coboundary = constants[:, self._cusps[layout.opposite]].minus(
            constants[:, self._cusps], bits + 4
        )
        at_nodes = jumps.minus(cocycle.plus(coboundary, bits + 2)[:, None], bits + 2).bound
        return SeriesCertificate(periods, arc_residual(at_nodes, bound, self._nodes), middle)
