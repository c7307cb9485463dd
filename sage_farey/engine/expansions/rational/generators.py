"""Traces that span the forms over the rationals.

They are tried until their rank is the known dimension, which proves that they span.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count
from typing import NamedTuple

import numpy as np
from sage.arith.misc import divisors
from sage.modular.modform.eis_series import eisenstein_series_qexp
from sage.modular.modform.vm_basis import delta_qexp
from sage.rings.integer_ring import ZZ

from sage_farey.engine.expansions.numerical.law import Law, eisenstein_count
from sage_farey.kernel.echelon import Echelon
from sage_farey.numerics.multimodular import working_primes
from sage_farey.support.progress import reporter, with_progress

from .descent import Conjugates, CuspOrbit, Descent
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


class Reading:
    """Finds the coordinates of generators at an orbit of cusps, for some powers of ``q``."""

    def __init__(self, orbit: CuspOrbit, powers: range) -> None:
        self._orbit, self._powers = orbit, powers
        self._last: tuple[Product, range, Conjugates] | None = None

    def _traces(self, generator: Generator, powers: range) -> np.ndarray:
        # The multiples of a product come one after another.
        if self._last is None or self._last[:2] != (generator.product, powers):
            self._last = (
                generator.product,
                powers,
                self._orbit.conjugates(generator.product, powers),
            )
        return self._orbit.traces(self._last[2], generator.twists)

    def rows(self, generator: Generator) -> np.ndarray:
        orbit, (a, b, c) = self._orbit, generator.monomial
        if not any(generator.monomial):
            return self._traces(generator, self._powers)
        powers = orbit.powers(self._powers[-1] + 1)
        rows, size = self._traces(generator, powers), len(powers) // orbit.width + 2
        e4, e6 = (eisenstein_series_qexp(k, size, ZZ, normalization="integral") for k in (4, 6))
        spaced, length = [0] * (size * orbit.width * orbit.degree), rows.shape[1]
        spaced[:: orbit.width * orbit.degree] = (e4**a * e6**b * delta_qexp(size) ** c).padded_list(
            size
        )
        factor = ZZ["x"](spaced)
        products = [(factor * ZZ["x"](row)).truncate(length) for row in rows.tolist()]
        rows = np.array([list(map(int, p.padded_list(length))) for p in products], dtype=object)
        wanted = list(map(powers.index, self._powers))
        return rows.reshape(len(rows), len(powers), -1)[:, wanted].reshape(len(rows), -1)


def coordinates(generators: list[Generator], orbit: CuspOrbit, powers: range) -> np.ndarray:
    """Return a row for each twist of each generator."""
    reading = Reading(orbit, powers)
    some = with_progress(generators, "traces expanded", len(generators))
    return np.vstack([reading.rows(generator) for generator in some])


class Generators:
    """Finds independent generators in each weight of one parity, and keeps them."""

    def __init__(self, descent: Descent) -> None:
        self.descent, self._all_twists = descent, range(descent.cyclotomic.degree())
        self._eisenstein: dict[int, list[Generator]] = {}
        self._all: dict[int, list[Generator]] = {}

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
            b = (weight - lower) // 2 % 2
            fourths = (weight - lower - 6 * b) // 4
            monomials = [(fourths - 3 * c, b, c) for c in range(fourths // 3 + 1)]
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
