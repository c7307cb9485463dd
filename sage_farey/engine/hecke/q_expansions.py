"""The cusp forms of weight 2 for ``GammaH``, read from its homology.

For a homology class ``y``, each coordinate of ``sum (T_n y) q^n`` is a cusp form, and such forms
span.
"""

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from itertools import count, islice
from typing import NamedTuple, Protocol

import numpy as np
from sage.rings.fast_arith import prime_range
from sage.rings.rational_field import QQ

from sage_farey.engine.topology.cycles.basis import Edges, exact_product
from sage_farey.kernel.echelon import Echelon
from sage_farey.numerics.linear_algebra import independent_rows
from sage_farey.numerics.multimodular import working_primes
from sage_farey.support.aliases import SageMatrix
from sage_farey.support.limits import check_size
from sage_farey.support.to_sage import integer_array

from .bounds import coefficient_growth
from .indices import next_power
from .operators import HeckeOperators

_CANDIDATES_AT_ONCE = 4


def _gained(span: Echelon, series: np.ndarray) -> list[int]:
    """Add the coordinates of a series to a span, and return those that enlarged it."""
    return [place for place, form in enumerate(series.T.astype(float)) if span.add(form.copy())]


class SourcePath(NamedTuple):
    """A closed path, the coordinates of its series that are forms of the basis, and that series."""

    path: Edges
    places: list[int]
    series: np.ndarray


class Choice(NamedTuple):
    sources: list[SourcePath]
    # The orders of vanishing at infinity of the reduced echelon basis.
    pivots: list[int]


class Quicker(Protocol):
    """Another way to many terms, for a weight, a bound for the terms, and our own nanoseconds."""

    def __call__(
        self,
        start: Callable[[int], np.ndarray],
        weight: int,
        terms: int,
        bound_of: Callable[[], int],
        work: float,
    ) -> np.ndarray | None: ...


class QExpansions:
    """A basis with integer coefficients, for a curve of positive genus."""

    def __init__(self, hecke: HeckeOperators, quicker: Quicker = lambda *_: None) -> None:
        self.cycles, self.hecke, self._quicker = hecke.cycles, hecke, quicker
        self.at_prime = cache(hecke.at_prime)
        self._correction = cache(hecke.correction)

    def series(self, paths: Sequence[Edges], terms: int) -> np.ndarray:
        """Return ``T_n y`` in row ``n``, up to ``terms``, for each closed path ``y``."""
        rank = 2 * self.cycles.genus
        series = np.zeros((terms + 1, len(paths), rank), dtype=np.int64)
        primes = list(map(int, prime_range(terms + 1)))
        small = [prime for prime in primes if prime * prime <= terms]
        # The n whose prime factors have all been dealt with, from the largest prime down.
        known = np.array([1, *primes[len(small) :]])
        series[1] = self.cycles.classes_of_edges(paths)
        series[known[1:]] = self.hecke.images_by_primes(primes[len(small) :], paths)

        def rows(places: np.ndarray) -> np.ndarray:
            return series[places].reshape(-1, rank)

        for prime in reversed(small):
            multiples, operator = known, self.at_prime(prime)
            for power in count(1):
                multiples = multiples[multiples * prime <= terms]
                if not len(multiples):
                    break
                correction = self._correction(prime) if power > 1 else None
                before = rows(multiples // prime) if power > 1 else None
                following = next_power(rows(multiples), before, operator, correction, exact_product)
                multiples = multiples * prime
                series[multiples] = following.reshape(-1, len(paths), rank)
                known = np.concatenate([known, multiples])
        return series

    @cached_property
    def _choice(self) -> Choice:
        """Few short paths that give a basis, with their series up to Sturm's bound."""
        cycles, prime = self.cycles, next(working_primes())
        terms = cycles.action.index // 6
        paths = (path for path in cycles.short_cycles() if cycles.class_of_edges(path).any())
        span = Echelon(terms + 1, prime)
        chosen: list[SourcePath] = []
        while len(span) < cycles.genus:
            # A path is worth more if fewer newforms vanish on it.
            batch = list(islice(paths, _CANDIDATES_AT_ONCE))
            if not batch:
                raise ArithmeticError("the cusp forms are dependent modulo the working prime")
            series = self.series(batch, terms).swapaxes(0, 1)
            ranks = [len(_gained(Echelon(terms + 1, prime), rows)) for rows in series]
            for i in sorted(range(len(batch)), key=lambda i: -ranks[i]):
                if places := _gained(span, series[i]):
                    chosen.append(SourcePath(batch[i], places, series[i]))
        pivots = sorted(span.pivots)
        # A rank modulo a prime can only be too small, so the earliest pivots cannot be wrong.
        if pivots != list(range(1, cycles.genus + 1)):
            pivots = independent_rows(np.hstack([s.series[:, s.places] for s in chosen]))
        return Choice(chosen, pivots)

    def leading(self, operator: np.ndarray | None = None) -> np.ndarray:
        """Return the coefficients at the pivots of each form, or of its image by an operator."""
        blocks = []
        for _, places, series in self._choice.sources:
            rows = series[self._choice.pivots]
            blocks.append(
                rows[:, places] if operator is None else exact_product(rows, operator[:, places])
            )
        return np.hstack(blocks).T

    def coefficients(self, terms: int) -> np.ndarray:
        """Return a row for each form, with the coefficients up to that of ``q^terms``."""
        sources, genus = self._choice.sources, self.cycles.genus
        check_size(24 * terms * len(sources) * genus, f"{terms} terms of {genus} q-expansions")
        paths = [source.path for source in sources]

        def start(count: int) -> np.ndarray:
            series = self.series(paths, max(1, count - 1))[:count]
            return np.vstack([series[:, i, source.places].T for i, source in enumerate(sources)])

        work = sum(map(len, paths)) * terms**2 / 2
        found = self._quicker(start, 2, terms + 1, lambda: self.growth * terms**2, work)
        return start(terms + 1) if found is None else found.astype(np.int64)

    def rational(self, terms: int) -> SageMatrix:
        """Return the first ``terms`` coefficients, from ``q^0`` on, as a matrix over ``QQ``."""
        return integer_array(self.coefficients(terms - 1)).change_ring(QQ)

    @cached_property
    def growth(self) -> int:
        """A constant ``C`` with ``|a_n| <= C n^2`` for all the forms."""
        longest = max(len(source.path) for source in self._choice.sources)
        return coefficient_growth(int(np.abs(self.cycles.table).max()), longest)
