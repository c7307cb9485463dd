"""The isotypic factors of a Jacobian."""

from __future__ import annotations

from sage.rings.integer import Integer

from ..aliases import Reduction, SageElement
from ..hecke.splitting import Component, Splitting
from ..homology.homology import Homology
from ..homology.submodules import HomologySubmodule
from ..interrupts import interruptible_methods
from ..linear_algebra import saturated_span
from ..reading.scalars import read_prime


def _factor_again(curve: SageElement, proof: bool, place: int) -> SageElement:
    """Open a pickle. Pickles name this function, so it cannot move."""
    return curve.decomposition(proof)[place]


@interruptible_methods
class JacobianFactor(HomologySubmodule):
    r"""
    The part `A_f^m` of a Jacobian that belongs to one Galois orbit of newforms `f`.

    Get it from :meth:`~sage_farey.ModularCurve.decomposition`. It is a saturated submodule of
    homology, of rank `2 m \dim A_f`, whose lattice is made when it is first needed.

    EXAMPLES::

        sage: from sage_farey import ModularCurve
        sage: ModularCurve("X0(22)").decomposition()
        [Factor of rank 4 and multiplicity 2 of Modular curve X0(22) of genus 2]
    """

    def __init__(
        self, curve: SageElement, homology: Homology, splitting: Splitting, component: Component
    ) -> None:
        self._curve, self._splitting, self._component = curve, splitting, component
        super().__init__(homology, lambda: saturated_span(splitting.basis(component)))

    def _repr_(self) -> str:
        multiplicity = self.multiplicity()
        return f"Factor of rank {self.rank()} and multiplicity {multiplicity} of {self._curve}"

    def __reduce__(self) -> Reduction:
        place = self._splitting.components.index(self._component)
        return _factor_again, (self._curve, self._splitting.insist, place)

    def _rank(self) -> int:
        return self._component.rank

    def _is_saturated_subvariety(self) -> bool:
        return True

    def multiplicity(self) -> Integer:
        """
        Return how often the simple abelian variety `A_f` occurs.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: [A.multiplicity() for A in ModularCurve("X0(44)").decomposition()]
            [3, 1]
        """
        return Integer(self._component.multiplicity)

    def hecke_trace(self, p: int) -> Integer:
        r"""
        Return the trace of `a_p(f)` down to `\QQ`, as in the LMFDB, for a good prime.

        The trace of `T_p` on this submodule is `2 m` times that.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: A = ModularCurve("X0(22)").decomposition()[0]
            sage: [A.hecke_trace(p) for p in (3, 5, 7, 13)]
            [-1, 1, -2, 4]
        """
        return Integer(self._splitting.trace(self._component, read_prime(p)))

    def is_proved(self) -> bool:
        """
        Return whether this factor is known to belong to a single orbit of newforms.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: all(A.is_proved() for A in ModularCurve("Xns(11)").decomposition())
            True
        """
        return self._splitting.checked is None or self._component.multiplicity == 1
