"""The forms of a curve from which its models are made."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

from sage.arith.misc import euler_phi, moebius, prime_divisors
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField

from sage_farey.engine.expansions.rational.space import (
    RationalSpace,
    fixed_forms,
    fixed_rows,
    rows_by_signs,
)
from sage_farey.engine.topology.cosets.cusps import orbits_under, period_at, reduced_points
from sage_farey.engine.topology.cycles.signatures import Signature
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.numerics.linear_algebra import hermite_form, product, row_relations
from sage_farey.support._sage import cleared
from sage_farey.support.aliases import SageMatrix, SageVector

from .lattices import reducing_change
from .sections import (
    Section,
    combinations_of,
    leading_rows,
    leading_terms,
    members,
    relations,
    terms_that_prove,
)
from .series import Site
from .subfields import SubfieldSite

_REALS = RealField(12)
_LEAST_DECAY = _REALS(1) >> 80


def _trace_form(site: Site) -> SageMatrix:
    """Return the traces of ``a`` times the conjugate of ``b``, on powers of the root of unity."""
    orders = (site.order // ZZ(i).gcd(site.order) for i in range(site.size))
    sums = [moebius(n) * site.size // euler_phi(n) for n in orders]
    return matrix(QQ, site.size, site.size, lambda i, j: sums[abs(i - j)])


def _products(site: Site, start: int, rows: SageMatrix, width: int) -> SageMatrix:
    """Return the sums of ``a_n conj(b_n) exp(-2 pi n / w)`` over the conjugates of a cusp."""
    traces, step, weighted = _trace_form(site), site.degree, rows.parent()()
    for n in range(rows.ncols() // step):
        decay = max((-2 * _REALS.pi() * n / width).exp(), _LEAST_DECAY).exact_rational()
        basis = site.basis(start + n)
        form = basis * traces * basis.transpose() * (decay * step / site.size)
        weighted.set_block(0, n * step, rows[:, n * step : (n + 1) * step] * form)
    return product(weighted, rows.transpose())


def _integral_columns(site: Site, start: int, rows: SageMatrix) -> SageMatrix:
    """Return columns that are integral exactly if the coefficients are."""
    step, columns = site.degree, rows.parent()(rows.list())
    for n in range(rows.ncols() // step):
        numerators, scale = cleared(site.basis(start + n))
        if scale > 1:
            lattice = hermite_form(numerators.transpose()).transpose() / scale
            columns.set_block(0, n * step, rows[:, n * step : (n + 1) * step] * lattice)
    return columns


class CurveForms:
    """A curve ``X_H``, or its quotient by a group of some order that some matrices generate."""

    def __init__(
        self,
        space: Callable[[int], RationalSpace],
        level: int,
        signature: Signature,
        automorphisms: list[Mat2],
        order: int,
    ) -> None:
        self.space, self.level, self.order = space, level, order
        self._signature, self.genus = signature, signature.genus
        self._automorphisms, self._weight_2 = automorphisms, space(2).cuspidal
        self.action = self._weight_2.action
        self.primes = list(map(int, prime_divisors(level)))
        self._bases: dict[int, list[Section]] = {}

    @cached_property
    def differentials(self) -> list[Section]:
        rows = fixed_rows(self._weight_2, self._automorphisms, self.genus)
        rest = matrix(QQ, rows.nrows(), self.space(2).eisenstein.dimension)
        return members(self.space(2), rows.augment(rest))

    def _cusp_forms_by_products(self) -> list[Section] | None:
        """Return the echelon basis in weight 4, if the products of forms with equal signs span it.

        That spares a quotient the far larger space of its covering curve.
        """
        space, count = self.space(2), self._signature.dimension(4, True)
        products: list[Section] = []
        found: list[Section] = []
        for rows in rows_by_signs(space, self._automorphisms):
            forms, size = members(space, rows), space.cuspidal.dimension
            cuspidal = [i for i, row in enumerate(rows) if not row[size:]]
            products += [forms[i] * g for i in cuspidal for g in forms[i:]]
        length = terms_that_prove(self._infinity, self._valence(4))
        for start in range(0, len(products), count or 1):
            found += products[start : start + count]
            found = [found[i] for i in self.relations(found)[0]] if found else []
            if found and len(found) == count:
                rows = leading_rows(self._infinity, found, length)
                return combinations_of(rows.matrix_from_columns(rows.pivots()).inverse(), found)
        return None

    def _new_basis(self, weight: int) -> list[Section]:
        space, signature = self.space(weight), self._signature
        is_worth = weight == 4 and self.order > 1 and self._weight_2.shortcut
        if not (is_worth and (forms := self._cusp_forms_by_products())):
            return members(space, fixed_forms(space, self._automorphisms, signature))
        count = signature.dimension(weight, False) - len(forms)
        rows = fixed_rows(space.eisenstein, self._automorphisms, count)
        return forms + members(space, matrix(QQ, count, space.cuspidal.dimension).augment(rows))

    def basis(self, weight: int) -> list[Section]:
        if weight not in self._bases:
            self._bases[weight] = self._new_basis(weight)
        return self._bases[weight]

    def site_at(self, frame: Mat2) -> Site:
        """Return a site that serves for expansions, though not for relations."""
        order = self.space(4).root_order(frame)
        return Site(frame, period_at(self.action, frame, 2), order)

    @cached_property
    def _infinity(self) -> Site:
        return Site(IDENTITY, period_at(self.action, IDENTITY, 2), 1)

    @cached_property
    def sites(self) -> list[Site]:
        """A site for each Galois orbit of cusps, from that of infinity on."""
        descent, found = self._weight_2.descent, []
        for orbit in descent.orbits:
            frame = descent.traces.frame(min(orbit.members))
            order = 1 if orbit.is_rational_at(descent.locate(frame)[1]) else descent.level
            found.append(Site(frame, orbit.width, order, orbit.degree, orbit))
        return [self._infinity, *found[1:]] if self._weight_2.shortcut else found

    @cached_property
    def site(self) -> Site:
        """The site at which relations are cheapest. A wider cusp has smaller coefficients."""
        if self._weight_2.shortcut:
            return self._infinity
        site = min(self.sites, key=lambda site: (site.size // site.degree, -site.width))
        site.smaller = SubfieldSite.of(site)
        return site

    @cached_property
    def cusp_degrees(self) -> list[int]:
        """For each of the sites, that of its image on the curve itself."""
        orbits = orbits_under(self.action, reduced_points(self.action), self._automorphisms)
        below = {cusp: some[0] for some in orbits for cusp in some}
        return [len({below[c] for c in orbit.members}) for orbit in self._weight_2.descent.orbits]

    def _valence(self, weight: int) -> int:
        """``k n / 12``: the zeros of a form on the curve above."""
        return weight * self.action.index // 12

    def relations(
        self, sections: Sequence[Section], degree: int | None = None
    ) -> tuple[list[int], SageMatrix]:
        """Return the earliest independent forms, and all relations.

        Up to a common factor, they are sections of a bundle of some degree on the curve. Without
        that, the valence formula bounds their zeros.
        """
        zeros = self._valence(sections[0].weight) if degree is None else degree * self.order
        return relations(self.site, sections, zeros)

    def multipliers(
        self,
        sections: list[Section],
        ratio: Sequence[Section],
        targets: list[Section],
        degree: int | None = None,
    ) -> tuple[list[Section], list[Section]]:
        """Return a basis of the forms that a function takes into a span, and their images."""
        products = [*(t * ratio[1] for t in targets), *(s * ratio[0] for s in sections)]
        rows, count = self.relations(products, degree)[1], len(targets)
        return combinations_of(rows[:, count:], sections), combinations_of(
            -rows[:, :count], targets
        )

    def coordinates(self, section: Section) -> SageVector:
        """Return the coordinates of a form in the space of its weight."""
        places, change = self.space(section.weight).reading
        length = places[-1].power + 1
        entries = section.series(self.site_at(IDENTITY), length).window(0, length)
        return vector(QQ, [entries[place] for place in places]) * change

    def _norm_sites(self) -> list[tuple[Site, int]]:
        """Return cusps and widths. On a quotient, infinity has the series of a wide cusp too."""
        if self.order > 1 and self._weight_2.shortcut:
            return [(self._infinity, max(self.action.widths()) // self.order * 2 + 1)]
        return [(site, site.width) for site in self.sites]

    def reduced(self, sections: list[Section], saturate: bool = True) -> list[Section]:
        """Return a short basis of the combinations whose differentials are integral at all cusps.

        Without ``saturate``, it is one of the integer combinations. The norm is near Petersson's.
        Only the size of the equations depends on these choices.
        """
        count, weight = len(sections), sections[0].weight
        gram, tables = matrix(QQ, count), []
        for site, width in self._norm_sites():
            length = width * weight // 2 + count // site.degree + 2
            if site is self.site:
                length = max(length, terms_that_prove(site, self._valence(weight)))
            start, rows = leading_terms(site, sections, length)
            if saturate:
                tables.append(_integral_columns(site, start, rows) * site.width)
            gram += _products(site, start, rows, width)
        change = matrix.identity(QQ, count)
        if saturate:
            columns, denominator = cleared(matrix.block([tables], subdivide=False).transpose())
            change = hermite_form(columns).transpose().inverse() * denominator
        gram = cleared(change * gram * change.transpose())[0]
        return combinations_of(reducing_change(gram) * change, sections)


def vanishing_further(sections: list[Section], site: Site) -> list[Section]:
    """Return a basis of the combinations that vanish at a cusp more than some of the forms do."""
    return combinations_of(row_relations(leading_rows(site, sections, 1))[1], sections)
