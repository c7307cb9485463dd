"""The Hecke eigenvalues of one Galois orbit of newforms, in a number field."""

from __future__ import annotations

from functools import cached_property
from itertools import islice
from math import isqrt

import numpy as np
from sage.arith.misc import is_prime
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.number_field.number_field import NumberField
from sage.rings.rational_field import QQ

from sage_farey.engine.topology.cosets.units import good_primes
from sage_farey.engine.topology.cycles.lattices import gram_matrix
from sage_farey.numerics.characteristic import characteristic_polynomial
from sage_farey.support.aliases import Polynomial, SageElement, SageMatrix, SageRing, SageVector
from sage_farey.support.progress import with_progress
from sage_farey.support.to_sage import integer_array

from .splitting import Component, Splitting

# Of so many good primes, the first whose eigenvalue generates the field gives it its generator.
_PRIMES_FOR_GENERATOR = 5


def eigenvector(row: SageVector, operator: SageMatrix, polynomial: Polynomial) -> SageMatrix:
    """Return the image by ``polynomial / (x - root)`` of a row in the kernel of a polynomial.

    It has a row for each power of the root.
    """
    parts = [row]
    for coefficient in with_progress(polynomial.list()[-2:0:-1], "powers", polynomial.degree()):
        parts.append(parts[-1] * operator + coefficient * row)
    return matrix(parts[::-1])


class Eigenvalues:
    """The pairing with an eigenvector turns each operator into a multiplication."""

    def __init__(self, splitting: Splitting, component: Component, row: SageVector) -> None:
        """The row lies in the component."""
        self._hecke, self._polynomial = splitting.hecke, component.polynomial
        self._own_field = self._field_of(self._polynomial.change_ring(QQ))
        t, cycles = integer_array(splitting.spectrum.exact), self._hecke.cycles
        self._vector = eigenvector(row * row.denominator(), t, self._polynomial)
        classes = ((path, cycles.class_of_edges(path)) for path in cycles.loop_edges)
        self._path, self._class = next(pair for pair in classes if self._paired(pair[1]))
        self._scale = ~self._paired(self._class)

    @staticmethod
    def _field_of(polynomial: Polynomial) -> SageRing:
        return NumberField(polynomial, "a", check=False) if polynomial.degree() > 1 else QQ

    def _paired(self, coordinates: np.ndarray) -> SageElement:
        numbers = gram_matrix(integer_array(coordinates[None]), self._vector).list()
        return self._own_field(numbers if len(numbers) > 1 else numbers[0])

    def of_operator(self, operator: np.ndarray) -> SageElement:
        """Return the eigenvalue of a matrix that is a scalar on the newform."""
        return self._paired(self._class.astype(object).dot(operator)) * self._scale

    def at(self, n: int) -> SageElement:
        """Return the eigenvalue of ``T_n``, in a field whose generator has no meaning."""
        if not is_prime(n):
            return self.of_operator(self._hecke.matrix(n))
        return self._paired(self._hecke.images(n, [self._path])[0]) * self._scale

    @cached_property
    def _presentation(self) -> tuple[SageRing, SageMatrix]:
        degree = self._polynomial.degree()
        for prime in islice(good_primes(self._hecke.group.level), _PRIMES_FOR_GENERATOR):
            value, radius = self.at(prime), 2 * isqrt(prime) + 2
            polynomial = characteristic_polynomial(value.matrix(), radius=radius)
            if polynomial.is_squarefree():
                powers = matrix(QQ, [power.list() for power in value.powers(degree)])
                return self._field_of(polynomial), powers.inverse()
        return self._own_field, matrix.identity(QQ, degree)

    def shown(self, n: int) -> SageElement:
        """Return the eigenvalue of ``T_n``, in the field that users see."""
        if self._own_field is QQ:
            return self.at(n)
        field, change = self._presentation
        return field(list(vector(self.at(n).list()) * change))
