"""Forms of classical groups from PARI: Eisenstein series, and cusp forms by the trace formula."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from cypari2.handle_error import PariError
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.modular.arithgroup.all import GammaH
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from sage_farey.support.aliases import PariObject, Polynomial, SageMatrix
from sage_farey.support.limits import TooLargeError
from sage_farey.support.progress import with_progress

_CUSP_FORMS, _EISENSTEIN_SERIES = 1, 3
_INTEGRAL = ZZ["x"]


class PariForms:
    """A space for ``GammaH(level, units)``, by one character of each Galois orbit."""

    def __init__(self, level: int, units: list[int], weight: int, is_cuspidal: bool) -> None:
        self._level, self._units, self._weight = level, units, weight
        self._kind = _CUSP_FORMS if is_cuspidal else _EISENSTEIN_SERIES
        self._sturm = weight * int(GammaH(level, [*units, -1]).index()) // 12 + 1
        self._known: tuple[int, list[PariObject]] = 0, []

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
                pari.mfinit([self._level, self._weight, [group, character]], self._kind),
                int(group.charorder(character).eulerphi()),
            )
            for character in with_progress(characters, "characters done", len(characters))
        ]

    def _expanded(self, terms: int) -> Iterator[PariObject]:
        for space, degree in with_progress(self._spaces, "spaces expanded", len(self._spaces)):
            for column in space.mfcoefs(terms - 1):
                if degree == 1:
                    yield column
                    continue
                # The rational parts of a form span what its conjugates do.
                yield from pari([x.Colrev(degree) for x in column.lift()]).Mat().mattranspose()

    def _columns(self, terms: int) -> list[PariObject]:
        """Return integer multiples of a basis over the rationals, from ``q^0`` on."""
        if self._known[0] < terms:
            try:
                # The multiples must not depend on the number of terms.
                whole = self._expanded(length := max(terms, self._sturm))
                found = [(f / f.Vec()[: self._sturm].content()).Vec() for f in whole]
            except PariError as error:
                if "overflows" not in str(error):
                    raise
                raise TooLargeError(
                    "these forms do not fit in PARI's stack; enlarge it with pari.allocatemem"
                ) from None
            self._known = length, found
        return [f if len(f) == terms else f[:terms] for f in self._known[1]]

    def series(self, terms: int) -> list[Polynomial]:
        return [_INTEGRAL(list(map(Integer, f))) for f in self._columns(terms)]

    def coefficients(self, terms: int) -> SageMatrix:
        """Return a row for each form."""
        columns = self._columns(terms)
        return matrix(ZZ, len(columns), terms, [Integer(x) for f in columns for x in f])

    def residues(self, terms: int, prime: int) -> np.ndarray:
        """Return the terms as ``Continuation`` takes them."""
        rows = [(f % prime).Vecsmall().python_list_small() for f in self._columns(terms)]
        return np.array(rows, np.int64).reshape(-1, 1, terms)
