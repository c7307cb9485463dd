"""A basis of forms, as combinations of spanning forms whose precision rises when asked."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from sage.matrix.constructor import matrix

from sage_farey.engine.topology.cosets.cusps import period_at, period_of, width_of
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.numerics.balls.arb import rough_inverse, solve
from sage_farey.numerics.balls.pivots import pivots
from sage_farey.numerics.linear_algebra import product
from sage_farey.numerics.precision import Budget, for_all, for_forms
from sage_farey.support.aliases import BallMatrix, SageMatrix
from sage_farey.support.limits import check_size
from sage_farey.support.messages import brief
from sage_farey.support.points import Approximation

from .cusp_series import SpanningForms
from .law import Law, sturm_bound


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

    def __init__(self, action: CosetAction, weight: int, dimension: int) -> None:
        self.action, self.weight, self.dimension = action, weight, dimension
        self._best: Combination | None = None

    @abstractmethod
    def _find(self, bits: int) -> Combination: ...

    def _at(self, bits: int) -> Combination:
        if self._best is None or self._best.bits < bits:
            self._best = self._find(bits)
        return self._best

    def _known_bits(self) -> int:
        return self._best.bits if self._best else 0

    def budget(self, frame: Mat2 = IDENTITY, terms: int = 0) -> Budget:
        """Return what some terms at a cusp are likely to cost, or with no terms a value."""
        budget = for_forms(self.weight, self.action.genus(), self._known_bits())
        period = period_at(self.action, frame, self.weight)
        return budget.with_terms(max(0, terms - 1) / period, self.weight)

    def exact_expansions(self, frame: Mat2, terms: int) -> SageMatrix | None:
        """Return at least ``terms`` rational coefficients from ``q^0`` on, if they are known."""
        return None

    def values(self, z: Approximation, bits: int) -> BallMatrix:
        best = self._at(bits)
        return best.applied(best.forms.values(z))

    def envelopes(self, frame: Mat2, bits: int) -> BallMatrix:
        best = self._at(bits)
        return best.applied(best.forms.envelopes(frame))

    def _sharpen(self, frame: Mat2, rows: BallMatrix) -> None:
        """Put in the coefficients that define the basis, which are known exactly."""
        return None

    def expansions(self, frame: Mat2, terms: int, bits: int) -> BallMatrix:
        """Return at least ``terms`` coefficients, from ``q^0`` on."""
        best = self._at(bits)
        if frame not in best.last or best.last[frame].ncols() < terms:
            rows = best.applied(best.forms.expansions(frame, terms))
            self._sharpen(frame, rows)
            best.last.clear()
            best.last[frame] = rows
        return best.last[frame]


class NormalizedBasis(Basis):
    """The forms of weight 2 whose periods along the ``a_i`` are the identity.

    ``source`` gives spanning forms, and the inverse of their periods.
    """

    def __init__(
        self, action: CosetAction, source: Callable[[int], tuple[SpanningForms, BallMatrix]]
    ) -> None:
        super().__init__(action, 2, action.genus())
        self._source = source

    def _find(self, bits: int) -> Combination:
        forms, inverse = self._source(bits)
        return Combination(bits, forms, [inverse], {})


class _OfBasis(NamedTuple):
    basis: Basis
    bits: int

    def values(self, z: Approximation) -> BallMatrix:
        return self.basis.values(z, self.bits)

    def expansions(self, frame: Mat2, terms: int) -> BallMatrix:
        return self.basis.expansions(frame, terms, self.bits)

    def envelopes(self, frame: Mat2) -> BallMatrix:
        return self.basis.envelopes(frame, self.bits)


class PartialBasis(Basis):
    """Some combinations of another basis, whose rows have a budget of their own."""

    def __init__(
        self,
        whole: Basis,
        count: int,
        rows: Callable[[int], BallMatrix],
        budget: Callable[[], Budget],
    ) -> None:
        super().__init__(whole.action, whole.weight, count)
        self._whole, self._rows, self._budget = whole, rows, budget

    def budget(self, frame: Mat2 = IDENTITY, terms: int = 0) -> Budget:
        return for_all([self._whole.budget(frame, terms), self._budget()])

    def _find(self, bits: int) -> Combination:
        return Combination(bits, _OfBasis(self._whole, bits), [self._rows(bits)], {})


def check_cusp_forms_fit(action: CosetAction, weight: int, is_exact: bool = False) -> None:
    count = Law(weight, is_cuspidal=True).dimension(action)
    # On the way to an exact echelon form, the digits grow as the square of the weight.
    each, terms = 600 + is_exact * weight**2 // 100, sturm_bound(action, weight) + 1
    check_size(each * count * terms, f"the cusp forms of weight {brief(weight)}")


def to_identity(columns: BallMatrix, rows: list[int]) -> list[BallMatrix]:
    """Return the steps that turn some rows of a matrix into the identity."""
    square = columns.matrix_from_rows(rows)
    # With an exact first step, the condition of the square costs its bits once and not twice.
    rough, one = rough_inverse(square), matrix.identity(square.base_ring(), columns.nrows())
    rest = solve(product(rough, square), square.parent().one())
    return [product(rough, one.matrix_from_rows(rows)), rest]


class PivotedBasis(Basis):
    """A basis that is in reduced echelon form at infinity."""

    @abstractmethod
    def pivots(self, bits: int) -> list[int]:
        """Return the powers of ``q`` with which the forms start."""


class EchelonBasis(PivotedBasis):
    """The echelon basis of some spanning forms, with its pivots decided to ``decision_bits``."""

    def __init__(
        self,
        action: CosetAction,
        weight: int,
        dimension: int,
        source: Callable[[int], SpanningForms],
        decision_bits: int,
    ) -> None:
        super().__init__(action, weight, dimension)
        self._source, self._decision_bits = source, decision_bits
        self._pivots: tuple[list[int], list[int]] | None = None
        stride = period_of(action, 0, weight) // width_of(action, 0)
        # The powers of q that can be pivots.
        self._powers = range(1, sturm_bound(action, weight) + stride + 1, stride)

    def budget(self, frame: Mat2 = IDENTITY, terms: int = 0) -> Budget:
        # The echelon form loses about as much as its last pivot does against the first.
        reach = max(0, self.dimension - 1) / width_of(self.action, 0)
        budget = super().budget(frame, terms).with_terms(reach, self.weight)
        return budget if self._pivots else budget.deciding(self._decision_bits)

    def _find(self, bits: int) -> Combination:
        forms = self._source(bits)
        powers = self._powers[: self._pivots[1][-1] + 1] if self._pivots else self._powers
        leading = forms.expansions(IDENTITY, powers[-1] + 1).matrix_from_columns(powers)
        self._pivots = self._pivots or pivots(leading, self.dimension, self._decision_bits)
        rows, columns = self._pivots
        return Combination(bits, forms, to_identity(leading.matrix_from_columns(columns), rows), {})

    def pivots(self, bits: int) -> list[int]:
        if self._pivots is None:
            self._at(bits)
        assert self._pivots
        return [self._powers[column] for column in self._pivots[1]]

    def _sharpen(self, frame: Mat2, rows: BallMatrix) -> None:
        for number, power in enumerate(self.pivots(0) if frame == IDENTITY else ()):
            if power < rows.ncols():
                rows.set_column(power, [int(i == number) for i in range(self.dimension)])
