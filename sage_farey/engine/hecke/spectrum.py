"""The rational eigenspaces of a semisimple integer matrix, by Krylov sequences modulo primes.

Random choices and unlucky primes can cost time only: each result is checked or proved.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from itertools import islice

import numpy as np
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_farey.kernel.echelon import MAX_RANK, PRIME_BOUND, Echelon
from sage_farey.numerics.floats import matmul
from sage_farey.numerics.linear_algebra import product
from sage_farey.numerics.multimodular import from_residues, lifted_echelon, working_primes
from sage_farey.support._sage import scaled
from sage_farey.support.aliases import Polynomial, SageElement, SageMatrix
from sage_farey.support.limits import check_size
from sage_farey.support.progress import reporter, with_progress
from sage_farey.support.to_sage import integer_array

POLYNOMIALS = PolynomialRing(ZZ, "x")
# Each prime is unlucky with a chance far below one in a hundred.
ATTEMPTS = 12
_PRIMES_AT_ONCE = 32
_MOST_ALONE = 1024


class UnluckyPrimeError(ArithmeticError):
    """Distinct eigenvalues meet modulo the working prime."""


def _reduced(values: np.ndarray, primes: int | np.ndarray) -> np.ndarray:
    return values - primes * np.rint(values / primes)


def _image(row: np.ndarray, t: np.ndarray, prime: int) -> np.ndarray:
    """BLAS would wake its threads for each row, which takes a time slice if the cores are busy."""
    return _reduced(np.einsum("i,ij", row, t) if len(t) <= _MOST_ALONE else matmul(row, t), prime)


class Orbit:
    """The images of a random row by the powers of ``t``, modulo a prime.

    For certain, an operator that takes that row out of their span is no polynomial in ``t``.
    """

    def __init__(self, t: np.ndarray, prime: int) -> None:
        self._prime, self._span = prime, Echelon(len(t), prime, tracked=True)
        self._row = row = np.random.RandomState(0).randint(2**16, size=len(t)).astype(float)
        floats = t.astype(float)
        while self._span.add(row):
            row = _image(row, floats, prime)
        self.degree = len(self._span)

    def holds(self, operator: np.ndarray) -> bool:
        image = _image(self._row, operator.astype(float), self._prime)
        return self._span.combination(image) is not None


def _is_squarefree(polynomial: Polynomial, prime: int) -> bool:
    reduced = polynomial.change_ring(GF(prime))
    return reduced.gcd(reduced.derivative()).degree() == 0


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
        power = self.rows
        while self._algebra.add(power.ravel()):
            check_size(8 * len(self._algebra) * power.size, "the powers of a Hecke matrix")
            power = _reduced(matmul(power, self.t), prime)
        self.degree = len(self._algebra)

    def _generators(self, rows: np.ndarray) -> list[int]:
        """Also find ``t`` on the orbit of each, modulo those before it."""
        span, places = Echelon(self.size, self.prime, tracked=True), []
        self._blocks: list[list[int]] = []
        for place, row in enumerate(rows):
            if (rank := len(span)) == self.size:
                break
            while span.add(row):
                row = _image(row, self.t, self.prime)
            if len(span) > rank:
                places.append(place)
                self._blocks.append([*(-c for c in (span.combination(row) or [])[rank:]), 1])
        return places

    def polynomial_of(self, images: np.ndarray) -> list[int] | None:
        """Return the polynomial in ``t``, modulo the prime, with these images of the generators."""
        return self._algebra.combination((images % self.prime).astype(float).ravel())

    def _mixtures(self, primes: Sequence[int], count: int) -> np.ndarray:
        """Return ``count`` random combinations of the generators for each prime."""
        shape = len(primes), count, len(self.rows)
        weights = np.random.RandomState(primes[0]).randint(2**16, size=shape)
        mixtures = matmul(weights, self.rows.astype(np.int64))
        return (mixtures % np.reshape(primes, (-1, 1, 1))).astype(float)

    def _times(self, rows: np.ndarray, polynomial: Polynomial, primes: Sequence[int]) -> np.ndarray:
        """Return the product of a block of rows for each prime with a polynomial in ``t``."""
        moduli = np.reshape(primes, (-1, 1, 1)).astype(float)
        rows, result = _reduced(rows, moduli), np.zeros_like(rows)
        for coefficient in map(int, reversed(polynomial.list())):
            residues = np.reshape([coefficient % prime for prime in primes], moduli.shape)
            moved = matmul(result.reshape(-1, self.size), self.t).reshape(rows.shape)
            result = _reduced(moved + residues * rows, moduli)
        return result

    def _relations(self, primes: list[int]) -> Iterator[tuple[int, list[int]]]:
        """Yield ``t^degree`` in the lower powers, for each prime at which a random row shows it."""
        moduli = np.reshape(primes, (-1, 1)).astype(float)
        powers = [self._mixtures(primes, 1)[:, 0]]
        for _ in range(self.degree):
            powers.append(_reduced(matmul(powers[-1], self.t), moduli))
        for i, prime in enumerate(primes):
            span = Echelon(self.size, prime, tracked=True)
            if all(span.add(power[i]) for power in powers[:-1]):
                if (relation := span.combination(powers[-1][i])) is None:
                    raise UnluckyPrimeError
                yield prime, relation

    @cached_property
    def minimal_polynomial(self) -> Polynomial:
        """The minimal polynomial over the integers; this may raise ``UnluckyPrimeError``."""
        residues: dict[int, np.ndarray] = {}
        bits, primes = 2 + math.ceil(self.degree * math.log2(1 + self.radius)), working_primes()
        report = reporter("bits of a minimal polynomial found", bits)
        while (missing := bits + 1 - math.prod(residues).bit_length()) > 0:
            report(bits - missing)
            batch = list(islice(primes, min(_PRIMES_AT_ONCE, missing // 24 + 1)))
            residues |= {prime: np.array([relation]) for prime, relation in self._relations(batch)}
        (values,), modulus = from_residues(residues)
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
        ring = GF(self.prime)["x"]
        blocks = Counter(map(ring, self._blocks))

        def dimension(factor: Polynomial) -> int:
            # The blocks multiply to the characteristic polynomial, and none has a repeated root.
            return sum(int(factor.gcd(block).degree()) * n for block, n in blocks.items())

        return [(f, dimension(ring(f))) for f, _ in self.minimal_polynomial.factor()]

    def _kernel_modulo(self, factor: Polynomial, dimension: int, prime: int) -> Echelon | None:
        if not _is_squarefree(self.minimal_polynomial, prime):
            return None
        starts = self._mixtures([prime], dimension // factor.degree())
        span = Echelon(self.size, prime)
        for row in self._times(starts, self.minimal_polynomial // factor, [prime])[0]:
            for _ in range(factor.degree()):
                if not span.add(row):
                    return None
                row = _image(row, self.t, prime)
        return span

    def kernel(self, factor: Polynomial, dimension: int) -> SageMatrix:
        """Return the reduced echelon basis, over the rationals, of the kernel of a factor."""
        t = integer_array(self.exact)

        def is_invariant(rows: SageMatrix, denominator: SageElement, pivots: Sequence[int]) -> bool:
            # Such a span is the right one, since the factors differ modulo the primes.
            images = product(rows, t)
            return product(images.matrix_from_columns(pivots), rows) == scaled(images, denominator)

        return lifted_echelon(partial(self._kernel_modulo, factor, dimension), is_invariant)


def factored(t: np.ndarray, radius: float) -> list[tuple[Polynomial, int]]:
    """Return the factors of the square root of the characteristic polynomial, with exponents."""
    rows = np.eye(len(t), dtype=np.int64)
    for prime in islice(working_primes(), ATTEMPTS):
        with suppress(UnluckyPrimeError):
            factors = Spectrum(t, rows, radius, len(t) // 2, prime).factors if len(t) else []
            return [(factor, dimension // (2 * factor.degree())) for factor, dimension in factors]
    raise ArithmeticError("the matrix is not semisimple")
