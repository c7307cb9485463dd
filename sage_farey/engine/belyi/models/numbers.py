"""Exact numbers and subspaces over a number field, from balls."""

from __future__ import annotations

from math import isqrt

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector

from sage_farey.engine.belyi.fields import (
    SURE_BITS,
    Field,
    Rounding,
    absolute_bits,
    minimal_polynomial,
    reduced_lattice,
)
from sage_farey.engine.belyi.recognition import BITS_FOR_A_DEGREE
from sage_farey.engine.belyi.series import doublings
from sage_farey.engine.belyi.surfaces import dot
from sage_farey.numerics.balls.errors import MoreBitsNeededError
from sage_farey.support.aliases import BallMatrix, SageElement, SageMatrix, SageRing

from .lattices import Lattices


class LargerFieldError(Exception):
    """The work must start again in a larger field."""

    def __init__(self, field: Field) -> None:
        self.field = field


class Numbers(Lattices):
    """One attempt to recognize numbers, at one precision. Nothing here is proved."""

    def __init__(self, field: Field, max_degree: int) -> None:
        super().__init__(field)
        self.max_degree, self._has_spare = max_degree, True

    def ball(self, c: SageElement, ring: SageRing) -> SageElement:
        return self.field.value(c.__pari__(), ring.precision())

    def balls(self, rows: SageMatrix, ring: SageRing) -> BallMatrix:
        return matrix(ring, *rows.dimensions(), [self.ball(c, ring) for c in rows.list()])

    def _denominator(self, z: SageElement) -> SageElement:
        """Return an integer of the field that clears a number. A rational one is far larger."""
        bits = absolute_bits(z) - 2 * SURE_BITS
        basis = [self.ball(b, z.parent()) for b in self.basis]
        if self.field.degree > 1:
            for stage in doublings(2 * SURE_BITS * self.field.degree, bits):
                rows = reduced_lattice([b * z for b in basis] + basis, stage)
                if rows[0, : len(basis)] and rows[:1].height() << SURE_BITS < rows.height():
                    return dot(basis, rows[0])
        return basis[0]

    def _rounded(self, balls: list[SageElement]) -> list[SageElement] | None:
        bits = min(map(absolute_bits, balls)) * 7 // 8 - 2 * SURE_BITS
        if bits < 2 * SURE_BITS * self.field.degree:
            return None
        rounding, denominator, used, found = Rounding(self.field, bits), 1, 0, []
        for z in balls:
            if not (exact := rounding.exact(z, denominator)):
                return None
            found.append(self.field.to_sage(exact[0]))
            denominator, used = exact[1], max(used, exact[2])
        self._has_spare &= 3 * used < rounding.capacity
        return found

    def _enlarge(self, z: SageElement) -> None:
        degree = min(self.max_degree, isqrt(max(0, absolute_bits(z)) // BITS_FOR_A_DEGREE))
        if self._has_spare and (degree := degree - degree % self.field.degree) > self.field.degree:
            z += self.field.root(z.parent().precision())
            if (f := minimal_polynomial(z, degree)) and f.degree() > self.field.degree:
                raise LargerFieldError(self.field.containing(f, z))

    def ratios(self, balls: list[SageElement]) -> list[SageElement]:
        """Return elements of the field with the same ratios."""
        first, *rest = [z for z in balls if not z.contains_zero()] or [None]
        if first is None:
            raise MoreBitsNeededError("a vector is not known")
        sample = dot([0 * first, *rest], range(4)) / first
        factor = self._denominator(sample) / first
        if (found := self._rounded([z * factor for z in balls])) and any(found):
            return found
        self._enlarge(sample)
        if len(rest) > 3 and self._rounded([sample * first * factor]):
            self._enlarge(dot(rest, range(1, len(rest) + 1)) / first)
        raise MoreBitsNeededError("some coefficients are not recognized")

    def number(self, z: SageElement) -> SageElement:
        return (pair := self.ratios([z.parent().one(), z]))[1] / pair[0]

    def space(self, echelon: BallMatrix) -> SageMatrix:
        """Return short rows for the span of rows that have the identity among their columns."""
        rows = matrix(self.field.sage, *echelon.dimensions(), self.ratios(echelon.list()))
        if not all(map(vector, rows)):
            raise MoreBitsNeededError("a space is not known")
        return self.short_basis(rows)
