"""Arrays of long numbers with one radius, multiplied by BLAS.

This is ball arithmetic for whole arrays, with no Python object for an entry. Each number is a
row of limbs, which are whole numbers held in floats, small enough for their sums of products to
be exact. A result is asked for to ``bits`` binary places, and its ``radius`` bounds all its errors.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.integer import Integer
from sage.rings.real_arb import RealBallField

from sage_farey.kernel.limbs import LIMB_BITS, carry
from sage_farey.numerics.floats import matmul
from sage_farey.support.aliases import BallMatrix, Option, SageElement
from sage_farey.support.progress import reporter

from .rounding import BOUNDS

_TWO = BOUNDS(2)
# So many products of two limbs, complex ones too, have an exact sum.
_EXACT_TERMS = 2**13
# The limbs in front that such a sum needs.
_HEADROOM = 2
# Products between two looks at Ctrl-C.
_WORK_AT_ONCE = 2**28


# Adds to some limbs the product of as many limbs with one limb, over a range of the inner index.
_Adder = Callable[[np.ndarray, np.ndarray, slice, np.ndarray], None]


def _leading_zeros(limbs: np.ndarray) -> int:
    """Count the limbs in front that are 0 in every number; the last one never counts."""
    return next((i for i, limb in enumerate(limbs) if limb.any()), len(limbs) - 1)


def _carry(limbs: np.ndarray, shift: int = 0) -> None:
    carry(limbs.reshape(len(limbs), -1).view(float), shift)


def _largest_part(limb: np.ndarray) -> float:
    parts = np.ascontiguousarray(limb).view(float)
    return max(parts.max(initial=0), -parts.min(initial=0))


def _integers(limbs: np.ndarray) -> list[int]:
    values = np.zeros(limbs[0].size, dtype=object)
    digits = limbs.reshape(len(limbs), -1).astype(np.int64)
    for start in range(0, len(digits), 3):
        group = digits[start : start + 3]
        word = sum(limb << LIMB_BITS * i for i, limb in enumerate(group[::-1]))
        values = (values << LIMB_BITS * len(group)) + np.asarray(word).astype(object)
    return values.tolist()


class BallArray:
    """The array ``sum(limbs[i] * 2^(exponent - 20 i))``, within ``radius`` in absolute value.

    The real and imaginary parts of the limbs are at most ``2^19``.
    """

    def __init__(self, limbs: np.ndarray, exponent: int, radius: SageElement) -> None:
        self.limbs, self.exponent, self.radius = limbs, exponent, radius

    @property
    def shape(self) -> tuple[int, ...]:
        return self.limbs.shape[1:]

    @cached_property
    def size(self) -> SageElement:
        """A bound for the absolute values of the midpoints."""
        top = float(np.abs(self.limbs[0]).max(initial=0))
        return (
            BOUNDS(top * (1 + 2**-40) + 0.71) * _TWO**self.exponent
            if self.limbs.any()
            else BOUNDS(0)
        )

    @property
    def bound(self) -> SageElement:
        """A bound for the absolute values."""
        return self.size + self.radius

    @classmethod
    def _tidied(
        cls, limbs: np.ndarray, exponent: int, radius: SageElement, bits: int | None
    ) -> BallArray:
        """Carry in place, fill the first limb, and drop the limbs after ``bits`` places."""
        _carry(limbs)
        first = _leading_zeros(limbs)
        limbs, exponent = limbs[first:], exponent - LIMB_BITS * first
        if (shift := LIMB_BITS - 1 - int(_largest_part(limbs[0]) + 1).bit_length()) > 0:
            _carry(limbs, shift)
            exponent -= shift
        result = cls(limbs, exponent, radius)
        return result if bits is None else result.rounded(bits)

    def rounded(self, bits: int) -> BallArray:
        """Return the array without the limbs after ``bits`` places."""
        count = max(1, -(-(self.exponent + bits) // LIMB_BITS) + 1)
        if count >= len(self.limbs):
            return self
        last_unit = _TWO ** (self.exponent - LIMB_BITS * (count - 1))
        return BallArray(self.limbs[:count], self.exponent, self.radius + last_unit)

    def term_bounds(self) -> list[SageElement]:
        """Return a bound for the absolute values at each place of the last axis."""
        return [self[..., k].trimmed().bound for k in range(self.shape[-1])]

    @classmethod
    def zeros(cls, *shape: int) -> BallArray:
        return cls(np.zeros((1, *shape)), 0, BOUNDS(0))

    @classmethod
    def from_floats(cls, values: np.ndarray, exponent: int = 0) -> BallArray:
        """Return exact numbers that are ``values * 2^exponent`` to 58 bits of the largest."""
        scale = math.frexp(_largest_part(values))[1] - LIMB_BITS + 1
        rest, limbs = values * 2.0**-scale, []
        for _ in range(3):
            limbs.append(np.rint(rest))
            rest = (rest - limbs[-1]) * 2.0**LIMB_BITS
        return cls(np.array(limbs), exponent + scale, BOUNDS(0))

    @classmethod
    def from_integers(cls, values: np.ndarray, exponent: int = 0) -> BallArray:
        """Return ``values * 2^exponent`` exactly."""
        length = int(np.abs(values).max(initial=0)).bit_length()
        limbs = np.empty((length // LIMB_BITS + 1, *values.shape))
        for limb in limbs[:0:-1]:
            limb[:], values = values & (2**LIMB_BITS - 1), values >> LIMB_BITS
        limbs[0] = values
        exponent += LIMB_BITS * (len(limbs) - 1)
        if length < LIMB_BITS:
            return cls(limbs, exponent, BOUNDS(0))
        return cls._tidied(
            np.concatenate([0 * limbs[:1], limbs]), exponent + LIMB_BITS, BOUNDS(0), None
        )

    @classmethod
    def from_balls(cls, balls: Sequence[SageElement], bits: int) -> BallArray:
        """Return a list of real balls, or of complex ones, to ``bits`` places."""
        if isinstance(balls[0], ComplexBall):
            real, imag = (
                cls.from_balls(parts, bits) for parts in zip(*((z.real(), z.imag()) for z in balls))
            )
            return real.plus(imag.times_i(), bits)
        whole = np.array([int((x.mid() << bits).round()) for x in balls], dtype=object)
        exact = cls.from_integers(whole, -bits)
        return exact.widened(BOUNDS(max(x.rad() for x in balls)) + _TWO**-bits)

    def to_floats(self, exponent: int = 0) -> np.ndarray:
        """Return the midpoints divided by ``2^exponent``, in machine precision."""
        scales = np.ldexp(
            1.0, self.exponent - exponent - LIMB_BITS * np.arange(len(self.limbs[:4]))
        )
        return matmul(scales, self.limbs[:4].reshape(len(scales), -1)).reshape(self.shape)

    def to_balls(self) -> BallMatrix:
        """Return a two-dimensional array as a matrix of complex balls."""
        precision = LIMB_BITS * len(self.limbs) + 64
        field, reals = ComplexBallField(precision), RealBallField(precision)
        exponent, radius = self.exponent - LIMB_BITS * (len(self.limbs) - 1), reals(self.radius)
        real, imag = (
            [(reals(Integer(n)) << exponent).add_error(radius) for n in _integers(part)]
            for part in (self.limbs.real, self.limbs.imag)
        )
        return matrix(
            field, *self.shape, list(map(field.element_class, [field] * len(real), real, imag))
        )

    def widened(self, radius: SageElement) -> BallArray:
        return BallArray(self.limbs, self.exponent, self.radius + radius)

    def midpoints(self) -> BallArray:
        return BallArray(self.limbs, self.exponent, BOUNDS(0))

    def rearranged(self, move: Callable[[np.ndarray], np.ndarray]) -> BallArray:
        """Apply to the limbs a function that only moves, repeats, drops or negates entries."""
        return BallArray(move(self.limbs), self.exponent, self.radius)

    def __getitem__(self, key: Option) -> BallArray:
        return self.rearranged(lambda limbs: limbs[(slice(None), *np.index_exp[key])])

    def __neg__(self) -> BallArray:
        return self.rearranged(np.negative)

    def real(self) -> BallArray:
        return self.rearranged(np.real)

    def times_i(self) -> BallArray:
        return self.rearranged(lambda limbs: 1j * limbs)

    def reshaped(self, *shape: int) -> BallArray:
        return self.rearranged(lambda limbs: limbs.reshape(len(limbs), *shape))

    def swapped(self) -> BallArray:
        """Return the array with its last two axes exchanged."""
        return self.rearranged(lambda limbs: limbs.swapaxes(-1, -2))

    def trimmed(self) -> BallArray:
        """Return the array without leading limbs that are 0, as a small part of another has."""
        first = _leading_zeros(self.limbs)
        return BallArray(self.limbs[first:], self.exponent - LIMB_BITS * first, self.radius)

    @classmethod
    def _combined(
        cls, parts: Sequence[tuple[BallArray, Option]], shape: tuple[int, ...], bits: int
    ) -> BallArray:
        """Return the sum of a few parts, or of disjoint ones, each at its place in an array."""
        arrays = [part.rounded(bits + 2) for part, _ in parts]
        # Each part is shifted up by less than a limb, which needs room in front.
        exponent = max(part.exponent for part in arrays) + LIMB_BITS
        starts = [max(1, -((part.exponent - exponent) // LIMB_BITS)) for part in arrays]
        count = min(
            max(s + len(p.limbs) for s, p in zip(starts, arrays)),
            max(2, (exponent + bits) // LIMB_BITS + 4),
        )
        limbs = np.zeros(
            (count, *shape), dtype=np.result_type(*{part.limbs.dtype for part in arrays})
        )
        radii = []
        for start, part, (_, place) in zip(starts, arrays, parts):
            if start + len(part.limbs) > count:
                radii.append(part.bound)
                continue
            shift = part.exponent - exponent + LIMB_BITS * start
            limbs[(slice(start, start + len(part.limbs)), *place)] += part.limbs * 2.0**shift
            radii.append(part.radius)
        is_disjoint = bool(parts[0][1])
        return cls._tidied(limbs, exponent, max(radii) if is_disjoint else sum(radii), bits)

    @classmethod
    def stacked(cls, parts: Sequence[BallArray]) -> BallArray:
        """Return the concatenation along the first axis, with no rounding."""
        places = max(LIMB_BITS * len(part.limbs) - part.exponent for part in parts)
        return cls.joined(parts, 0, places + 2 * LIMB_BITS)

    def plus(self, other: BallArray, bits: int) -> BallArray:
        return self._combined(
            [(self, ()), (other, ())], np.broadcast_shapes(self.shape, other.shape), bits
        )

    def minus(self, other: BallArray, bits: int) -> BallArray:
        return self.plus(-other, bits)

    @classmethod
    def joined(cls, parts: Sequence[BallArray], axis: int, bits: int) -> BallArray:
        """Return the concatenation of arrays along an axis."""
        if len(parts) == 1:
            return parts[0]
        ends = np.cumsum([0] + [part.shape[axis] for part in parts])
        shape = list(parts[0].shape)
        shape[axis] = ends[-1]
        places = [(*[slice(None)] * (axis % len(shape)), slice(*span)) for span in pairwise(ends)]
        return cls._combined(list(zip(parts, places)), tuple(shape), bits)

    def _product(
        self, other: BallArray, bits: int, shape: tuple[int, ...], inner: int, add: _Adder
    ) -> BallArray:
        """Return a product whose entries are sums of ``inner`` terms."""
        exponent, shortest = self.exponent + other.exponent, min(len(self.limbs), len(other.limbs))
        # The products of the limbs i and j are dropped from i + j = count on.
        weight = 2 * LIMB_BITS + (inner * shortest).bit_length()
        full = len(self.limbs) + len(other.limbs) - 1
        count = min(full, max(1, -(-(exponent + weight + bits) // LIMB_BITS)))
        limbs = np.zeros((_HEADROOM + count, *shape), dtype=np.result_type(self.limbs, other.limbs))
        held = 0
        report = reporter("limbs of a long product done", min(count, len(other.limbs)))
        for j, limb in enumerate(other.limbs[:count]):
            report(j)
            left = self.limbs[: count - j]
            for start in range(0, inner, _EXACT_TERMS):
                size = min(_EXACT_TERMS, inner - start)
                if held + size > _EXACT_TERMS:
                    _carry(limbs)
                    held = 0
                add(left, limb, slice(start, start + size), limbs[_HEADROOM + j :][: len(left)])
                held += size
        radius = inner * (self.size * other.radius + self.radius * other.bound)
        if count < full:
            radius += _TWO ** (exponent + weight - LIMB_BITS * count)
        return self._tidied(limbs, exponent + LIMB_BITS * _HEADROOM, radius, bits)

    def times(self, other: BallArray, bits: int) -> BallArray:
        """Return the product entry by entry; ``other`` may have fewer axes."""

        def add(left: np.ndarray, limb: np.ndarray, _: slice, total: np.ndarray) -> None:
            step = max(1, 2**16 // max(1, total[0].size))
            for start in range(0, len(left), step):
                total[start : start + step] += left[start : start + step] * limb

        return self._product(other, bits, np.broadcast_shapes(self.shape, other.shape), 1, add)

    def dot(self, other: BallArray, bits: int) -> BallArray:
        """Return the product with a matrix, along the last axis."""
        inner, columns = other.shape
        own = self.rearranged(np.ascontiguousarray)

        def add(left: np.ndarray, limb: np.ndarray, part: slice, total: np.ndarray) -> None:
            rows, result = left.reshape(-1, inner), total.reshape(-1, columns)
            limb = np.ascontiguousarray(limb[part], dtype=total.dtype)
            step = max(1, min(_WORK_AT_ONCE // limb.size, 2**18 // columns))
            for start in range(0, len(rows), step):
                result[start : start + step] += matmul(rows[start : start + step, part], limb)

        return own._product(other, bits, (*self.shape[:-1], columns), inner, add)

    def powers(self, count: int, bits: int) -> BallArray:
        """Return the powers from 0 to ``count - 1`` of numbers up to 1, along a new first axis."""
        result, square = BallArray.from_integers(np.ones((1, *self.shape), dtype=int)), self
        bits += count.bit_length()
        while (done := result.shape[0]) < count:
            result = BallArray.joined([result, result[: count - done].times(square, bits)], 0, bits)
            square = square.times(square, bits) if 2 * done < count else square
        return result
