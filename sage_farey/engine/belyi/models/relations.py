"""Linear relations among series of balls, by Gauss's elimination.

A ball that holds 0 is taken for 0. If that is wrong, no certificate will come of it.
"""

from __future__ import annotations

from collections.abc import Iterable

from sage.matrix.constructor import matrix

from sage_farey.engine.belyi.series import Series
from sage_farey.numerics.balls.errors import MoreBitsNeededError
from sage_farey.support.aliases import BallMatrix, Polynomial, SageElement

_LEAST_BITS_OF_A_PIVOT = 32


class Relations:
    """``found`` writes each series that depends on earlier ones in the independent ones."""

    def __init__(self, terms: int) -> None:
        """The coefficients from the constant one on count."""
        self._terms, self._pivots = terms, list[tuple[int, Polynomial]]()
        self.found = list[Polynomial]()

    def add(self, series: Series) -> bool:
        """Return whether the series is independent of the earlier ones."""
        assert series.end >= self._terms
        row, count = series.starting(0).body, len(self._pivots) + len(self.found)
        row = row.truncate(self._terms) + row.parent().one().shift(self._terms + count)
        for place, pivot in self._pivots:
            row -= pivot * row[place]
        entries = enumerate(row.list()[: self._terms])
        known = [(z.accuracy(), -place) for place, z in entries if not z.contains_zero()]
        if not known:
            self.found.append(row.shift(-self._terms))
            return False
        if max(known)[0] < _LEAST_BITS_OF_A_PIVOT:
            raise MoreBitsNeededError("a rank is not known")
        self._pivots.append((place := -max(known)[1], row * ~row[place]))
        return True

    def rows(self) -> BallMatrix:
        size = len(self._pivots) + len(self.found)
        return matrix([relation.padded_list(size) for relation in self.found])


def as_series(entries: Iterable[SageElement]) -> Series:
    entries = list(entries)
    return Series.of(entries[0].parent(), entries, 0, len(entries))


def relations_among(series: list[Series], terms: int) -> BallMatrix:
    relations = Relations(terms)
    for f in series:
        relations.add(f)
    return relations.rows()
