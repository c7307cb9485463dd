"""Nonzero modular forms over Q as formulas, which can be expanded at any cusp, and their relations.

Only the forms of a basis lie in a space. A product of high weight costs no more than its factors.

``expansions.numerical.expressions`` has such a tree too. That one holds complex scalars, may be 0,
and is evaluated in balls at rising precision; this one is exact, and tracks orders of vanishing.
They share their shape and no arithmetic.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import mul

import numpy as np
from sage.matrix.constructor import matrix
from sage.modular.modform.eis_series import eisenstein_series_qexp
from sage.modular.modform.j_invariant import j_invariant_qexp
from sage.rings.rational_field import QQ

from sage_farey.engine.expansions.rational.space import RationalSpace
from sage_farey.numerics.linear_algebra import row_relations
from sage_farey.support.aliases import Polynomial, SageElement, SageMatrix
from sage_farey.support.limits import check_size
from sage_farey.support.progress import with_progress

from .series import Series, Site, as_array, combined, zeros

_ENTRY_BYTES = 150


class Section:
    """It ``is_plain`` if it is made of the curve's own forms over Q, in even weight."""

    def __init__(self, weight: int, is_plain: bool = False) -> None:
        self.weight, self.is_plain = weight, is_plain
        self._known: dict[Site, Series] = {}
        self._powers: list[Section] = []

    def series(self, site: Site, length: int) -> Series:
        """Return at least so many terms, from the first that is not 0."""
        if len(self._known.get(site, ())) < length:
            self._known[site] = self._expanded(site, length)
        return self._known[site]

    def _expanded(self, site: Site, length: int) -> Series:
        """Ask for more until the zeros at the start leave enough."""
        asked = length
        while len(found := self._attempt(site, asked).stripped()) < length:
            asked += length - len(found) if len(found) else asked
        return found

    def _attempt(self, site: Site, length: int) -> Series:
        raise NotImplementedError

    def __mul__(self, other: Section) -> Section:
        return Product(self, other)

    def __pow__(self, exponent: int) -> Section:
        """The exponent must be positive. The powers are kept."""
        while len(self._powers) < exponent - 1:
            self._powers.append(self * (self._powers or [self])[-1])
        return self._powers[exponent - 2] if exponent > 1 else self


