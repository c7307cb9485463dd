"""The solutions of the relations modulo an integer, which need not be a free module.

Modulo ``p^e``, take a pivot of least valuation each time. That turns the equations into
``p^v_i u_i . x = 0``, where the rows ``u_i`` and the columns without a pivot are new coordinates.
So each of those columns gives a solution of order ``p^e``, and each ``v_i > 0`` one of order
``p^v_i``. The solutions of all primes are sorted by their orders, and added one to one.
"""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from math import gcd, prod

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from sage_farey.numerics.linear_algebra import product
from sage_farey.support.aliases import SageElement, SageMatrix, SageRing, SageVector
from sage_farey.support.limits import check_size
from sage_farey.support.messages import brief
from sage_farey.support.progress import with_progress
from sage_farey.support.to_sage import integer_array

_MOST_FACTORED = 10**50


def _prime_powers(modulus: Integer) -> list[int]:
    *small, (rest, exponent) = modulus.factor(limit=2**16)
    rest, power = rest.perfect_power()
    if rest > _MOST_FACTORED and not rest.is_pseudoprime():
        raise ValueError(f"the modulus must be factored, and its part {brief(rest)} is too large")
    large = [(rest, 1)] if rest.is_pseudoprime() else rest.factor()
    return [int(p**e) for p, e in small] + [int(p ** (e * exponent * power)) for p, e in large]


def _lifted(entries: SageMatrix) -> np.ndarray:
    return np.array(list(map(int, entries.list())), object).reshape(entries.dimensions())


class _AtPrime:
    """The solutions modulo a prime power: ``rows`` with falling ``orders``."""

    def __init__(self, equations: np.ndarray, power: int) -> None:
        count, size = equations.shape
        waiting, self.power = equations % power, power
        # The rows ``u_i``, their divisors and pivots, and their echelon form with its change.
        units, divisors, bound = list[np.ndarray](), list[int](), list[int]()
        echelon = np.zeros((0, size + count), object)
        for step in with_progress(range(count), "relations solved", count):
            common = np.gcd(waiting, power)
            if (divisor := common.min()) == power:
                break
            column, row = np.argwhere(divisor == common.T)[-1]
            unit = waiting[row] // divisor
            unit = unit * pow(unit[column], -1, power) % power
            waiting = (
                np.delete(waiting, row, 0) - np.outer(np.delete(waiting[:, column], row), unit)
            ) % power
            tracked = np.array([*unit, *(int(i == step) for i in range(count))], object)
            echelon = np.vstack(
                [(echelon - np.outer(echelon[:, column], tracked)) % power, tracked]
            )
            units, divisors, bound = [*units, unit], [*divisors, divisor], [*bound, column]
        self._free = sorted(set(range(size)) - set(bound))
        torsion = [i for i in reversed(range(len(bound))) if divisors[i] > 1]
        self.orders = [power] * len(self._free) + [divisors[i] for i in torsion]
        self._units = np.array([units[i] for i in torsion], object).reshape(-1, size).T
        self._steps = np.array([power // divisors[i] for i in torsion], object)
        self.rows = np.zeros((len(self.orders), size), object)
        self.rows[range(len(self._free)), self._free] = 1
        changes = echelon[:, [size + i for i in torsion]] * self._steps
        self.rows[:, bound] = np.hstack([-echelon[:, self._free], changes]).T

    def coordinates(self, values: np.ndarray) -> np.ndarray:
        return np.hstack(
            [values[:, self._free], values.dot(self._units) % self.power // self._steps]
        )


class ResidueSolutions:
    """Independent generators of the solutions. Each of their ``orders`` divides the one before."""

    def __init__(self, equations: SageMatrix) -> None:
        self.ring, size, lifted = equations.base_ring(), equations.ncols(), _lifted(equations)
        self._modulus = int(self.ring.order())
        check_size((120 + self._modulus.bit_length()) * size**2, f"a basis of rank {size}")
        self._parts = [_AtPrime(lifted, power) for power in _prime_powers(self.ring.order())]
        self.rank = max(len(part.orders) for part in self._parts)
        self.orders = [
            prod(part.orders[k] for part in self._parts if k < len(part.orders))
            for k in range(self.rank)
        ]
        # The columns from which ``coordinates`` reads.
        self.free = list(range(size))
        rows = self._together([part.rows.T for part in self._parts]).T
        self._rows = integer_array(rows % self._modulus)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ResidueSolutions) and self._rows == other._rows

    def _together(self, blocks: list[np.ndarray]) -> np.ndarray:
        """Return the columns with given residues. Where a prime has none left, they are 0."""
        total = np.zeros((len(blocks[0]), self.rank), object)
        for part, block in zip(self._parts, blocks):
            rest = self._modulus // part.power
            total[:, : block.shape[1]] += block * (rest * pow(rest, -1, part.power))
        return total

    def is_free(self) -> bool:
        return not self.orders or self.orders[-1] == self._modulus

    def over(self, ring: SageRing) -> ResidueSolutions:
        if not (self.is_free() and ring.has_coerce_map_from(self.ring)):
            raise TypeError("only a free module keeps its basis over a quotient ring")
        other = copy(self)
        other.ring, other.orders = ring, [gcd(n, ring.characteristic()) for n in self.orders]
        other._modulus = int(ring.characteristic())
        return other

    def reduced(self, coordinates: SageMatrix) -> SageMatrix:
        """Return the least coordinates of the same elements."""
        if self.is_free():
            return coordinates
        return integer_array(_lifted(coordinates) % np.array(self.orders, object)).change_ring(
            self.ring
        )

    def values(self, coordinates: SageVector) -> SageVector:
        return coordinates * self._rows

    def times(self, entries: Mapping[tuple[int, int], SageElement], columns: int) -> SageMatrix:
        """Return the product of the rows with a sparse matrix."""
        other = matrix(ZZ, len(self.free), columns)
        for place, entry in entries.items():
            other[place] = int(self.ring(entry))
        return product(self._rows, other).change_ring(self.ring)

    def coordinates(self, values: SageMatrix) -> SageMatrix:
        lifted = _lifted(values)
        found = self._together([part.coordinates(lifted) for part in self._parts])
        return integer_array(found % np.array(self.orders, object)).change_ring(self.ring)
