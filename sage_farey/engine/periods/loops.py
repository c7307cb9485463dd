"""Periods for ``GammaH`` from q-expansions, with a proved bound on the error.

The forms are integrated along loops from oo to ``a/c``, at a cost that is quadratic in ``c``. The
loops need only generate over the Hecke algebra: the integral of ``f`` along ``T x`` is that of
``T f`` along ``x``.
"""

import math
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import count
from typing import NamedTuple

import numpy as np
from sage.arith.misc import prime_divisors, primes_first_n
from sage.rings.real_arb import RealBallField

from sage_farey.engine.hecke.q_expansions import QExpansions
from sage_farey.engine.topology.cosets.units import unit_generators
from sage_farey.engine.topology.cycles.basis import exact_product
from sage_farey.kernel.echelon import Echelon
from sage_farey.numerics.balls.arrays import BallArray
from sage_farey.numerics.balls.inverses import inverse
from sage_farey.numerics.balls.rounding import BOUNDS, log2_above
from sage_farey.numerics.multimodular import working_primes
from sage_farey.support.limits import check_size
from sage_farey.support.points import INFINITY
from sage_farey.support.progress import with_progress

from .bounds import loop_tail


class Loops(NamedTuple):
    """Loops from oo to fractions with one denominator."""

    denominator: int
    numerators: list[int]


# For each Hecke operator, by number, which classes of the step before it is applied to.
Images = dict[int, list[int]]


class LoopPeriods:
    """The periods of the reduced echelon basis, for a curve of positive genus.

    They are along the rows of ``classes``, if those are given, and else along the basis.
    """

    def __init__(self, forms: QExpansions, classes: np.ndarray | None = None) -> None:
        hecke = forms.hecke
        assert hecke.classical
        self.cycles, self.group, self._hecke = hecke.cycles, hecke.classical, hecke
        self.forms, self._classes = forms, classes
        self._best: tuple[int, BallArray] | None = None

    @cached_property
    def _operators(self) -> list[np.ndarray]:
        # With so many, two or three steps are enough, and each step costs precision.
        level, number = self.group.level, 4 + math.isqrt(4 * self.cycles.genus)
        primes = sorted(map(int, {*primes_first_n(number), *prime_divisors(level)}))
        units = [unit for unit in unit_generators(level) if unit not in self.group.units]
        return [*map(self.forms.at_prime, primes), *map(self._hecke.diamond, units)]

    @cached_property
    def _basis(self) -> tuple[list[Loops | Images], np.ndarray]:
        """The steps that make a rational basis of homology, and its classes."""
        level, rank, prime = self.group.level, 2 * self.cycles.genus, next(working_primes())
        span = Echelon(rank, prime)
        rows: list[np.ndarray] = []
        steps: list[Loops | Images] = []

        def is_new(row: np.ndarray) -> bool:
            if found := len(rows) < rank and span.add((row % prime).astype(float)):
                rows.append(row)
            return found

        for c in count(level, level):
            done = len(rows)
            units = (
                a for a in range(1, c) if a % level in self.group.units and math.gcd(a, c) == 1
            )
            numerators = [
                a
                for a in units
                if len(rows) < rank and is_new(self.cycles.class_of([(INFINITY, (a, c))]))
            ]
            steps += [Loops(c, numerators)] * bool(numerators)
            while done < len(rows) < rank:
                sources, done = np.array(rows[done:]), len(rows)
                images = {
                    number: [
                        i for i, row in enumerate(exact_product(sources, operator)) if is_new(row)
                    ]
                    for number, operator in enumerate(self._operators)
                }
                steps += [{number: new for number, new in images.items() if new}] * (
                    done < len(rows)
                )
            if len(rows) == rank:
                break
        return steps, np.array(rows)

    def _assembled(self, integrals: dict[int, BallArray], bits: int) -> BallArray:
        """Return the period matrix, from the integrals along the loops, by denominator."""
        steps, rows = self._basis
        # The changes of basis are exact, so their precision is cheap.
        fine = 2 * bits + 64
        to_echelon = inverse(BallArray.from_integers(self.forms.leading()), fine)

        @cache
        def on_forms(operator: int) -> BallArray:
            images = BallArray.from_integers(self.forms.leading(self._operators[operator]))
            return images.dot(to_echelon, fine)

        found: list[BallArray] = []
        for step in steps:
            if isinstance(step, Loops):
                found.append(integrals[step.denominator])
            else:
                images = [
                    on_forms(number).dot(found[-1][:, new], bits) for number, new in step.items()
                ]
                found.append(BallArray.joined(images, 1, bits))
        periods = BallArray.joined(found, 1, bits).dot(
            inverse(BallArray.from_integers(rows.T), fine), bits
        )
        if self._classes is not None:
            periods = periods.dot(BallArray.from_integers(self._classes.T), bits)
        return to_echelon.dot(periods, bits)

    def _loops(self) -> Iterator[Loops]:
        return (step for step in self._basis[0] if isinstance(step, Loops))

    @cached_property
    def lost_bits(self) -> int:
        """By how much the changes of basis enlarge the radius."""
        shapes = {c: (self.cycles.genus, len(numerators)) for c, numerators in self._loops()}
        blanks = {c: BallArray.zeros(*shape).widened(BOUNDS(1)) for c, shape in shapes.items()}
        return max(0, log2_above(self._assembled(blanks, 0).radius))

    def _terms(self, c: int, bits: int) -> int:
        """Return a multiple of ``c`` that leaves a tail below ``2^-bits`` at height ``1/c``."""
        reach = bits * math.log(2) + math.log(self.forms.growth * c**3 * bits / 100)
        return c * math.ceil(reach / (2 * math.pi))

    def known_bits(self) -> int:
        return self._best[0] if self._best else 0

    def at(self, bits: int) -> BallArray:
        """Return the period matrix at a working precision of ``bits`` or more."""
        if self._best is None or self._best[0] < bits:
            self._best = bits, self._periods(bits)
        return self._best[1]

    def _periods(self, bits: int) -> BallArray:
        largest = max(c for c, _ in self._loops())
        check_size(self._terms(largest, bits) * bits, f"the periods to {bits} bits")
        forms = self.forms.coefficients(self._terms(largest, bits))
        integrals = {
            c: loop_integrals(
                forms[:, 1 : self._terms(c, bits) + 1], self.forms.growth, c, numerators, bits
            )
            for c, numerators in self._loops()
        }
        return self._assembled(integrals, bits + 4)


