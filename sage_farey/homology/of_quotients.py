"""The homology of a quotient curve, with a symplectic basis of its own."""

from __future__ import annotations

from operator import methodcaller

from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_farey.engine.hecke.classical import ClassicalGroup, Involutions
from sage_farey.engine.periods.subvarieties import Subvariety
from sage_farey.engine.topology.cycles.lattices import gram_matrix
from sage_farey.kernel.matrix import Mat2
from sage_farey.modules.element import CoordinateElement
from sage_farey.modules.module import AmbientModule
from sage_farey.numerics.linear_algebra import product
from sage_farey.support.aliases import Option, Reduction, SageElement, SageMatrix, SageRing
from sage_farey.support.interrupts import interruptible_methods

from .base import HomologyBase, PublicCurve
from .quotients import QuotientCurve
from .submodules import HomologySubmodule
from .varieties import PolarizedTorus


@interruptible_methods
class QuotientHomology(PolarizedTorus, AmbientModule):
    r"""
    `H_1(X/W, \ZZ)`, from ``homology()`` of a quotient. Its basis is symplectic.

    EXAMPLES::

        sage: from sage_farey import ModularCurve
        sage: H = ModularCurve("X0+(67)").homology()
        sage: H.basis(), H.hecke_matrix(2).fcp()
        ([a1, a2, b1, b2], (x^2 + 3*x + 1)^2)
    """

    Element = CoordinateElement
    _submodule_class = HomologySubmodule

    def __init__(self, curve: PublicCurve, quotient: QuotientCurve, ring: SageRing = ZZ) -> None:
        self._curve, self._quotient, self._kind = curve, quotient, quotient._kind
        names = [(letter, i + 1) for letter in "ab" for i in range(quotient.genus())]
        super().__init__(ring, names, (curve,))

    def _repr_(self) -> str:
        ring = "" if self.base_ring() is ZZ else f" over {self.base_ring()}"
        return f"Homology of rank {self.rank()}{ring} of {self._curve}"

    def _latex_(self) -> str:
        return f"H_1({latex(self._curve)}, {latex(self.base_ring())})"

    def __reduce__(self) -> Reduction:
        if self.base_ring() is ZZ:
            return methodcaller("homology"), (self._curve,)
        return methodcaller("change_ring", self.base_ring()), (self._curve.homology(),)

    def _over(self, ring: SageRing) -> QuotientHomology:
        return QuotientHomology(self._curve, self._quotient, ring)

    def _torus(self) -> Subvariety:
        return self._quotient._torus()

    def _cover(self) -> HomologyBase:
        return self._quotient._cover()

    def _frobenius_basis(self) -> list[SageElement]:
        return self.basis()

    def _in_cover(self, rows: SageMatrix) -> SageMatrix:
        return product(rows.change_ring(QQ), self._torus().rows)

    def _operators_of_curve(self) -> None:
        return None

    def _classical_group(self, kind: str) -> ClassicalGroup:
        return self._cover()._classical_group(kind)

    def _involutions(self) -> ClassicalGroup | Involutions:
        return self._cover()._involutions()

    def _diamond(self, d: int) -> Mat2:
        return self._kind.hecke.group.diamond(d)

    def _hecke_matrix(self, n: int) -> SageMatrix:
        return self._kind.hecke_matrix(n).change_ring(self.base_ring())

    def _action_matrix(self, matrix: Mat2) -> SageMatrix:
        operator = self._kind.descended(self._cover()._action_matrix(matrix))
        return operator.change_ring(self.base_ring())

    def _test_projection_formula(self, **options: Option) -> None:
        """Check that a class, pulled back and pushed forward, is multiplied by the degree."""
        both = self.pullback_matrix() * self.pushforward_matrix()
        self._tester(**options).assertEqual(both, both.parent()(self._quotient.degree()))

    def genus(self) -> Integer:
        """
        Return the genus, which is half the rank.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve("X0+(67)").homology().genus()
            2
        """
        return self._quotient.genus()

    def symplectic_basis(self) -> list[SageElement]:
        """
        Return the basis, which is symplectic.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve("X0+(43)").homology().symplectic_basis()
            [a1, b1]
        """
        return self.basis()

    def intersection_matrix(self) -> SageMatrix:
        """
        Return the matrix of the intersection pairing.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve("X0+(43)").homology().intersection_matrix()
            [ 0  1]
            [-1  0]
        """
        one = matrix.identity(self.base_ring(), self.rank())
        return gram_matrix(one, one)

    def pullback_matrix(self) -> SageMatrix:
        """
        Return the matrix of the map to the homology of the covering curve.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve("X0+(37)").homology().pullback_matrix()
            [ 1 -1  0  0]
            [ 0  0  1 -1]
        """
        return matrix(self.base_ring(), self._kind.pullback).__copy__()

    def pushforward_matrix(self) -> SageMatrix:
        """
        Return the matrix of the map from the homology of the covering curve.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: H = ModularCurve("X0+(37)").homology()
            sage: H.pullback_matrix() * H.pushforward_matrix()
            [2 0]
            [0 2]
        """
        return matrix(self.base_ring(), self._kind.pushforward).__copy__()
