"""The parent of the linear maps between two modules."""

from __future__ import annotations

from types import FunctionType

from sage.categories.homset import Homset
from sage.categories.map import Map
from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.structure.element import Matrix

from sage_farey.support.aliases import Option, SageElement, SageMatrix, SageParent
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.support.reading.foreign import unwrapped

from .morphism import CoordinateMorphism


@interruptible_methods
class LinearMaps(Homset):
    """The maps between two modules. Call it on a matrix, images, a function or a scalar."""

    Element = CoordinateMorphism

    _is_ready = False

    def __init__(self, *arguments: Option) -> None:
        super().__init__(*arguments)
        self._is_ready = True

    def _matrices(self) -> SageParent:
        return matrix(self.base_ring(), self.domain().rank(), self.codomain().rank()).parent()

    def _scalar_matrix(self, scalar: SageElement) -> SageMatrix:
        if scalar and self.domain() != self.codomain():
            raise TypeError("a scalar other than 0 is a map from a module to itself only")
        return self._matrices()(scalar)

    def _latex_(self) -> str:
        return rf"\mathrm{{Hom}}\left({latex(self.domain())}, {latex(self.codomain())}\right)"

    def _element_constructor_(self, x: SageElement, check: Option = None) -> Map:
        if isinstance(x, Map | FunctionType):
            x = list(map(x, self.domain().basis()))
        elif not isinstance(unwrapped(x), Matrix | list | tuple) and x in self.base_ring():
            x = self._scalar_matrix(self.base_ring()(x))
        return self.domain().hom(x, self.codomain())

    def _coerce_map_from_(self, other: SageParent) -> bool:
        is_ring = self.domain() == self.codomain()
        return self == other or (is_ring and self.base_ring().has_coerce_map_from(other))

    def _an_element_(self) -> Map:
        return self(1) if self.domain() == self.codomain() else self.zero()

    def zero(self) -> Map:
        """Return the map that takes everything to 0."""
        return self(0)

    def one(self) -> Map:
        """Return the identity."""
        # Sage asks for it while it makes this set, as it does for each coercion: no matrix then.
        return self(1) if self._is_ready else self.identity()

    def from_base_ring(self, scalar: SageElement) -> Map:
        """Return a multiple of the identity."""
        return self._element_constructor_(scalar)

    def random_element(self, *arguments: Option, **options: Option) -> Map:
        """Return a map with a random matrix."""
        return self(self._matrices().random_element(*arguments, **options))
