"""Exact bases as complex numbers: their expansions, and their values by summation."""

from __future__ import annotations

import math
from fractions import Fraction

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer import Integer

from sage_farey.engine.expansions.numerical.bases import Combination, PivotedBasis
from sage_farey.engine.expansions.numerical.eisenstein import EisensteinBasis
from sage_farey.engine.topology.cosets.cusps import period_at
from sage_farey.engine.topology.polygons.reduction import into_standard_domain, moved
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.numerics.balls.arb import ball_at, without_underflow
from sage_farey.numerics.balls.rounding import REALS, TURN, log2_above
from sage_farey.numerics.linear_algebra import product
from sage_farey.numerics.precision import Budget, bits_of_points, for_exact_forms
from sage_farey.support.aliases import BallMatrix, SageElement, SageMatrix
from sage_farey.support.limits import check_size
from sage_farey.support.points import Approximation, InnerPoint

from .bounds import series_tail
from .rational_forms import RationalBasis
from .values import Sums


class EmbeddedForms:
    """The forms of a rational basis to ``bits`` places, for ``zeta = e(1/N)``."""

    def __init__(self, basis: RationalBasis, bits: int) -> None:
        self._basis, self._bits, self._field = basis, bits, ComplexBallField(bits + 96)
        # A plot asks for many values at each cusp.
        self._at_cusps: dict[int, BallMatrix] = {}

    def expansions(self, frame: Mat2, terms: int) -> BallMatrix:
        count = self._basis.dimension
        check_size(count * terms * (300 + self._bits), f"{terms} terms of {count} forms")
        expansion = self._basis.expansion(frame, terms)
        # The coordinates of a coefficient may be far larger than it is.
        field = ComplexBallField(self._bits + 96 + expansion.coordinates.height().nbits())
        zeta = field(0, 2 * field.base_ring().pi() / expansion.level).exp()
        rows = expansion.rows(lambda basis: [field(b(zeta)) for b in basis], field, terms)
        return matrix(field, count, terms, rows)

    def _tails(self, period: int, size: SageElement, terms: int) -> BallMatrix:
        tail, zero = series_tail(self._basis.weight, size, terms), self._field(0)
        growths = self._basis.span.growth(period)
        return matrix(self._field, [[zero.add_error(growth * tail)] for growth in growths])

    def envelopes(self, frame: Mat2) -> BallMatrix:
        period = period_at(self._basis.action, frame, self._basis.weight)
        return self._tails(period, (-TURN / period).exp(), 0)

    def _terms(self, period: int, height: float) -> int:
        """Return how many terms leave a negligible tail, above a height."""
        decay, terms = 2 * math.pi * height / period, 0
        size, growth = REALS(-decay).exp(), max(self._basis.span.growth(period))
        while (
            gap := log2_above(growth * series_tail(self._basis.weight, size, terms))
        ) > -self._bits:
            terms += math.ceil((gap + self._bits + 1) * math.log(2) / decay)
        return terms

    def _best_frame(self, z: InnerPoint) -> Mat2:
        """Return the frame of the standard domain, unless the series at infinity is cheaper."""

        def squared_decay(frame: Mat2) -> Fraction:
            norm, real, one = map(int, moved(frame.adjugate(), z))
            period = period_at(self._basis.action, frame, self._basis.weight)
            bonus = 4 if self._basis.has_shortcut_at(frame) else 1
            return Fraction(bonus * (norm * one - real * real), (one * period) ** 2)

        shift = Mat2(1, z[1] // z[2], 0, 1)
        return max(into_standard_domain(z).adjugate(), shift, key=squared_decay)

    def values(self, z: Approximation) -> BallMatrix:
        basis, field, exact = self._basis, self._field, z(bits_of_points(self._bits))
        back = self._best_frame(exact)
        point = field(ball_at(moved(back.adjugate(), exact), bits_of_points(self._bits)))
        descent = basis.descent
        orbit, (cusp, offset, sign) = descent.locate(back)
        terms = self._terms(orbit.period, float(min(point.imag().mid(), 2**40)))
        if cusp not in self._at_cusps or self._at_cusps[cusp].ncols() < terms:
            self._at_cusps[cusp] = self.expansions(descent.traces.frame(cusp), terms)
        q = without_underflow(
            (2 * field.pi() * field(0, 1) * (point + offset) / orbit.period).exp()
        )
        known = self._at_cusps[cusp][:, :terms].change_ring(field)
        sums = product(known, matrix(field, terms, 1, [q**n for n in range(terms)]))
        automorphy = sign * (Integer(back.c) * point + Integer(back.d)) ** basis.weight
        return (sums + self._tails(orbit.period, q.above_abs(), terms)) * automorphy


class EmbeddedBasis(PivotedBasis):
    """A rational basis. If its coefficients at infinity are rational, it is in echelon form."""

    is_exact = True

    def __init__(self, basis: RationalBasis, sums: Sums | None = None) -> None:
        super().__init__(basis.action, basis.weight, basis.dimension)
        self._basis, self._sums = basis, sums

    def budget(self, frame: Mat2 = IDENTITY, terms: int = 0) -> Budget:
        return for_exact_forms(self._known_bits())

    def _find(self, bits: int) -> Combination:
        return Combination(bits, EmbeddedForms(self._basis, bits), [], {})

    def pivots(self, bits: int) -> list[int]:
        return [place.power for place in self._basis.pivots]

    def exact_expansions(self, frame: Mat2, terms: int) -> SageMatrix | None:
        shortcut = self._basis.shortcut
        return shortcut(terms) if shortcut and frame == IDENTITY else None

    def values(self, z: Approximation, bits: int) -> BallMatrix:
        if self._sums and self._sums.are_cheap(z, bits):
            return self._sums.values(z, bits)
        return super().values(z, bits)


class EmbeddedEisensteinBasis(EisensteinBasis):
    is_exact = True

    def __init__(self, basis: RationalBasis) -> None:
        super().__init__(
            basis.action, basis.weight, lambda bits: (EmbeddedForms(basis, bits), None)
        )

    def budget(self, frame: Mat2 = IDENTITY, terms: int = 0) -> Budget:
        return for_exact_forms(self._known_bits())
