"""The matrices of operators and maps on homology."""

from __future__ import annotations

from ..aliases import MatrixLike, SageMatrix
from ..hecke.operators import HeckeOperators
from ..interrupts import interruptible_methods
from ..kernel.matrix import IDENTITY
from ..reading.matrices import read_invertible
from ..reading.scalars import read_integer, read_positive
from .base import HomologyBase, cycles_of


@interruptible_methods
class OperatorMethods(HomologyBase):
    """Hecke operators, automorphisms and coverings, as matrices that act on rows."""

    def _hecke(self, kind: str) -> HeckeOperators:
        """Return the operators of the group if that is classical, and else those of the curve."""
        computations, structure = self._computations, self._surface.structure
        if structure and not computations.classical_group:
            return computations.hecke(structure.group)
        self._classical_group(kind)
        return computations.hecke()

    def hecke_matrix(self, n: int) -> SageMatrix:
        """
        Return the matrix of the Hecke operator `T_n`, for a classical group.

        For other congruence groups, see :class:`~sage_farey.ModularCurve`.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: NormalizedFareySymbol(Gamma0(37)).homology().hecke_matrix(2).charpoly().factor()
            x^2 * (x + 2)^2
        """
        n = read_positive(n, "the index of a Hecke operator")
        return self._matrix(self._hecke("Hecke").matrix(n))

    def diamond_bracket_matrix(self, d: int) -> SageMatrix:
        r"""
        Return the matrix of the diamond operator `\langle d \rangle`.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: NormalizedFareySymbol(Gamma1(13)).homology().diamond_bracket_matrix(2).minpoly()
            x^2 - x + 1
        """
        return self.action_matrix(self._classical_group("Diamond").diamond(read_integer(d, "d")))

    def atkin_lehner_matrix(self, Q: int | None = None) -> SageMatrix:
        """
        Return the matrix of the Atkin-Lehner operator `W_Q`, with Sage's normalization.

        INPUT:

        - ``Q`` -- (default: the level) a divisor of the level, which stands for the part of the
          level at its primes

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: NormalizedFareySymbol(Gamma0(11)).homology().atkin_lehner_matrix()
            [-1  0]
            [ 0 -1]
        """
        group = self._classical_group("Atkin-Lehner")
        return self.action_matrix(
            group.atkin_lehner(read_positive(group.level if Q is None else Q, "Q"))
        )

    def conjugation_matrix(self) -> SageMatrix:
        r"""
        Return the matrix of complex conjugation `z \mapsto -\bar z`, if the group allows it.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: NormalizedFareySymbol(Gamma0(11)).homology().conjugation_matrix().charpoly()
            x^2 - 1
        """
        return self.action_matrix([-1, 0, 0, 1])

    def action_matrix(self, g: MatrixLike) -> SageMatrix:
        """
        Return the matrix by which a rational matrix that normalizes the group acts.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma(7)).homology()
            sage: H.action_matrix([1, 1, 0, 1]).charpoly()
            x^6 + x^5 + x^4 + x^3 + x^2 + x + 1
        """
        matrix = read_invertible(g)
        self._check_normalizes(matrix)
        return self._matrix(self._cycles.map_to(self._cycles, [matrix]))

    def pushforward_matrix(self, target: HomologyBase) -> SageMatrix:
        """
        Return the matrix of the map to the homology of a larger group.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H, K = (NormalizedFareySymbol(Gamma0(N)).homology() for N in (22, 11))
            sage: K.pullback_matrix(H) * H.pushforward_matrix(K)
            [3 0]
            [0 3]
        """
        if not self._cycles.conjugate_lies_in(cycles_of(target)):
            raise ValueError("the group of the target must contain this group")
        return self._matrix(self._cycles.map_to(cycles_of(target), [IDENTITY]))

    def pullback_matrix(self, target: HomologyBase) -> SageMatrix:
        """
        Return the matrix of the map to the homology of a smaller group: the sum of all lifts.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H, K = (NormalizedFareySymbol(G).homology() for G in (Gamma0(11), Gamma1(11)))
            sage: H.pullback_matrix(K).det()
            5
        """
        if not cycles_of(target).conjugate_lies_in(self._cycles):
            raise ValueError("the group of the target must be contained in this group")
        lifts = map(self._cycles.action.lift, cycles_of(target).action.representatives())
        cosets = [matrix for matrix in lifts if matrix is not None]
        return self._matrix(self._cycles.map_to(cycles_of(target), cosets))
