"""Whole modules, whose basis has names, and their submodules."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from operator import methodcaller

from sage.categories.modules import Modules
from sage.categories.pushout import pushout
from sage.categories.rings import Rings
from sage.misc.latex import latex
from sage.modules.free_module import FreeModule
from sage.structure.element import Vector
from sage.structure.parent import Parent

from sage_farey.engine.hecke.classical import ClassicalGroup, Involutions
from sage_farey.kernel.matrix import Mat2
from sage_farey.numerics.characteristic import eigenvalues, minimal_polynomial
from sage_farey.numerics.linear_algebra import echelon_pivots, left_kernel, product, row_span
from sage_farey.support.aliases import (
    Polynomial,
    Reduction,
    SageElement,
    SageMatrix,
    SageModule,
    SageParent,
    SageRing,
    Unread,
)
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.support.messages import brief
from sage_farey.support.reading.foreign import unwrapped
from sage_farey.support.refusals import refusal

from .base import CoordinateModule
from .element import CoordinateElement
from .summands import Summand, lacks_spans


@interruptible_methods
class Submodule(CoordinateModule):
    """
    A submodule of homology or of modular symbols. Its elements are those of the whole module.

    It has the operators that preserve it, and submodules and maps of its own.

    EXAMPLES::

        sage: from sage_farey import ExtendedFareySymbol
        sage: S = ExtendedFareySymbol(Gamma0(11)).divisor_module().hom(2).cuspidal_submodule()
        sage: S.rank(), S.hecke_matrix(2).fcp()
        (2, (x + 2)^2)
    """

    def __init__(self, ambient: AmbientModule, span: Callable[[], SageModule]) -> None:
        self._ambient, self._make_span, ring = ambient, span, ambient.base_ring()
        Parent.__init__(self, base=ring, category=Modules(ring).FiniteDimensional(), facade=ambient)

    @cached_property
    def _span(self) -> SageModule:
        return self._make_span()

    def _repr_(self) -> str:
        return f"Submodule of rank {self.rank()} of {self._ambient}"

    def _latex_(self) -> str:
        return rf"{latex(self.base_ring())}^{{{self.rank()}}} \subset {latex(self._ambient)}"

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

    def _restricted(self, whole: SageMatrix) -> SageMatrix:
        """Return the matrix of an operator of the whole module on this one."""
        if isinstance(span := self._span, Summand):
            if (rows := span.coordinate_rows(product(span.basis_matrix(), whole))) is None:
                raise ValueError("the operator does not preserve this submodule")
            return rows
        basis, pivots = self.free_module().basis_matrix(), echelon_pivots(self._span.basis_matrix())
        images, ring = product(basis, whole), self.base_ring()
        rows = product(
            images.matrix_from_columns(pivots), basis.matrix_from_columns(pivots).inverse()
        )
        if product(rows, basis) != images or not all(entry in ring for entry in rows.list()):
            raise ValueError("the operator does not preserve this submodule")
        return rows.change_ring(ring)

    def _classical_group(self, kind: str) -> ClassicalGroup:
        return self._ambient._classical_group(kind)

    def _involutions(self) -> ClassicalGroup | Involutions:
        return self._ambient._involutions()

    def _diamond(self, d: int) -> Mat2:
        return self._ambient._diamond(d)

    def _hecke_matrix(self, n: int) -> SageMatrix:
        return self._restricted(self._ambient.hecke_matrix(n))

    def _action_matrix(self, matrix: Mat2) -> SageMatrix:
        return self._restricted(self._ambient.action_matrix(matrix))

    variable_names = refusal("only the basis of the whole module has names", ValueError)

    def _over(self, ring: SageRing) -> CoordinateModule:
        ambient = self._ambient.change_ring(ring)
        return ambient.submodule(ambient._rows_from(self._ambient, self._span.basis_matrix()))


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

    def _spanned_by(self, rows: SageMatrix) -> Submodule:
        return self._submodule(Summand(rows) if lacks_spans(self.base_ring()) else row_span(rows))

    def _rows_from(self, source: Unread, rows: SageMatrix) -> SageMatrix:
        """Return generators for a submodule of this module over another ring."""
        try:
            return rows.change_ring(ring := self.base_ring())
        except (TypeError, ZeroDivisionError) as error:
            raise ValueError(f"the basis of this submodule is not defined over {ring}") from error

    def _product(self, left: SageMatrix, right: SageMatrix) -> SageMatrix:
        return product(left, right)

    def _left_kernel(self, rows: SageMatrix) -> SageMatrix:
        return left_kernel(rows)

    def _eigenvalues(self, square: SageMatrix, extend: bool) -> list[SageElement]:
        return eigenvalues(square, extend)

    def _minpoly(self, square: SageMatrix, var: str) -> Polynomial:
        return minimal_polynomial(square, var)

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
        other = other.ambient_module() if isinstance(other, Submodule) else other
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
