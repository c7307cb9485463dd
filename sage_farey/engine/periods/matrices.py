"""The periods along a symplectic basis, by the method that suits the group."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField

from sage_farey.engine.expansions.rational.paths import rational_classes
from sage_farey.engine.hecke.operators import HeckeOperators
from sage_farey.numerics.balls.arrays import BallArray
from sage_farey.numerics.balls.contracts import DECISION_BITS, by_parts
from sage_farey.numerics.balls.inverses import left_quotient
from sage_farey.numerics.linear_algebra import product
from sage_farey.numerics.precision import (
    Budget,
    bits_of_points,
    decided,
    for_integrals,
    for_loop_periods,
    for_solved_periods,
    to_precision,
)
from sage_farey.support.aliases import BallMatrix, RealBall, SageMatrix
from sage_farey.support.points import InnerPoint, Point

from .loops import LoopPeriods
from .primitives import PrimitiveSolver

# Gives the two ends of a path to a number of bits.
Ends = Callable[[int], list[Point | InnerPoint]]
# Gives a matrix of balls at a working precision.
Change = Callable[[int], BallMatrix]


def no_periods(rows: int, prec: int, as_balls: bool = False) -> SageMatrix:
    """Return a result in dimension 0."""
    return matrix((ComplexBallField if as_balls else ComplexField)(prec), rows, 0)


class Periods:
    """Classical groups have ``loops``, which are far faster. All others have only the solver.

    ``bits`` is a working precision, and ``prec`` that of a result.
    """

    def __init__(
        self,
        genus: int,
        solver: PrimitiveSolver,
        loops: LoopPeriods | None,
        hecke: HeckeOperators | None,
    ) -> None:
        self._genus, self._solver, self._loops, self._hecke = genus, solver, loops, hecke

    def budget(self) -> Budget:
        if self._loops:
            return for_loop_periods(self._loops.lost_bits, self._genus, self._loops.known_bits())
        return for_solved_periods(self._genus, self._solver.known_bits())

    def _tau(self, bits: int) -> BallMatrix:
        if self._loops:
            periods = self._loops.at(bits)
            tau = left_quotient(periods[:, : self._genus], periods[:, self._genus :], bits)
        else:
            tau = self._solver.at(bits).tau
        # It is symmetric, so one triangle serves for both.
        symmetric = tau.rearranged(lambda x: np.triu(x) + np.triu(x, 1).swapaxes(1, 2))
        return symmetric.to_balls()

    def period_balls(self, bits: int) -> BallMatrix:
        if self._loops:
            return self._loops.at(bits).to_balls()
        tau = self._tau(bits)
        return tau.parent().one().augment(tau)

    def _to_precision(
        self, compute: Callable[[int], BallMatrix], prec: int, as_balls: bool
    ) -> SageMatrix:
        if not self._genus:
            return no_periods(0, prec, as_balls)
        return to_precision(compute, prec, self.budget(), by_parts, as_balls)

    def period_matrix(self, prec: int, as_balls: bool) -> SageMatrix:
        return self._to_precision(self.period_balls, prec, as_balls)

    def riemann_matrix(self, prec: int, as_balls: bool) -> SageMatrix:
        return self._to_precision(self._tau, prec, as_balls)

    def _in_basis(self, normalized: BallArray, bits: int) -> BallArray:
        """Turn integrals of the forms with ``A = 1`` into those of the differentials."""
        if not self._loops:
            return normalized
        return self._loops.at(bits)[:, : self._genus].dot(normalized, bits)

    def _along(self, row: SageMatrix, bits: int) -> BallMatrix:
        periods = self.period_balls(bits)
        return product(row.change_ring(periods.base_ring()), periods.transpose())

    def integral(
        self, ends: Ends, radii: RealBall, prec: int, as_balls: bool, change: Change | None = None
    ) -> SageMatrix:
        """Return a row of integrals. Balls also hold those between ends moved by ``radii``.

        ``change`` gives the rows of other differentials, in the basis.
        """
        if not self._genus:
            return no_periods(1, prec, as_balls)
        contract, (start, end) = partial(by_parts, may_vanish=True), ends(64)

        def finished(integrals: Change, budget: Budget) -> SageMatrix:
            def changed(bits: int) -> BallMatrix:
                row = integrals(bits)
                return (
                    product(row, change(bits).transpose().change_ring(row.base_ring()))
                    if change
                    else row
                )

            budget = budget.deciding(DECISION_BITS) if change else budget
            return to_precision(changed, prec, budget, contract, as_balls)

        if self._hecke and len(start) == 2 and len(end) == 2:
            row = rational_classes(self._hecke, [(start, end)])
            return finished(partial(self._along, row), self.budget())
        budget = for_integrals(self._genus, self._solver.known_bits())

        def compute(bits: int) -> BallMatrix:
            point_bits, primitives = bits_of_points(bits), self._solver.at(bits)
            start, end = ends(point_bits)
            return (
                self._in_basis(primitives.integral(start, end, point_bits), bits)
                .swapped()
                .to_balls()
            )

        row = finished(compute, budget)
        if radii == 0:
            return row
        bits = budget.working_bits(prec)
        moved = radii * radii.parent()(self._in_basis(self._solver.at(bits).speeds(), bits).bound)
        if change:
            rows = decided(change, prec, self.budget().deciding(DECISION_BITS))
            moved *= radii.parent()(max(sum(z.above_abs().upper() for z in some) for some in rows))
        return row.apply_map(lambda ball: ball.add_error(moved))
