"""Cusp forms of classical groups in any weight, from PARI's trace formula."""

from __future__ import annotations

from functools import cached_property
from itertools import chain

from cypari2.handle_error import PariError
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from sage_farey.support.aliases import PariObject, SageMatrix
from sage_farey.support.limits import TooLargeError
from sage_farey.support.progress import with_progress


class PariForms:
    """PARI's cusp forms for ``GammaH(level, units)``, by one character of each Galois orbit."""

    def __init__(self, level: int, units: list[int], weight: int) -> None:
        self._level, self._units, self._weight = level, units, weight

    @cached_property
    def _spaces(self) -> list[tuple[PariObject, int]]:
        """Each space, with the degree of its field."""
        group = pari(self._level).znstar(1)
        characters = [
            character
            for character in pari.chargalois(group)
            if not any(group.chareval(character, unit) for unit in self._units)
            and bool(group.chareval(character, -1)) == self._weight % 2
        ]
        return [
            (
                pari.mfinit([self._level, self._weight, [group, character]], 1),
                int(group.charorder(character).eulerphi()),
            )
            for character in with_progress(characters, "characters done", len(characters))
        ]

    def coefficients(self, terms: int) -> SageMatrix:
        """Return a row for each form of a basis over the rationals, from ``q^0`` on."""
        entries: list[PariObject] = []
        try:
            for space, degree in with_progress(self._spaces, "spaces expanded", len(self._spaces)):
                for column in space.mfcoefs(terms - 1).lift():
                    # The rational parts of a form span what its conjugates do.
                    parts = zip(*(x.Vecrev(degree) for x in column)) if degree > 1 else [column]
                    entries += chain.from_iterable(parts)
        except PariError as error:
            if "overflows" not in str(error):
                raise
            raise TooLargeError(
                "these cusp forms do not fit in PARI's stack; enlarge it with pari.allocatemem"
            ) from None
        return matrix(QQ, len(entries) // terms, terms, list(map(Rational, entries)))
