"""The periods along a symplectic basis, by the method that suits the group."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from sage.matrix.constructor import matrix
from sage.modular.arithgroup.all import GammaH
from sage.rings.complex_arb import ComplexBallField

from ..aliases import BallMatrix, RealBall, SageMatrix
from ..balls.arrays import BallArray
from ..balls.inverses import left_quotient
from ..cosets.congruence import classical_action
from ..cycles.basis import Cycles
from ..hecke.classical import ClassicalGroup
from ..kernel.matrix import Mat2
from ..points import InnerPoint, Point
from ..polygons.swept import normalized_polygon
from ..precision import by_parts, no_balls, to_precision
from .loops import LoopPeriods
from .primitives import Collocation

# The bits that are enough for a bound.
_ROUGH = 26


class Periods:
    """Classical groups have q-expansions, which are far faster; all others have collocation.

    Each method with ``bits`` gives balls whose radius is about ``2^-bits``.
    """

    def __init__(self, cycles: Cycles) -> None:
        self.cycles = cycles
        self._best: tuple[int, BallArray] | None = None

    @cached_property
    def collocation(self) -> Collocation:
        return Collocation(self.cycles)

    @cached_property
    def _from_expansions(self) -> Callable[[int], BallArray] | None:
        cycles, group = self.cycles, self.cycles.classical_group
        if not (group and group.is_principal):
            return LoopPeriods(cycles, group).periods if group else None
        # z -> z/N takes the curve of Gamma(N) to that of a GammaH of level N^2.
        level = group.level
        image = Cycles(normalized_polygon(classical_action(GammaH(level**2, [level + 1, -1]))))
        change = BallArray.from_integers(cycles.map_to(image, [Mat2(1, 0, 0, level)]).T)
        units = frozenset(u for u in range(level**2) if u % level in (1, level - 1))
        expansions = LoopPeriods(image, ClassicalGroup(level**2, units))
        return lambda bits: expansions.periods(bits + 8).dot(change, bits + 8)

    def _echelon_periods(self, bits: int) -> BallArray | None:
        """Return the period matrix of a classical group, with some places for finding ``tau``."""
        if self._from_expansions and (self._best is None or self._best[0] < bits):
            self._best = bits, self._from_expansions(bits + 2 * self.cycles.genus.bit_length())
        return self._best and self._best[1]

    def _tau(self, bits: int) -> BallArray:
        genus, periods = self.cycles.genus, self._echelon_periods(bits)
        if periods is None:
            tau = self.collocation.riemann_matrix(bits)
        else:
            bits += 2 * genus.bit_length()
            tau = left_quotient(periods[:, :genus], periods[:, genus:], bits)
        # It is symmetric, so one triangle serves for both.
        return tau.rearranged(lambda limbs: np.triu(limbs) + np.triu(limbs, 1).swapaxes(1, 2))

    def period_balls(self, bits: int) -> BallMatrix:
        if periods := self._echelon_periods(bits):
            return periods.to_balls()
        tau = self._tau(bits).to_balls()
        return tau.parent().one().augment(tau)

    def _in_basis(self, normalized: BallArray, bits: int) -> BallArray:
        """Turn integrals of the forms with ``A = 1`` into those of the differentials."""
        periods = self._echelon_periods(bits)
        return (
            normalized
            if periods is None
            else periods[:, : self.cycles.genus].dot(normalized, bits + 8)
        )

    def known_bits(self) -> int:
        """Return the precision up to which earlier work may answer a request."""
        return max(self._best[0] if self._best else 0, self.collocation.bits)

    def _to_precision(
        self, compute: Callable[[int], BallMatrix], prec: object, as_balls: bool
    ) -> SageMatrix:
        compute = compute if self.cycles.genus else no_balls
        return to_precision(compute, prec, self.known_bits(), as_balls)

    def period_matrix(self, prec: object, as_balls: bool) -> SageMatrix:
        return self._to_precision(self.period_balls, prec, as_balls)

    def riemann_matrix(self, prec: object, as_balls: bool) -> SageMatrix:
        return self._to_precision(lambda bits: self._tau(bits).to_balls(), prec, as_balls)

    def integral(
        self,
        ends: Callable[[int], list[Point | InnerPoint]],
        radii: RealBall,
        prec: object,
        as_balls: bool,
    ) -> SageMatrix:
        """Return a row of integrals; ``ends`` gives the two points to a number of bits.

        Balls also hold the integrals between ends that are moved by ``radii`` in all.
        """

        def compute(bits: int) -> BallMatrix:
            if not self.cycles.genus:
                return matrix(ComplexBallField(), 1, 0)
            start, end = ends(2 * self.collocation.integral_bits(bits) + 16)
            normalized = self.collocation.integral(start, end, bits)
            return self._in_basis(normalized, bits).swapped().to_balls()

        contract = partial(by_parts, may_vanish=True)
        row = to_precision(compute, prec, self.known_bits(), as_balls, contract)
        if radii == 0 or not self.cycles.genus:
            return row
        moved = radii * radii.parent()(self._in_basis(self.collocation.speed(_ROUGH), _ROUGH).bound)
        return row.apply_map(lambda ball: ball.add_error(moved))
