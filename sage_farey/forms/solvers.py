"""Series for some basis of the cusp forms, to any precision."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from sage.rings.rational_field import QQ

from ..balls.arrays import BallArray
from ..balls.rounding import BOUNDS
from ..periods.primitives import Collocation
from ..progress import with_progress
from ..series.bounds import derivative_error, estimated_error
from ..series.cusp_series import CuspSeries
from ..series.evaluation import forms_at_once
from ..series.layout import HEIGHT, Layout
from ..series.refinement import Stage, precisions
from ..series.transformation import (
    SlowModes,
    Transformation,
    crossing_signs,
    half_shifts,
    terms_in_weight,
)


class FormStage(Stage):
    """For forms of weight 3 or more, which do not jump."""

    def __init__(
        self, layout: Layout, weight: int, slow_modes: SlowModes, forms: int, bits: int
    ) -> None:
        super().__init__(layout, terms_in_weight(weight, bits), forms, bits)
        self._weight, self._slow_modes = weight, slow_modes
        self._system = Transformation(layout, weight, self.terms)

    @cached_property
    def _factors(self) -> BallArray:
        """The first power by coset and point; at ``-1/z`` with the factor of automorphy."""
        layout, bits, samples = self.layout, self.bits + 24, 2 * self.terms
        field = self._points[0].parent()
        turn = 2 * field.pi() * field(0, 1)
        shifts = [
            QQ((int(n), 2 * int(w)))
            for n, w in zip(half_shifts(layout, self._weight), layout.widths)
        ]
        distinct = sorted(set(shifts))
        automorphy = [1] * samples + [z**-self._weight for z in self._points[:samples]]
        by_point = [
            (turn * shift * (z - field(0, HEIGHT))).exp() * factor
            for shift in distinct
            for z, factor in zip(self._points, automorphy)
        ]
        by_coset = [(turn * shift * int(j)).exp() for shift, j in zip(shifts, layout.residues)]
        table = BallArray.from_balls(by_point, bits).reshaped(len(distinct), -1)
        rows = table[np.array(list(map(distinct.index, shifts)))]
        return rows.times(BallArray.from_balls(by_coset, bits)[:, None], bits)

    def jumps(self, series: BallArray, bits: int) -> BallArray:
        values = self._evaluator.values(series, bits + 8).swapped().times(self._factors, bits + 2)
        samples, signs = 2 * self.terms, crossing_signs(self.layout, self._weight)[:, None]
        across = values[:, self.layout.opposite, samples:].rearranged(lambda limbs: limbs * signs)
        return values[..., :samples].minus(across, bits)

    def _solve(self, jumps: np.ndarray, bits: int) -> np.ndarray:
        return self._slow_modes.solve(self._system, jumps, bits)


class HigherWeight:
    """The forms of weight 3 or more. Their error is estimated."""

    def __init__(self, layout: Layout, weight: int, dimension: int) -> None:
        self.layout, self.weight, self.dimension = layout, weight, dimension
        self._known: tuple[int, BallArray] | None = None

    @cached_property
    def _slow_modes(self) -> SlowModes:
        return SlowModes(self.layout, self.weight, self.dimension)

    def series(self, bits: int) -> CuspSeries:
        layout, count, inner_bits = self.layout, self.dimension, bits + 24
        step = forms_at_once(layout, count, terms_in_weight(self.weight, inner_bits), inner_bits)
        known_bits, known = self._known or (
            0,
            BallArray.from_floats(self._slow_modes.first_guess()),
        )
        route = [
            FormStage(layout, self.weight, self._slow_modes, step, precision)
            for precision in precisions(known_bits, inner_bits)
        ]
        parts, defect = [], BOUNDS(0)
        for start in with_progress(
            range(0, count, step), "batches of forms found", -(-count // step)
        ):
            series = known[start : start + step]
            for stage in route:
                series = stage.improved(series, np.zeros(series.shape[:2], dtype=int))
            parts.append(series)
            defect = max(defect, route[-1].jumps(series, inner_bits).bound)
        self._known = inner_bits, BallArray.stacked(parts)
        error = estimated_error(defect, self._slow_modes.condition)
        return CuspSeries(layout, self.weight, self._known[1], error, bits)


def weight_2(collocation: Collocation, bits: int) -> tuple[CuspSeries, BallArray]:
    """Return the derivatives of the integrals, and the matrix that makes their ``A = 1``.

    Their error is proved.
    """
    layout, (series, error, scale) = collocation.layout, collocation.primitives(bits + 8)
    width, places = layout.action.cusp_start[1], collocation.bits + 16
    exponents = layout.residues[:, None] + layout.widths[:, None] * np.arange(series.shape[-1])
    factors = (width * exponents.astype(object) << places) // layout.widths[:, None].astype(object)
    derivatives = series.times(
        BallArray.from_integers(factors, -places).widened(BOUNDS(2) ** -places), places
    )
    # Without the constant term, each coefficient moves to the place before its own.
    is_last = layout.residues == layout.widths - 1
    following = np.arange(len(is_last)) + 1 - is_last * layout.widths

    def lowered(limbs: np.ndarray) -> np.ndarray:
        limbs = limbs[:, :, following]
        limbs[:, :, is_last] = np.roll(limbs[:, :, is_last], -1, axis=-1)
        return limbs

    return CuspSeries(
        layout, 2, derivatives.rearranged(lowered), derivative_error(error, width), bits
    ), scale
