"""Vectors that print in a named basis."""

from __future__ import annotations

from sage.misc.latex import LatexExpr
from sage.misc.repr import repr_lincomb
from sage.structure.element import Matrix, ModuleElement
from sage.structure.richcmp import richcmp

from ..aliases import Reduction, SageElement, SageParent, SageRing, SageVector, Self
from ..interrupts import interruptible_methods


@interruptible_methods
class CoordinateElement(ModuleElement):
    """An element of a module with a named basis. ``x * T`` is its image by a square matrix."""

    def __init__(self, parent: SageParent, coordinates: SageVector) -> None:
        super().__init__(parent)
        coordinates.set_immutable()
        self._coordinates = coordinates

    def vector(self) -> SageVector:
        """
        Return the coordinates in the basis of the parent. So does ``vector(x)``.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.gen(1).vector()
            (0, 1, 0, 0)
        """
        return self._coordinates

    def _vector_(self, ring: SageRing = None) -> SageVector:
        return self._coordinates if ring is None else self._coordinates.change_ring(ring)

    def _terms(self, name: str) -> list[tuple[str, SageElement]]:
        names = self.parent()._basis_names
        return [(name.format(*names[i]), c) for i, c in sorted(self._coordinates.dict().items())]

    def _repr_(self) -> str:
        return repr_lincomb(self._terms("{}{}"), strip_one=True)

    def _latex_(self) -> str:
        terms = [(LatexExpr(name), coefficient) for name, coefficient in self._terms("{}_{{{}}}")]
        return repr_lincomb(terms, is_latex=True)

    def _add_(self, other: Self) -> Self:
        return type(self)(self.parent(), self._coordinates + other._coordinates)

    def _neg_(self) -> Self:
        return type(self)(self.parent(), -self._coordinates)

    def _lmul_(self, scalar: SageElement) -> Self:
        return type(self)(self.parent(), scalar * self._coordinates)

    def __mul__(self, other: SageElement) -> Self:
        if not isinstance(other, Matrix):
            return super().__mul__(other)
        if other.dimensions() != (len(self._coordinates),) * 2:
            raise TypeError(
                f"x * T needs a square matrix of size {len(self._coordinates)}; "
                "for a map to another module, use hom(T, codomain)"
            )
        image = self._coordinates * other
        return self.parent().change_ring(image.base_ring())(image)

    def _richcmp_(self, other: Self, op: int) -> bool:
        return richcmp(self._coordinates, other._coordinates, op)

    def __bool__(self) -> bool:
        return bool(self._coordinates)

    def __hash__(self) -> int:
        return hash(self._coordinates)

    def __reduce__(self) -> Reduction:
        return self.parent(), (self._coordinates,)
