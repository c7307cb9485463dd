"""A cusp form, as users see it."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial

from sage.misc.latex import latex
from sage.rings.complex_mpfr import ComplexField
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.power_series_ring import PowerSeriesRing
from sage.structure.sage_object import SageObject

from .. import storage
from ..aliases import CuspLike, Reduction, SageElement, Unread
from ..interrupts import interruptible_methods
from ..kernel.matrix import IDENTITY, Mat2
from ..messages import brief
from ..points import Point
from ..precision import by_entries, to_precision
from ..reading.points import read_inner_point, read_point
from ..reading.scalars import read_integer
from .bases import Basis

_TERMS_SHOWN = 6


def _frame(cusp: Point) -> Mat2:
    p, q = cusp
    if not q:
        return IDENTITY
    d = pow(p, -1, q)
    return Mat2(p, (p * d - 1) // q, q, d)


@interruptible_methods
class CuspForm(SageObject):
    """
    A cusp form with complex coefficients. Call it at a point of the upper half-plane.

    Get it from :meth:`~sage_farey.FareySubgroup.cusp_forms`. Each value and coefficient is right
    to the precision given there, in bits of the larger of its size and 1.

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
        compute = partial(self._basis.value, self._number, partial(read_inner_point, z))
        return to_precision(compute, self._prec, self._basis.known_bits(), contract=by_entries)[
            0, 0
        ]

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
        terms, frame = read_integer(terms, "the number of terms"), _frame(read_point(cusp))
        if terms < 0:
            raise ValueError(f"the number of terms must not be negative, but is {brief(terms)}")
        compute = partial(self._basis.expansion, self._number, frame, terms)
        row = to_precision(compute, self._prec, self._basis.known_bits(), contract=by_entries)
        # A dense series would print its zeros.
        return PowerSeriesRing(ComplexField(self._prec), "q", sparse=True)(row.row(0).dict(), terms)


def forms_of(
    basis: Basis, prec: int, origin: tuple[Hashable, str, tuple[int, ...]]
) -> list[CuspForm]:
    """Return the elements of a basis, once it has been found."""
    forms = [CuspForm(basis, number, prec, origin) for number in range(basis.dimension)]
    if forms:
        forms[-1].q_expansion(_TERMS_SHOWN)
    return forms
