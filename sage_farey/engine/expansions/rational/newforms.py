"""The newforms of a classical group, as the systems of eigenvalues that occur only once.

``hecke.splitting`` does the like on homology, where matrices are small integers in floats, the
eigenvalues are doubled, and nothing counts the newforms. Here the matrices are long rationals in
any weight, and the operator must stay as it is: its polynomial defines the field that users see.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ

from sage_farey.engine.hecke.eigenvalues import eigenvector
from sage_farey.engine.topology.cosets.units import good_primes
from sage_farey.numerics.characteristic import characteristic_polynomial
from sage_farey.numerics.linear_algebra import left_kernel
from sage_farey.support.aliases import Polynomial, SageElement, SageMatrix, SageRing, SageVector

# If so many primes do not tell the newforms apart, an error is raised.
_MOST_PRIMES = 100


class NewPart(NamedTuple):
    """An operator, and the factors that occur once in its characteristic polynomial."""

    operator: SageMatrix
    factors: list[Polynomial]

    def rows(self, factor: Polynomial) -> SageMatrix:
        """Return the span of a Galois orbit."""
        return left_kernel(self.operator.parent()(factor(self.operator)))

    def eigenvector(self, factor: Polynomial, field: SageRing, root: SageElement) -> SageVector:
        """Return an eigenvector for a root of a factor."""
        parts = eigenvector(self.rows(factor)[0], self.operator, factor)
        return vector(field, field(root).powers(factor.degree())) * parts


def new_part(
    hecke: Callable[[int], SageMatrix], level: int, dimension: int, new_dimension: int
) -> NewPart:
    """An old system occurs twice or more, so the new dimension proves that the search is done."""
    operator = matrix(QQ, dimension)
    for scalar, prime in enumerate(islice(good_primes(level), _MOST_PRIMES), 1):
        operator = operator + scalar * hecke(prime)
        factors = [f for f, power in characteristic_polynomial(operator).factor() if power == 1]
        if sum(factor.degree() for factor in factors) == new_dimension:
            return NewPart(operator, factors)
    raise ArithmeticError(f"the first {_MOST_PRIMES} primes do not tell the newforms apart")
