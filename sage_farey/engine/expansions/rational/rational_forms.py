"""Bases of the forms over the rationals that a subgroup of GL2(Z/N) fixes.

They are in reduced echelon form at infinity, so they do not depend on which traces were tried.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from itertools import islice
from operator import mul
from typing import NamedTuple

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_farey.engine.expansions.numerical.law import Law, eisenstein_count
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.echelon import Echelon
from sage_farey.kernel.matrix import Mat2
from sage_farey.numerics.balls.rounding import BOUNDS
from sage_farey.numerics.linear_algebra import echelon_form, echelon_pivots, product
from sage_farey.numerics.multimodular import working_primes
from sage_farey.numerics.padics import is_p_adic
from sage_farey.support._sage import cleared
from sage_farey.support.aliases import Polynomial, SageElement, SageMatrix, SageRing
from sage_farey.support.limits import check_size
from sage_farey.support.progress import with_progress
from sage_farey.support.to_sage import integer_array

from .bounds import monomial_growth
from .descent import CuspOrbit, Descent
from .generators import Generator, Generators

_RATIONALS = [QQ["x"].one()]


def check_dimension(found: int, expected: int) -> None:
    """Compare the number of independent forms with that from the theorem of Riemann and Roch."""
    if found != expected:
        raise ArithmeticError(f"{found} exact forms were found, where there must be {expected}")


class CoefficientPlace(NamedTuple):
    """A power of ``q``, and a power of zeta in its coefficient."""

    power: int
    root: int


class Expansion(NamedTuple):
    """Some coefficients of some forms: a row of rational coordinates for each, in these bases."""

    powers: range
    coordinates: SageMatrix
    # Polynomials in a root of unity of this order.
    bases: list[list[Polynomial]]
    level: int

    def rows(
        self, convert: Callable[[list[Polynomial]], list[SageElement]], ring: SageRing, terms: int
    ) -> list[list[SageElement]]:
        """Return the coefficients from ``q^0`` on; ``convert`` takes a basis into the ring."""
        bases = {id(basis): basis for basis in self.bases}
        is_rational = list(bases) == [id(_RATIONALS)] and self.powers == range(terms)
        if is_rational and ring is self.coordinates.base_ring():
            return [row.list() for row in self.coordinates]
        images = {key: convert(basis) for key, basis in bases.items()}
        result, zero, is_rounded = [], ring.zero(), is_p_adic(self.coordinates.base_ring())
        for row in with_progress(self.coordinates, "forms expanded", self.coordinates.nrows()):
            result.append([zero] * terms)
            entries = iter(row)
            for power, basis in zip(self.powers, self.bases):
                if any(some := list(islice(entries, len(basis)))) or is_rounded:
                    result[-1][power] = sum(map(mul, images[id(basis)], some), zero)
        return result

    def at(self, place: CoefficientPlace) -> SageMatrix:
        """Return the column of the rational numbers at a place."""
        number = self.powers.index(place.power)
        basis = self.bases[number]
        block = self.coordinates[:, number * len(basis) : (number + 1) * len(basis)]
        return block * matrix(QQ, len(basis), 1, [b[place.root] for b in basis])


class Span:
    """Rational combinations of some generators, given by the rows of ``weights``."""

    def __init__(
        self, source: Generators, generators: list[Generator], weights: SageMatrix
    ) -> None:
        self._source, self.descent = source, source.descent
        self.generators, self.weights = generators, weights
        self._known: dict[CuspOrbit, SageMatrix] = {}

    @classmethod
    def of(cls, source: Generators, generators: list[Generator]) -> Span:
        count = sum(len(generator.twists) for generator in generators)
        return cls(source, generators, matrix.identity(QQ, count))

    def _coordinates(self, orbit: CuspOrbit, powers: range) -> SageMatrix:
        count, columns = self.weights.nrows(), len(powers) * orbit.degree
        if not (count and powers):
            return matrix(QQ, count, columns)
        size = 100 + self.weights.height().nbits() // 2
        check_size(size * count * columns, f"{len(powers)} exact terms of {count} forms")
        rows = integer_array(self._source.coordinates(self.generators, orbit, powers))
        return product(self.weights, rows.change_ring(QQ))

    def leading(self, orbit: CuspOrbit, terms: int) -> SageMatrix:
        """Return the coordinates of the powers below a bound. They are kept."""
        known, columns = self._known.get(orbit), len(orbit.powers(terms)) * orbit.degree
        if known is None or known.ncols() < columns:
            # A loop that asks for one more term each time would otherwise take cubic time.
            ahead = 0 if known is None else known.ncols() // orbit.degree * 5 // 4
            powers = orbit.powers(max(terms, ahead * orbit.powers(0).step))
            known = self._known[orbit] = self._coordinates(orbit, powers)
        return known[:, :columns]

    def expansion(self, frame: Mat2, terms: int, factor: int) -> Expansion:
        orbit, position = self.descent.locate(frame)
        some = orbit.powers(terms)
        powers = range(some.start * factor, some.stop * factor, some.step * factor)
        rows = self.leading(orbit, terms) if factor == 1 else self._coordinates(orbit, powers)
        return Expansion(
            powers, rows, [orbit.basis_at(position, power) for power in powers], self.descent.level
        )

    def growth(self, period: int) -> list[SageElement]:
        """Return for each form a ``C`` with ``|a_m| <= C (m + 1)^(k + 1)``, at a cusp's period."""
        largest = BOUNDS(0)
        for factors, _, (fourths, sixths, _) in self.generators:
            own = self.descent.trace_growth(factors, period)
            largest = max(largest, own * monomial_growth(fourths, sixths))
        return [largest * BOUNDS(sum(map(abs, row))) for row in self.weights]

    def without_constants(self, count: int) -> Span:
        """Return the later forms, made cuspidal by multiples of the first ``count``."""
        blocks = [self.leading(orbit, 1) for orbit in self.descent.orbits]
        constants = matrix.block(QQ, [blocks], subdivide=False)
        # The echelon form of the transpose writes each later row in the first ones.
        written = echelon_form(constants.transpose())[:count, count:].transpose()
        weights = (-written).augment(matrix.identity(QQ, written.nrows()))
        return Span(self._source, self.generators, weights)

    def echelonized(self) -> Span:
        """Return the reduced echelon basis at infinity."""
        orbit = self.descent.orbits[0]
        terms = self.weights.nrows() // orbit.degree + 2
        change, rows = echelon_start(lambda terms: self.leading(orbit, terms), terms)
        result = Span(self._source, self.generators, product(change, self.weights))
        result._known[orbit] = rows
        return result

    def pivots(self) -> list[CoefficientPlace]:
        """Return the pivots of a basis that is in echelon form."""
        orbit = self.descent.orbits[0]
        return [place_of(orbit, column) for column in echelon_pivots(self._known[orbit])]


