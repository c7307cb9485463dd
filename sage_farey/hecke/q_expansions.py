"""The cusp forms of weight 2 for ``GammaH``, read from its homology.

For a homology class ``y``, each coordinate of ``sum (T_n y) q^n`` is a cusp form, and such forms
span.
"""

from collections.abc import Sequence
from functools import cache, cached_property
from itertools import count, islice

import numpy as np
from sage.rings.fast_arith import prime_range

from ..cycles.basis import Edges, exact_product
from ..kernel.echelon import Echelon
from ..limits import check_size
from ..linear_algebra import independent_rows
from ..multimodular import working_primes
from ..periods.bounds import coefficient_growth
from .operators import HeckeOperators

_CANDIDATES_AT_ONCE = 4


def _gained(span: Echelon, series: np.ndarray) -> list[int]:
    """Add the coordinates of a series to a span, and return those that enlarged it."""
    return [place for place, form in enumerate(series.T.astype(float)) if span.add(form.copy())]


class QExpansions:
    """A basis with integer coefficients, for a curve of positive genus."""

    def __init__(self, hecke: HeckeOperators) -> None:
        self.cycles, self._hecke = hecke.cycles, hecke
        self.at_prime = cache(hecke.at_prime)
        self._correction = cache(hecke.correction)

    def _series(self, paths: Sequence[Edges], terms: int) -> np.ndarray:
        """Return ``T_n y`` in row ``n``, up to ``terms``, for each closed path ``y``."""
        rank = 2 * self.cycles.genus
        series = np.zeros((terms + 1, len(paths), rank), dtype=np.int64)
        primes = list(map(int, prime_range(terms + 1)))
        small = [prime for prime in primes if prime * prime <= terms]
        # The n whose prime factors have all been dealt with, from the largest prime down.
        known = np.array([1, *primes[len(small) :]])
        series[1] = self.cycles.classes_of_edges(paths)
        series[known[1:]] = self._hecke.images_by_primes(primes[len(small) :], paths)

        def times(places: np.ndarray, operator: np.ndarray) -> np.ndarray:
            return exact_product(series[places].reshape(-1, rank), operator).reshape(
                -1, len(paths), rank
            )

        for prime in reversed(small):
            multiples = known
            for power in count(1):
                multiples = multiples[multiples * prime <= terms]
                if not len(multiples):
                    break
                series[multiples * prime] = times(multiples, self.at_prime(prime))
                if power > 1:
                    series[multiples * prime] -= times(multiples // prime, self._correction(prime))
                multiples = multiples * prime
                known = np.concatenate([known, multiples])
        return series

    @cached_property
    def _choice(self) -> list[tuple[Edges, list[int], np.ndarray]]:
        """Few short paths, the coordinates that give a basis, and the series to Sturm's bound."""
        cycles, prime = self.cycles, next(working_primes())
        terms = cycles.action.index // 6
        paths = (path for path in cycles.short_cycles() if cycles.class_of_edges(path).any())
        span = Echelon(terms + 1, prime)
        chosen: list[tuple[Edges, list[int], np.ndarray]] = []
        while len(span) < cycles.genus:
            # A path is worth more if fewer newforms vanish on it.
            batch = list(islice(paths, _CANDIDATES_AT_ONCE))
            if not batch:
                raise ArithmeticError("the cusp forms are dependent modulo the working prime")
            series = self._series(batch, terms).swapaxes(0, 1)
            ranks = [len(_gained(Echelon(terms + 1, prime), rows)) for rows in series]
            for i in sorted(range(len(batch)), key=lambda i: -ranks[i]):
                if places := _gained(span, series[i]):
                    chosen.append((batch[i], places, series[i]))
        self._likely_pivots = sorted(span.pivots)
        return chosen

    @cached_property
    def _pivots(self) -> list[int]:
        """The orders of vanishing at infinity of the reduced echelon basis."""
        choice = self._choice  # Choosing also sets the likely pivots.
        # A rank modulo a prime can only be too small, so these cannot be wrong.
        if self._likely_pivots == list(range(1, self.cycles.genus + 1)):
            return self._likely_pivots
        return independent_rows(np.hstack([series[:, places] for _, places, series in choice]))

    def leading(self, operator: np.ndarray | None = None) -> np.ndarray:
        """Return the coefficients at the pivots of each form, or of its image by an operator."""
        blocks = []
        for _, places, series in self._choice:
            rows = series[self._pivots]
            blocks.append(
                rows[:, places] if operator is None else exact_product(rows, operator[:, places])
            )
        return np.hstack(blocks).T

    def coefficients(self, terms: int) -> np.ndarray:
        """Return a row for each form, with the coefficients up to that of ``q^terms``."""
        check_size(
            24 * terms * len(self._choice) * self.cycles.genus,
            f"{terms} terms of {self.cycles.genus} q-expansions",
        )
        series = self._series([path for path, _, _ in self._choice], terms)
        return np.vstack([series[:, i, places].T for i, (_, places, _) in enumerate(self._choice)])

    @cached_property
    def growth(self) -> int:
        """A constant ``C`` with ``|a_n| <= C n^2`` for all the forms."""
        largest = int(np.abs(self.cycles.table).max())
        return coefficient_growth(largest, max(len(path) for path, _, _ in self._choice))
