"""Values of the cusp forms of weight 2 of a classical group, by summing their q-expansions."""

from __future__ import annotations

import math
from functools import cached_property
from operator import mul

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_farey.engine.hecke.q_expansions import QExpansions
from sage_farey.engine.topology.polygons.reduction import moved
from sage_farey.kernel.matrix import Mat2
from sage_farey.numerics.balls.arb import ball_at, without_underflow
from sage_farey.numerics.precision import bits_of_points
from sage_farey.support.aliases import BallMatrix, Polynomial, SageElement, SageMatrix
from sage_farey.support.limits import check_size
from sage_farey.support.points import Approximation
from sage_farey.support.progress import with_progress
from sage_farey.support.to_sage import integer_array

from .bounds import value_tail


class Sums:
    """For the reduced echelon basis, in ``q = e(z / width)``."""

    def __init__(self, forms: QExpansions, width: int) -> None:
        self._forms, self._width = forms, width
        self._known, self._terms_known = list[Polynomial](), 0

    def _series(self, terms: int) -> list[Polynomial]:
        """Return the forms over ``q``. They are kept: a plot asks for many values."""
        if self._terms_known < terms:
            rows = self._forms.coefficients(max(terms, self._terms_known * 9 // 8))[:, 1:]
            self._known, self._terms_known = list(map(ZZ["x"], rows.tolist())), rows.shape[1]
        return [f.truncate(terms) for f in self._known]

    @cached_property
    def _to_echelon(self) -> SageMatrix:
        return integer_array(self._forms.leading()).change_ring(QQ).inverse()

    def _terms(self, z: SageElement, bits: int) -> int:
        """Return how many terms leave a tail of about ``2^-bits``."""
        decay = 2 * math.pi * float(min(max(z.imag().mid(), 2**-40), 2**40)) / self._width
        reach = bits * math.log(2) + math.log(self._forms.growth) + 3 * math.log(2 + bits / decay)
        return 1 + math.ceil(reach / decay)

    def are_cheap(self, z: Approximation, bits: int) -> bool:
        """Return whether a point is so high that the sums cost less than those at another cusp."""
        # Finding T terms takes about T^2 steps, and the traces at level N about (N bits)^2.
        return self._terms(ball_at(z(64), 64), bits) < self._forms.cycles.action.index * bits

    def values(self, z: Approximation, bits: int) -> BallMatrix:
        point_bits = bits_of_points(bits)
        _, real, one = exact = z(point_bits)
        # A huge real part would use up the precision of the ball.
        back = Mat2(1, -(real // (one * self._width)) * self._width, 0, 1)
        point = ball_at(moved(back, exact), point_bits)
        terms = self._terms(point, bits)
        # Each of Arb's giant steps may widen a ball by half a bit.
        field = ComplexBallField(bits + 96 + 2 * math.isqrt(terms) // 64 * 64)
        check_size(terms * bits, f"a value to {bits} bits")
        turn = 2 * point.parent().pi() * point.parent()(0, 1)
        q = without_underflow(field((turn * point / self._width).exp()))
        # Without its first power, a value far up in the cusp keeps its relative precision.
        tail = value_tail(self._forms.growth, q.above_abs(), terms)
        listed = with_progress(self._series(terms), "forms evaluated", self._forms.cycles.genus)
        sums = [f(q).add_error(tail) for f in listed]
        values = [sum(map(mul, row, sums), field.zero()) * q for row in self._to_echelon]
        return matrix(field, len(values), 1, values)
