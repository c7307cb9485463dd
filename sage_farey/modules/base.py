"""What modules and submodules share. They leave all linear algebra to Sage's free modules."""

from __future__ import annotations

from sage.categories.modules import Modules
from sage.matrix.constructor import matrix
from sage.modules.free_module import FreeModule_generic
from sage.modules.module import Module
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix

from sage_farey.numerics.linear_algebra import saturated_span
from sage_farey.support.aliases import (
    Option,
    SageElement,
    SageMatrix,
    SageModule,
    SageParent,
    SageRing,
    SageVector,
)
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.support.limits import check_size
from sage_farey.support.messages import brief
from sage_farey.support.reading.lists import read_list
from sage_farey.support.reading.rings import read_ring
from sage_farey.support.reading.scalars import read_position
from sage_farey.support.refusals import refusal

from .element import CoordinateElement
from .homset import LinearMaps
from .morphism import CoordinateMorphism, linear_map
from .operators import OperatorMethods
from .summands import Summand


@interruptible_methods
class CoordinateModule(OperatorMethods, Module):
    """A free module with a fixed basis. ``+`` is the sum of submodules, and ``<=`` containment."""

    _ambient: CoordinateModule
    # The coordinates of all elements, with Sage's echelon basis.
    _span: SageModule

    @property
    def _free_module(self) -> SageModule:
        return self._span

    def _rank(self) -> int:
        return self._span.rank()

    def _check_free(self) -> None:
        """Refuse if the elements of the basis have orders of their own."""

    def _element(self, coordinates: SageVector) -> CoordinateElement:
        return self._ambient.element_class(
            self._ambient, self._ambient._span(coordinates).__copy__()
        )

    def _an_element_(self) -> CoordinateElement:
        return self.gen(0) if self.rank() else self.zero()

    def _span_of(self, other: object) -> SageModule:
        if not (isinstance(other, CoordinateModule) and other._ambient == self._ambient):
            raise TypeError(f"expected a submodule of {self._ambient}, not {brief(other)}")
        return other._span

    def _rows(self, elements: object) -> SageMatrix:
        self._check_free()
        if isinstance(elements, CoordinateModule):
            elements = self._span_of(elements)
        if isinstance(elements, FreeModule_generic):
            elements = elements.basis()
        rows = [self(x).vector() for x in read_list(elements, "the elements")]
        return matrix(self.base_ring(), len(rows), self._ambient.rank(), rows)

    def __add__(self, other: object) -> CoordinateModule:
        rows = self._span.basis_matrix().stack(self._span_of(other).basis_matrix())
        return self._ambient._spanned_by(rows)

    def __le__(self, other: object) -> bool:
        return self.is_submodule(other)

    def __truediv__(self, other: object) -> SageModule:
        return self.quotient(other)

    def _Hom_(self, other: SageParent, category: Option) -> LinearMaps:
        # On a TypeError, Sage takes its generic set of maps.
        ring = self.base_ring()
        if not (isinstance(other, CoordinateModule) and category.is_subcategory(Modules(ring))):
            raise TypeError("not a linear map between modules with named bases")
        return LinearMaps(self, other, category, ring)

    tensor_square = refusal("there are no tensor products of these modules; use free_module()")

    def ambient_module(self) -> CoordinateModule:
        """
        Return the whole module of which this is a submodule.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.submodule([H.gen(0)]).ambient_module() is H
            True
        """
        return self._ambient

    def free_module(self) -> SageModule:
        """
        Return the coordinates of all elements, as a Sage free module with the same basis.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.free_module()
            Ambient free module of rank 4 over the principal ideal domain Integer Ring
        """
        return self._free_module

    def rank(self) -> Integer:
        """
        Return the number of elements of the basis.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.rank()
            4
        """
        return Integer(self._rank())

    ngens = dimension = rank

    def gen(self, i: int = 0) -> CoordinateElement:
        """
        Return the element ``i`` of the basis.

        INPUT:

        - ``i`` -- (default: 0) a place in the :meth:`basis`, from 0

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.gen(2)
            b1
        """
        place = read_position(i, self.rank(), "basis element")
        return self._element(self.free_module().gen(place))

    def basis(self) -> list[CoordinateElement]:
        """
        Return the basis, as a list.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.basis()
            [a1, a2, b1, b2]
        """
        check_size(16 * self.rank() ** 2, f"a basis of rank {self.rank()}")
        return [self.gen(i) for i in range(self.rank())]

    def gens(self) -> tuple[CoordinateElement, ...]:
        """
        Return the basis, as a tuple.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.gens()
            (a1, a2, b1, b2)
        """
        return tuple(self.basis())

    def submodule(self, elements: object) -> CoordinateModule:
        """
        Return the span of elements, of coordinate vectors, or of a Sage lattice or matrix of those.

        INPUT:

        - ``elements`` -- a list of elements or of their coordinates, or a lattice or matrix of
          those

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: A = H.submodule([H.gen(0), [0, 2, 0, 0]]); A.basis()
            [a1, 2*a2]
            sage: H.gen(1) in A, H.gen(1) in A.saturation()
            (False, True)
        """
        return self._ambient._spanned_by(self._rows(elements))

    def span(self, elements: object) -> CoordinateModule:
        """
        Return the :meth:`submodule` of the whole module that some elements span.

        INPUT:

        - ``elements`` -- as for :meth:`submodule`, but they need not lie in this module

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: H = ModularCurve(37).homology()
            sage: H.span([H.gen(0), H.gen(0) + H.gen(1)]).basis()
            [a1, a2]
        """
        return self._ambient.submodule(elements)

    def coordinate_vector(self, x: object) -> SageVector:
        """
        Return the coefficients of an element in :meth:`basis`, as a vector.

        INPUT:

        - ``x`` -- an element of this module

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: H = ModularCurve(37).homology()
            sage: H.submodule([2 * H.gen(1)]).coordinate_vector(6 * H.gen(1))
            (3)
        """
        return self.free_module().coordinate_vector(self(x).vector()).change_ring(self.base_ring())

    def coordinates(self, x: object) -> list[SageElement]:
        """
        Return the coefficients of an element in :meth:`basis`, as a list.

        INPUT:

        - ``x`` -- an element of this module

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: H = ModularCurve(37).homology()
            sage: H.coordinates(H.gen(0) - H.gen(3))
            [1, 0, 0, -1]
        """
        return self.coordinate_vector(x).list()

    def random_element(self, *arguments: Option, **options: Option) -> CoordinateElement:
        """
        Return a random element, with the options of Sage's free modules.

        INPUT:

        - ``arguments``, ``options`` -- those of ``random_element`` on Sage's free modules, such as
          ``x`` and ``y`` for the range of the integers

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: H = ModularCurve(37).homology()
            sage: A = H.hom(H.hecke_matrix(2)).kernel()
            sage: A.random_element() in A
            True
        """
        return self._element(self.free_module().random_element(*arguments, **options))

    def quotient(self, submodule: object) -> SageModule:
        """
        Return the quotient by a submodule, or by the span of some elements. So does ``/``.

        INPUT:

        - ``submodule`` -- a submodule, or a list of elements

        OUTPUT: Sage's quotient of :meth:`free_module`, which takes ``x.vector()``

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: H = ModularCurve(37).homology()
            sage: T = H.hom(H.hecke_matrix(2))
            sage: Q = H.quotient(T.kernel() + (T + 2).kernel())
            sage: Q.invariants(), Q(H.gen(0).vector()).additive_order()
            ((2, 2), 2)
        """
        return self._span.quotient(self.submodule(submodule)._span)

    def is_submodule(self, other: object) -> bool:
        """
        Return whether this module lies in another.

        INPUT:

        - ``other`` -- a submodule of the same whole module, or that module

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.submodule([H.gen(0)]).is_submodule(H)
            True
        """
        span = self._span_of(other)
        if isinstance(span, Summand):
            return span.coordinate_rows(self._span.basis_matrix()) is not None
        return self._span.is_submodule(span)

    def intersection(self, other: object) -> CoordinateModule:
        """
        Return the intersection with another submodule.

        INPUT:

        - ``other`` -- a submodule of the same whole module

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.submodule(H.basis()[:2]).intersection(H.submodule(H.basis()[1:])).basis()
            [a2]
        """
        return self._ambient._submodule(self._span.intersection(self._span_of(other)))

    def saturation(self) -> CoordinateModule:
        """
        Return the submodule of all elements that have a multiple in this one.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.submodule([2 * H.gen(0)]).saturation().basis()
            [a1]
        """
        if self.base_ring() is ZZ:
            return self._ambient._submodule(saturated_span(self._span.basis_matrix()))
        return self._ambient._submodule(self._span.saturation())

    def hom(self, images: object, codomain: CoordinateModule | None = None) -> CoordinateMorphism:
        """
        Return a linear map.

        INPUT:

        - ``images`` -- the images of the basis, or a matrix whose rows are their coordinates in
          the basis of the codomain
        - ``codomain`` -- (default: this module, or the one that holds the images)

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: f = H.hom(H.hecke_matrix(2))
            sage: f(H.gen(0)), f.kernel().rank(), f.image().rank()
            (-a1 + a2, 2, 2)
        """
        self._check_free()
        if not isinstance(images, Matrix):
            images = read_list(images, "the images")
            if codomain is None and images and isinstance(images[0], CoordinateElement):
                codomain = images[0].parent()
        codomain = self if codomain is None else codomain
        if not isinstance(codomain, CoordinateModule):
            raise TypeError(f"the codomain must be a module like this one, not {brief(codomain)}")
        if not isinstance(images, Matrix):
            rows = list(map(codomain.free_module().coordinates, codomain._rows(images)))
            images = matrix(codomain.base_ring(), len(rows), codomain.rank(), rows)
        return linear_map(self, codomain, images)

    def change_ring(self, ring: SageRing) -> CoordinateModule:
        """
        Return the module with the same generators over another ring.

        INPUT:

        - ``ring`` -- a commutative ring to which the scalars convert

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.change_ring(GF(3))([4, 3, 0, 2])
            a1 + 2*b2
        """
        if ring is not self.base_ring():
            ring = read_ring(ring)
        return self if ring is self.base_ring() else self._over(ring)

    def _over(self, ring: SageRing) -> CoordinateModule:
        raise NotImplementedError
