"""Belyi maps from permutations of any orders."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from sage.combinat.partition import Partition
from sage.groups.perm_gps.permgroup import PermutationGroup
from sage.groups.perm_gps.permgroup_named import SymmetricGroup
from sage.misc.latex import latex
from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.schemes.generic.morphism import SchemeMorphism
from sage.structure.element import InfinityElement
from sage.structure.factorization import Factorization
from sage.structure.sage_object import SageObject

from sage_farey import storage
from sage_farey.drawing.dessins import dessin_scene
from sage_farey.drawing.render import graphics
from sage_farey.engine.belyi.cover import Cover, Map, Request
from sage_farey.engine.belyi.dessin import Dessin
from sage_farey.engine.belyi.maps import Limits
from sage_farey.engine.belyi.models.plane import PlaneCertificate
from sage_farey.engine.belyi.presentation import Presented
from sage_farey.support.aliases import (
    Graphics,
    Option,
    PermutationLike,
    Polynomial,
    Reduction,
    SageElement,
    SageParent,
    SageRing,
    Unread,
)
from sage_farey.support.interrupts import interruptible, interruptible_methods
from sage_farey.support.messages import brief
from sage_farey.support.permutations import cycles_of, orbits_of
from sage_farey.support.reading.permutations import is_permutation, read_dessin
from sage_farey.support.reading.scalars import read_positive, read_precision

DEFAULT_LIMITS = Limits()


def read_limits(max_degree: object, max_prec: object) -> Limits:
    return Limits(read_positive(max_degree, "max_degree"), read_positive(max_prec, "max_prec"))


def read_request(prec: object, max_degree: object, max_prec: object, descend: object) -> Request:
    if descend not in (True, False):
        raise TypeError(f"descend must be True or False, not {brief(descend)}")
    if descend and prec is not None:
        raise ValueError("descend chooses a number field, so it does not go with prec")
    bits = None if prec is None else read_precision(prec)
    return Request(bits, read_limits(max_degree, max_prec), bool(descend))


def _as_permutations(pair: Sequence[Sequence[int]]) -> tuple[SageElement, ...]:
    group = SymmetricGroup(len(pair[0]))
    return tuple(group([edge + 1 for edge in images]) for images in pair)


@interruptible_methods
class BelyiMap(SageObject):
    r"""
    A map from a curve to the line that is ramified only over `0, 1, \infty`.

    :func:`~sage_farey.belyi_map` makes one.

    EXAMPLES::

        sage: from sage_farey import belyi_map
        sage: f = belyi_map("(1,2,3)", "(1,2,3)"); f
        Belyi map (-1/2*y + 1/2*z)/z
        sage: f.domain()
        Elliptic Curve defined by y^2 = x^3 + 1 over Rational Field
    """

    def __init__(
        self, s0: list[int], s1: list[int], request: Request, cover: Cover | None = None
    ) -> None:
        self._monodromy, self._request = (s0, s1), request
        self._cover = cover or Cover(Dessin.from_monodromy(s0, s1))

    @cached_property
    def _map(self) -> Map:
        return self._cover.presented(1, self._request)

    def _repr_(self) -> str:
        return f"Belyi map {self.fraction()}"

    def _latex_(self) -> str:
        return latex(self.fraction())

    def _key(self) -> tuple[object, ...]:
        return self._monodromy, self._request.prec, self._request.descend

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BelyiMap) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash((*self._monodromy[0], *self._monodromy[1]))

    def __reduce__(self) -> Reduction:
        (s0, s1), (prec, limits, descend) = self._monodromy, self._request
        record = {"s0": s0, "s1": s1, "prec": prec, "limits": list(limits)}
        if descend or self.genus() > 1:
            return storage.reduce(BelyiMap, record | {"descend": descend}, storage.FORMAT_5)
        return storage.reduce(BelyiMap, record, storage.FORMAT_3)

    @classmethod
    def _from_record(cls, record: storage.Record) -> BelyiMap:
        max_degree, max_prec = record["limits"]
        request = read_request(record["prec"], max_degree, max_prec, record.get("descend", False))
        return cls(*read_dessin(record["s0"], record["s1"]), request)

    def _test_ramification(self, **options: Option) -> None:
        """Check an exact map: its multiplicities on the line, and else its whole certificate."""
        found, tester = self._map, self._tester(**options)
        if self._request.prec is not None:
            return
        if isinstance(found, Presented) and found.cubic is None:
            for f, images in zip((found.u, found.u - found.low), self._monodromy):
                orders = [n for g, n in f.squarefree_decomposition() for _ in range(g.degree())]
                orders += [len(images) - f.degree()] * (f.degree() < len(images))
                tester.assertEqual(sorted(orders), sorted(map(len, cycles_of(images))))
        else:
            certificate = PlaneCertificate(
                found.embedded() if isinstance(found, Presented) else found
            )
            dessin = certificate.dessin(self._cover.exact(self._request).field)
            tester.assertEqual(dessin and dessin.normal_form, self._cover.dessin.normal_form)

    def fraction(self) -> SageElement:
        """
        Return the map, in ``t`` on the line, and else in the coordinates of the curve.

        It is homogeneous in those. On `y^2 = F(x)` of genus `g`, the coordinates `x, y, z` have the
        weights `1, g + 1, 1`, so put `z = 1` for a function of `x` and `y`.

        EXAMPLES::

            sage: from sage_farey import belyi_map
            sage: belyi_map("(1,2,3)", "(1,2)").fraction()
            (1/27*t^3 + 2/9*t^2 + 4/9*t + 8/27)/t
        """
        return self._map.fraction()

    def numerator(self) -> Polynomial:
        """
        Return the numerator of the :meth:`fraction`.

        EXAMPLES::

            sage: from sage_farey import belyi_map
            sage: belyi_map("(1,2,3)", "(1,2)").numerator().factor()
            (1/27) * (t + 2)^3
        """
        return self.fraction().numerator()

    def denominator(self) -> Polynomial:
        """
        Return the denominator of the :meth:`fraction`. On a curve `y^2 = F(x)` it has no `y`.

        In genus 0 and 1 it is monic, unless the map had to :meth:`descend`.

        EXAMPLES::

            sage: from sage_farey import belyi_map
            sage: belyi_map("(1,2,3)", "(1,2)").denominator()
            t
        """
        return self.fraction().denominator()

    def factor(self) -> Factorization:
        """
        Return the factors of the :meth:`fraction`. On the line they show the zeros and the poles.

        EXAMPLES::

            sage: from sage_farey import belyi_map
            sage: belyi_map("(1,2,3)", "(1,2)").factor()
            (1/27) * t^-1 * (t + 2)^3
        """
        return self.fraction().factor()

    def domain(self) -> SageParent:
        """
        Return the curve, as one of Sage's own; :doc:`/guide/belyi` lists the kinds.

        EXAMPLES::

            sage: from sage_farey import belyi_map
            sage: belyi_map("(1,2,3)", "(1,2,3)").domain()
            Elliptic Curve defined by y^2 = x^3 + 1 over Rational Field
        """
        return self._map.curve()

    def base_ring(self) -> SageRing:
        """
        Return the field of the coefficients. A number field has the embedding that is meant.

        EXAMPLES::

            sage: from sage_farey import belyi_map
            sage: belyi_map("(1,2,3)(4,5)", "(3,4)(5,6)").base_ring()
            Number Field in v with defining polynomial x^3 - 2 with v = 1.259921049894873?
        """
        return self._map.field

    def degree(self) -> Integer:
        """
        Return the number of edges of the dessin.

        EXAMPLES::

            sage: from sage_farey import belyi_map
            sage: belyi_map("(1,2,3)", "(1,2)").degree()
            3
        """
        return Integer(self._cover.dessin.degree)

    def genus(self) -> Integer:
        """
        Return the genus of the :meth:`domain`.

        EXAMPLES::

            sage: from sage_farey import belyi_map
            sage: belyi_map("(1,2,3)", "(1,2,3)").genus()
            1
        """
        return Integer(self._cover.dessin.genus)

    def passport(self) -> tuple[Partition, ...]:
        """
        Return the multiplicities of the points over 0, 1 and infinity, as three partitions.

        EXAMPLES::

            sage: from sage_farey import belyi_map
            sage: belyi_map("(1,2,3)", "(1,2)").passport()
            ([3], [2, 1], [2, 1])
        """
        dessin = self._cover.dessin
        orders = ([dessin.vertices[i].multiplicity for i in dessin.fibre(k)] for k in range(3))
        return tuple(Partition(sorted(some, reverse=True)) for some in orders)

    def monodromy(self) -> tuple[SageElement, ...]:
        """
        Return the permutations ``s0`` and ``s1``, on the edges from 1 on.

        EXAMPLES::

            sage: from sage_farey import belyi_map
            sage: belyi_map([1, 2, 0], [1, 0, 2]).monodromy()
            ((1,2,3), (1,2))
        """
        return _as_permutations(self._monodromy)

    def monodromy_group(self) -> SageParent:
        """
        Return the permutation group that the :meth:`monodromy` generates.

        EXAMPLES::

            sage: from sage_farey import belyi_map
            sage: belyi_map("(1,2,3)(4,5)", "(3,4)(5,6)").monodromy_group().order()
            720
        """
        return PermutationGroup(self.monodromy(), domain=range(1, self.degree() + 1))

    def automorphism_group(self) -> SageParent:
        """
        Return the automorphisms of the curve that keep the map, as permutations of the edges.

        They are those over the complex numbers: the centralizer of the :meth:`monodromy_group`.

        EXAMPLES::

            sage: from sage_farey import belyi_map
            sage: belyi_map("(1,2,3)", "(1,2,3)").automorphism_group().order()
            3
        """
        edges, generators, reached = range(self.degree()), list[list[int]](), [0]
        for images in self._cover.dessin.automorphisms:
            if images[0] not in reached:
                generators.append([images[edge] for edge in edges])
                reached = orbits_of(len(edges), generators)[0]
        return PermutationGroup(
            _as_permutations(generators or [edges]), domain=range(1, len(edges) + 1)
        )

    def field_of_moduli(self) -> SageRing:
        """
        Return the field that is fixed by all conjugations which give an isomorphic map.

        It is proved, and has its embedding. The field of every model holds it, and its degree is
        the size of the :meth:`galois_orbit`.

        EXAMPLES::

            sage: from sage_farey import belyi_map
            sage: f = belyi_map("(1,2,3,4)(5,6,7,8)", "(1,4,2,6)(3,7,5,8)")
            sage: f.base_ring().polynomial(), f.field_of_moduli()
            (x^2 + 21, Rational Field)

        ALGORITHM: The monodromy of an exact map is certified in each embedding of its field; see
        :doc:`/mathematics/belyi`.
        """
        return self._cover.orbit(self._request.limits).field_of_moduli.sage

    def galois_orbit(self) -> list[tuple[SageElement, ...]]:
        """
        Return the dessins of the conjugate maps, each once, as pairs ``(s0, s1)``.

        The first is the :meth:`monodromy` of this map. They are proved.

        EXAMPLES::

            sage: from sage_farey import belyi_map
            sage: orbit = belyi_map("(1,2,3)(4,5)", "(3,4)(5,6)").galois_orbit()
            sage: [CC(belyi_map(*pair).base_ring().gen()).imag().sign() for pair in orbit]
            [0, 1, -1]
        """
        _, *others = self._cover.orbit(self._request.limits).dessins
        return [self.monodromy(), *map(_as_permutations, others)]

    def descend(self) -> BelyiMap:
        """
        Return the same map over its :meth:`field_of_moduli`.

        The curve may then be a conic, or a curve of genus 1, without a point. A map without
        automorphisms always has such a model. For the others, a ``ValueError`` names the
        obstruction, and a ``NotImplementedError`` says that the question is not decided.

        EXAMPLES::

            sage: from sage_farey import belyi_map
            sage: f = belyi_map("(1,2,3,4)(5,6,7,8)", "(1,4,2,6)(3,7,5,8)").descend()
            sage: f.base_ring(), f.domain().genus()
            (Rational Field, 1)
        """
        request = self._request._replace(prec=None, descend=True)
        found = BelyiMap(*self._monodromy, request, self._cover)
        found.base_ring()
        return found

    def __call__(self, point: Unread) -> SageElement:
        """
        Return the value at a point of the :meth:`domain`, or on the line at a value of ``t``.

        INPUT:

        - ``point`` -- a point or its coordinates; it may lie in a larger field, such as the complex
          numbers, where it is not checked to lie on the curve

        EXAMPLES::

            sage: from sage_farey import belyi_map
            sage: f = belyi_map("(1,2,3)", "(1,2,3)")
            sage: sorted(map(f, f.domain().torsion_points()))
            [-1, 0, 1/2, 1, 2, +Infinity]
        """
        size, is_listed = len(self._map.weights), isinstance(point, list | tuple | SchemeMorphism)
        given, is_double_cover = point, size == 3 and self._map.weights[1] > 1
        if size == 2 and not is_listed:
            point = (1, 0) if isinstance(point, InfinityElement) else (point, 1)
        elif size == 3 and is_listed and len(list(point)) == 2:
            point = (*point, 1)
        try:
            place = list(vector(list(point)) * self.base_ring().one())
        except (TypeError, ValueError):
            place = []
        # Some versions of Sage put a hyperelliptic curve in the plain projective plane.
        if is_double_cover and len(place) == 3 and place[1] and not (place[0] or place[2]):
            place = [place[1], place[0], place[2]]
            if not self._map.holds(place):
                raise ValueError(
                    f"{brief(given)} stands for two points at infinity; give one as (1, y, 0)"
                )
        if len(place) != size or not self._map.holds(place):
            raise ValueError(
                f"{brief(given)} is not a point of the domain in any field that holds the map's"
            )
        return self._map.value(place)

    def plot(self, *, labels: bool = True, **options: Option) -> Graphics:
        """
        Draw the dessin: the preimage of the segment from 0 to 1, with black vertices over 0.

        The edges are numbered from 1, so that ``s0`` turns them anticlockwise round the black
        vertices, and ``s1`` round the white ones. A number shows where it has room. From genus 2
        on, the picture is a domain in the disc, whose sides with the same letter are glued.

        INPUT:

        - ``labels`` -- (default: ``True``) whether to number the edges
        - ``options`` -- those of Sage's ``show``, such as ``figsize``

        EXAMPLES::

            sage: from sage_farey import belyi_map
            sage: belyi_map("(1,2,3)(4,5)", "(3,4)").plot()
            Graphics object consisting of 11 graphics primitives
        """
        return graphics(dessin_scene(self._cover, labels), options)


@interruptible
def belyi_map(
    s0: PermutationLike,
    s1: PermutationLike,
    *others: Unread,
    prec: int | None = None,
    max_degree: int = DEFAULT_LIMITS.degree,
    max_prec: int = DEFAULT_LIMITS.bits,
    descend: bool = False,
) -> BelyiMap:
    """
    Return the Belyi map of a dessin, exact and certified.

    INPUT:

    - ``s0``, ``s1`` -- the monodromy of anticlockwise loops round 0 and 1, as for
      :meth:`FareySubgroup.from_dessin`
    - ``others`` -- (optional) a third permutation, the monodromy round infinity; the product of the
      three must be 1, in either order
    - ``prec`` -- (optional) for a numerical map with so many bits
    - ``max_degree``, ``max_prec`` -- the degree of the field, and the bits, at which the search for
      an exact map stops with a :class:`~sage_farey.PrecisionError`
    - ``descend`` -- (default: ``False``) whether the map must lie over its field of moduli, as from
      :meth:`~sage_farey.curves.belyi.BelyiMap.descend`; else the field may be larger

    ``prec``, ``max_degree`` and ``max_prec`` may also follow the permutations without their names.

    OUTPUT: a :class:`~sage_farey.curves.belyi.BelyiMap`

    EXAMPLES::

        sage: from sage_farey import belyi_map
        sage: f = belyi_map("(1,2,3)(4,5)", "(3,4)(5,6)")
        sage: f.base_ring()
        Number Field in v with defining polynomial x^3 - 2 with v = 1.259921049894873?
        sage: belyi_map("(1,2,3)(4,5)", "(3,4)(5,6)", "(1,3,5,6,4,2)") == f
        True
    """
    third, *numbers = others if others and is_permutation(others[0]) else (None, *others)
    if any(map(is_permutation, numbers)):
        raise TypeError("a Belyi map takes at most three permutations: those at 0, 1 and infinity")
    given: list[Unread] = [prec, max_degree, max_prec]
    defaults = [None, *DEFAULT_LIMITS]
    if len(numbers) > 3 or given[: len(numbers)] != defaults[: len(numbers)]:
        raise TypeError("give each of prec, max_degree and max_prec only once")
    given[: len(numbers)] = numbers
    request = read_request(given[0], given[1], given[2], descend)
    found = BelyiMap(*read_dessin(s0, s1, third), request)
    found.base_ring()
    return found
