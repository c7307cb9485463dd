"""A basis of cusp forms, as combinations of spanning forms whose precision rises when asked."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from sage.matrix.constructor import matrix

from ..aliases import BallMatrix
from ..balls.pivots import DECISION_BITS, pivots
from ..cosets.cusps import width_of
from ..kernel.action import CosetAction
from ..kernel.matrix import IDENTITY, Mat2
from ..limits import check_size
from ..linear_algebra import product, solve
from ..messages import brief
from ..periods.primitives import Collocation
from ..points import InnerPoint
from ..series.cusp_series import BITS_LOST, SpanningForms
from ..series.layout import Layout
from ..series.multiples import LEAST_WEIGHT, Multiples
from .solvers import HigherWeight, weight_2


def dimension(action: CosetAction, weight: int) -> int:
    """Return the dimension of the cusp forms of weight 2 or more, by Riemann-Roch."""
    if weight == 2 or (weight % 2 and not action.odd):
        return action.genus() * (weight == 2)
    irregular = weight % 2 * sum(action.irregular)
    elliptic = weight // 4 * action.nu2 + weight // 3 * action.nu3
    return (
        (weight - 1) * (action.genus() - 1)
        + ((weight - 2) * action.ncusps + irregular) // 2
        + elliptic
    )


class _Known(NamedTuple):
    forms: SpanningForms
    # A row for each element of the basis.
    combinations: BallMatrix
    # The last coefficients of ``forms``, which the other elements will most likely ask for too.
    last: dict[Mat2, BallMatrix]


class Basis(ABC):
    """Each method with ``bits`` gives balls whose radius is about ``2^-bits``."""

    def __init__(self, action: CosetAction, weight: int) -> None:
        self.action, self.weight, self.dimension = action, weight, dimension(action, weight)
        self._known: _Known | None = None

    @abstractmethod
    def _find(self, bits: int) -> tuple[SpanningForms, BallMatrix]:
        """Return spanning forms, and the combinations of them that are the basis."""

    def _extra_bits(self, bits: int) -> int:
        """Estimate what the combinations lose."""
        return 0

    def known_bits(self) -> int:
        """Return the precision up to which earlier work may answer a request."""
        return self._known.forms.bits if self._known else 0

    def _at(self, bits: int) -> _Known:
        bits += self._extra_bits(bits)
        if self._known is None or self._known.forms.bits < bits:
            # Many small rises would cost more than one large one.
            bits = max(bits, self._known.forms.bits * 9 // 8 if self._known else 0)
            self._known = _Known(*self._find(bits), {})
        return self._known

    def _cusp_of(self, frame: Mat2) -> int:
        return self.action.cusp[self.action.state_of(frame) >> 1]

    def _loss(self, frame: Mat2, count: int, bits: int) -> int:
        """Estimate the bits that the first coefficients at a cusp lose."""
        reach = count / width_of(self.action, self._cusp_of(frame))
        return math.ceil(min(BITS_LOST * reach, bits / 2) + self.weight / 2 * math.log2(1 + reach))

    def _combined(self, known: _Known, number: int, rows: BallMatrix) -> BallMatrix:
        return product(known.combinations[number : number + 1], rows)

    def value(self, number: int, point: Callable[[int], InnerPoint], bits: int) -> BallMatrix:
        """Return the value of a form; ``point`` gives the point to a number of bits."""
        known = self._at(bits)
        return self._combined(known, number, known.forms.values(point(2 * known.forms.bits + 48)))

    def expansion(self, number: int, frame: Mat2, terms: int, bits: int) -> BallMatrix:
        """Return the row of the coefficients of a form, from ``q^0`` on."""
        check_size(terms * (1000 + bits), f"{terms} terms of a q-expansion")
        stride = 2 if self.weight % 2 and self.action.irregular[self._cusp_of(frame)] else 1
        count = max(1, len(range(1, terms, stride)))
        known = self._at(bits + self._loss(frame, count, bits))
        if frame not in known.last or known.last[frame].ncols() < count:
            known.last.clear()
            known.last[frame] = known.forms.coefficients(frame, count)
        row = self._combined(known, number, known.last[frame][:, :count])
        entries = [0] * (1 + stride * count)
        entries[1::stride] = row.list()
        return matrix(row.base_ring(), 1, terms, entries[:terms])


class NormalizedBasis(Basis):
    """The forms of weight 2 whose periods along the ``a_i`` are the identity."""

    def __init__(self, collocation: Collocation) -> None:
        super().__init__(collocation.layout.action, 2)
        self._collocation = collocation

    def _find(self, bits: int) -> tuple[SpanningForms, BallMatrix]:
        forms, scale = weight_2(self._collocation, bits)
        return forms, scale.to_balls()


class EchelonBasis(Basis):
    """The reduced echelon basis at infinity. Its pivots are decided to ``prec`` bits or more."""

    def __init__(
        self, action: CosetAction, weight: int, prec: int, collocation: Callable[[], Collocation]
    ) -> None:
        super().__init__(action, weight)
        self._decision_bits, self._collocation = max(prec, DECISION_BITS), cache(collocation)
        self._degree = max(0, (weight - LEAST_WEIGHT) // 12)
        lower = weight - 12 * self._degree
        self._solver = HigherWeight(Layout(action), lower, dimension(action, lower))
        # By the valence formula, no form vanishes further.
        self._count = weight * action.index // 12 + 1
        check_size(600 * self.dimension * self._count, f"the cusp forms of weight {brief(weight)}")
        self._pivots: tuple[list[int], list[int]] | None = None

    def _extra_bits(self, bits: int) -> int:
        undecided = 0 if self._pivots else max(0, self._decision_bits + 16 - bits)
        return undecided + self._loss(IDENTITY, self.dimension, bits + undecided)

    def _find(self, bits: int) -> tuple[SpanningForms, BallMatrix]:
        forms: SpanningForms
        if self.weight == 2:
            forms = weight_2(self._collocation(), bits)[0]
        else:
            series = self._solver.series(bits)
            forms = Multiples(series, self._degree) if self._degree else series
        leading = forms.coefficients(
            IDENTITY, self._pivots[1][-1] + 1 if self._pivots else self._count
        )
        self._pivots = self._pivots or pivots(leading, self.dimension, self._decision_bits)
        rows, columns = self._pivots
        chosen = matrix.identity(leading.base_ring(), leading.nrows()).matrix_from_rows(rows)
        return forms, solve(leading.matrix_from_rows_and_columns(rows, columns), chosen)
