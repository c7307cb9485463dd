"""The periods along the symplectic basis."""

from __future__ import annotations

from ..aliases import SageMatrix
from ..interrupts import interruptible_methods
from .base import HomologyBase


@interruptible_methods
class PeriodMethods(HomologyBase):
    """The period matrix and the Riemann matrix."""

    def period_matrix(self, prec: int = 53) -> SageMatrix:
        r"""
        Return the integrals of a basis of holomorphic differentials along the basis.

        The result `[A \mid B]` has a row for each differential `f(q)\, dq/q`. For ``Gamma0``,
        ``Gamma1``, ``GammaH`` and ``Gamma``, the `f` are the cusp forms of weight 2 whose
        expansions at infinity are in reduced echelon form, and the error is proved. For other
        groups they are the forms with `A = 1`, and the error is estimated.

        INPUT:

        - ``prec`` -- (default: 53) the precision in bits

        OUTPUT: a `g \times 2g` matrix over ``ComplexField(prec)``; a
        :class:`~sage_farey.PrecisionError` is raised if that precision is not reached

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: NormalizedFareySymbol(Gamma0(11)).homology().period_matrix(30)
            [-0.63460465 + 1.4588166*I -0.63460465 - 1.4588166*I]
        """
        return self._surface.periods.period_matrix(prec)

    def riemann_matrix(self, prec: int = 53) -> SageMatrix:
        r"""
        Return `\tau = A^{-1} B`, which is symmetric with positive definite imaginary part.

        See :meth:`period_matrix` for the input and the error.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: tau = NormalizedFareySymbol(Gamma0(11)).homology().riemann_matrix(80)
            sage: elliptic_j(tau[0, 0]).real().nearby_rational(max_denominator=10^7)
            -122023936/161051
        """
        return self._surface.periods.riemann_matrix(prec)
