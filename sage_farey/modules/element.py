"""Vectors that print in a named basis."""

from __future__ import annotations

from sage.misc.latex import LatexExpr
from sage.misc.repr import repr_lincomb
from sage.structure.element import Matrix, ModuleElement
from sage.structure.richcmp import richcmp

from sage_farey.support.aliases import (
    Option,
    Reduction,
    SageElement,
    SageParent,
    SageRing,
    SageVector,
    Self,
)
from sage_farey.support.interrupts import interruptible_methods


@interruptible_methods
class CoordinateElement(ModuleElement):
    """An element of a module with a named basis.

    ``x[i]`` is a coordinate, and ``x * T`` the image by a square matrix.
    """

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
        names = self._terms("{}_{{{}}}")
        terms = [(LatexExpr(name.replace("phi", r"\phi")), scalar) for name, scalar in names]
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
        return self._from(self._coordinates * other)

    def _from(self, coordinates: SageVector) -> Self:
        return self.parent().change_ring(coordinates.base_ring())(coordinates)

    def _richcmp_(self, other: Self, op: int) -> bool:
        return richcmp(self._coordinates, other._coordinates, op)

    def __getitem__(self, place: int | slice) -> SageElement:
        return self._coordinates[place]

    def __bool__(self) -> bool:
        return bool(self._coordinates)

    def __hash__(self) -> int:
        return hash(self._coordinates)

    def __reduce__(self) -> Reduction:
        return self.parent(), (self._coordinates,)

    def additive_order(self) -> SageElement:
        """
        Return the least positive integer that takes this to 0, or infinity.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: H = ModularCurve(37).homology()
            sage: H.gen(0).additive_order(), H.change_ring(GF(3)).gen(0).additive_order()
            (+Infinity, 3)
        """
        return self._additive_order()

    def _additive_order(self) -> SageElement:
        return self._coordinates.additive_order()

    def numerical_approx(
        self, prec: int | None = None, digits: int | None = None, algorithm: Option = None
    ) -> Self:
        """
        Return this element over the real or complex numbers. So does ``n``.

        INPUT:

        - ``prec`` -- (default: 53) the precision in bits
        - ``digits`` -- (optional) the precision in decimal digits, in place of ``prec``
        - ``algorithm`` -- (optional) as for Sage's vectors

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: H = ModularCurve(37).homology()
            sage: (H.gen(0) / 3).n(10)
            0.33*a1
        """
        return self._from(self._coordinates.numerical_approx(prec, digits, algorithm))

    def subs(self, *arguments: Option, **values: Option) -> Self:
        """
        Return this element with values for the variables in its coordinates.

        INPUT:

        - ``arguments``, ``values`` -- as for Sage's ``subs``: a dictionary, or values by the names
          of the variables

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: H = ModularCurve(37).homology()
            sage: t = polygen(ZZ, 't')
            sage: (t * H.gen(0)).subs(t=2)
            2*a1
        """
        return self._from(self._coordinates.apply_map(lambda c: c.subs(*arguments, **values)))

    substitute = subs
