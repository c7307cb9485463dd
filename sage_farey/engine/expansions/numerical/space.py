"""All forms of one weight over the complex numbers: coordinates, and the matrices of operators."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_farey.engine.hecke.on_forms import Operator
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.numerics.balls.contracts import DECISION_BITS, by_entries
from sage_farey.numerics.characteristic import characteristic_polynomial
from sage_farey.numerics.precision import Budget, decided, for_all, to_precision
from sage_farey.support.aliases import BallMatrix, SageElement, SageMatrix, SageVector
from sage_farey.support.points import Approximation

from .bases import Basis, EchelonBasis, PivotedBasis
from .eisenstein import EisensteinBasis
from .expressions import Expression, field_for

# Makes a matrix, from a function that gives those of operators.
Builder = Callable[[Callable[[Operator], BallMatrix]], BallMatrix]


def _image(
    basis: Basis, operator: Operator, frame: Mat2, powers: list[int], bits: int
) -> BallMatrix:
    """Return some coefficients at a cusp of the images of a basis."""
    field = field_for(bits)
    result = matrix(field, basis.dimension, len(powers))
    for other, ratio, scalar, turn in operator(frame):
        known = basis.expansions(other, int(powers[-1] * ratio) + 1, bits).change_ring(field)
        size, angle = (QQ((x.numerator, x.denominator)) for x in (scalar, turn))
        for column, power in enumerate(powers):
            if (m := power * ratio).denominator == 1:
                factor = size * field(2 * angle * m.numerator).exppii()
                result[:, column] += known[:, m.numerator] * factor
    return result


class ComplexSpace:
    """All forms of a weight. The basis has the cusp forms first, and then the Eisenstein series."""

    def __init__(self, cuspidal: PivotedBasis, eisenstein: EisensteinBasis, prec: int) -> None:
        self.cuspidal, self.eisenstein, self._prec = cuspidal, eisenstein, prec

    def _coordinates(self, form: Expression, bits: int) -> BallMatrix:
        field, eisenstein = field_for(bits), self.eisenstein
        constants = matrix(field, [[form.expansion(m, 1, bits)[0] for m in eisenstein.frames]])
        if not self.cuspidal.dimension:
            return constants
        powers = self.cuspidal.pivots(bits)
        leading = matrix(field, [form.expansion(IDENTITY, powers[-1] + 1, bits)])
        if not all(ball.is_zero() for ball in constants.list()):
            known = eisenstein.expansions(IDENTITY, powers[-1] + 1, bits)[:, : powers[-1] + 1]
            leading -= constants * known.change_ring(field)
        return leading.matrix_from_columns(powers).augment(constants)

    def coordinates(self, form: Expression) -> SageVector:
        count = self.cuspidal.dimension + 1
        budget = for_all(part.budget(IDENTITY, count) for part in (form, self.cuspidal))
        contract = partial(by_entries, unit=form.unit)
        return to_precision(partial(self._coordinates, form), self._prec, budget, contract).row(0)

    def _block(self, is_cuspidal: bool, bits: int, operator: Operator) -> BallMatrix:
        basis = self.cuspidal if is_cuspidal else self.eisenstein
        if not basis.dimension:
            return matrix(field_for(bits), 0, 0)
        if is_cuspidal:
            return _image(basis, operator, IDENTITY, self.cuspidal.pivots(bits), bits)
        columns = (_image(basis, operator, m, [0], bits).list() for m in self.eisenstein.frames)
        return matrix(field_for(bits), list(columns)).transpose()

    def _block_budget(self, is_cuspidal: bool) -> Budget:
        if is_cuspidal:
            return self.cuspidal.budget(IDENTITY, 2 * self.cuspidal.dimension)
        return self.eisenstein.budget()

    def operator_matrix(self, is_cuspidal: bool, build: Builder) -> SageMatrix:
        """Return the block of the cusp forms, or that of the Eisenstein series."""
        return to_precision(
            lambda bits: build(partial(self._block, is_cuspidal, bits)),
            self._prec,
            self._block_budget(is_cuspidal),
            by_entries,
        )

    def charpoly(self, blocks: list[bool], build: Builder) -> SageVector:
        """Return the coefficients of the characteristic polynomial of some blocks."""

        def compute(bits: int) -> BallMatrix:
            squares = (build(partial(self._block, block, bits)) for block in blocks)
            one = field_for(bits)["x"].one()
            parts = (characteristic_polynomial(square) for square in squares if square.nrows())
            total = math.prod(parts, start=one)
            return matrix(field_for(bits), [total.list()])

        budget = for_all(map(self._block_budget, blocks or [True]))
        return to_precision(compute, self._prec, budget, by_entries).row(0)


class _Spanning(NamedTuple):
    forms: Sequence[Expression]
    bits: int

    def _stacked(self, rows: Iterable[list[SageElement]]) -> BallMatrix:
        return matrix(field_for(self.bits), list(rows))

    def values(self, z: Approximation) -> BallMatrix:
        return self._stacked([form.value(z, self.bits)] for form in self.forms)

    def expansions(self, frame: Mat2, terms: int) -> BallMatrix:
        return self._stacked(form.expansion(frame, terms, self.bits) for form in self.forms)

    def envelopes(self, frame: Mat2) -> BallMatrix:
        return self._stacked([form.envelope(frame, self.bits)] for form in self.forms)


class SpanBasis(EchelonBasis):
    """The reduced echelon basis of the span of any independent forms."""

    def __init__(self, forms: Sequence[Expression], prec: int) -> None:
        first, bits, self._forms = forms[0], max(prec, DECISION_BITS), forms
        super().__init__(first.action, first.weight, len(forms), partial(_Spanning, forms), bits)
        if self._powers.step == 1:
            self._powers = range(self._powers.stop)

    def budget(self, frame: Mat2 = IDENTITY, terms: int = 0) -> Budget:
        inner = (form.budget(frame, terms) for form in self._forms)
        return for_all([super().budget(frame, terms), *inner])

    def decided_pivots(self) -> list[int]:
        return decided(self.pivots, self._decision_bits, self.budget())
