"""The lattice of the forms over Q whose expansions at infinity are integral.

By Sturm's theorem, a form vanishes modulo a prime if its first terms do. So the lattice is read
from those, and modulo any integer a form is still determined by its expansion.
"""

from __future__ import annotations

from functools import cached_property

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_farey.engine.expansions.numerical.law import sturm_bound
from sage_farey.kernel.matrix import IDENTITY
from sage_farey.numerics.linear_algebra import (
    echelon_form,
    echelon_pivots,
    hermite_form,
    product,
    saturated_rows,
)
from sage_farey.support._sage import cleared
from sage_farey.support.aliases import SageMatrix

from .space import RationalSpace


class IntegralForms:
    """Its basis is Hermite's for the cusp forms, followed by forms that complete it."""

    def __init__(self, space: RationalSpace) -> None:
        self._space, cuspidal = space, space.cuspidal
        self.order = space.root_order(IDENTITY)
        # Each coefficient has so many coordinates, in the powers of a root of unity.
        self.degree = int(QQ["x"].cyclotomic_polynomial(self.order).degree())
        self.terms = sturm_bound(cuspidal.action, cuspidal.weight) + 1
        self._known = matrix(ZZ, space.dimension, 0)

    def _table(self, rows: SageMatrix, terms: int) -> SageMatrix:
        found = self._space.expansion(rows, IDENTITY, terms)
        if self.order == 1:
            entries = found.rows(lambda basis: [b[0] for b in basis], QQ, terms)
        else:
            listed = found.rows(list, QQ["x"], terms)
            entries = [[x for a in row for x in a.padded_list(self.degree)] for row in listed]
        return matrix(QQ, rows.nrows(), terms * self.degree, entries)

    @cached_property
    def rows(self) -> SageMatrix:
        """The coordinates of the basis in that over Q."""
        rank, count = self._space.dimension, self._space.cuspidal.dimension
        if not rank:
            return matrix(QQ, 0, 0)
        start = self._table(matrix.identity(QQ, rank), self.terms)

        def lattice(size: int) -> SageMatrix:
            pivots = echelon_pivots(echelon_form(start[:size]))
            square = start[:size].matrix_from_columns(pivots)
            integral = saturated_rows(start[:size]).matrix_from_columns(pivots)
            return product(integral.change_ring(QQ), square.inverse())

        # With the Eisenstein coordinates first, Hermite's form ends with the cusp forms.
        whole, scale = cleared(
            lattice(rank).matrix_from_columns([*range(count, rank), *range(count)])
        )
        rest = hermite_form(whole)[: rank - count] / scale
        result = rest[:, rank - count :].augment(rest[:, : rank - count])
        if count:
            result = lattice(count).augment(matrix(QQ, count, rank - count)).stack(result)
        return result

    @cached_property
    def inverse(self) -> SageMatrix:
        return self.rows.inverse()

    def coefficients(self, terms: int) -> SageMatrix:
        """Return the integer coordinates of so many terms of the basis."""
        if (known := self._known.ncols() // self.degree) < terms:
            self._known = self._table(self.rows, max(terms, known * 9 // 8)).change_ring(ZZ)
        return self._known[:, : terms * self.degree]

    def within(self, rows: SageMatrix) -> SageMatrix:
        """Return, in this basis, one for the integral forms in the span of some rational ones."""
        return saturated_rows(product(rows, self.inverse)) if rows.nrows() else rows.change_ring(ZZ)

    def operator(self, rational: SageMatrix) -> SageMatrix:
        return product(product(self.rows, rational), self.inverse)
