"""Traces that span the forms over the rationals.

They are tried until their rank is the known dimension, which proves that they span.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, count
from typing import NamedTuple

import numpy as np
from sage.arith.misc import divisors
from sage.rings.integer_ring import ZZ

from sage_farey.engine.expansions.numerical.law import Law, eisenstein_count
from sage_farey.kernel.echelon import Echelon
from sage_farey.numerics.multimodular import working_primes
from sage_farey.support.progress import reporter, with_progress

from .continuation import Continuation
from .descent import Conjugates, CuspOrbit, Descent
from .products import monomial_series, monomials_of_weight
from .residues import OrbitResidues
from .traces import ONE, EisensteinRow, Product

# From this weight on, all forms are sums of multiples of E4 and of E6, by the pencil trick.
_LEAST_OF_MULTIPLES = 12
# After so many products in a row that add nothing, they are taken not to span.
_MOST_IN_VAIN = 5000


class Generator(NamedTuple):
    """The traces of a product times some powers of zeta, times ``E4^a E6^b Delta^c``."""

    product: Product
    twists: Sequence[int]
    monomial: tuple[int, int, int] = (0, 0, 0)


# Gives many terms of the traces by another way, if that is worth it.
Quicker = Callable[[Generator, range], np.ndarray | None]


class Reading:
    """Finds the coordinates of generators at an orbit of cusps, for some powers of ``q``."""

    def __init__(self, orbit: CuspOrbit, powers: range, quicker: Quicker | None = None) -> None:
        self._orbit, self._powers, self._quicker = orbit, powers, quicker
        self._last: tuple[Product, range, Conjugates] | None = None

    def _traces(self, generator: Generator, powers: range) -> np.ndarray:
        if self._quicker and (rows := self._quicker(generator, powers)) is not None:
            return rows
        # The multiples of a product come one after another.
        if self._last is None or self._last[:2] != (generator.product, powers):
            self._last = (
                generator.product,
                powers,
                self._orbit.conjugates(generator.product, powers),
            )
        return self._orbit.traces(self._last[2], generator.twists)

    def rows(self, generator: Generator) -> np.ndarray:
        orbit = self._orbit
        if not any(generator.monomial):
            return self._traces(generator, self._powers)
        powers = orbit.powers(self._powers[-1] + 1)
        rows, size = self._traces(generator, powers), len(powers) // orbit.width + 2
        spaced, length = [0] * (size * orbit.width * orbit.degree), rows.shape[1]
        series = monomial_series(generator.monomial, size)
        spaced[:: orbit.width * orbit.degree] = series.padded_list(size)
        factor = ZZ["x"](spaced)
        products = [(factor * ZZ["x"](row)).truncate(length) for row in rows.tolist()]
        rows = np.array([list(map(int, p.padded_list(length))) for p in products], dtype=object)
        wanted = list(map(powers.index, self._powers))
        return rows.reshape(len(rows), len(powers), -1)[:, wanted].reshape(len(rows), -1)


class Generators:
    """Finds independent generators in each weight of one parity, and keeps them."""

    def __init__(self, descent: Descent) -> None:
        self.descent, self._all_twists = descent, range(descent.cyclotomic.degree())
        self._eisenstein: dict[int, list[Generator]] = {}
        self._all: dict[int, list[Generator]] = {}

    def coordinates(
        self, generators: list[Generator], orbit: CuspOrbit, powers: range
    ) -> np.ndarray:
        """Return a row for each twist of each generator."""

        def eisenstein(weight: int, terms: int) -> np.ndarray:
            found = self.of_eisenstein_series(weight)
            empty = np.zeros((0, terms * orbit.degree), object)
            return self.coordinates(found, orbit, range(terms)) if found else empty

        descent = self.descent
        residues = OrbitResidues(orbit, descent.level, eisenstein)
        continuation = Continuation(descent.action.index, residues)

        @lru_cache(1)
        def continued(product: Product, twists: Sequence[int], terms: int) -> np.ndarray | None:
            def start(count: int) -> np.ndarray:
                return orbit.traces(orbit.conjugates(product, range(count)), twists)

            def bound() -> int:
                growth = descent.trace_growth(product, orbit.period).ceil()
                return int(growth) * descent.largest_in_roots * terms ** (weight + 1)

            weight = product[0].weight + product[1].weight
            return continuation.series(start, weight, terms, bound, orbit.work(terms))

        def quicker(generator: Generator, some: range) -> np.ndarray | None:
            if descent.parity or some != range(len(some)) or generator.product[0] == ONE:
                return None
            return continued(generator.product, tuple(generator.twists), len(some))

        reading = Reading(orbit, powers, quicker)
        listed = with_progress(generators, "traces expanded", len(generators))
        return np.vstack([reading.rows(generator) for generator in listed])

    def _independent(
        self, candidates: Iterable[Generator], weight: int, rank: int
    ) -> list[Generator]:
        """Return the first of some generators that have a given rank."""
        orbit = max(self.descent.orbits, key=lambda orbit: orbit.degree)
        # By the valence formula, only 0 vanishes so far at all cusps of the orbit.
        order = weight * self.descent.action.index // (12 * orbit.degree)
        powers, prime = orbit.powers((order + 1) * orbit.powers(0).step), next(working_primes())
        reading, span = Reading(orbit, powers), Echelon(orbit.degree * len(powers), prime)
        found: list[Generator] = []
        in_vain, report = 0, reporter("exact forms found", rank)
        for generator in candidates if rank else ():
            report(len(span))
            useful, twists, done = [], generator.twists, 0
            while done < len(twists) and len(span) < rank:
                batch = twists[done : done + max(rank - len(span) + 2, done)]
                rows = (reading.rows(generator._replace(twists=batch)) % prime).astype(
                    float, order="C"
                )
                useful += [twist for twist, row in zip(batch, rows) if span.add(row)]
                done += len(batch)
            found += [generator._replace(twists=useful)] if useful else []
            in_vain = 0 if useful else in_vain + 1
            if len(span) == rank or in_vain > _MOST_IN_VAIN:
                break
        if len(span) < rank:
            raise ArithmeticError(f"only {len(span)} of {rank} exact forms were found")
        return found

    def _single_series(self, weight: int) -> Iterator[Generator]:
        """Yield the series of a row from each orbit of the group; its rows share a trace."""
        traces = self.descent.traces
        for multiple in map(int, divisors(traces.modulus)[:-1]):
            for frame in map(traces.frame, range(traces.action.ncusps)):
                a, b = (int(multiple * x % traces.modulus) for x in (-frame.c, frame.a))
                yield Generator((ONE, EisensteinRow(weight, a, b)), self._all_twists)

    def _products(self, weight: int) -> Iterator[Generator]:
        modulus, chooser = self.descent.traces.modulus, random.Random(0)
        multiples = list(map(int, divisors(modulus)[:-1]))

        def factor(weight: int) -> EisensteinRow:
            multiple = chooser.choice(multiples) if chooser.random() < 1 / 4 else 1
            a, b = divmod(chooser.randrange(1, (modulus // multiple) ** 2), modulus // multiple)
            return EisensteinRow(weight, multiple * a, multiple * b)

        for number in count():
            # A factor of weight 1 is the cheapest, but the lowest levels have too few of them.
            small = 1 if modulus > 12 and number % 4 else chooser.randint(1, weight // 2)
            yield Generator((factor(small), factor(weight - small)), self._all_twists)

    def _multiples(self, weight: int) -> Iterator[Generator]:
        for lower in range(6 + weight % 2, _LEAST_OF_MULTIPLES, 2):
            monomials = monomials_of_weight(weight - lower)
            for generator in self.of_all_forms(lower) if monomials else ():
                yield from (generator._replace(monomial=monomial) for monomial in monomials)

    def of_eisenstein_series(self, weight: int) -> list[Generator]:
        if weight not in self._eisenstein:
            rank = eisenstein_count(self.descent.action, weight)
            self._eisenstein[weight] = self._independent(self._single_series(weight), weight, rank)
        return self._eisenstein[weight]

    def of_all_forms(self, weight: int) -> list[Generator]:
        """Return generators that start with those of the Eisenstein series."""
        if weight not in self._all:
            others = self._products if weight < _LEAST_OF_MULTIPLES else self._multiples
            self._all[weight] = self._independent(
                chain(self.of_eisenstein_series(weight), others(weight)),
                weight,
                Law(weight, is_cuspidal=False).dimension(self.descent.action),
            )
        return self._all[weight]
