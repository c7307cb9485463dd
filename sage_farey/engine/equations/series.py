"""Exact Laurent series at a cusp, over a cyclotomic field."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import lcm

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.rational_field import QQ

from sage_farey.engine.expansions.rational.descent import CuspOrbit
from sage_farey.engine.expansions.rational.rational_forms import Expansion
from sage_farey.kernel.matrix import Mat2
from sage_farey.support.aliases import Polynomial, SageElement, SageMatrix

POLYNOMIALS = QQ["x"]


def as_array(entries: list[SageElement], *shape: int) -> np.ndarray:
    # np.array would ask each of Sage's numbers whether it is an array.
    return np.fromiter(entries, object, len(entries)).reshape(shape)


def zeros(*shape: int) -> np.ndarray:
    return as_array([QQ.zero()] * int(np.prod(shape)), *shape)


class Site:
    """A cusp with ``degree`` conjugates, whose coefficients use a root of unity of some order.

    At the first cusp of an ``orbit``, the coefficient of each power lies in a known subspace.
    """

    # The same cusp over a smaller field.
    smaller: Site | None = None

    def __init__(
        self, frame: Mat2, width: int, order: int, degree: int = 1, orbit: CuspOrbit | None = None
    ) -> None:
        self.frame, self.width, self.order = frame, width, order
        self.degree, self.orbit = degree, orbit
        self.modulus = POLYNOMIALS.cyclotomic_polynomial(order)

    @cached_property
    def size(self) -> int:
        return int(self.modulus.degree())

    @cached_property
    def _lower_terms(self) -> list[tuple[int, SageElement]]:
        return [(i, c) for i, c in enumerate(self.modulus.list()[:-1]) if c]

    def pivots(self, power: int) -> list[int]:
        """Return the powers of the root that determine a coefficient of a form over Q."""
        return self.orbit.subspace(power).pivots if self.orbit else [0]

    def basis(self, power: int) -> SageMatrix:
        """Return the rows of which the entries at the pivots are the multiples."""
        polynomials = self.orbit.subspace(power).basis if self.orbit else [POLYNOMIALS.one()]
        return matrix(QQ, [f.padded_list(self.size) for f in polynomials])

    def from_coordinates(self, found: Expansion) -> np.ndarray:
        """Return the entries of an expansion, by form, power of ``q`` and power of the root."""
        count, step = found.coordinates.nrows(), len(found.bases[0])
        table, ways = zeros(count, len(found.bases), self.size), dict[object, SageMatrix]()
        for n, basis in enumerate(found.bases):
            if (key := (id(basis), n % self.order)) not in ways:
                ways[key] = self._written(basis, n)
            block = found.coordinates[:, n * step : (n + 1) * step] * ways[key]
            table[:, n] = as_array(block.list(), count, self.size)
        return table

    def _written(self, numbers: list[Polynomial], power: int) -> SageMatrix:
        return matrix(QQ, [b.padded_list(self.size) for b in numbers])

    def turned(self, entries: np.ndarray, start: int) -> np.ndarray:
        """Return a series with rational coefficients in the parameter of this site."""
        return entries

    def reduced(self, wide: np.ndarray) -> np.ndarray:
        """Reduce each row modulo the polynomial of the root; the argument is used up."""
        if (extra := wide.shape[1] - self.order) > 0:
            wide[:, :extra] += wide[:, self.order :]
        for top in reversed(range(self.size, min(self.order, wide.shape[1]))):
            column = wide[:, top]
            for i, c in self._lower_terms:
                if c == 1:
                    wide[:, top - self.size + i] -= column
                else:
                    wide[:, top - self.size + i] -= column * int(c)
        return wide[:, : self.size].copy()


class Series:
    """The known coefficients from ``q^start`` on, with a column for each power of the root."""

    def __init__(self, site: Site, start: int, entries: np.ndarray) -> None:
        self.site, self.start, self.entries = site, start, entries

    def __len__(self) -> int:
        return len(self.entries)

    def stripped(self) -> Series:
        """Drop the zeros at the start."""
        count = next((i for i, row in enumerate(self.entries) if any(row)), len(self))
        return Series(self.site, self.start + count, self.entries[count:])

    def window(self, start: int, length: int) -> np.ndarray:
        """Return some coefficients, from a power that is not above our first."""
        gap = min(length, self.start - start)
        assert gap >= 0 and length - gap <= len(self)
        return np.vstack([zeros(gap, self.site.size), self.entries[: length - gap]])

    @cached_property
    def _packed(self) -> Polynomial:
        """With room for the product of two coefficients, by Kronecker's substitution."""
        room = zeros(len(self), self.site.size - 1)
        return POLYNOMIALS(np.hstack([self.entries, room]).ravel().tolist())

    def times(self, other: Series, length: int) -> Series:
        count = length * (stride := 2 * self.site.size - 1)
        packed = self._packed.multiplication_trunc(other._packed, count)
        if stride == 1:
            entries = as_array(packed.padded_list(count), length, 1)
        else:
            # Integers add far faster than fractions do.
            wide = as_array(packed.numerator().padded_list(count), length, stride)
            entries = self.site.reduced(wide) / as_array([packed.denominator()], 1)
        return Series(self.site, self.start + other.start, entries)

    def padded(self, length: int) -> Series:
        """Return so many terms, with 0 for those that are not known."""
        rest = zeros(max(0, length - len(self)), self.site.size)
        return Series(self.site, self.start, np.vstack([self.entries[:length], rest]))

    def inverse(self, length: int) -> Series:
        """The first coefficient must not be 0. Each of Newton's steps doubles the terms."""
        site = self.site
        first = POLYNOMIALS(self.entries[0].tolist())
        first = first.inverse_mod(site.modulus)
        found = Series(site, -self.start, as_array(first.padded_list(site.size), 1, site.size))
        while (size := len(found)) < length:
            found = found.padded(size := min(2 * size, length))
            square = found.times(self.padded(size).times(found, size), size)
            found = combined([(QQ(2), found), (QQ(-1), square)])
        return found

    def integral(self) -> Series:
        """Return the integral by ``2 pi i z`` from the cusp, at which the series must vanish."""
        factors = [QQ((self.site.width, self.start + i)) for i in range(len(self))]
        return Series(self.site, self.start, self.entries * as_array(factors, -1, 1))

    def derivative(self) -> Series:
        """Return the derivative by ``2 pi i z``."""
        factors = [QQ((self.start + i, self.site.width)) for i in range(len(self))]
        return Series(self.site, self.start, self.entries * as_array(factors, -1, 1))


def combined(terms: Sequence[tuple[SageElement, Series]]) -> Series:
    """Return a linear combination, as far as it is known."""
    start = min(series.start for _, series in terms)
    end = min(series.start + len(series) for _, series in terms)
    total = zeros(end - start, (site := terms[0][1].site).size)
    for scalar, series in terms:
        if series.start < end:
            total[series.start - start :] += series.entries[: end - series.start] * as_array(
                [scalar], 1
            )
    return Series(site, start, total)


def in_other_roots(entries: np.ndarray, old: Site, new: Site) -> np.ndarray:
    """Return coefficients for the root of unity of another site, in whose field they must lie."""
    if old.order == new.order:
        return entries
    first, common, second = map(CyclotomicField, (old.order, lcm(old.order, new.order), new.order))
    numbers = (second(common(first(row))) for row in entries.tolist())
    return as_array([x for number in numbers for x in number.list()], -1, new.size)