def place_of(orbit: CuspOrbit, column: int) -> CoefficientPlace:
    """Return what a coordinate at the first cusp of an orbit stands for."""
    number, rest = divmod(column, orbit.degree)
    power = orbit.powers(2 * number + 2)[number]
    return CoefficientPlace(power, orbit.subspace(power).pivots[rest])


def echelon_start(
    leading: Callable[[int], SageMatrix], terms: int
) -> tuple[SageMatrix, SageMatrix]:
    """Return the change to the reduced echelon form of independent series, and its first terms.

    There are ``terms`` of those or more, and they hold all the pivots.
    """
    primes = working_primes()
    while True:
        rows, prime = leading(terms), next(primes)
        span, whole = Echelon(rows.ncols(), prime), cleared(rows)[0]
        residues = (np.array([int(x) % prime for x in row], float) for row in whole)
        if rows.ncols() >= rows.nrows() and all(map(span.add, residues)):
            change = rows.matrix_from_columns(sorted(span.pivots)).inverse()
            # A prime may hide an earlier pivot.
            if echelon_pivots(echelon := product(change, rows)) == sorted(span.pivots):
                return change, echelon
        terms += terms // 2 + 1


class KnownEchelon:
    """The reduced echelon basis, from a function for any number of coefficients of some basis."""

    def __init__(self, spanning: Callable[[int], SageMatrix], dimension: int, least: int) -> None:
        """The first ``least`` coefficients determine a form."""
        self._spanning, self._dimension, self._least = spanning, dimension, least
        self._known = matrix(QQ, dimension, 0)

    def __call__(self, terms: int) -> SageMatrix:
        """Return at least so many coefficients, and all the pivots."""
        check_size(200 * terms * self._dimension, f"{terms} terms of {self._dimension} forms")
        if (known := self._known.ncols()) < max(terms, self._least):
            # A loop that asks for one more term each time would otherwise take cubic time.
            rows = echelon_form(
                self._spanning(max(terms, self._least, known * 9 // 8)).change_ring(QQ)
            )
            check_dimension(len(echelon_pivots(rows)), self._dimension)
            self._known = rows
        return self._known


class RationalBasis:
    """The cusp forms of a weight, or its Eisenstein series.

    ``shortcut`` may give a number of coefficients at infinity of this very basis.
    """

    def __init__(
        self,
        action: CosetAction,
        weight: int,
        is_cuspidal: bool,
        generators: Callable[[], Generators],
        shortcut: Callable[[int], SageMatrix] | None = None,
    ) -> None:
        self.action, self.weight, self.is_cuspidal = action, weight, is_cuspidal
        self._generators, self.shortcut = generators, shortcut
        # What each automorphism that has been tried adds to the forms.
        self.moved: dict[Mat2, SageMatrix] = {}
        self.dimension = (
            Law(weight, True).dimension(action) if is_cuspidal else eisenstein_count(action, weight)
        )

    @property
    def descent(self) -> Descent:
        return self._generators().descent

    def has_shortcut_at(self, frame: Mat2) -> bool:
        state = self.action.state_of(frame)
        return bool(self.shortcut) and state >> (1 - self.weight % 2) == 0

    @cached_property
    def span(self) -> Span:
        generators = self._generators()
        if not self.dimension:
            return Span.of(generators, []).echelonized()
        if not self.is_cuspidal:
            found = generators.of_eisenstein_series(self.weight)
            span = Span.of(generators, found)
        else:
            traces = Span.of(generators, generators.of_all_forms(self.weight))
            span = traces.without_constants(eisenstein_count(self.action, self.weight))
        check_dimension(span.weights.nrows(), self.dimension)
        return span.echelonized()

    @cached_property
    def pivots(self) -> list[CoefficientPlace]:
        if self.shortcut:
            return [CoefficientPlace(power, 0) for power in echelon_pivots(self.shortcut(0))]
        return self.span.pivots()

    def expansion(self, frame: Mat2, terms: int, factor: int = 1) -> Expansion:
        """Return the coefficients of ``f|frame`` at ``factor`` times the powers below a bound."""
        check_size(200 * terms * (self.dimension + 1), f"{terms} terms of {self.dimension} forms")
        if self.shortcut and self.has_shortcut_at(frame):
            powers = range(0, terms * factor, factor)
            rows = self.shortcut(powers[-1] + 1 if terms else 0).matrix_from_columns(powers)
            return Expansion(powers, rows, [_RATIONALS] * terms, 1)
        return self.span.expansion(frame, terms, factor)
