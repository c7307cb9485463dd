"""Modules and submodules that leave all linear algebra to one of Sage's free modules."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from operator import methodcaller

from sage.categories.modules import Modules
from sage.categories.pushout import pushout
from sage.categories.rings import Rings
from sage.matrix.constructor import matrix
from sage.modules.free_module import FreeModule, FreeModule_generic
from sage.modules.module import Module
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix, Vector
from sage.structure.parent import Parent

from ..aliases import (
    Reduction,
    SageElement,
    SageMatrix,
    SageModule,
    SageParent,
    SageRing,
    SageVector,
)
from ..interrupts import interruptible_methods
from ..limits import check_size
from ..linear_algebra import row_span, saturated_span
from ..messages import brief
from ..reading.foreign import unwrapped
from ..reading.lists import read_list
from ..reading.scalars import read_position
from .element import CoordinateElement
from .morphism import CoordinateMorphism


@interruptible_methods
class CoordinateModule(Module):
    """A free module with a fixed basis. ``+`` is the sum of submodules, and ``<=`` containment."""

    _ambient: AmbientModule
    # The coordinates of all elements, with Sage's echelon basis.
    _span: SageModule

    @property
    def _free_module(self) -> SageModule:
        return self._span

    def _rank(self) -> int:
        return self._span.rank()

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
        if isinstance(elements, CoordinateModule):
            elements = self._span_of(elements)
        if isinstance(elements, FreeModule_generic):
            elements = elements.basis()
        rows = [self(x).vector() for x in read_list(elements, "the elements")]
        return matrix(self.base_ring(), len(rows), self._ambient.rank(), rows)

    def __add__(self, other: object) -> Submodule:
        rows = self._span.basis_matrix().stack(self._span_of(other).basis_matrix())
        return self._ambient._submodule(row_span(rows))

    def __le__(self, other: object) -> bool:
        return self.is_submodule(other)

    def ambient_module(self) -> AmbientModule:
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

    def submodule(self, elements: object) -> Submodule:
        """
        Return the span of elements, of coordinate vectors, or of a Sage lattice or matrix of those.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: A = H.submodule([H.gen(0), [0, 2, 0, 0]]); A.basis()
            [a1, 2*a2]
            sage: H.gen(1) in A, H.gen(1) in A.saturation()
            (False, True)
        """
        return self._ambient._submodule(row_span(self._rows(elements)))

    def is_submodule(self, other: object) -> bool:
        """
        Return whether this module lies in another.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.submodule([H.gen(0)]).is_submodule(H)
            True
        """
        return self._span.is_submodule(self._span_of(other))

    def intersection(self, other: object) -> Submodule:
        """
        Return the intersection with another submodule.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.submodule(H.basis()[:2]).intersection(H.submodule(H.basis()[1:])).basis()
            [a2]
        """
        return self._ambient._submodule(self._span.intersection(self._span_of(other)))

    def saturation(self) -> Submodule:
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
        return CoordinateMorphism(self, codomain, images)

    def change_ring(self, ring: SageRing) -> CoordinateModule:
        """
        Return the module with the same generators over another ring.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.change_ring(GF(3))([4, 3, 0, 2])
            a1 + 2*b2
        """
        if ring not in Rings():
            raise TypeError(f"expected a ring, not {brief(ring)}")
        return self if ring is self.base_ring() else self._over(ring)

    def _over(self, ring: SageRing) -> CoordinateModule:
        raise NotImplementedError


@interruptible_methods
class Submodule(CoordinateModule):
    """A submodule. Its elements are those of the whole module."""

    def __init__(self, ambient: AmbientModule, span: Callable[[], SageModule]) -> None:
        self._ambient, self._make_span, ring = ambient, span, ambient.base_ring()
        Parent.__init__(self, base=ring, category=Modules(ring).FiniteDimensional(), facade=ambient)

    @cached_property
    def _span(self) -> SageModule:
        return self._make_span()

    def _repr_(self) -> str:
        return f"Submodule of rank {self.rank()} of {self._ambient}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Submodule) and (self._ambient, self._span) == (
            other._ambient,
            other._span,
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self._ambient, self.rank()))

    def __reduce__(self) -> Reduction:
        return methodcaller("submodule", self._span.basis_matrix()), (self._ambient,)

    def _element_constructor_(self, x: object) -> CoordinateElement:
        element = self._ambient(x)
        if element.vector() not in self._span:
            raise ValueError(f"{brief(element)} is not in the submodule")
        return element

    def _over(self, ring: SageRing) -> CoordinateModule:
        return self._ambient.change_ring(ring).submodule(
            self._span.basis_matrix().change_ring(ring)
        )


@interruptible_methods
class AmbientModule(CoordinateModule):
    """A module whose basis has names. Modules with the same ring and ``_key`` are equal."""

    _submodule_class: type[Submodule] = Submodule

    def __init__(
        self, ring: SageRing, names: list[tuple[str, int]], key: tuple[object, ...]
    ) -> None:
        self._ambient, self._span = self, FreeModule(ring, len(names))
        self._basis_names, self._key = names, key
        super().__init__(ring, category=Modules(ring).FiniteDimensional())

    def _submodule(self, span: SageModule) -> Submodule:
        return self._submodule_class(self, lambda: span)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, AmbientModule)
            and self._key == other._key
            and self.base_ring() == other.base_ring()
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        # Only the first item of the key need be hashable.
        return hash((self.rank(), self._key[0]))

    def _has_basis_of(self, other: object) -> bool:
        return isinstance(other, AmbientModule) and self._key == other._key

    def _coerce_map_from_(self, other: SageParent) -> bool:
        return self._has_basis_of(other) and self.base_ring().has_coerce_map_from(other.base_ring())

    def _pushout_(self, other: SageParent) -> CoordinateModule | None:
        if other in Rings() or self._has_basis_of(other):
            return self.change_ring(
                pushout(self.base_ring(), other if other in Rings() else other.base_ring())
            )
        return None

    def _element_constructor_(self, x: SageElement) -> CoordinateElement:
        if isinstance(x, CoordinateElement):
            if not self._has_basis_of(x.parent()):
                raise ValueError(f"{x} is not in {self}")
            x = x.vector()
        x = unwrapped(x)
        if not (isinstance(x, list | tuple | Vector) or x == 0):
            raise TypeError(f"cannot make an element of {self} from {brief(x)}")
        return self._element(x)

    def variable_names(self) -> tuple[str, ...]:
        """
        Return the names of the basis, which ``inject_variables`` defines.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: NormalizedFareySymbol(Gamma0(37)).homology().inject_variables()
            Defining a1, a2, b1, b2
            sage: a1 + 2 * b2
            a1 + 2*b2
        """
        return tuple(f"{letter}{number}" for letter, number in self._basis_names)
