"""Recognize the classical groups, and give their operators as sums of matrices."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import gcd

from sage.arith.misc import euler_phi
from sage.modular.arithgroup.all import Gamma0

from ..cosets.cusps import width_of
from ..kernel.matrix import Mat2
from ..polygons.polygon import Polygon
from .hecke import check_prime_fits


def _generated_units(level: int, generators: Iterable[int]) -> frozenset[int]:
    units = {1 % level}
    for generator in generators:
        if generator in units:
            continue
        known, power = list(units), generator
        while power not in units:
            units.update(power * unit % level for unit in known)
            power = power * generator % level
    return frozenset(units)


@dataclass(frozen=True)
class ClassicalGroup:
    """Up to sign, ``GammaH(level, units)``, or ``Gamma(level)`` if it is principal."""

    level: int
    units: frozenset[int]
    is_principal: bool = False

    @classmethod
    def recognize(cls, polygon: Polygon) -> "ClassicalGroup | None":
        """Return the group of a polygon if it is classical."""
        action = polygon.action
        level, shift = width_of(action, action.cusp[action.s[0]]), width_of(action, 0)
        is_principal = shift == level > 2
        if shift != 1 and not is_principal:
            return None
        diagonal = [level - 1]
        for _, gluing in polygon.leading_gluings():
            if gluing.c % level or gluing.b % shift:
                return None
            diagonal.append(int(gluing.d % level))
        units = _generated_units(level, diagonal)
        if is_principal and len(units) > 2:
            return None
        if action.index * len(units) != shift * Gamma0(level).index() * euler_phi(level):
            return None
        return cls(level, units, is_principal)

    def diamond(self, d: int) -> Mat2:
        """Return a matrix of ``Gamma0(level)`` with the lower right entry ``d``."""
        if gcd(d, self.level) != 1:
            raise ValueError(f"the diamond operator needs a unit modulo {self.level}, not {d}")
        a = pow(d, -1, self.level)
        return Mat2(a, (a * d - 1) // self.level, self.level, d)

    def hecke(self, prime: int) -> list[Mat2]:
        """Return the matrices whose sum is ``T_p``."""
        check_prime_fits(prime)
        matrices = [Mat2(1, shift, 0, prime) for shift in range(prime)]
        if self.level % prime:
            matrices.append(self.diamond(prime) * Mat2(prime, 0, 0, 1))
        return matrices

    def atkin_lehner(self, divisor: int) -> Mat2:
        """Return Sage's matrix for the part of the level at the primes of ``divisor``."""
        if self.level % divisor:
            raise ValueError(
                f"an Atkin-Lehner operator needs a divisor of {self.level}, not {divisor}"
            )
        part = gcd(self.level, pow(divisor, self.level.bit_length(), self.level))
        w = pow(part, -1, self.level // part)
        return Mat2(part, 1, part * (part * w - 1), part * w)
