"""Free modules of finite rank whose elements are coordinate vectors with methods of their own."""

from typing import Any

from sage.categories.modules import Modules
from sage.misc.latex import LatexExpr
from sage.misc.repr import repr_lincomb
from sage.modules.free_module import FreeModule
from sage.modules.module import Module
from sage.rings.integer import Integer
from sage.structure.element import ModuleElement, Vector
from sage.structure.richcmp import richcmp

from .aliases import Self
from .interrupts import interruptible_methods
from .limits import reserve
from .reading.foreign import unwrapped
from .reading.messages import brief
from .reading.scalars import read_position


@interruptible_methods
class CoordinateElement(ModuleElement):
    """An element of a :class:`CoordinateModule`."""

    def __init__(self, parent: Any, coordinates: Any) -> None:
        super().__init__(parent)
        coordinates.set_immutable()
        self._coordinates = coordinates

    def vector(self) -> Any:
        """
        Return the coordinates in the basis of the parent. So does ``vector(x)``.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.gen(1).vector()
            (0, 1, 0, 0)
        """
        return self._coordinates

    def _vector_(self, ring: Any = None) -> Any:
        return self._coordinates if ring is None else self._coordinates.change_ring(ring)

    def _terms(self, name: str) -> list[tuple[str, Any]]:
        parts = ((self.parent()._basis_name(i), c) for i, c in self._coordinates.dict().items())
        return [(name.format(*part), coefficient) for part, coefficient in parts]

    def _repr_(self) -> str:
        return repr_lincomb(self._terms("{}{}"), strip_one=True)

    def _latex_(self) -> str:
        terms = [(LatexExpr(name), coefficient) for name, coefficient in self._terms("{}_{{{}}}")]
        return repr_lincomb(terms, is_latex=True)

    def _add_(self, other: Self) -> Self:
        return type(self)(self.parent(), self._coordinates + other._coordinates)

    def _neg_(self) -> Self:
        return type(self)(self.parent(), -self._coordinates)

    def _lmul_(self, scalar: Any) -> Self:
        return type(self)(self.parent(), scalar * self._coordinates)

    def _richcmp_(self, other: Self, op: int) -> bool:
        return richcmp(self._coordinates, other._coordinates, op)

    def __bool__(self) -> bool:
        return bool(self._coordinates)

    def __hash__(self) -> int:
        return hash(self._coordinates)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.parent(), (self._coordinates,)


@interruptible_methods
class CoordinateModule(Module):
    """A free module with a fixed basis. Parents with the same ``_key`` are interchangeable."""

    def __init__(self, ring: Any, rank: int) -> None:
        self._free_module = FreeModule(ring, rank)
        super().__init__(ring, category=Modules(ring).FiniteDimensional())

    def _key(self) -> tuple[Any, ...]:
        """Return what equal modules share; only the first item need be hashable."""
        raise NotImplementedError

    def _basis_name(self, i: int) -> tuple[str, int]:
        """Return the letter and the subscript of a basis element."""
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, type(self)) and self._key() == other._key())

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self.rank(), self._key()[0]))

    def _coerce_map_from_(self, other: Any) -> bool:
        return self == other

    def _element_constructor_(self, x: Any) -> Any:
        if isinstance(x, CoordinateElement):
            if x.parent() != self:
                raise ValueError(f"{x} is not in {self}")
            x = x.vector()
        x = unwrapped(x)
        if not (isinstance(x, list | tuple | Vector) or x == 0):
            raise TypeError(f"cannot make an element of {self} from {brief(x)}")
        return self.element_class(self, self._free_module(x).__copy__())

    def _an_element_(self) -> Any:
        return self.gen(0) if self.rank() else self.zero()

    def rank(self) -> Integer:
        """
        Return the number of elements of the basis.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.rank()
            4
        """
        return Integer(self._free_module.rank())

    ngens = dimension = rank

    def gen(self, i: int = 0) -> Any:
        """
        Return the element ``i`` of the basis.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.gen(2)
            b1
        """
        coordinates = self._free_module.zero_vector()
        coordinates[read_position(i, self.rank(), "basis element")] = 1
        return self.element_class(self, coordinates)

    def basis(self) -> list[Any]:
        """
        Return the basis, as a list.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.basis()
            [a1, a2, b1, b2]
        """
        reserve(16 * self.rank() ** 2, f"a basis of rank {self.rank()}")
        return [self.gen(i) for i in range(self.rank())]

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
        return tuple("{}{}".format(*self._basis_name(i)) for i in range(self.rank()))

    def gens(self) -> tuple[Any, ...]:
        """
        Return the basis, as a tuple.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.gens()
            (a1, a2, b1, b2)
        """
        return tuple(self.basis())
