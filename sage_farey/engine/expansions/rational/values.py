"""Values of the cusp forms of weight 2 of a classical group, by summing their q-expansions."""

from __future__ import annotations

import math
from functools import cached_property

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ

from sage_farey.engine.expansions.numerical.evaluation import polynomial_values
from sage_farey.engine.hecke.q_expansions import QExpansions
from sage_farey.engine.topology.polygons.reduction import moved
from sage_farey.kernel.matrix import Mat2
from sage_farey.numerics.balls.arb import ball_at, without_underflow
from sage_farey.numerics.balls.arrays import BallArray
from sage_farey.numerics.linear_algebra import product
from sage_farey.numerics.precision import bits_of_points
from sage_farey.support.aliases import BallMatrix, SageElement, SageMatrix
from sage_farey.support.limits import check_size
from sage_farey.support.points import Approximation
from sage_farey.support.to_sage import integer_array

from .bounds import value_tail


class Sums:
    """For the reduced echelon basis, in ``q = e(z / width)``."""

    def __init__(self, forms: QExpansions, width: int) -> None:
        self._forms, self._width = forms, width
        self._known = BallArray.zeros(0, 0)

    def _coefficients(self, terms: int) -> BallArray:
        """Return the coefficients from ``q`` on. They are kept: a plot asks for many values."""
        if (known := self._known.shape[1]) < terms:
            self._known = BallArray.from_integers(
                self._forms.coefficients(max(terms, known * 9 // 8))[:, 1:]
            )
        return self._known[:, :terms]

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
        terms, field = self._terms(point, bits), ComplexBallField(bits + 96)
        check_size(terms * bits, f"a value to {bits} bits")
        turn = 2 * point.parent().pi() * point.parent()(0, 1)
        q = without_underflow(field((turn * point / self._width).exp()))
        places, step = bits + 3 * terms.bit_length() + 32, math.isqrt(terms) + 1
        powers = BallArray.from_balls([q], places).powers(step, places)
        giant = BallArray.from_balls([q**step], places)
        # Without its first power, a value far up in the cusp keeps its relative precision.
        sums = polynomial_values(self._coefficients(terms), powers, giant, places)
        sums = sums.widened(value_tail(self._forms.growth, q.above_abs(), terms))
        return product(self._to_echelon.change_ring(field), sums.to_balls().change_ring(field)) * q
