"""Split homology by the newforms that occur in it.

One combination ``t`` of Hecke operators is improved until every other one is a polynomial in it.
That is tested modulo a prime ``l``, which is enough: it makes the difference of two eigenvalues
divisible by ``l``, while Weil's bound keeps all conjugates of that difference below ``l``.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cmp_to_key, lru_cache
from itertools import islice, takewhile
from typing import NamedTuple

import numpy as np
from sage.modular.arithgroup.all import Gamma0

from sage_farey.engine.topology.cosets.units import good_primes, unit_generators
from sage_farey.engine.topology.cycles.basis import Edges
from sage_farey.numerics.multimodular import working_primes
from sage_farey.support.aliases import Polynomial, SageMatrix
from sage_farey.support.progress import reporter

from .indices import check_prime_fits
from .operators import HeckeOperators
from .spectrum import ATTEMPTS, Orbit, Spectrum, UnluckyPrimeError

# The steps along edges that a proof may take unless it is insisted on: a few seconds.
PROOF_BUDGET = 2 * 10**9
_LEAST_BOUND = 200
_KEPT_OPERATORS = 8
# A matrix, and a bound for its eigenvalues.
Operator = tuple[np.ndarray, float]


class Component(NamedTuple):
    """The part of one Galois orbit of newforms, on which ``t`` has a minimal polynomial."""

    polynomial: Polynomial
    multiplicity: int

    @property
    def rank(self) -> int:
        return 2 * self.multiplicity * self.polynomial.degree()


def separating_bound(level: int) -> int:
    """Return a bound for the good primes that tell apart the newforms of a curve of this level.

    Their levels divide ``level^2``, and stay so when the terms at bad primes are taken out.
    """
    return level * int(Gamma0(level).index()) // 6


def _power_sums(polynomial: Polynomial, length: int, prime: int) -> np.ndarray:
    """Return the traces of ``1, x, x^2, ...`` in the field of a polynomial, modulo a prime."""
    degree = polynomial.degree()
    lower = np.array([int(c % prime) for c in polynomial.list()[-2::-1]], dtype=np.int64)
    sums = np.full(length, degree, dtype=np.int64)
    for k in range(1, length):
        used = min(k - 1, degree)
        total = (lower[:used] * sums[k - used : k][::-1] % prime).sum()
        sums[k] = -(total + (k * lower[k - 1] if k <= degree else 0)) % prime
    return sums


class Splitting:
    """The components of a curve of positive genus over the rationals, in a fixed order.

    ``checked`` is the bound up to which the Hecke operators were seen to split them no further,
    or ``None`` if that is proved for all.
    """

    def __init__(self, hecke: HeckeOperators, insist: bool) -> None:
        self.hecke, self.insist = hecke, insist
        self._loops = hecke.cycles.classes_of_edges(hecke.cycles.loop_edges)
        classical = hecke.classical
        self._most = (
            classical.newform_count(hecke.cycles.genus) if classical else hecke.cycles.genus
        )
        self._traces: dict[int, dict[Polynomial, int]] = {}
        self.checked: int | None = None
        if insist and not classical:
            check_prime_fits(separating_bound(hecke.group.level))
        self.spectrum = self._separate()
        self._sums = {
            factor: _power_sums(factor, self.spectrum.degree, self.spectrum.prime)
            for factor, _ in self.spectrum.factors
        }
        found = (
            Component(f, dimension // (2 * f.degree())) for f, dimension in self.spectrum.factors
        )
        self.components = sorted(found, key=cmp_to_key(self._compare))

    def _good_primes(self) -> Iterator[int]:
        return good_primes(self.hecke.group.level)

    def _separate(self) -> Spectrum:
        """Return the spectrum of an operator that tells the newforms apart."""
        chooser, first = random.Random(0), next(self._good_primes())
        at_prime = lru_cache(_KEPT_OPERATORS)(self.hecke.at_prime)
        t, radius = at_prime(first).astype(np.int64), 2 * math.sqrt(first)

        def improve(missed: Operator, degree: int) -> None:
            nonlocal t, radius
            weight = 1 + int(chooser.random() * min(degree + 1, 40))
            t, radius = t + weight * missed[0], radius + weight * missed[1]

        # With old forms it takes many rounds, and a single row shows what most of them lack.
        while self._most < self.hecke.cycles.genus:
            orbit = Orbit(t, next(working_primes()))
            if orbit.degree == self._most or not (missed := self._outside(orbit, at_prime)):
                break
            improve(missed, orbit.degree)
        for prime in islice(working_primes(), ATTEMPTS):
            while True:
                spectrum = Spectrum(t, self._loops, radius, self._most, prime)
                if (missed := self._missed_operator(spectrum)) is None:
                    break
                improve(missed, spectrum.degree)
            with suppress(UnluckyPrimeError):
                if spectrum.factors:
                    return spectrum
        raise ArithmeticError("no prime was found at which the newforms differ")

    def _outside(self, orbit: Orbit, at_prime: Callable[[int], np.ndarray]) -> Operator | None:
        """Return what ``_missed_operator`` would, if that is among the first operators."""
        hecke = self.hecke
        for unit in unit_generators(hecke.group.level):
            if not (hecke.is_diamond_trivial(unit) or orbit.holds(diamond := hecke.diamond(unit))):
                return diamond, 1
        for prime in islice(self._good_primes(), _KEPT_OPERATORS):
            if not orbit.holds(at_prime(prime)):
                return at_prime(prime), 2 * math.sqrt(prime)
        return None

    def _missed_operator(self, spectrum: Spectrum) -> Operator | None:
        """Return an operator that is no polynomial in ``t``."""
        hecke, self.checked = self.hecke, None
        if spectrum.degree == self._most:
            return None
        paths = self._paths(spectrum)
        for unit in unit_generators(hecke.group.level):
            if spectrum.polynomial_of(hecke.diamond_images(unit, paths)) is None:
                return hecke.diamond(unit), 1
        bound = separating_bound(hecke.group.level)
        # All primes up to x take about x^2 / 3 steps for each edge.
        affordable = max(_LEAST_BOUND, math.isqrt(3 * PROOF_BUDGET // sum(map(len, paths))))
        # A classical group is known to have more newforms, so the search goes on.
        if bound > affordable and not (self.insist or hecke.classical):
            bound = self.checked = affordable
        report = reporter("primes compared, up to a bound", bound)
        for prime in takewhile(lambda prime: prime <= bound, self._good_primes()):
            report(prime)
            if spectrum.polynomial_of(hecke.images(prime, paths)) is None:
                return hecke.at_prime(prime), 2 * math.sqrt(prime)
        return None

    def _paths(self, spectrum: Spectrum) -> list[Edges]:
        return [self.hecke.cycles.loop_edges[place] for place in spectrum.generators]

    def trace(self, component: Component, prime: int) -> int:
        """Return the trace of ``a_p`` down to the rationals, for the newform of a component."""
        if prime not in self._traces:
            self._traces[prime] = self._all_traces(prime)
        return self._traces[prime][component.polynomial]

    def _all_traces(self, prime: int) -> dict[Polynomial, int]:
        spectrum, modulus = self.spectrum, self.spectrum.prime
        self.hecke.check_good_prime(prime)
        if 16 * prime * max(factor.degree() for factor in self._sums) ** 2 >= modulus**2:
            raise OverflowError(f"the traces at {prime} are too large to be found")
        found = spectrum.polynomial_of(self.hecke.images(prime, self._paths(spectrum)))
        if found is None:
            raise ArithmeticError(
                f"T_{prime} splits a factor further: use decomposition(proof=True)"
            )
        residues = {
            f: int((sums * found % modulus).sum() % modulus) for f, sums in self._sums.items()
        }
        return {factor: x - modulus * (2 * x > modulus) for factor, x in residues.items()}

    def _compare(self, left: Component, right: Component) -> int:
        """Order by dimension, and then by the traces at the good primes."""
        differences = (self.trace(left, p) - self.trace(right, p) for p in self._good_primes())
        return left.polynomial.degree() - right.polynomial.degree() or next(
            filter(None, differences)
        )

    def basis(self, component: Component) -> SageMatrix:
        """Return a basis of a component over the rationals."""
        return self.spectrum.kernel(component.polynomial, component.rank)
