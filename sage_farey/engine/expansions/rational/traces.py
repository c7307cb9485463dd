"""Forms for a congruence subgroup, as traces of products of Eisenstein series of its level ``M``.

With ``q = e(z/M)`` and ``x = e(1/M)``, the row ``(a, b)`` has in weight ``k`` the series

    c + sum over m, n >= 1 of m^(k-1) ([m = a] x^(bn) + (-1)^k [m = -a] x^(-bn)) q^(mn),

where ``c = -M^(k-1) B_k(a/M) / k``, or ``(1 + x^b) / (2 - 2 x^b)`` for ``k = 1`` and ``a = 0``.
To slash it by a matrix is to multiply the row by that matrix.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from functools import cached_property
from math import lcm
from typing import NamedTuple

import numpy as np
from sage.combinat.combinat import bernoulli_polynomial
from sage.rings.rational_field import QQ

from sage_farey.engine.topology.cosets.gl2 import lifted
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.eisenstein import Series, add_products, cusp_columns
from sage_farey.kernel.matrix import Mat2
from sage_farey.support.limits import check_range, check_size
from sage_farey.support.progress import with_progress

# The limbs leave room for 2^this additions. If there are more, the work is done again.
_LIKELY_ADDITION_BITS = 32
_MATRICES_AT_ONCE = 2**16


class EisensteinRow(NamedTuple):
    """The series of a row in a weight. In weight 2 the row is not 0."""

    weight: int
    a: int
    b: int


ONE = EisensteinRow(0, 0, 0)
# The first factor has the smaller weight.
Product = tuple[EisensteinRow, EisensteinRow]


class Counters(NamedTuple):
    """For each of some cusps, the coefficients by power of ``q``, power of ``x`` and limb."""

    by_cusp: list[np.ndarray]
    limb_bits: int


class Sizes:
    """The sizes of the terms of the series of one weight, times their common denominator."""

    def __init__(self, weight: int, modulus: int) -> None:
        self._weight, self.constants, self.denominator = weight, [1] * modulus, 1
        if weight:
            polynomial = bernoulli_polynomial(QQ["x"].gen(), weight) * modulus ** (weight - 1)
            values = [-polynomial(QQ((a, modulus))) / weight for a in range(modulus)]
            self.denominator = lcm(*(int(value.denominator()) for value in values))
            self.constants = [int(value * self.denominator) for value in values]
        self._largest_constant = max(map(abs, self.constants))
        self._last_table: dict[tuple[int, int], np.ndarray] = {}

    def largest(self, last: int) -> int:
        return max(self._largest_constant, self.denominator * last ** max(0, self._weight - 1))

    def limbs(self, last: int, bits: int) -> int:
        return -(-self.largest(last).bit_length() // bits)

    def table(self, last: int, bits: int) -> np.ndarray:
        """Return the table for the kernel, up to the power ``last``, in limbs of so many bits."""
        if (last, bits) not in self._last_table:
            self._last_table = {(last, bits): self._new_table(last, bits)}
        return self._last_table[last, bits]

    def _new_table(self, last: int, bits: int) -> np.ndarray:
        count = self.limbs(last, bits)
        kind = np.int64 if self.largest(last) < 2**62 else object
        later = np.arange(last + 1).astype(kind) ** max(0, self._weight - 1) * self.denominator
        sizes: np.ndarray = np.concatenate([np.array(self.constants, dtype=kind), later])
        limbs = np.stack([np.abs(sizes) >> bits * i & (1 << bits) - 1 for i in range(count)], -1)
        limbs = (limbs * np.sign(sizes)[:, None]).astype(np.int64)
        return np.stack([limbs, limbs * (-1) ** self._weight], axis=1).reshape(-1, count)


class Traces:
    """Sums over the group modulo ``modulus`` and modulo its translations at each cusp."""

    def __init__(self, action: CosetAction, modulus: int) -> None:
        check_size(12 * modulus**2, f"the Eisenstein series of level {modulus}")
        self.action, self.modulus = action, modulus
        self._sizes: dict[int, Sizes] = {}

    @cached_property
    def _columns(self) -> list[array[int]]:
        return cusp_columns(self.action, self.modulus)

    def column_count(self, cusp: int) -> int:
        return len(self._columns[cusp]) // 4

    def frame(self, cusp: int) -> Mat2:
        """Return a matrix in the first coset of a cusp."""
        return lifted(Mat2(*self._columns[cusp][:4]), self.modulus)

    def sizes(self, weight: int) -> Sizes:
        if weight not in self._sizes:
            self._sizes[weight] = Sizes(weight, self.modulus)
        return self._sizes[weight]

    def counters(self, product: Product, cusps: Sequence[int], exponents: range) -> Counters:
        """Return the coefficients of some powers of ``q``, which start below their step.

        Any sum of the counters, with signs, fits in 63 bits.
        """
        modulus, last = self.modulus, exponents[-1]
        check_range(last + modulus, "the number of terms times the level")
        small, large = (self.sizes(factor.weight) for factor in product)
        addition_bits = _LIKELY_ADDITION_BITS
        while True:
            room = 62 - addition_bits
            bits = max(room - small.largest(last).bit_length(), room // 2)
            limbs = small.limbs(last, bits) + large.limbs(last, bits) - 1
            check_size(
                limbs * (8 * len(cusps) * len(exponents) * modulus + 100 * last) + 200 * last,
                f"{len(exponents)} exact terms at level {modulus}",
            )
            series = [
                Series(weight, modulus, a, b, self.sizes(weight).table(last, bits))
                for weight, a, b in product
            ]
            by_cusp = [np.zeros((len(exponents), modulus, limbs), np.uint64) for _ in cusps]
            blocks = [
                (self._columns[cusp][start : start + 4 * _MATRICES_AT_ONCE], counters)
                for cusp, counters in zip(cusps, by_cusp)
                for start in range(0, len(self._columns[cusp]), 4 * _MATRICES_AT_ONCE)
            ]
            additions = sum(
                add_products(
                    series[0], series[1], matrices, exponents.start, exponents.step, counters
                )
                for matrices, counters in with_progress(blocks, "parts of a trace", len(blocks))
            )
            if additions.bit_length() <= addition_bits:
                return Counters(by_cusp, bits)
            addition_bits = additions.bit_length()
