"""Series at a cusp over the field of that cusp, which may be far smaller than the cyclotomic one.

The coefficients of ``q^0`` of the forms over Q lie in a field ``K``, and those of ``q^n`` in
``a^n K``, for any ``a`` among those of ``q``. Most often a root of unity serves. In the parameter
``a q``, products then stay in ``K``, and have the same linear relations over Q.
"""

from __future__ import annotations

from itertools import count

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_farey.engine.expansions.rational.descent import CuspOrbit
from sage_farey.numerics.characteristic import characteristic_polynomial
from sage_farey.support.aliases import Polynomial, SageMatrix

from .series import POLYNOMIALS, Site

# The powers of one number are a skewed basis, which pays only in a small field.
_MOST_DEGREE, _LEAST_GAIN = 8, 2


class SubfieldSite(Site):
    """Its root generates ``K``. It serves the sections that are made of forms over Q."""

    def __init__(self, plain: Site, orbit: CuspOrbit, turn: int) -> None:
        super().__init__(plain.frame, plain.width, plain.order, plain.degree)
        self._plain, self._turn, self._places = plain, turn, plain.pivots(0)
        basis = orbit.subspace(0).basis
        for k in count():
            root: Polynomial = sum(b * k**i for i, b in enumerate(reversed(basis)))
            root *= root.denominator()
            self.modulus = characteristic_polynomial(self._coordinates([root * b for b in basis]))
            if self.modulus.is_squarefree():
                break
        self._to_powers = self._coordinates(root.powers(self.degree)).inverse()

    @classmethod
    def of(cls, plain: Site) -> SubfieldSite | None:
        """Return the site for the same cusp, if there is one that is worth it."""
        is_small = plain.degree <= _MOST_DEGREE and plain.degree * _LEAST_GAIN <= plain.size
        if not (plain.orbit and is_small) or (turn := plain.orbit.root_among_first()) is None:
            return None
        return cls(plain, plain.orbit, turn)

    def _coordinates(self, numbers: list[Polynomial]) -> SageMatrix:
        reduced = (f % self._plain.modulus for f in numbers)
        return matrix(QQ, [[f[i] for i in self._places] for f in reduced])

    def pivots(self, power: int) -> list[int]:
        return list(range(self.degree))

    def _written(self, numbers: list[Polynomial], power: int) -> SageMatrix:
        back = -self._turn * power % self.order
        return self._coordinates([f.shift(back) for f in numbers]) * self._to_powers

    def turned(self, entries: np.ndarray, start: int) -> np.ndarray:
        """Return a series with rational coefficients in the new parameter."""
        for n in np.flatnonzero(entries[:, 0] != 0).tolist():
            entries[n] = (self._written([POLYNOMIALS(entries[n, 0])], start + n)).list()
        return entries
