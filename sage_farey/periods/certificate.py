"""A proved bound for how far given series are from cusp forms. The manual has the proof."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ

from ..aliases import SageElement
from ..cycles.basis import Cycles
from .fixed import BOUNDS, Fixed, log2_above
from .series import HEIGHT, Evaluator, Layout

# The arc from rho^2 to rho is z = (i - t) / (1 - i t), for real t up to 2 - sqrt(3) in size.
_HALF_LENGTH = QQ((67, 250))
# On |t| <= 9/10 the height is at least this, and interpolation has this rate.
_LOWEST, _RATE = QQ((1, 19)), QQ((13, 2))


class Certificate(NamedTuple):
    """What is known of some series, by form."""

    # The exact periods of a cocycle, and how far from it their jumps along the arcs can be.
    periods: Fixed
    residual: SageElement
    # Their jump at the middle of each arc, by coset.
    jumps: Fixed


def _bound_in_the_disc(layout: Layout, series: Fixed) -> SageElement:
    """Return a bound for the jumps at all complex ``t`` up to 9/10."""
    growth = (2 * BOUNDS.pi() * BOUNDS(HEIGHT - _LOWEST)).exp()
    sizes = (series[..., k].trimmed().bound * growth ** (k + 1) for k in range(series.shape[-1]))
    return 2 * int(layout.widths[-1]) * sum(sizes)


def interpolation_error(bound: SageElement, nodes: int) -> SageElement:
    """Return how far a function with a bound in the disc can be from its interpolant."""
    return 3 * bound * BOUNDS(1 / _RATE) ** nodes


def lebesgue_constant(nodes: int) -> SageElement:
    """Return a bound for a polynomial on the interval, if it is at most 1 at Chebyshev's nodes."""
    return 1 + BOUNDS(QQ((7, 11))) * BOUNDS(nodes).log()


class Certifier:
    """Measures series for one curve, with a precision of about ``bits`` places."""

    def __init__(self, cycles: Cycles, layout: Layout, bits: int) -> None:
        self.layout, self.bits, action = layout, bits, cycles.action
        self._basis = Fixed.from_integers(cycles.basis_counts(layout.place, action.index).T)
        self._table = Fixed.from_integers(cycles.table[layout.cosets].T)
        paths = np.zeros((action.index, action.ncusps), dtype=np.intc)
        for cusp, edges in enumerate(cycles.cusp_paths):
            paths[layout.place[edges], cusp] = 1
        self._paths, self._cusps = (
            Fixed.from_integers(paths),
            np.asarray(action.cusp)[layout.cosets],
        )
        self._nodes = 0
        self._evaluator: Evaluator | None = None

    def _values(self, series: Fixed, nodes: int) -> Fixed:
        """Return the values at an odd number of Chebyshev's nodes, or at a few more."""
        if self._evaluator is None or self._nodes < nodes:
            field, self._nodes = ComplexBallField(self.bits + 256), nodes | 1
            angles = ((2 * k + 1) * field.pi() / (2 * self._nodes) for k in range(self._nodes))
            i = field(0, 1)
            points = [
                (i - t) / (1 - i * t) for t in (_HALF_LENGTH * angle.cos() for angle in angles)
            ]
            self._evaluator = Evaluator(
                self.layout, points, series.shape[-1], series.shape[0], self.bits + 8
            )
        return self._evaluator.values(series, self.bits)

    def certify(self, series: Fixed) -> Certificate:
        layout, bits = self.layout, self.bits
        bound = _bound_in_the_disc(layout, series)
        values = self._values(
            series, max(3, math.ceil((log2_above(bound) + bits) / math.log2(_RATE)))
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
        residual = lebesgue_constant(self._nodes) * at_nodes + interpolation_error(
            bound, self._nodes
        )
        return Certificate(periods, residual, middle)
