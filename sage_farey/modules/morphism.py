"""Linear maps between modules with named bases."""

from __future__ import annotations

from operator import methodcaller
from typing import TYPE_CHECKING

from sage.categories.homset import Hom
from sage.categories.morphism import Morphism

from ..aliases import Reduction, SageMatrix, SageParent
from ..interrupts import interruptible_methods
from ..linear_algebra import left_kernel, product
from .element import CoordinateElement

if TYPE_CHECKING:
    from .module import CoordinateModule, Submodule


@interruptible_methods
class CoordinateMorphism(Morphism):
    """A linear map, from ``hom``. ``f * g`` is the composition, with ``g`` first."""

    def __init__(
        self, domain: CoordinateModule, codomain: CoordinateModule, rows: SageMatrix
    ) -> None:
        if rows.dimensions() != (domain.rank(), codomain.rank()):
            raise ValueError(
                f"the matrix must be {domain.rank()} by {codomain.rank()}, "
                f"not {rows.nrows()} by {rows.ncols()}"
            )
        ring = domain.base_ring()
        if codomain.base_ring() != ring or not all(entry in ring for entry in rows.list()):
            raise ValueError(f"the matrix and the codomain must be over {ring}; see change_ring")
        super().__init__(Hom(domain, codomain))
        self._matrix = rows.change_ring(ring).__copy__()
        self._matrix.set_immutable()

    def _repr_type(self) -> str:
        return "Linear"

    def __reduce__(self) -> Reduction:
        return methodcaller("hom", self._matrix, self.codomain()), (self.domain(),)

    def __hash__(self) -> int:
        return hash(self._matrix)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CoordinateMorphism) and self._key() == other._key()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _key(self) -> tuple[CoordinateModule, CoordinateModule, SageMatrix]:
        return self.domain(), self.codomain(), self._matrix

    def _call_(self, x: CoordinateElement) -> CoordinateElement:
        row = self.domain().free_module().coordinate_vector(x.vector()) * self._matrix
        return self.codomain()(row * self.codomain().free_module().basis_matrix())

    def _composition_(self, first: Morphism, homset: SageParent) -> Morphism:
        if not (isinstance(first, CoordinateMorphism) and first.codomain() == self.domain()):
            return super()._composition_(first, homset)
        return first.domain().hom(product(first._matrix, self._matrix), self.codomain())

    def matrix(self) -> SageMatrix:
        """
        Return the matrix, which acts on rows.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.hom(H.basis()).matrix().is_one()
            True
        """
        return self._matrix

    def kernel(self) -> Submodule:
        """
        Return the kernel.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.hom(H.hecke_matrix(2)).kernel().basis()
            [a1 + a2, b1 + b2]
        """
        domain = self.domain()
        return domain.submodule(
            product(left_kernel(self._matrix), domain.free_module().basis_matrix())
        )

    def image(self) -> Submodule:
        """
        Return the image.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.hom(H.hecke_matrix(2)).image().basis()
            [a1 - a2, b1 - b2]
        """
        codomain = self.codomain()
        return codomain.submodule(product(self._matrix, codomain.free_module().basis_matrix()))

    def restrict(self, submodule: Submodule) -> CoordinateMorphism:
        """
        Return the map that this one induces on a submodule that it preserves.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: f = H.hom(H.hecke_matrix(2))
            sage: f.restrict(f.image()).matrix().charpoly()
            x^2 + 4*x + 4
        """
        return submodule.hom(list(map(self, submodule.basis())), submodule)
