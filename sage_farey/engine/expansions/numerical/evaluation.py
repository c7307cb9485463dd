"""The values of the series at all cusps, in long numbers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ

from sage_farey.kernel.limbs import LIMB_BITS
from sage_farey.numerics.balls.arb import without_underflow
from sage_farey.numerics.balls.arrays import BallArray
from sage_farey.numerics.balls.rounding import log2_above
from sage_farey.support.aliases import SageElement
from sage_farey.support.limits import check_size, fits

from .layout import HEIGHT, Layout

_COLUMNS_AT_ONCE = 512
# Up to this width, one product is faster than the sums that would halve it.
_MOST_DIRECT = 48
# The forms are taken so many limbs at a time, which stay near the cache.
_LIMBS_AT_ONCE = 2**22
_MOST_TABULATED = 2**25


def _babies(layout: Layout, terms: int, forms: int, bits: int) -> int:
    """Return how many powers to tabulate. Horner's rule serves above them."""
    room = _MOST_TABULATED // (5 * terms * (bits // LIMB_BITS + 1))
    return min(terms, math.isqrt(terms * forms * len(layout.cosets)) + 1, room + 1)


def forms_at_once(layout: Layout, count: int, terms: int, bits: int) -> int:
    """Return the size of the batches in which forms are found, if they fit in memory."""
    index, limbs = len(layout.cosets), bits // LIMB_BITS + 6
    values = 4 * terms * index * limbs
    forms = max(1, min(count, max(_LIMBS_AT_ONCE // values, int(layout.widths[-1]) // 256)))
    while True:
        forms = -(-count // -(-count // forms))
        tables = 5 * terms * limbs * (index + _babies(layout, terms, forms, bits))
        size = 16 * (8 * forms * values + 4 * tables + 3 * count * terms * index * limbs)
        if forms == 1 or fits(size):
            check_size(size, f"the series of {count} cusp forms to {bits} bits")
            return forms
        forms -= 1


def polynomial_values(
    coefficients: BallArray, powers: BallArray, giant: BallArray, bits: int
) -> BallArray:
    """Evaluate along the last axis, from the first powers of some points and the next one."""
    step = powers.shape[0]
    starts = reversed(range(0, coefficients.shape[-1], step))
    parts = (coefficients[..., start : start + step].trimmed() for start in starts)
    sums = (part.dot(powers[: part.shape[-1]], bits) for part in parts)
    return reduce(lambda total, part: part.plus(total.times(giant, bits), bits), sums)


class Evaluator:
    """Evaluates series of at most ``terms`` coefficients for each coset, at some points."""

    def __init__(
        self, layout: Layout, points: Sequence[SageElement], terms: int, forms: int, bits: int
    ) -> None:
        """The points are complex balls not below the horocycle; ``bits`` is relative."""
        self.layout = layout
        self._guard = 2 * int(layout.widths[-1]).bit_length() + terms.bit_length() + 2
        bits += self._guard + 4
        field = ComplexBallField(bits + 64)
        turn = 2 * field.pi() * field(0, 1)
        phases = [turn * (field(z) - field(0, HEIGHT)) for z in points]

        def exponentials(scale: SageElement) -> BallArray:
            return BallArray.from_balls(
                [without_underflow((phase * scale).exp()) for phase in phases], bits + self._guard
            )

        self._babies = _babies(layout, terms, forms, bits)
        self._powers = exponentials(1).powers(self._babies, bits)
        self._giant = exponentials(self._babies)
        self._fractional = [exponentials(QQ((1, w))).powers(w, bits) for w, _ in layout.blocks]
        self._waves = []
        for width, _ in layout.blocks:
            roots = [(turn * n / width).exp() for n in range(width)]
            parts = zip(*((z.real(), z.imag()) for z in roots))
            self._waves.append([BallArray.from_balls(part, bits) for part in parts])

    def values(self, coefficients: BallArray, bits: int, is_real: bool = False) -> BallArray:
        """Return the values, or their real parts, by form, point and coset."""
        sums = polynomial_values(
            coefficients, self._powers, self._giant, bits + self._guard // 2 + 2
        )
        forms, _, points = sums.shape
        parts = []
        for (width, places), fractional, waves in zip(
            self.layout.blocks, self._fractional, self._waves
        ):
            block = sums[:, places].reshaped(forms, -1, width, points)
            block = block.times(fractional, bits + width.bit_length() + 1)
            block = block.rearranged(lambda x: x.transpose(0, 1, 4, 2, 3))
            block = (
                _fourier_transform(block, waves[0], waves[1], bits + 1, is_real)
                if width > 1
                else block
            )
            block = block.real() if is_real else block
            parts.append(block.reshaped(forms, points, -1))
        return BallArray.joined(parts, -1, bits)


def _fourier_transform(
    values: BallArray, cosines: BallArray, sines: BallArray, bits: int, is_real: bool
) -> BallArray:
    """Return the sums of ``values[r] e(r j / w)``, along the last axis.

    Taking ``r`` with ``-r``, and ``j`` with ``-j``, leaves real matrices of half the size.
    """
    width = values.shape[-1]
    if width <= _MOST_DIRECT:
        roots = cosines.plus(sines.times_i(), bits + max(0, log2_above(values.size)) + 8)
        return values.dot(roots[np.outer(np.arange(width), np.arange(width)) % width], bits)
    half = np.arange(width // 2 + 1)
    # The r that are their own negatives are counted once.
    mirror = values.rearranged(lambda x: x[..., -half % width] * (2 * half % width != 0))
    own, inner_bits = values[..., : len(half)], bits + width.bit_length()
    even, odd = own.plus(mirror, inner_bits), own.minus(mirror, inner_bits).times_i()

    def transformed(data: BallArray, wave: BallArray) -> BallArray:
        data = data.rearranged(lambda x: np.stack([x.real] if is_real else [x.real, x.imag], 1))
        chunks = np.array_split(half, len(half) // _COLUMNS_AT_ONCE + 1)
        sums = BallArray.joined(
            [data.dot(wave[np.outer(half, j) % width], bits + 2) for j in chunks], -1, bits + 2
        )
        # Two real errors make a complex one.
        return (
            sums[0]
            if is_real
            else sums.rearranged(lambda x: x[:, 0] + 1j * x[:, 1]).widened(sums.radius)
        )

    places = np.minimum(np.arange(width), width - np.arange(width))
    signs = np.where(np.arange(width) == places, 1, -1)
    odd_sums = transformed(odd, sines).rearranged(lambda x: x[..., places] * signs)
    return transformed(even, cosines)[..., places].plus(odd_sums, bits)
