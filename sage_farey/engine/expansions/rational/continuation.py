"""Long expansions in nearly linear time, from short ones and from the Eisenstein series.

Most groups have so many Eisenstein series that each form ``f`` of even weight is a quotient ``P/Q``
of polynomials in them. Modulo a good prime, linear algebra finds ``f Q = P`` on the terms up to
Sturm's bound, which proves it for all terms. A few products of series and one division then give
``f`` modulo that prime. A bound for its coefficients tells how many primes are needed.

A cusp with ``r`` conjugates has ``r`` series modulo a prime that splits, one for each of them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from math import prod
from typing import Protocol

import numpy as np

from sage_farey.kernel.echelon import Echelon
from sage_farey.numerics.residue_series import quotient, times
from sage_farey.support.limits import fits
from sage_farey.support.progress import reporter

# The weight and the number of each factor.
Monomial = tuple[tuple[int, int], ...]
# Nanoseconds for each term and prime, roughly.
_PRODUCT, _DIVISION, _SUMMAND = 400, 1200, 5
# Work below this is not worth a search.
_LEAST_WORK = 2 * 10**8
_WEIGHTS = 2, 4, 6


class Residues(Protocol):
    """The forms at a Galois orbit of cusps, modulo primes. Arrays go by form, cusp and power."""

    degree: int

    def primes(self) -> Iterator[int]: ...

    def eisenstein(self, weight: int, terms: int, prime: int) -> np.ndarray: ...

    def embedded(self, coordinates: np.ndarray, prime: int) -> np.ndarray: ...

    def coordinates(self, embedded: np.ndarray, prime: int) -> np.ndarray: ...


class _Table:
    """Some terms of the monomials modulo a prime, with a row for each cusp."""

    def __init__(self, residues: Residues, terms: int, prime: int) -> None:
        self.terms, self.prime = terms, prime
        self.eisenstein = cache(lambda weight: residues.eisenstein(weight, terms, prime))
        self._known: dict[Monomial, np.ndarray] = {(): np.zeros((residues.degree, terms), np.int64)}
        self._known[()][:, 0] = 1

    def times(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return np.array([times(f, g, self.terms, self.prime) for f, g in zip(first, second)])

    def __getitem__(self, monomial: Monomial) -> np.ndarray:
        if monomial not in self._known:
            weight, number = monomial[-1]
            factor, rest = self.eisenstein(weight)[number], monomial[:-1]
            self._known[monomial] = self.times(self[rest], factor) if rest else factor
        return self._known[monomial]

    def sum(self, terms: dict[Monomial, int]) -> np.ndarray:
        total = 0 * self[()]
        for monomial, scalar in terms.items():
            total = (total + self[monomial] * scalar) % self.prime if scalar else total
        return total


def _vector(rows: np.ndarray) -> np.ndarray:
    return rows.ravel().astype(float)


class Continuation:
    """For the forms of a curve of some index, at one orbit of its cusps."""

    def __init__(self, index: int, residues: Residues) -> None:
        self._index, self._residues = index, residues
        self._bases: dict[int, list[Monomial]] = {0: [()]}

    def _short_table(self, weight: int, prime: int) -> _Table:
        """``floor(k n / 12) + 1``: modulo a prime too, only 0 starts with so many zeros."""
        return _Table(self._residues, weight * self._index // 12 + 1, prime)

    def _basis(self, weight: int) -> list[Monomial]:
        """Return monomials of a weight that span all of them, modulo the first prime."""
        if weight not in self._bases:
            table = self._short_table(weight, next(self._residues.primes()))
            span = Echelon(table.terms * self._residues.degree, table.prime)
            candidates = dict.fromkeys(
                tuple(sorted((*monomial, (own, i))))
                for own in _WEIGHTS[: weight // 2]
                for monomial in self._basis(weight - own)
                for i in range(len(table.eisenstein(own)))
            )
            self._bases[weight] = [m for m in candidates if span.add(_vector(table[m]))]
        return self._bases[weight]

    def _relations(
        self, start: Callable[[int], np.ndarray], weights: tuple[int, int], prime: int
    ) -> list[tuple[dict[Monomial, int], dict[Monomial, int]]] | None:
        """Return ``P`` and ``Q`` for each form, with given weights."""
        table, found = self._short_table(weights[0], prime), []
        tops, lows = map(self._basis, weights)
        for form in self._residues.embedded(start(table.terms), prime):
            span = Echelon(table.terms * len(form), prime, tracked=True)
            kept = [m for m in tops if span.add(_vector(table[m]))]
            for low in lows:
                if not span.add(row := _vector(table.times(form, table[low]))):
                    scalars = span.combination(row) or []
                    earlier = [-x for x in scalars[len(kept) :]]
                    found.append((dict(zip(kept, scalars)), dict(zip(lows, [*earlier, 1]))))
                    if not table.sum(found[-1][1]).any(axis=1).all():
                        return None
                    break
            else:
                return None
        return found

    def _weights(
        self, start: Callable[[int], np.ndarray], weight: int, terms: int, affordable: float
    ) -> tuple[int, int] | None:
        """Return the least weights of ``P`` and ``Q``, unless a term would cost too much."""
        count, low, prime = len(start(1)), 0, next(self._residues.primes())
        monomials, size = 0, 0
        while 8 * (low + weight) * self._index // 12 < terms:
            if _PRODUCT * monomials + count * (_DIVISION + _SUMMAND * size) > affordable:
                return None
            size = len(self._basis(low + weight)) + len(self._basis(low))
            monomials = sum(len(self._basis(own)) for own in range(2, low + weight + 1, 2))
            if not fits(16 * monomials * terms * self._residues.degree):
                return None
            if self._relations(start, (low + weight, low), prime):
                return low + weight, low
            low += 2
        return None

    def series(
        self,
        start: Callable[[int], np.ndarray],
        weight: int,
        terms: int,
        bound_of: Callable[[], int],
        work: float,
    ) -> np.ndarray | None:
        """Return more terms of some forms, or ``None`` if ``start`` would be quicker.

        That gives their integer coordinates, which stay within a bound, and would take some
        nanoseconds of ``work``.
        """
        if work < _LEAST_WORK:
            return None
        residues, start, bound = self._residues, cache(start), bound_of()
        affordable = work / (terms * residues.degree * (bound.bit_length() // 24 + 1))
        if not (weights := self._weights(start, weight, terms, affordable)):
            return None
        found: dict[int, np.ndarray] = {}
        report = reporter("bits of a long expansion found", bound.bit_length())
        for prime in residues.primes():
            if (relations := self._relations(start, weights, prime)) is None:
                continue
            # A denominator may start with so many zeros.
            table, rows = _Table(residues, terms + weights[1] * self._index // 12, prime), []
            for top, low in relations:
                for p, q in zip(table.sum(top), table.sum(low)):
                    report(prod(found).bit_length())
                    zeros = np.flatnonzero(q)[0]
                    rows.append(quotient(p[zeros:], q[zeros:], terms, prime))
            embedded = np.array(rows).reshape(-1, residues.degree, terms)
            found[prime] = residues.coordinates(embedded, prime)
            if prod(found) > 2 * bound:
                return _least_integers(found)
        return None


def _least_integers(residues: dict[int, np.ndarray]) -> np.ndarray:
    """Garner's digits are 0 once the integers are reached, so small ones stay in words."""
    total, modulus = np.zeros_like(next(iter(residues.values()))), 1
    for prime, rows in residues.items():
        digits = (rows - total % prime) * pow(modulus, -1, prime) % prime
        digits -= prime * (digits > prime // 2)
        if digits.any():
            total = total + (digits if modulus * prime < 2**62 else digits.astype(object)) * modulus
        modulus *= prime
    return total