class Batch:
    """Some forms of a space, by their coordinates. They are expanded together."""

    def __init__(self, space: RationalSpace, rows: SageMatrix) -> None:
        self.space, self.rows = space, rows
        self._tables: dict[Site, np.ndarray] = {}

    def table(self, site: Site, terms: int) -> np.ndarray:
        """Return at least so many coefficients, by form, power of ``q`` and power of the root."""
        known = self._tables[site].shape[1] if site in self._tables else 0
        if known < terms:
            count = self.rows.nrows()
            # Most forms start within so many terms.
            terms = max(terms + count // site.degree + 1, known * 5 // 4)
            check_size(_ENTRY_BYTES * count * terms * site.size, f"{terms} terms of {count} forms")
            self._tables[site] = site.from_coordinates(
                self.space.expansion(self.rows, site.frame, terms)
            )
        return self._tables[site]


class Member(Section):
    def __init__(self, batch: Batch, number: int) -> None:
        super().__init__(weight := batch.space.cuspidal.weight, weight % 2 == 0)
        self.batch, self.number = batch, number

    def _attempt(self, site: Site, length: int) -> Series:
        return Series(site, 0, self.batch.table(site, length)[self.number])


class LevelOne(Section):
    """E4, E6, or in weight 0 the function ``j``."""

    def __init__(self, weight: int) -> None:
        super().__init__(weight, is_plain=True)

    def _attempt(self, site: Site, length: int) -> Series:
        count, entries = length // site.width + 1, zeros(length, site.size)
        if self.weight:
            own = eisenstein_series_qexp(self.weight, count, normalization="constant")
        else:
            own = j_invariant_qexp(count).shift(1).power_series()
        column = entries[:: site.width, 0]
        column[:] = as_array(own.padded_list(len(column)), -1)
        start = 0 if self.weight else -site.width
        return Series(site, start, site.turned(entries, start))


class Product(Section):
    def __init__(self, left: Section, right: Section) -> None:
        super().__init__(left.weight + right.weight, left.is_plain and right.is_plain)
        self.left, self.right = left, right

    def _attempt(self, site: Site, length: int) -> Series:
        return self.left.series(site, length).times(self.right.series(site, length), length)


class Bracket(Section):
    """``f' g - f g'``, which is ``g^2 (f/g)'``, for independent forms of one weight."""

    def __init__(self, f: Section, g: Section) -> None:
        super().__init__(2 * f.weight + 2, f.is_plain and g.is_plain)
        self.pair = f, g

    def _attempt(self, site: Site, length: int) -> Series:
        f, g = (form.series(site, length) for form in self.pair)
        products = f.derivative().times(g, length), f.times(g.derivative(), length)
        return combined(list(zip((QQ(1), QQ(-1)), products)))


class Sum(Section):
    def __init__(self, scalars: Iterable[SageElement], sections: Sequence[Section]) -> None:
        super().__init__(sections[0].weight, all(section.is_plain for section in sections))
        terms: dict[Section, SageElement] = defaultdict(QQ)
        for scalar, section in zip(scalars, sections):
            for part, factor in (
                section.terms.items() if isinstance(section, Sum) else [(section, 1)]
            ):
                terms[part] += scalar * factor
        self.terms: dict[Section, SageElement] = {part: c for part, c in terms.items() if c}

    def _attempt(self, site: Site, length: int) -> Series:
        return combined([(c, part.series(site, length)) for part, c in self.terms.items()])


def members(space: RationalSpace, rows: SageMatrix) -> list[Section]:
    batch = Batch(space, rows)
    return [Member(batch, number) for number in range(rows.nrows())]


def _batch_of(sections: Sequence[Section]) -> Batch | None:
    """Return the batch of just these forms, if they are members of one."""
    found = [s for s in sections if isinstance(s, Member)]
    if len(found) < len(sections) or any(s.batch is not found[0].batch for s in found):
        return None
    return Batch(found[0].batch.space, found[0].batch.rows[[s.number for s in found]])


def combinations_of(rows: SageMatrix, sections: Sequence[Section]) -> list[Section]:
    if batch := _batch_of(sections):
        return members(batch.space, rows * batch.rows)
    return [Sum(row, sections) for row in rows]


def monomial(sections: Sequence[Section], exponents: Iterable[int]) -> Section:
    return reduce(mul, (section**n for section, n in zip(sections, exponents) if n))


def evaluated(polynomial: Polynomial, sections: Sequence[Section]) -> Section:
    terms = [monomial(sections, exponents) for exponents in polynomial.exponents()]
    return Sum(polynomial.coefficients(), terms)


def leading_rows(site: Site, sections: Sequence[Section], length: int) -> SageMatrix:
    """Return the coordinates of so many coefficients, from the first that one of the forms has."""
    return leading_terms(site, sections, length)[1]


def leading_terms(site: Site, sections: Sequence[Section], length: int) -> tuple[int, SageMatrix]:
    """Return that first power too."""
    count = len(sections)
    if site.orbit and sections[0].is_plain and (batch := _batch_of(sections)):
        # These come in their coordinates, which are far fewer than the powers of the root.
        start, step = 0, site.degree
        while True:
            rows = batch.space.expansion(batch.rows, site.frame, start + length).coordinates
            if rows[:, start * step : (start + 1) * step]:
                return start, rows[:, start * step :]
            start += 1
    check_size(
        _ENTRY_BYTES * count * length * (3 * site.size + 2 * site.degree),
        f"{length} terms of {count} products of forms",
    )
    found = [
        section.series(site, length)
        for section in with_progress(sections, "products expanded", count)
    ]
    start = min(series.start for series in found)
    roots = np.array([site.pivots(start + n) for n in range(length)])
    rows = (np.take_along_axis(series.window(start, length), roots, 1) for series in found)
    return start, matrix(QQ, count, roots.size, [entry for row in rows for entry in row.flat])


def terms_that_prove(site: Site, zeros: int) -> int:
    """``floor(Z / r) + 1``: a section with at most ``Z`` zeros is 0 if so many terms vanish."""
    return zeros // site.degree + 1


def relations(site: Site, sections: Sequence[Section], zeros: int) -> tuple[list[int], SageMatrix]:
    """Return the earliest independent sections of a bundle of a degree, and all relations."""
    if site.smaller and all(section.is_plain for section in sections):
        site = site.smaller
    return row_relations(leading_rows(site, sections, terms_that_prove(site, zeros)))
