"""The cusp forms of a subgroup."""

from __future__ import annotations

from ..forms.form import CuspForm, forms_of
from ..interrupts import interruptible_methods
from ..messages import brief
from ..reading.scalars import read_integer, read_precision
from ..series.law import Law
from .base import SubgroupBase


@interruptible_methods
class FormMethods(SubgroupBase):
    """Numerical cusp forms, from the coset action alone."""

    def cusp_forms(self, weight: int = 2, prec: int = 53) -> list[CuspForm]:
        r"""
        Return the basis of the cusp forms whose expansions at infinity are in reduced echelon form.

        For a classical group, the expansions at infinity are exact ones, rounded. Otherwise the
        error is proved in weight 2, and estimated in other weights; where the basis skips a power
        of `q`, that is a numerical decision, to ``prec`` bits and at least 64.

        INPUT:

        - ``weight`` -- (default: 2) an integer from 2 on; odd weights need a group without `-1`
        - ``prec`` -- (default: 53) the precision in bits; what is smaller than that may come as 0

        OUTPUT: a list of :class:`~sage_farey.forms.form.CuspForm`; a
        :class:`~sage_farey.PrecisionError` is raised if the precision is not reached

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma(7)).cusp_forms(2, prec=10)
            [1.0*q + O(q^6), 1.0*q^2 + O(q^6), 1.0*q^4 + O(q^6)]
        """
        weight, prec = read_integer(weight, "the weight"), read_precision(prec)
        if weight == 1:
            raise ValueError(
                "weight 1 is not supported: no formula gives the number of its cusp forms, "
                "so a numerical basis could not be trusted"
            )
        if weight < 1:
            raise ValueError(f"the weight must be at least 2, not {brief(weight)}")
        if not Law(weight, is_cuspidal=True).dimension(self._action):
            return []
        basis = self._computations.echelon_basis(weight, prec)
        return forms_of(basis, prec, (self, "cusp_forms", (weight, prec)))