def loop_integrals(
    forms: np.ndarray, growth: int, c: int, numerators: list[int], bits: int
) -> BallArray:
    """Integrate forms from oo to each ``a/c``, that is from ``(i - d)/c`` to ``(i + a)/c``.

    Their coefficients start at ``q``, fill whole rounds of ``c``, and are at most ``growth n^2``.
    """
    terms = forms.shape[1]
    inner_bits = bits + terms.bit_length() + 2
    places = inner_bits + int(np.abs(forms).max()).bit_length() + 3
    reals = RealBallField(places + 64)
    angle = 2 * reals.pi() / c
    ratio, folded = (-angle).exp(), BallArray.zeros(1)
    powers = BallArray.from_balls([ratio**n for n in range(1, c + 1)], places)
    for start in with_progress(range(0, terms, c), "rounds of terms summed", terms // c):
        reciprocals = (1 << places) // np.arange(start + 1, start + c + 1).astype(object)
        weights = (
            BallArray.from_integers(reciprocals, -places)
            .widened(BOUNDS(2) ** -places)
            .times(BallArray.from_balls([ratio**start], places), places)
            .times(powers, places)
        )
        part = BallArray.from_integers(forms[:, start : start + c]).times(weights, inner_bits)
        folded = folded.plus(part, inner_bits)
    exponents = np.arange(1, c + 1)[:, None]
    ends, starts = exponents * numerators % c, exponents * [-pow(a, -1, c) for a in numerators] % c
    places = inner_bits + max(0, log2_above(folded.bound))
    parts = []
    for wave in ("cos", "sin"):
        table = BallArray.from_balls([getattr(n * angle, wave)() for n in range(c)], places)
        parts.append(folded.dot(table[ends].minus(table[starts], places), bits + 2))
    return parts[0].plus(parts[1].times_i(), bits + 2).widened(loop_tail(growth, c, terms))
