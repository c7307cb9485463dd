"""The presentation and the projective resolution of the divisors of degree 0."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable
from operator import methodcaller

from sage.matrix.constructor import matrix
from sage.rings.abc import pAdicField, pAdicRing
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from sage_farey.engine.topology.polygons.paths import ArcGenerators
from sage_farey.kernel.matrix import IDENTITY, Mat2, as_point
from sage_farey.support import to_sage
from sage_farey.support._sage import algebra_element
from sage_farey.support.aliases import (
    AlgebraElement,
    CuspLike,
    GroupElement,
    ListLike,
    Reduction,
    SageCusp,
    SageMatrix,
    SageParent,
    SageRing,
    Unread,
)
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.support.limits import check_size
from sage_farey.support.messages import brief
from sage_farey.support.points import Point
from sage_farey.support.reading.lists import read_list
from sage_farey.support.reading.points import read_point
from sage_farey.support.reading.rings import read_distributions, read_ring
from sage_farey.support.reading.scalars import read_integer, read_positive

from .distributions import DistributionSpace
from .hom import HomSpace
from .moments import check_acts, has_moments, is_plain
from .projective import ProjectiveModularGroup
from .representations import Moments, Polynomials, Representation, Supplied

_TERM_BYTES = 600


@interruptible_methods
class DivisorModule(SageObject):
    r"""
    The divisors of degree 0 on `\mathbb{P}^1(\QQ)`, as a left module over `\ZZ[\Gamma]`.

    Get it from :meth:`~sage_farey.ExtendedFareySymbol.divisor_module`. As in the paper, `\Gamma`
    is a subgroup of `\mathrm{PSL}_2(\ZZ)`, and the path `(r, s)` is the divisor `\{s\} - \{r\}`.
    Elements of free modules are rows, and maps act on them from the right.

    EXAMPLES::

        sage: from sage_farey import ExtendedFareySymbol
        sage: D = ExtendedFareySymbol(Gamma0(2)).divisor_module(); D
        Divisors of degree 0 with 2 generators and 2 relations
        sage: D.divisor(D.decompose(1/2, 5/7))
        {1/2: -1, 5/7: 1}
    """

    def __init__(self, symbol: Hashable, generators: ArcGenerators) -> None:
        # The symbol stands for this module in comparisons and pickles.
        self._symbol, self._generators = symbol, generators
        self._polygon, self._arcs = generators.polygon, generators.arcs
        self._elliptic = [i for i, arc in enumerate(self._arcs) if self._polygon.orders[arc]]

    def _latex_(self) -> str:
        return r"\Delta_0 = \mathrm{Div}^0\left(\mathbf{P}^1(\mathbf{Q})\right)"

    def _repr_(self) -> str:
        return (
            f"Divisors of degree 0 with {len(self._arcs)} generators "
            f"and {1 + len(self._elliptic)} relations"
        )

    def __eq__(self, other: object) -> bool:
        if not (isinstance(other, DivisorModule) and self._symbol == other._symbol):
            return False
        # One polygon serves a group and its odd subgroups of index 2, whose ``hom`` differ.
        own, theirs = self._polygon, other._polygon
        return not (own.odd or theirs.odd) or own.action == theirs.action

    def __hash__(self) -> int:
        return hash(self._symbol)

    def __reduce__(self) -> Reduction:
        return methodcaller("divisor_module"), (self._symbol,)

    def _sum(self, terms: Iterable[tuple[Mat2, int]]) -> AlgebraElement:
        group = ProjectiveModularGroup()
        total: Counter[GroupElement] = Counter()
        for entries, coefficient in terms:
            total[group.element_class(group, entries)] += coefficient
        return algebra_element(self.group_algebra(), {g: Integer(n) for g, n in total.items()})

    def group_algebra(self) -> SageParent:
        r"""
        Return Sage's group algebra of `\mathrm{PSL}_2(\ZZ)`, which holds all coefficients.

        They are supported on `\Gamma`. ``group()`` of the algebra makes elements from matrices.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(2)).divisor_module().group_algebra()
            Algebra of PSL(2,Z) over Integer Ring
        """
        return ProjectiveModularGroup().algebra(ZZ)

    def generator_arcs(self) -> list[int]:
        """
        Return the arcs of the minimal generators: the first of each pair, and elliptic ones.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).divisor_module().generator_arcs()
            [0, 1, 2]
        """
        return list(self._arcs)

    def generators(self) -> list[tuple[SageCusp, SageCusp]]:
        """
        Return the minimal generators, as pairs of cusps.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(2)).divisor_module().generators()
            [(Infinity, 0), (0, 1)]
        """
        self._polygon.check_points_fit(to_sage.CUSP_BYTES)
        ends = list(self._polygon.all_ends())
        return to_sage.collect(
            (to_sage.cusp(ends[arc][0]), to_sage.cusp(ends[arc][1])) for arc in self._arcs
        )

    def _norm(self, gluing: Mat2, order: int) -> AlgebraElement:
        return self._sum((power, 1) for power in [IDENTITY, gluing, gluing * gluing][:order])

    def _mu(self, i: int) -> AlgebraElement:
        return self._norm(self._generators.gluings[i], self._polygon.orders[self._arcs[i]])

    def relations(self) -> list[list[AlgebraElement]]:
        r"""
        Return the relations between the generators, each as a list of coefficients.

        The first holds the paper's `\lambda_a`. Each further one holds one `\mu_a`.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(2)).divisor_module().relations()
            [[[1, 0; 0, 1] - [1, 1; 0, 1], [1, 0; 0, 1]],
             [0, [1, 0; 0, 1] + [1, -1; 2, -1]]]
        """
        rows = [
            [list[tuple[Mat2, int]]() for _ in self._arcs] for _ in range(1 + len(self._elliptic))
        ]
        for row, relation in zip(rows, self._generators.relations()):
            for i, g, sign in relation:
                row[i].append((g, sign))
        zero = self.group_algebra().zero()
        return [[self._sum(terms) if terms else zero for terms in row] for row in rows]

    def arc_relations(self) -> list[dict[int, AlgebraElement]]:
        r"""
        Return the relations between all arcs of the symbol, as coefficients by arc.

        The first says that the arcs add up to 0. Then each arc `a` has `a + g_a a^*`, or for
        order 3, `(1 + g_a + g_a^2)\, a`. The :meth:`relations` are what is left of these when the
        second arc of each pair is eliminated.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(2)).divisor_module().arc_relations()[1:3]
            [{0: [1, 0; 0, 1], 2: [1, -1; 0, 1]}, {1: [1, 0; 0, 1] + [1, -1; 2, -1]}]
        """
        polygon, one = self._polygon, self._sum([(IDENTITY, 1)])
        polygon.check_matrices_fit(2 * _TERM_BYTES, len(polygon), "relations")
        relations = [dict.fromkeys(range(len(polygon)), one)]
        for arc, (partner, g) in enumerate(zip(polygon.involution, polygon.gluings())):
            if arc == partner:
                relations.append({arc: self._norm(g, polygon.orders[arc])})
            else:
                relations.append({arc: one, partner: self._sum([(g, 1)])})
        return relations

    def differential(self, n: int) -> SageMatrix:
        """
        Return the matrix of the map from `W_n` to `W_{n-1}` in the projective resolution.

        For ``n = 1`` its rows are the :meth:`relations`. The map from `W_0` is :meth:`divisor`.

        INPUT:

        - ``n`` -- a positive integer

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: D = ExtendedFareySymbol(Gamma0(13)).divisor_module()
            sage: all((D.differential(n + 1) * D.differential(n)).is_zero() for n in (1, 2, 3))
            True
        """
        n = read_positive(n, "the degree of a differential")
        if n == 1:
            rows = enumerate(self.relations())
            entries = {(i, j): entry for i, row in rows for j, entry in enumerate(row) if entry}
            shape = 1 + len(self._elliptic), len(self._arcs)
            return matrix(self.group_algebra(), *shape, entries, sparse=True)
        # W_1 has one more summand in front, for the relation of the whole boundary.
        skip, count, entries = int(n == 2), len(self._elliptic), {}
        for row, i in enumerate(self._elliptic):
            difference = self._sum([(self._generators.gluings[i], 1), (IDENTITY, -1)])
            entries[row, row + skip] = self._mu(i) if n % 2 else difference
        return matrix(self.group_algebra(), count, count + skip, entries, sparse=True)

    def decompose(self, r: CuspLike, s: CuspLike) -> list[AlgebraElement]:
        """
        Return coefficients in the group algebra that write a path in the generators.

        INPUT:

        - ``r``, ``s`` -- the cusps at which the path starts and ends

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(2)).divisor_module().decompose(oo, 3)
            [[1, 3; 0, 1], 0]
        """
        terms: list[list[tuple[Mat2, int]]] = [[] for _ in self._arcs]
        size = 0
        for leg in self._generators.legs(read_point(r), read_point(s)):
            for i, translate, sign in self._generators.terms(leg):
                size += _TERM_BYTES + translate.a.bit_length()
                terms[i].append((translate, sign))
            check_size(size, "the terms of this path")
        return [self._sum(part) for part in terms]

    def divisor(self, coefficients: ListLike) -> dict[SageCusp, Integer]:
        """
        Return a combination of the generators, as the multiplicity of each cusp.

        INPUT:

        - ``coefficients`` -- an element of the :meth:`group_algebra` for each of the
          :meth:`generators`

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: D = ExtendedFareySymbol(Gamma0(2)).divisor_module()
            sage: D.divisor([0, 2]), D.divisor(D.relations()[0])
            ({0: -2, 1: 2}, {})
        """
        coefficients = read_list(coefficients, "the coefficients")
        if len(coefficients) != len(self._arcs):
            raise ValueError(f"expected {len(self._arcs)} coefficients, not {len(coefficients)}")
        total: Counter[Point] = Counter()
        for arc, coefficient in zip(self._arcs, map(self.group_algebra(), coefficients)):
            start, end = self._polygon.ends(arc)
            for element, multiplicity in coefficient.monomial_coefficients().items():
                total[as_point(element._entries.act(start))] -= multiplicity
                total[as_point(element._entries.act(end))] += multiplicity
        return dict(sorted((to_sage.cusp(point), n) for point, n in total.items() if n))

    def hom(
        self, weight: Unread = None, representation: object = None, base_ring: SageRing = QQ
    ) -> HomSpace | DistributionSpace:
        r"""
        Return `\mathrm{Hom}_\Gamma(\Delta_0, V)`, the modular symbols with values in `V`.

        INPUT:

        - ``weight`` -- an integer `k \ge 2`, for the homogeneous polynomials of degree `k - 2`,
          with `(g P)(X, Y) = P(d X - b Y, -c X + a Y)`; the default is 2. Or `V` itself, as one of
          Sage's ``Symk`` or ``OverconvergentDistributions``
        - ``representation`` -- instead, a function from the group to square matrices, which act
          on columns from the left; an object with such a ``representation_matrix``; or that `V`
        - ``base_ring`` -- (default: ``QQ``) for the polynomials: ``ZZ``, ``Zmod(n)``, an exact
          field, or a `p`-adic ring or field

        OUTPUT: a :class:`~sage_farey.divisors.hom.HomSpace`, or for overconvergent distributions a
        :class:`~sage_farey.divisors.distributions.DistributionSpace`

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: D = ExtendedFareySymbol(Gamma1(5)).divisor_module()
            sage: D.hom(3).dimension(), ModularSymbols(Gamma1(5), 3).dimension()
            (4, 4)
            sage: D.hom(representation=lambda g: g.matrix().change_ring(GF(7))).dimension()
            4
            sage: D.hom(3, base_ring=Qp(5)).dimension(), D.hom(Symk(1)).dimension()
            (4, 4)
        """
        if representation is None and not has_moments(weight):
            weight = read_integer(2 if weight is None else weight, "the weight")
            ring = read_ring(base_ring, "the base ring must be a ring")
            if (exact := _exact_part(ring)) is not None:
                return self.hom(weight, None, exact).change_ring(ring)
            return HomSpace(self, self._generators, Polynomials(weight, ring))
        if weight is not None and representation is not None:
            raise ValueError(
                f"give a weight or a representation, not both: got {brief(weight)} too"
            )
        given: Unread = weight if representation is None else representation
        if not has_moments(given):
            return self._checked_hom(Supplied(given))
        if base_ring is not QQ and base_ring is not given.base_ring():
            raise ValueError(f"{given} has a base ring of its own, so it cannot take {base_ring}")
        check_acts(given := read_distributions(given), self._generators.gluings)
        if not given.is_symk():
            return DistributionSpace(self, self._generators, given)
        if (exact := _exact_part(given.base_ring())) is not None and is_plain(given):
            return self.hom(given.change_ring(exact)).change_ring(given.base_ring())
        return self._checked_hom(Moments(given))

    def _checked_hom(self, values: Representation) -> HomSpace:
        values.check(self._polygon)
        return HomSpace(self, self._generators, values)


def _exact_part(ring: SageRing) -> SageRing | None:
    """Return ZZ or QQ for a p-adic ring or field, which is flat over that and keeps its basis."""
    return ZZ if isinstance(ring, pAdicRing) else QQ if isinstance(ring, pAdicField) else None
