"""What subvarieties, optimal quotients and quotient curves share: a polarized lattice."""

from __future__ import annotations

from sage.rings.integer import Integer

from ..aliases import SageMatrix
from ..interrupts import interruptible_methods
from ..periods.subvarieties import Subvariety
from ..reading.scalars import read_precision


@interruptible_methods
class PolarizedTorus:
    """An abelian variety with a Frobenius basis of its lattice."""

    def _torus(self) -> Subvariety:
        raise NotImplementedError

    def polarization_type(self) -> list[Integer]:
        r"""
        Return the integers `d_1 \mid d_2 \mid \dots` with `a_i \cdot b_i = d_i`.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: [A.polarization_type() for A in ModularCurve("X0(43)").decomposition()]
            [[2], [1, 2]]
        """
        return list(self._torus().degrees)

    def period_matrix(self, prec: int = 53) -> SageMatrix:
        r"""
        Return the integrals `[A \mid B]` of a basis of differentials along the Frobenius basis.

        The differentials are those of the whole curve that belong to this variety, in reduced
        echelon form with respect to the basis of its ``period_matrix``. For a rational newform
        that is the newform itself. The precision is as for the whole curve.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: A = ModularCurve("X0(43)").decomposition()[0]
            sage: A.optimal_quotient().period_matrix(20)
            [-2.7343 + 1.3632*I          -2.7264*I]
        """
        return self._torus().period_matrix(read_precision(prec))

    def riemann_matrix(self, prec: int = 53) -> SageMatrix:
        r"""
        Return `\tau = D A^{-1} B`, which is symmetric with positive definite imaginary part.

        Here `D` is the diagonal of :meth:`polarization_type` divided by `d_1`, so the variety has
        the lattice `[D \mid \tau]`. For an elliptic curve that is `\ZZ + \ZZ\tau`.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: A = ModularCurve("X0(43)").decomposition()[0]
            sage: elliptic_j(A.riemann_matrix(80)[0, 0]).real().nearby_rational(max_denominator=100)
            -4096/43
        """
        return self._torus().riemann_matrix(read_precision(prec))
