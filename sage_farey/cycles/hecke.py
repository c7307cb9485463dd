"""Recognize the classical groups, and give their operators as sums of matrices."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import gcd

from sage.arith.misc import euler_phi
from sage.modular.arithgroup.all import Gamma0
from sage.rings.integer import Integer

from ..cosets.cusps import width_of
from ..kernel.matrix import Mat2
from ..limits import reserve
from ..polygons.polygon import Polygon

# For each matrix of a Hecke operator.
_HECKE_BYTES = 400


def hecke_factors(n: int) -> list[tuple[int, int]]:
    """Return the primes of the index of a Hecke operator, with their exponents.

    A large prime is refused without the search for it, which might never end.
    """
    rest, factors, bound = Integer(n), [], 1000
    while rest > 1:
        prime = rest.trial_division(bound)
        if prime == rest > bound**2:
            reserve(_HECKE_BYTES * bound, f"the Hecke operator at a prime above {bound}")
            bound *= 2
            continue
        exponent, rest = rest.val_unit(prime)
        factors.append((int(prime), int(exponent)))
    return factors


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
class HeckeGroup:
    """The group ``GammaH(level, units)``, where -1 is among the units."""

    level: int
    units: frozenset[int]

    @classmethod
    def recognize(cls, polygon: Polygon) -> "HeckeGroup | None":
        """Return the group of a polygon if, up to sign, it is of this form."""
        action = polygon.action
        level = width_of(action, action.cusp[action.s[0]])
        if width_of(action, 0) != 1:
            return None
        diagonal = [level - 1]
        for _, gluing in polygon.leading_gluings():
            if gluing.c % level:
                return None
            diagonal.append(int(gluing.d % level))
        units = _generated_units(level, diagonal)
        if action.index * len(units) != Gamma0(level).index() * euler_phi(level):
            return None
        return cls(level, units)

    def diamond(self, d: int) -> Mat2:
        """Return a matrix of ``Gamma0(level)`` with the lower right entry ``d``."""
        if gcd(d, self.level) != 1:
            raise ValueError(f"the diamond operator needs a unit modulo {self.level}, not {d}")
        a = pow(d, -1, self.level)
        return Mat2(a, (a * d - 1) // self.level, self.level, d)

    def hecke(self, prime: int) -> list[Mat2]:
        """Return the matrices whose sum is ``T_p``."""
        reserve(_HECKE_BYTES * prime, f"the Hecke operator at the prime {prime}")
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


def principal_level(polygon: Polygon) -> int | None:
    """Return ``N`` if, up to sign, the group of a polygon is ``Gamma(N)`` with ``N > 2``."""
    level = width_of(polygon.action, 0)
    if level <= 2 or 2 * polygon.index() != level * Gamma0(level).index() * euler_phi(level):
        return None
    trivial = {(1, 0, 0, 1), (level - 1, 0, 0, level - 1)}
    residues = (tuple(x % level for x in gluing) for _, gluing in polygon.leading_gluings())
    return level if all(residue in trivial for residue in residues) else None
