"""A basis of cusp forms, as combinations of spanning forms whose precision rises when asked."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from sage.matrix.constructor import matrix

from ..aliases import BallMatrix, SageMatrix
from ..balls.arb import rough_inverse, solve
from ..balls.pivots import DECISION_BITS, pivots
from ..cosets.cusps import width_of
from ..kernel.action import CosetAction
from ..kernel.matrix import IDENTITY, Mat2
from ..limits import check_size
from ..linear_algebra import product
from ..messages import brief
from ..points import Approximation
from ..precision import Budget, for_forms
from .cusp_series import SpanningForms
from .law import Law


class Combination(NamedTuple):
    """A basis at one working precision: some matrices applied in turn to spanning forms."""

    bits: int
    forms: SpanningForms
    steps: list[BallMatrix]
    # The last expansions, which the other elements of the basis will most likely ask for too.
    last: dict[Mat2, BallMatrix]

    def applied(self, rows: BallMatrix) -> BallMatrix:
        return reduce(lambda rows, step: product(step, rows), self.steps, rows)


class Basis(ABC):
    """Results have a row for each form, and ``bits`` is the working precision."""

    # Whether ``exact_expansions`` answers at infinity.
    is_exact = False

    def __init__(self, action: CosetAction, weight: int) -> None:
        self.action, self.weight = action, weight
        self.dimension = Law(weight, is_cuspidal=True).dimension(action)
        self._best: Combination | None = None

    @abstractmethod
    def _find(self, bits: int) -> Combination: ...

    def _at(self, bits: int) -> Combination:
        if self._best is None or self._best.bits < bits:
            self._best = self._find(bits)
        return self._best

    def _cusp(self, frame: Mat2) -> tuple[int, int]:
        """Return the width of a cusp, and the step between the powers of ``q`` that occur."""
        cusp = self.action.cusp_of((frame.a, frame.c))
        return width_of(self.action, cusp), 1 + self.weight % 2 * self.action.irregular[cusp]

    def budget(self, frame: Mat2 = IDENTITY, terms: int = 0) -> Budget:
        """Return what some terms at a cusp are likely to cost, or with no terms a value."""
        width, stride = self._cusp(frame)
        budget = for_forms(self.weight, self.action.genus(), self._best.bits if self._best else 0)
        return budget.with_terms(max(0, terms - 1) / (width * stride), self.weight)

    def exact_expansions(self, frame: Mat2, terms: int) -> SageMatrix | None:
        """Return at least ``terms`` rational coefficients from ``q^0`` on, if they are known."""
        return None

    def values(self, z: Approximation, bits: int) -> BallMatrix:
        best = self._at(bits)
        return best.applied(best.forms.values(z))

    def expansions(self, frame: Mat2, terms: int, bits: int) -> BallMatrix:
        """Return at least ``terms`` coefficients, from ``q^0`` on."""
        best = self._at(bits)
        if frame not in best.last or best.last[frame].ncols() < terms:
            best.last.clear()
            best.last[frame] = best.applied(best.forms.expansions(frame, terms))
        return best.last[frame]


class NormalizedBasis(Basis):
    """The forms of weight 2 whose periods along the ``a_i`` are the identity.

    ``source`` gives spanning forms, and the inverse of their periods.
    """

    def __init__(
        self, action: CosetAction, source: Callable[[int], tuple[SpanningForms, BallMatrix]]
    ) -> None:
        super().__init__(action, 2)
        self._source = source

    def _find(self, bits: int) -> Combination:
        forms, inverse = self._source(bits)
        return Combination(bits, forms, [inverse], {})


class EchelonBasis(Basis):
    """The reduced echelon basis at infinity. Its pivots are decided to ``decision_bits``."""

    def __init__(
        self,
        action: CosetAction,
        weight: int,
        source: Callable[[int], SpanningForms],
        decision_bits: int = DECISION_BITS,
    ) -> None:
        super().__init__(action, weight)
        self._source, self._decision_bits = source, decision_bits
        # By the valence formula, no form vanishes further.
        self._count = weight * action.index // 12 + 1
        check_size(600 * self.dimension * self._count, f"the cusp forms of weight {brief(weight)}")
        self._pivots: tuple[list[int], list[int]] | None = None

    def budget(self, frame: Mat2 = IDENTITY, terms: int = 0) -> Budget:
        # The echelon form loses about as much as its last pivot does against the first.
        reach = max(0, self.dimension - 1) / self._cusp(IDENTITY)[0]
        budget = super().budget(frame, terms).with_terms(reach, self.weight)
        return budget if self._pivots else budget.deciding(self._decision_bits)

    def _find(self, bits: int) -> Combination:
        forms, stride = self._source(bits), self._cusp(IDENTITY)[1]
        count = self._pivots[1][-1] + 1 if self._pivots else self._count
        leading = forms.expansions(IDENTITY, stride * count + 1)[:, 1::stride]
        self._pivots = self._pivots or pivots(leading, self.dimension, self._decision_bits)
        rows, columns = self._pivots
        square = leading.matrix_from_rows_and_columns(rows, columns)
        # With an exact first step, the condition of the square costs its bits once and not twice.
        rough, one = rough_inverse(square), matrix.identity(square.base_ring(), leading.nrows())
        rest = solve(product(rough, square), square.parent().one())
        return Combination(bits, forms, [product(rough, one.matrix_from_rows(rows)), rest], {})
