"""The rational eigenspaces of a semisimple integer matrix, by Krylov sequences modulo primes.

Random choices and unlucky primes can cost time only: each result is checked or proved.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice

import numpy as np
from sage.arith.misc import previous_prime
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from .._sage import cleared
from ..aliases import Polynomial, SageMatrix
from ..interrupts import library_call
from ..kernel.echelon import MAX_RANK, PRIME_BOUND, Echelon
from ..limits import check_size
from ..linear_algebra import product
from ..native import integer_array
from ..progress import with_progress

POLYNOMIALS = PolynomialRing(ZZ, "x")
# Each prime is unlucky with a chance far below one in a hundred.
ATTEMPTS = 12
_PRIMES_AT_ONCE = 32


class UnluckyPrimeError(ArithmeticError):
    """Distinct eigenvalues meet modulo the working prime."""


def working_primes() -> Iterator[int]:
    """Yield the primes that the kernel can use, from the largest down."""
    prime = PRIME_BOUND
    while True:
        yield (prime := int(previous_prime(prime)))


def _reduced(values: np.ndarray, primes: int | np.ndarray) -> np.ndarray:
    return values - primes * np.rint(values / primes)


def _is_squarefree(polynomial: Polynomial, prime: int) -> bool:
    reduced = polynomial.change_ring(GF(prime))
    return reduced.gcd(reduced.derivative()).degree() == 0


def _joined(values: np.ndarray, modulus: int, residues: np.ndarray, prime: int) -> np.ndarray:
    """Return the integers with given residues modulo a modulus and a new prime."""
    return values + modulus * ((residues - values) * pow(modulus, -1, prime) % prime)


class Spectrum:
    """A matrix ``t`` that acts on rows, and the algebra that it generates modulo one prime.

    ``rows`` must span, and no eigenvalue may exceed ``radius``. The caller knows that the minimal
    polynomial has degree at most ``most``. After the constructor, ``generators`` are the places of
    rows that generate under ``t``, and ``degree`` is the algebra's dimension.
    """

    def __init__(
        self, t: np.ndarray, rows: np.ndarray, radius: float, most: int, prime: int
    ) -> None:
        self.size, self.radius, self.most, self.prime = len(t), radius, most, prime
        check_size(60 * self.size**2, f"the eigenspaces of a matrix of size {self.size}")
        # The largest factor by which t can enlarge the entries of a row.
        self.norm = max(1, int(np.abs(t).sum(axis=0).max()))
        if (self.norm + PRIME_BOUND) * PRIME_BOUND >= 2**53 or self.size > MAX_RANK:
            raise OverflowError("the Hecke matrix is too large to be split")
        self.exact, self.t = t, t.astype(float)
        self.generators = self._generators(rows.astype(float))
        self.rows = rows[self.generators].astype(float)
        self._algebra = Echelon(self.rows.size, prime, tracked=True)
        self._powers: list[np.ndarray] = []
        power = self.rows
        while self._algebra.add(power.ravel()):
            self._powers.append(power)
            check_size(24 * len(self._powers) * power.size, "the powers of a Hecke matrix")
            power = _reduced(power @ self.t, prime)
        self.degree = len(self._powers)

    def _generators(self, rows: np.ndarray) -> list[int]:
        span, places = Echelon(self.size, self.prime), []
        for place, row in enumerate(rows):
            if len(span) < self.size and self._add_orbit(span, row):
                places.append(place)
        return places

    def _add_orbit(self, span: Echelon, row: np.ndarray) -> bool:
        """Add a row and its images by the powers of ``t``; return whether the span grew."""
        rank = len(span)
        while span.add(row):
            row = _reduced(row @ self.t, self.prime)
        return len(span) > rank

    def polynomial_of(self, images: np.ndarray) -> list[int] | None:
        """Return the polynomial in ``t``, modulo the prime, with these images of the generators."""
        return self._algebra.combination((images % self.prime).astype(float).ravel())

    def _mixtures(self, primes: Sequence[int], count: int) -> np.ndarray:
        """Return ``count`` random combinations of the generators for each prime."""
        shape = len(primes), count, len(self.rows)
        weights = np.random.RandomState(primes[0]).randint(2**16, size=shape)
        return (weights @ self.rows.astype(np.int64) % np.reshape(primes, (-1, 1, 1))).astype(float)

    def _times(self, rows: np.ndarray, polynomial: Polynomial, primes: Sequence[int]) -> np.ndarray:
        """Return the product of a block of rows for each prime with a polynomial in ``t``."""
        moduli = np.reshape(primes, (-1, 1, 1)).astype(float)
        rows, result = _reduced(rows, moduli), np.zeros_like(rows)
        for coefficient in map(int, reversed(polynomial.list())):
            residues = np.reshape([coefficient % prime for prime in primes], moduli.shape)
            moved = (result.reshape(-1, self.size) @ self.t).reshape(rows.shape)
            result = _reduced(moved + residues * rows, moduli)
        return result

    def _relations(self, primes: list[int]) -> Iterator[tuple[int, list[int]]]:
        """Yield ``t^degree`` in the lower powers, for each prime at which a random row shows it."""
        moduli = np.reshape(primes, (-1, 1)).astype(float)
        powers = [self._mixtures(primes, 1)[:, 0]]
        for _ in range(self.degree):
            powers.append(_reduced(powers[-1] @ self.t, moduli))
        for i, prime in enumerate(primes):
            span = Echelon(self.size, prime, tracked=True)
            if all(span.add(power[i]) for power in powers[:-1]):
                if (relation := span.combination(powers[-1][i])) is None:
                    raise UnluckyPrimeError
                yield prime, relation

    @cached_property
    def minimal_polynomial(self) -> Polynomial:
        """The minimal polynomial over the integers; this may raise ``UnluckyPrimeError``."""
        values, modulus, primes = np.zeros(self.degree, dtype=object), 1, working_primes()
        bits = 2 + math.ceil(self.degree * math.log2(1 + self.radius))
        while (missing := bits + 1 - modulus.bit_length()) > 0:
            batch = list(islice(primes, min(_PRIMES_AT_ONCE, missing // 24 + 1)))
            for prime, relation in self._relations(batch):
                values = _joined(values, modulus, np.array(relation, dtype=object), prime)
                modulus *= prime
        lower = [-(value - modulus * (2 * value > modulus)) for value in values]
        polynomial = POLYNOMIALS([*lower, 1])
        # A relation of the greatest possible degree is the minimal polynomial's reduction.
        if self.degree < self.most and not self._vanishes(polynomial):
            raise UnluckyPrimeError
        if not _is_squarefree(polynomial, self.prime):
            raise UnluckyPrimeError
        return polynomial

    def _vanishes(self, polynomial: Polynomial) -> bool:
        """Return whether a polynomial in ``t`` is 0 modulo more than its entries can reach."""
        largest = int(np.abs(self.rows).max()) * sum(
            abs(int(coefficient)) * self.norm**k for k, coefficient in enumerate(polynomial)
        )
        primes = list(islice(working_primes(), largest.bit_length() // 24 + 1))
        step = max(1, 256 // len(self.rows))
        batches = [primes[i : i + step] for i in range(0, len(primes), step)]
        return not any(
            self._times(np.array([self.rows] * len(batch)), polynomial, batch).any()
            for batch in with_progress(batches, "batches of primes checked", len(batches))
        )

    @cached_property
    def factors(self) -> list[tuple[Polynomial, int]]:
        """Each irreducible factor of the minimal polynomial, with the dimension of its kernel."""
        minimal = self.minimal_polynomial
        factors = library_call(30 * self.degree**3, lambda: [f for f, _ in minimal.factor()])
        dimensions, powers = [], np.reshape(self._powers, (self.degree, -1)).astype(np.int64)
        for factor in factors:
            cofactor = np.array([int(c % self.prime) for c in minimal // factor], dtype=np.int64)
            rows = cofactor @ powers[: len(cofactor)] % self.prime
            span = Echelon(self.size, self.prime)
            for row in rows.reshape(self.rows.shape).astype(float):
                self._add_orbit(span, row)
            dimensions.append(len(span))
        return list(zip(factors, dimensions))

    def _kernel_modulo(self, factor: Polynomial, dimension: int, prime: int) -> Echelon | None:
        if not _is_squarefree(self.minimal_polynomial, prime):
            return None
        starts = self._mixtures([prime], dimension // factor.degree())
        span = Echelon(self.size, prime)
        for row in self._times(starts, self.minimal_polynomial // factor, [prime])[0]:
            for _ in range(factor.degree()):
                if not span.add(row):
                    return None
                row = _reduced(row @ self.t, prime)
        return span

    def kernel(self, factor: Polynomial, dimension: int) -> SageMatrix:
        """Return the reduced echelon basis, over the rationals, of the kernel of a factor."""
        # A few primes give other pivots, so each pattern is kept apart.
        found: dict[tuple[int, ...], tuple[np.ndarray, int, int]] = {}
        t, primes = integer_array(self.exact), working_primes()
        while True:
            prime = next(primes)
            if (span := self._kernel_modulo(factor, dimension, prime)) is None:
                continue
            pivots = tuple(sorted(span.pivots))
            residues = np.array(span.reduced_rows()).astype(object)
            values, modulus, count = found.get(pivots, (0 * residues, 1, 0))
            values, modulus = _joined(values, modulus, residues, prime), modulus * prime
            found[pivots] = values, modulus, count + 1
            if count & (count + 1) == 0:
                basis = _invariant_basis(values, modulus, pivots, t)
                if basis is not None:
                    return basis


def _invariant_basis(
    values: np.ndarray, modulus: int, pivots: tuple[int, ...], t: SageMatrix
) -> SageMatrix | None:
    """Return the small fractions with given residues, if ``t`` preserves their span.

    Such a span is the right one, since the factors differ modulo the primes.
    """
    residues = matrix(ZZ, values.tolist())
    try:
        basis = library_call(
            100 * values.size * modulus.bit_length(),
            lambda: residues.rational_reconstruction(ZZ(modulus)),
        )
    except (ValueError, ArithmeticError):
        return None
    rows, denominator = cleared(basis)
    if denominator**2 > modulus:
        return None
    images = product(rows, t)
    is_invariant = product(images.matrix_from_columns(pivots), rows) == denominator * images
    return basis if is_invariant else None


def factored(t: np.ndarray, radius: float) -> list[tuple[Polynomial, int]]:
    """Return the factors of the square root of the characteristic polynomial, with exponents."""
    rows = np.eye(len(t), dtype=np.int64)
    for prime in islice(working_primes(), ATTEMPTS):
        with suppress(UnluckyPrimeError):
            factors = Spectrum(t, rows, radius, len(t) // 2, prime).factors if len(t) else []
            return [(factor, dimension // (2 * factor.degree())) for factor, dimension in factors]
    raise ArithmeticError("the matrix is not semisimple")
