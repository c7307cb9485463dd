"""A cusp form, as users see it."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import partial

from sage.misc.latex import latex
from sage.rings.complex_mpfr import ComplexField
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.power_series_ring import PowerSeriesRing
from sage.structure.sage_object import SageObject

from .. import storage
from ..aliases import BallMatrix, CuspLike, Reduction, SageElement, SageVector, Unread
from ..balls.contracts import by_entries
from ..cosets.cusps import least_frame_at
from ..interrupts import interruptible_methods
from ..limits import check_size
from ..messages import brief
from ..precision import Budget, to_precision
from ..reading.points import read_inner_point, read_point
from ..reading.scalars import read_integer
from ..series.bases import Basis

_TERMS_SHOWN = 6


@interruptible_methods
class CuspForm(SageObject):
    """
    A cusp form with complex coefficients. Call it at a point of the upper half-plane.

    Get it from :meth:`~sage_farey.FareySubgroup.cusp_forms`. Each value and coefficient is right
    to the precision given there. A part below that many bits of its number, or of 1, may come
    as 0.

    EXAMPLES::

        sage: from sage_farey import FareySubgroup
        sage: (Delta,) = FareySubgroup(SL2Z).cusp_forms(12, prec=20); Delta
        1.0000*q + (-24.000)*q^2 + 252.00*q^3 + (-1472.0)*q^4 + 4830.0*q^5 + O(q^6)
        sage: Delta(CC(0, 0.5))
        0.014283
    """

    def __init__(
        self, basis: Basis, number: int, prec: int, origin: tuple[Hashable, str, tuple[int, ...]]
    ) -> None:
        """``origin`` is the object, the method and the arguments that list the basis."""
        self._basis, self._number, self._prec, self._origin = basis, number, prec, origin

    def _repr_(self) -> str:
        return repr(self.q_expansion(_TERMS_SHOWN))

    def _latex_(self) -> str:
        return latex(self.q_expansion(_TERMS_SHOWN))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CuspForm) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash((self._origin[0], self._origin[2], self._number))

    def __reduce__(self) -> Reduction:
        return storage.restore_item, (*self._origin, self._number)

    def weight(self) -> Integer:
        """
        Return the weight.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma1(7)).cusp_forms(3)[0].weight()
            3
        """
        return Integer(self._basis.weight)

    def __call__(self, z: Unread) -> SageElement:
        read_inner_point(z)
        point = partial(read_inner_point, z)
        return self._own_row(partial(self._basis.values, point), 1, self._basis.budget())[0]

    def _own_row(
        self, compute: Callable[[int], BallMatrix], length: int, budget: Budget
    ) -> SageVector:
        """Return this form's part of a result for the whole basis, to its precision."""
        rows, columns = [self._number], range(length)
        return to_precision(
            lambda bits: compute(bits).matrix_from_rows_and_columns(rows, columns),
            self._prec,
            budget,
            by_entries,
        ).row(0)

    def q_expansion(self, terms: int, cusp: CuspLike = infinity) -> SageElement:
        r"""
        Return the expansion at a cusp, as a power series with the error `O(q^{\text{terms}})`.

        At `a/c` it is that of `(cz + d)^{-k} f((az + b)/(cz + d))`, with `ad - bc = 1` and
        `0 \le d < c`. For the width `w`, the parameter is `q = e^{2 \pi i z/w}`. At an irregular
        cusp in odd weight it is `e^{\pi i z/w}`, and only its odd powers occur.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: (f,) = FareySubgroup(Gamma1(4)).cusp_forms(5, prec=20)
            sage: f.q_expansion(5)
            1.0000*q + (-4.0000)*q^2 + 16.000*q^4 + O(q^5)
            sage: f.q_expansion(6, cusp=1/2)
            (-0.25000)*q + 3.5000*q^5 + O(q^6)
        """
        terms, frame = read_integer(terms, "the number of terms"), least_frame_at(read_point(cusp))
        if terms < 0:
            raise ValueError(f"the number of terms must not be negative, but is {brief(terms)}")
        check_size(terms * (1000 + self._prec), f"{terms} terms of a q-expansion")
        if (exact := self._basis.exact_expansions(frame, terms)) is not None:
            row = exact.row(self._number)[:terms]
        else:
            compute = partial(self._basis.expansions, frame, terms)
            row = self._own_row(compute, terms, self._basis.budget(frame, terms))
        # A dense series would print its zeros.
        return PowerSeriesRing(ComplexField(self._prec), "q", sparse=True)(row.dict(), terms)


def forms_of(
    basis: Basis, prec: int, origin: tuple[Hashable, str, tuple[int, ...]]
) -> list[CuspForm]:
    """Return the elements of a basis."""
    forms = [CuspForm(basis, number, prec, origin) for number in range(basis.dimension)]
    # A precision that cannot be reached shows now. Exact expansions have no such trouble.
    if forms and not basis.is_exact:
        forms[-1].q_expansion(_TERMS_SHOWN)
    return forms
