"""Arrays of complex balls in machine precision, each with a radius of its own.

Only IEEE's sum, product, quotient and square root are trusted. Each has a relative error of at most
``u = 2^-53``, so a complex sum has one of ``u``, and a complex product one below ``3 u``. A radius
adds that to what the radii of the operands can cause, and is then raised for its own rounding, and
for underflow. What overflows is not a number, and so passes no comparison.
"""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from sage_farey.support.aliases import Unread

_UNIT = 2.0**-53
# This is more than the rounding of the few operations that give a radius or a size.
_SLACK = 2.0**-48
# The square of a size between this and its inverse is a normal float.
_TINY = 2.0**-490
# The exponential series has so many terms, and a variable of at most this size.
_TERMS, _SMALL = 8, 1 / 4


def _raised(bound: np.ndarray) -> np.ndarray:
    return bound * (1 + _SLACK) + _TINY


class Discs:
    """Plain numbers and arrays are exact operands. They must stand on the right."""

    __array_ufunc__ = None

    def __init__(self, mid: Unread, rad: Unread = 0.0) -> None:
        self.mid, self.rad = np.asarray(mid, complex), np.asarray(rad, float)

    @classmethod
    def from_arb(cls, balls: Unread) -> Discs:
        """Enclose one of Arb's balls, or nested lists of them."""
        entries = np.array(balls, object)
        mid, rad = (
            np.reshape(list(map(part, entries.flat)), entries.shape)
            for part in (complex, lambda z: float(z.rad()))
        )
        return cls(mid, _raised(rad + 2 * _UNIT * cls(mid)._size))

    def __getitem__(self, places: Unread) -> Discs:
        return Discs(self.mid[places], np.broadcast_to(self.rad, self.mid.shape)[places])

    @cached_property
    def _norm(self) -> np.ndarray:
        return self.mid.real * self.mid.real + self.mid.imag * self.mid.imag

    @cached_property
    def _size(self) -> np.ndarray:
        return _raised(np.sqrt(self._norm))

    def above(self) -> np.ndarray:
        """Return upper bounds for the absolute values."""
        return _raised(self._size + self.rad)

    def below(self) -> np.ndarray:
        """Return lower bounds for the absolute values."""
        least = np.minimum(np.sqrt(self._norm), 1 / _TINY) * (1 - _SLACK)
        return np.maximum((least - _raised(self.rad)) * (1 - _SLACK), 0)

    @property
    def real(self) -> Discs:
        return type(self)(self.mid.real, self.rad)

    @property
    def imag(self) -> Discs:
        return type(self)(self.mid.imag, self.rad)

    def conjugate(self, where: np.ndarray | bool = True) -> Discs:
        return type(self)(np.where(where, self.mid.conjugate(), self.mid), self.rad)

    def widened(self, error: np.ndarray | float) -> Discs:
        return type(self)(self.mid, _raised(self.rad + error))

    def __neg__(self) -> Discs:
        return type(self)(-self.mid, self.rad)

    def __add__(self, other: Unread) -> Discs:
        other = other if isinstance(other, Discs) else Discs(other)
        total = Discs(self.mid + other.mid)
        total.rad = _raised(self.rad + other.rad + _UNIT * total._size)
        return total

    def __sub__(self, other: Unread) -> Discs:
        return self + -other

    def __mul__(self, other: Unread) -> Discs:
        other = other if isinstance(other, Discs) else Discs(other)
        moved = self._size * (other.rad + 3 * _UNIT * other._size)
        return Discs(self.mid * other.mid, _raised(moved + self.rad * (other._size + other.rad)))

    def __invert__(self) -> Discs:
        reach = 1 / self.below()
        error = (self.rad * reach + 6 * _UNIT) * reach
        return Discs(self.mid.conjugate() * (1 / self._norm), _raised(error))

    def sum(self) -> Discs:
        """Add along the last axis."""
        loss = 2 * _UNIT * self.mid.shape[-1]
        errors = (self.rad + loss * self._size).sum(axis=-1)
        return Discs(self.mid.sum(axis=-1), _raised(errors * (1 + loss)))

    def direction_of_product(self, powers: np.ndarray) -> Discs:
        """Return a positive multiple, of about the size 1, of a product along the last axis.

        The factors have some integer powers, whose largest bits come first, as in Horner's rule.
        """
        units, sizes = (self * (1 / self._size)).conjugate(powers < 0), np.abs(powers)
        result = Discs(np.ones(self.mid.shape[:-1]))
        for bit in reversed(range(int(sizes.max()).bit_length())):
            result, found = result * result, units[..., np.flatnonzero(sizes >> bit & 1)]
            while count := found.mid.shape[-1]:
                if count % 2:
                    result = result * found[..., -1]
                found = found[..., : count // 2] * found[..., count // 2 : count // 2 * 2]
        return result

    def exponentials(self) -> tuple[Discs, Discs]:
        """Return ``exp(z)`` and ``exp(z) - 1``, each with a small relative error."""
        halvings = max(0, math.frexp(self.above().max() / _SMALL)[1])
        z, series = self * math.ldexp(1, -halvings), Discs(0)
        for n in range(_TERMS, 0, -1):
            series = (series + Discs(1 / math.factorial(n), _UNIT)) * z
        # The rest of the series is less than twice its first term, while the size is below 1.
        size = np.where(z.above() < 1, z.above(), np.inf)
        rest = math.prod([size] * (_TERMS + 1)) * (2 / math.factorial(_TERMS + 1))
        difference = series.widened(rest)
        power = difference + 1
        for _ in range(halvings):
            power, difference = power * power, difference * (power + 1)
        return power, difference

    def arguments(self, half_turns: Discs | None = None) -> Discs:
        """Return the argument of each ball, turned by a multiple of pi; the cut does no harm.

        Any guess will do: what is left after turning back by it is at most ``|Im| / Re``.
        """
        turns = Discs(0) if half_turns is None else half_turns.real
        turns = turns - 2 * np.rint(turns.mid.real / 2)
        guesses = np.angle(self.mid * np.exp(1j * np.pi * turns.mid.real))
        rest = self * ((turns * PI - guesses) * 1j).exponentials()[0]
        errors = rest.imag.above() / (rest.real.below() * (rest.mid.real > 0))
        return Discs(guesses, _raised(errors))


PI = Discs(math.pi, 2.0**-51)
