"""Eisenstein series: the forms with given constant terms that are orthogonal to all cusp forms."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField

from sage_farey.engine.topology.cosets.cusps import (
    least_frame_at,
    period_of,
    reduced_points,
    width_of,
)
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.numerics.balls.arrays import BallArray
from sage_farey.numerics.linear_algebra import product
from sage_farey.numerics.precision import Budget, for_eisenstein_series
from sage_farey.support.aliases import BallMatrix, SageElement
from sage_farey.support.limits import check_size

from .bases import Basis, Combination, to_identity
from .bounds import moment_error
from .cusp_series import CuspSeries, SpanningForms
from .law import eisenstein_count
from .layout import HEIGHT


def _primitives(rate: SageElement, z: SageElement, count: int) -> list[SageElement]:
    """Return at ``z`` the primitives of ``z^a exp(rate (z - i HEIGHT))``, for ``a < count``."""
    if rate.is_zero():
        return [z ** (a + 1) / (a + 1) for a in range(count)]
    term = (rate * (z - z.parent()(0, HEIGHT))).exp()
    found = [term / rate]
    for a in range(1, count):
        term *= z
        found.append((term - a * found[-1]) / rate)
    return found


def moments(forms: CuspSeries, is_on_arc: bool, bits: int) -> BallArray:
    """Return the integrals of ``z^a f_x`` for ``a <= k - 2``, by form, ``a`` and coset.

    They run along the arc from ``e(1/3)`` to ``i``, or for cusp forms from ``i`` upwards.
    """
    layout, weight, (count, _, terms) = forms.layout, forms.law.weight, forms.series.shape
    kinds, half_shifts = defaultdict(list), forms.law.half_shifts(layout)
    for first in np.flatnonzero(layout.residues == 0):
        kinds[int(layout.widths[first]), int(half_shifts[first])].append(first)
    parts, order, ones = [], [], BallArray.from_integers(np.ones((terms, 1), dtype=int))
    for (width, half), firsts in kinds.items():
        check_size(width**2 * bits, f"Petersson's product at a cusp of width {width}")
        field = ComplexBallField(bits + 64 + weight * (weight * width).bit_length())
        i, corner = field(0, 1), (field(-3).sqrt() - 1) / 2
        turn, table = field.pi() * i / width, []
        for m in np.arange(terms * width).reshape(terms, width).T.ravel().tolist():
            rate = turn * (2 * m + half)
            start = _primitives(rate, corner if is_on_arc else i, weight - 1)
            end = _primitives(rate, i, weight - 1) if is_on_arc else [0] * len(start)
            table += [b - a for a, b in zip(start, end)]
        weights = BallArray.from_balls(table, bits + 16).reshaped(width, terms, -1)
        roots = BallArray.from_balls(
            [(turn * n).exp() for n in range(2 * width)], field.precision()
        )
        phases = roots[np.outer(2 * np.arange(width) + half, np.arange(width)) % (2 * width)]
        places = np.add.outer(firsts, np.arange(width))
        sums = (
            forms.series[:, places].times(weights[..., a], bits).dot(ones, bits)[..., 0]
            for a in range(weight - 1)
        )
        by_power = [part.dot(phases, bits).reshaped(count, 1, -1) for part in sums]
        parts.append(BallArray.joined(by_power, 1, bits))
        order += places.ravel().tolist()
    error = forms.error if is_on_arc else moment_error(forms.error, weight, int(layout.widths[-1]))
    return BallArray.joined(parts, 2, bits)[..., np.argsort(order)].widened(error)


def pairings(forms: CuspSeries, cusp_forms: CuspSeries) -> BallMatrix:
    """Return Petersson's products of some forms with cusp forms, up to a constant factor.

    By Stokes's theorem, each coset adds the integral of its form along half of its arc, against the
    conjugate of the period polynomial of its cusp form.
    """
    layout, weight, bits = forms.layout, forms.law.weight, forms.bits + 32
    upper, powers = moments(cusp_forms, False, bits), np.arange(weight - 1)[:, None]
    signs = (-1) ** (weight + powers) * forms.law.signs(layout)
    periods = upper.minus(upper[:, ::-1, layout.opposite].rearranged(lambda x: x * signs), bits)
    binomials = [[(-1) ** j * math.comb(weight - 2, j)] for j in range(weight - 1)]
    polynomials = periods[:, ::-1].rearranged(np.conj)
    polynomials = polynomials.times(BallArray.from_integers(np.array(binomials, object)), bits)
    on_arcs = moments(forms, True, bits + math.ceil(weight * math.log2(weight * layout.widths[-1])))
    rows, columns = (x.reshaped(x.shape[0], -1) for x in (on_arcs, polynomials))
    return rows.dot(columns.swapped(), bits).to_balls()


class EisensteinBasis(Basis):
    """Each has the constant term 1 at its own cusp, and 0 at those of the others.

    ``source`` gives forms that span them, and with those any further columns that must be 0.
    """

    def __init__(
        self,
        action: CosetAction,
        weight: int,
        source: Callable[[int], tuple[SpanningForms, BallMatrix | None]],
    ) -> None:
        super().__init__(action, weight, eisenstein_count(action, weight))
        self._source = source

    @cached_property
    def frames(self) -> list[Mat2]:
        """The frames of the regular cusps in increasing order. Weight 2 leaves out the last."""
        action, points = self.action, reduced_points(self.action)
        regular = [
            point
            for cusp, point in enumerate(points)
            if period_of(action, cusp, self.weight) == width_of(action, cusp)
        ]
        regular.sort(key=lambda point: (not point[1], Fraction(int(point[0]), int(point[1]) or 1)))
        return list(map(least_frame_at, regular[: self.dimension]))

    def budget(self, frame: Mat2 = IDENTITY, terms: int = 0) -> Budget:
        own = for_eisenstein_series(self.weight, max(self.action.widths()), self._known_bits())
        return own._replace(reaches=super().budget(frame, terms).reaches)

    def _find(self, bits: int) -> Combination:
        forms, further = self._source(bits)
        constants = [forms.expansions(frame, 1).list() for frame in self.frames]
        square = matrix(ComplexBallField(bits + 96), constants).transpose()
        if further is not None:
            square = square.augment(further.change_ring(square.base_ring()))
        first, rest = to_identity(square, list(range(square.nrows())))
        return Combination(bits, forms, [product(rest[: self.dimension], first)], {})

    def _sharpen(self, frame: Mat2, rows: BallMatrix) -> None:
        cusps = [self.action.cusp_of((m.a, m.c)) for m in (frame, *self.frames)]
        if rows.ncols() and cusps[0] in cusps[1:]:
            number = cusps[1:].index(cusps[0])
            # Its own constant term is 1 only up to a sign, which depends on the frame.
            for other in set(range(self.dimension)) - {number}:
                rows[other, 0] = 0
