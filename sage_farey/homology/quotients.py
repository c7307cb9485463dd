"""Quotients of a modular curve by groups of automorphisms."""

from __future__ import annotations

from operator import methodcaller

from sage.arith.misc import prime_divisors
from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.sage_object import SageObject

from sage_farey.engine.curves.curve import Curve
from sage_farey.engine.curves.quotient import Quotient
from sage_farey.engine.hecke.classical import part_at
from sage_farey.engine.periods.subvarieties import Subvariety
from sage_farey.kernel.matrix import Mat2
from sage_farey.support.aliases import ListLike, Reduction, Unread
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.support.messages import brief
from sage_farey.support.reading.lists import read_spread
from sage_farey.support.reading.matrices import read_invertible, read_matrices
from sage_farey.support.reading.scalars import read_positive

from .base import HomologyBase, cycles_of, marking_of
from .classes import HomologyClass
from .varieties import PolarizedTorus


def read_transformations(matrices: ListLike) -> list[Mat2]:
    """Read rational matrices of positive determinant."""
    found = list(map(read_invertible, read_matrices(matrices, "the matrices")))
    for matrix in found:
        if matrix.determinant() < 0:
            raise ValueError(f"the matrix {brief(matrix)} must have a positive determinant")
    return found


def read_divisors(level: int, Qs: tuple[Unread, ...]) -> list[int]:
    """Read the arguments of ``atkin_lehner_quotient``, as exact divisors of a level."""
    divisors = read_spread(Qs or prime_divisors(level), "Qs")
    return [part_at(level, read_positive(Q, "Q")) for Q in divisors]


@interruptible_methods
class QuotientCurve(PolarizedTorus, SageObject):
    """
    The quotient of a modular curve by a finite group, with a symplectic basis of its homology.

    Get it from ``quotient_curve`` or ``atkin_lehner_quotient`` of a homology.

    EXAMPLES::

        sage: from sage_farey import NormalizedFareySymbol
        sage: H = NormalizedFareySymbol(Gamma0(67)).homology()
        sage: H.atkin_lehner_quotient(67)
        Quotient of genus 2 and degree 2 of the modular curve of Congruence Subgroup Gamma0(67)
    """

    def __init__(self, homology: HomologyBase, kind: Quotient) -> None:
        self._homology, self._kind = homology.change_ring(ZZ), kind
        self._key = self._homology, frozenset(kind.automorphisms)

    def _torus(self) -> Subvariety:
        return self._kind.jacobian

    def _cover(self) -> HomologyBase:
        return self._homology

    def _frobenius_basis(self) -> list[HomologyClass]:
        return self.symplectic_basis()

    def _latex_(self) -> str:
        group = latex(marking_of(self._homology).symbol.group())
        return rf"X\left({group}\right) / W_{{{self.degree()}}}"

    def _repr_(self) -> str:
        return (
            f"Quotient of genus {self.genus()} and degree {self.degree()} "
            f"of the modular curve of {marking_of(self._homology).group_name}"
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, QuotientCurve) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __reduce__(self) -> Reduction:
        generators = [list(map(int, matrix)) for matrix in self._kind.symmetries]
        return methodcaller("quotient_curve", generators), (self._homology,)

    def genus(self) -> Integer:
        """
        Return the genus.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(67)).homology()
            sage: H.atkin_lehner_quotient(67).genus()
            2
        """
        return Integer(self._kind.signature.genus)

    def degree(self) -> Integer:
        """
        Return the degree of the map from the modular curve, which is the order of the group.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(67)).homology()
            sage: H.atkin_lehner_quotient(67).degree()
            2
        """
        return Integer(self._kind.degree)

    def symplectic_basis(self) -> list[HomologyClass]:
        r"""
        Return the pullbacks to the modular curve of `a_1, \dots, a_g, b_1, \dots, b_g`.

        Pulling back multiplies intersection numbers and periods by the :meth:`degree`.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(43)).homology()
            sage: from sage_farey import intersection_matrix
            sage: intersection_matrix(H.atkin_lehner_quotient(43).symplectic_basis())
            [ 0  2]
            [-2  0]
        """
        return list(map(self._homology, self._kind.pullback))


@interruptible_methods
class QuotientMethods(HomologyBase):
    """The quotient curves."""

    def quotient_curve(self, matrices: ListLike) -> QuotientCurve:
        """
        Return the quotient of the curve by the automorphisms that some matrices generate.

        INPUT:

        - ``matrices`` -- rational matrices of positive determinant that normalize the group

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: klein = NormalizedFareySymbol(Gamma(7)).homology()
            sage: klein.quotient_curve([[0, -1, 1, 0]]).genus()
            1
        """
        for matrix in (generators := read_transformations(matrices)):
            cycles_of(self).check_normalizes(matrix)
        return QuotientCurve(self, Quotient(Curve(marking_of(self).surface), generators))

    def atkin_lehner_quotient(self, *Qs: Unread) -> QuotientCurve:
        """
        Return the quotient of the curve by Atkin-Lehner operators.

        INPUT:

        - ``Qs`` -- divisors of the level `N`, as for :meth:`atkin_lehner_matrix`; `N` alone gives
          `X_0^+(N)`, and none at all gives `X_0^*(N)`, the quotient by all of them. They
          may come in one list, as in Magma; the empty list gives the curve itself.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(85)).homology()
            sage: H.atkin_lehner_quotient(85).genus(), H.atkin_lehner_quotient().genus()
            (3, 2)
        """
        group = self._involutions()
        return self.quotient_curve(list(map(group.atkin_lehner, read_divisors(group.level, Qs))))
