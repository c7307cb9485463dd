"""The reduced echelon basis of a classical group, which leaves to the solver what it cannot do."""

from __future__ import annotations

from collections.abc import Callable

from ..aliases import BallMatrix, SageMatrix
from ..kernel.action import CosetAction
from ..kernel.matrix import IDENTITY, Mat2
from ..limits import check_size
from ..linear_algebra import echelon_form, echelon_pivots, product
from ..points import Approximation
from ..series.bases import EchelonBasis
from ..series.cusp_series import SpanningForms
from .values import Sums


class ClassicalBasis(EchelonBasis):
    """``spanning`` gives a number of coefficients at infinity of some basis over the rationals."""

    is_exact = True

    def __init__(
        self,
        action: CosetAction,
        weight: int,
        source: Callable[[int], SpanningForms],
        decision_bits: int,
        spanning: Callable[[int], SageMatrix],
        sums: Sums | None,
    ) -> None:
        super().__init__(action, weight, source, decision_bits)
        self._spanning, self._sums = spanning, sums
        self._exact: SageMatrix | None = None

    def exact_expansions(self, frame: Mat2, terms: int) -> SageMatrix | None:
        if frame != IDENTITY:
            return None
        check_size(200 * terms * self.dimension, f"{terms} terms of {self.dimension} forms")
        if self._exact is None:
            rows = echelon_form(self._spanning(max(terms, self._count + 1)))
            if (rank := len(echelon_pivots(rows))) != self.dimension:
                raise ArithmeticError(f"{rank} cusp forms were found, not {self.dimension}")
            self._exact = rows
        elif (known := self._exact.ncols()) < terms:
            # A loop that asks for one more term each time would otherwise take cubic time.
            rows = self._spanning(max(terms, known * 9 // 8))
            leading = rows.matrix_from_columns(echelon_pivots(self._exact))
            self._exact = product(leading.inverse(), rows)
        return self._exact

    def values(self, z: Approximation, bits: int) -> BallMatrix:
        if self._sums and self._sums.are_cheap(z, bits):
            return self._sums.values(z, bits)
        return super().values(z, bits)
