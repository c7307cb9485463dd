"""Choose a method, and raise its working precision until the result is as good as asked."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

from sage.matrix.constructor import matrix
from sage.modular.arithgroup.all import GammaH
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer import Integer

from ..aliases import BallMatrix, RealBall, SageElement, SageMatrix, SageVector
from ..cosets.congruence import classical_action
from ..cycles.basis import Cycles
from ..cycles.classical import ClassicalGroup
from ..kernel.matrix import Mat2
from ..linear_algebra import product
from ..native import integer_array
from ..polygons.swept import normalized_polygon
from ..reading.scalars import read_positive
from .balls import PrecisionError, normalized_periods, symmetrized
from .collocation import collocation_periods
from .expansions import Expansions

_ATTEMPTS = 4


class Periods:
    """The periods along a symplectic basis."""

    def __init__(self, cycles: Cycles) -> None:
        self.cycles = cycles
        self._best: tuple[int, BallMatrix] = (0, None)

    @cached_property
    def _method(self) -> Callable[[int], BallMatrix]:
        """The function that gives the period matrix in balls, from a working precision."""
        cycles = self.cycles
        group = cycles.classical_group
        if group and not group.is_principal:
            return Expansions(cycles, group).periods
        if group:
            level = group.level
            # z -> z/N takes the curve of Gamma(N) to that of a GammaH of level N^2.
            action = classical_action(GammaH(level**2, [level + 1, -1]))
            image = Cycles(normalized_polygon(action))
            change = integer_array(cycles.map_to(image, [Mat2(1, 0, 0, level)]).T)
            units = frozenset(u for u in range(level**2) if u % level in (1, level - 1))
            expansions = Expansions(image, ClassicalGroup(level**2, units))
            return lambda bits: product(expansions.periods(bits), change)
        return lambda bits: collocation_periods(cycles, bits)

    def period_matrix(self, prec: object) -> SageMatrix:
        return self.rounded(prec, self.cycles.genus, lambda balls: balls)

    def riemann_matrix(self, prec: object) -> SageMatrix:
        return self.rounded(
            prec, self.cycles.genus, lambda balls: symmetrized(normalized_periods(balls))
        )

    def rounded(
        self, prec: object, dimension: int, finish: Callable[[BallMatrix], BallMatrix]
    ) -> SageMatrix:
        """Return a function of the period matrix, with ``dimension`` rows, to a precision.

        ``finish`` raises ``ZeroDivisionError`` if it needs narrower balls.
        """
        prec = read_positive(prec, "the precision")
        if prec < 2:
            raise ValueError("the precision must be at least 2 bits")
        if not dimension:
            return matrix(ComplexField(prec), 0, 0)
        bits = max(prec + 32, 64)
        for attempt in range(_ATTEMPTS):
            try:
                if self._best[0] < bits:
                    self._best = bits, self._method(bits)
                balls = finish(self._best[1])
                missing = max(_missing_bits(row, prec) for row in balls.rows())
            except ZeroDivisionError:
                missing = bits
            if missing <= 0:
                field = ComplexField(prec)
                entries = [field(*map(_value, (z.real(), z.imag()))) for z in balls.list()]
                return matrix(field, *balls.dimensions(), entries)
            bits = max(bits, self._best[0]) + missing + (16 << attempt)
        raise PrecisionError(f"the periods could not be found to {prec} bits")


def _value(part: RealBall) -> SageElement:
    return 0 if part.contains_zero() else part.mid()


def _missing_bits(row: SageVector, prec: int) -> int:
    """Return how many more bits the entries of a row need.

    Each real and imaginary part must be known to ``prec`` bits of its own, unless it cannot be
    told from zero: then to ``prec`` bits of 1, and of the largest entry of the row.
    """
    parts = [part for z in row for part in (z.real(), z.imag())]
    largest = max(abs(_value(part)) for part in parts)
    if not largest or not all(part.is_finite() for part in parts):
        return prec
    ratio = max(part.rad() / (abs(_value(part)) or min(largest, 1)) for part in parts)
    return int((ratio * Integer(2) ** (prec + 4)).log2().ceil()) if ratio else 0
