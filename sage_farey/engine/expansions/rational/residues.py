"""The Eisenstein series at a cusp modulo primes, as ``continuation`` needs them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF

from sage_farey.numerics.multimodular import working_primes

from .descent import CuspOrbit
from .pari_forms import PariForms


class ClassicalResidues:
    """At infinity, for ``GammaH(level, units)``. The coefficients are integers."""

    degree = 1

    def __init__(self, level: int, units: list[int]) -> None:
        self._level = level
        self._forms = cache(lambda weight: PariForms(level, units, weight, is_cuspidal=False))

    def primes(self) -> Iterator[int]:
        return (prime for prime in working_primes() if self._level % prime)

    def eisenstein(self, weight: int, terms: int, prime: int) -> np.ndarray:
        return self._forms(weight).residues(terms, prime)

    def embedded(self, coordinates: np.ndarray, prime: int) -> np.ndarray:
        return (coordinates % prime).astype(np.int64)[:, None]

    def coordinates(self, embedded: np.ndarray, prime: int) -> np.ndarray:
        return embedded[:, 0]


class OrbitResidues:
    """At an orbit of cusps of any curve over Q. ``exact`` gives a number of terms in a weight."""

    def __init__(
        self, orbit: CuspOrbit, level: int, exact: Callable[[int, int], np.ndarray]
    ) -> None:
        self._orbit, self._level, self.degree = orbit, level, orbit.degree
        self._exact, self._changes = cache(exact), cache(self._new_changes)

    def primes(self) -> Iterator[int]:
        return (prime for prime in working_primes() if prime % self._level == 1)

    def _new_changes(self, prime: int) -> np.ndarray:
        """Return, for each class of powers, the way to the cusps and the way back."""
        field, orbit = GF(prime), self._orbit
        roots = [field.zeta(self._level) ** unit for unit, _ in orbit.members.values()]
        bases = (orbit.subspace(power).basis for power in range(orbit.repeat))
        ways = (matrix([[b.change_ring(field)(z) for z in roots] for b in some]) for some in bases)
        return np.array([[[list(map(int, row)) for row in m] for m in (way, ~way)] for way in ways])

    def _changed(self, rows: np.ndarray, prime: int, way: int) -> np.ndarray:
        """The rows go by form, power and coordinate."""
        changes, result = self._changes(prime)[:, way], np.empty_like(rows)
        for first, change in enumerate(changes):
            result[:, first :: len(changes)] = rows[:, first :: len(changes)].dot(change) % prime
        return result

    def eisenstein(self, weight: int, terms: int, prime: int) -> np.ndarray:
        return self.embedded(self._exact(weight, terms), prime)

    def embedded(self, coordinates: np.ndarray, prime: int) -> np.ndarray:
        shape = len(coordinates), coordinates.shape[1] // self.degree, self.degree
        rows = (coordinates % prime).astype(np.int64).reshape(shape)
        return self._changed(rows, prime, 0).swapaxes(1, 2)

    def coordinates(self, embedded: np.ndarray, prime: int) -> np.ndarray:
        return self._changed(embedded.swapaxes(1, 2), prime, 1).reshape(len(embedded), -1)
