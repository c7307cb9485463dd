"""Periods and integrals for any subgroup, with the error bounds that the manual proves."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from ..aliases import SageElement
from ..balls.arb import ball_at
from ..balls.arrays import BallArray
from ..balls.inverses import inverse
from ..cycles.basis import Cycles, edges_of
from ..points import INFINITY, InnerPoint, Point
from ..polygons.reduction import into_standard_domain, moved
from ..progress import with_progress
from ..series.evaluation import Evaluator, forms_at_once, terms_for
from ..series.horocycle import slow_mode_inverse
from ..series.layout import Layout
from ..series.refinement import IntegralStage, precisions
from . import bounds
from .certificate import Certificate, Certifier, sizes_by_term

# Of the places to which the series are right on the arcs, the share that is proved elsewhere.
_PROVED_SHARE = 0.66


class Collocation:
    """Series for a basis of cusp forms of a curve of positive genus, improved when asked."""

    def __init__(self, cycles: Cycles) -> None:
        self.cycles, self.layout, self.bits = cycles, Layout(cycles.action), 0
        self._series = BallArray.from_integers(np.zeros((cycles.genus, 1, 0), dtype=int))

    @cached_property
    def _slow_modes(self) -> np.ndarray | None:
        return slow_mode_inverse(self.layout)

    def _improve(self, bits: int) -> None:
        """Find the series to ``bits`` places, and certify them."""
        if bits <= self.bits:
            return
        cycles, layout, genus = self.cycles, self.layout, self.cycles.genus
        step = forms_at_once(layout, genus, terms_for(bits), bits)
        # The form j has real parts of periods that are 1 along b_j, and 0 elsewhere.
        jumps = cycles.table[layout.cosets, genus:].T
        route = [
            IntegralStage(layout, self._slow_modes, step, precision)
            for precision in precisions(self.bits, bits)
        ]
        certifier = Certifier(cycles, layout, bits + 2)
        parts, certificates = [], []
        for start in with_progress(
            range(0, genus, step), "batches of forms found", -(-genus // step)
        ):
            series = self._series[start : start + step]
            for stage in route:
                series = stage.improved(series, jumps[start : start + step])
            parts.append(_without_constants(layout, series))
            certificates.append(certifier.certify(parts[-1]))
        periods, residuals, middles = zip(*certificates)
        found = Certificate(
            BallArray.stacked(periods), max(residuals), BallArray.joined(middles, 0, bits + 4)
        )
        self._series, self._found, self.bits = BallArray.stacked(parts), found, bits

    def _normalized(self) -> tuple[BallArray, BallArray, SageElement]:
        """Return ``A^-1`` and ``tau``, and a bound for the norms of the forms with ``A = 1``."""
        genus, bits, periods = self.cycles.genus, self.bits + 8, self._found.periods
        scale = inverse(periods[:, :genus], bits + 2 * genus.bit_length())
        tau = scale.dot(periods[:, genus:], bits)
        diagonal = tau[np.arange(genus), np.arange(genus)]
        error, norm = bounds.tau_error(self._pairing_bound(), genus, scale.bound, diagonal.bound)
        return scale, tau.widened(error), norm

    def _pairing_bound(self) -> SageElement:
        return bounds.pairing_bound(self._found.residual, self.cycles.action.index)

    def _working_bits(self, bits: int) -> int:
        # The proof loses a power of the genus, and the smallest entries fall with it too.
        return bits + 5 * max(0, self.cycles.genus.bit_length() - 2)

    def riemann_matrix(self, bits: int) -> BallArray:
        """Return ``tau``, to about ``bits`` places."""
        self._improve(self._working_bits(bits))
        return self._normalized()[1]

    def _value_error(self, norm: SageElement) -> SageElement:
        """Return how far a series is from the integral of its form, above the height 0.86."""
        width, terms = int(self.layout.widths[-1]), self._series.shape[-1]
        genus = self.cycles.genus
        own_norm = bounds.form_norm(genus, self._found.periods[:, :genus].bound, norm)
        return bounds.primitive_error(self._pairing_bound(), own_norm, width, terms)

    def _from_infinity(self, end: Point | InnerPoint, error: SageElement) -> BallArray:
        """Return the integral of each series' form from infinity to a cusp or an inner point."""
        action, bits, cusp = self.cycles.action, self.bits + 4, end[:2]
        if len(end) == 3:
            standard = into_standard_domain(end)
            cusp = standard.d, -standard.c
        edges = np.asarray(edges_of(action, [(INFINITY, cusp)]))
        counts = np.bincount(self.layout.place[edges], minlength=action.index)
        total = self._found.jumps.dot(BallArray.from_integers(counts[:, None]), bits).widened(
            bounds.path_error(error, len(edges))
        )
        if len(end) == 2:
            return total
        point = ball_at(moved(standard, end), bits)
        evaluator = Evaluator(self.layout, [point], self._series.shape[-1], self.cycles.genus, bits)
        place = self.layout.place[action.state_of(standard.adjugate()) >> 1]
        return total.plus(evaluator.values(self._series, bits)[:, :, place].widened(error), bits)

    def integral_bits(self, bits: int) -> int:
        """Return the precision of the series that gives integrals to about ``bits`` places."""
        return max(self.bits, math.ceil((self._working_bits(bits) + 16) / _PROVED_SHARE))

    def primitives(self, bits: int) -> tuple[BallArray, SageElement, BallArray]:
        """Return the series, their error above the height 0.86, and the inverse of their ``A``."""
        self._improve(self.integral_bits(bits))
        scale, _, norm = self._normalized()
        return self._series, self._value_error(norm), scale

    def integral(self, start: Point | InnerPoint, end: Point | InnerPoint, bits: int) -> BallArray:
        """Return the column of the integrals of the forms with ``A = 1``."""
        _, error, scale = self.primitives(bits)
        difference = self._from_infinity(end, error).minus(
            self._from_infinity(start, error), self.bits
        )
        return scale.dot(difference, self.bits)

    def speed(self, bits: int) -> BallArray:
        """Return balls that hold those integrals along all paths of hyperbolic length up to 1."""
        series, error, scale = self.primitives(bits)
        speed = bounds.speed_bound(sizes_by_term(series), error, int(self.layout.widths[-1]))
        column = BallArray.from_integers(np.zeros((self.cycles.genus, 1), dtype=int))
        return scale.dot(column.widened(speed), self.bits)


def _without_constants(layout: Layout, series: BallArray) -> BallArray:
    kept = np.ones(series.shape[1:])
    kept[layout.residues == 0, 0] = 0
    return series.rearranged(lambda limbs: limbs * kept)
