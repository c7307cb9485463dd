"""Submodules over Z/n and Zp, where Sage has no spans. Only free direct summands are served."""

from __future__ import annotations

from sage.categories.fields import Fields
from sage.modules.free_module import FreeModule
from sage.rings.abc import IntegerModRing, pAdicRing
from sage.rings.integer_ring import ZZ

from sage_farey.numerics.linear_algebra import product
from sage_farey.support.aliases import Option, SageElement, SageMatrix, SageRing, SageVector
from sage_farey.support.refusals import refusal


def lacks_spans(ring: SageRing) -> bool:
    return isinstance(ring, IntegerModRing | pAdicRing) and ring not in Fields()


class Summand:
    """The span of rows that are part of a basis, with the methods of Sage's spans that we use."""

    def __init__(self, rows: SageMatrix) -> None:
        ring, count = rows.base_ring(), rows.nrows()
        self._rows, self._scalars = rows, FreeModule(ring, count)
        # The rows are part of a basis exactly if they have a right inverse.
        self.inverse = rows.transpose()
        if count:
            system = rows.change_ring(ZZ).__pari__()
            modulus = ring.characteristic() or ring.prime() ** ring.precision_cap()
            if system.mathnfmodid(modulus).matdet() != 1:
                raise ValueError(
                    f"over {ring}, a submodule needs generators that are part of a basis"
                )
            # PARI inverts from the left.
            left = system.mattranspose().matinvmod(modulus)
            self.inverse = left.sage().transpose().change_ring(ring)

    def __repr__(self) -> str:
        return f"Direct summand over {self._rows.base_ring()} with the basis\n{self._rows}"

    def basis_matrix(self) -> SageMatrix:
        return self._rows

    def basis(self) -> list[SageVector]:
        return self._rows.rows()

    def rank(self) -> int:
        return self._rows.nrows()

    def gen(self, i: int) -> SageVector:
        return self._rows.row(i)

    def random_element(self, *arguments: Option, **options: Option) -> SageVector:
        return self._scalars.random_element(*arguments, **options) * self._rows

    def __contains__(self, x: SageVector) -> bool:
        return x * self.inverse * self._rows == x

    def coordinate_rows(self, rows: SageMatrix) -> SageMatrix | None:
        found = product(rows, self.inverse)
        return found if product(found, self._rows) == rows else None

    def coordinate_vector(self, x: SageVector) -> SageVector:
        if x not in self:
            raise ArithmeticError("the vector is not in the span")
        return x * self.inverse

    def coordinates(self, x: SageVector) -> list[SageElement]:
        return self.coordinate_vector(x).list()

    def is_submodule(self, other: Option) -> bool:
        return all(row in other for row in self._rows)

    def __eq__(self, other: object) -> bool:
        is_like = isinstance(other, Summand) and self.rank() == other.rank()
        return is_like and self.is_submodule(other)

    def saturation(self) -> Summand:
        return self

    intersection = quotient = refusal("this is not served over Z/n or Zp; work over ZZ first")
