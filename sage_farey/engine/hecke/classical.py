"""Recognize the classical groups, and give their operators as sums of matrices."""

from dataclasses import dataclass
from math import gcd
from typing import NamedTuple

import numpy as np
from sage.arith.misc import divisors, euler_phi, moebius
from sage.modular.arithgroup.all import Gamma0, GammaH

from sage_farey.engine.topology.cosets.congruence import classical_action
from sage_farey.engine.topology.cosets.cusps import width_of
from sage_farey.engine.topology.cosets.gl2 import GL2Subgroup, lifted
from sage_farey.engine.topology.cosets.products import atkin_lehner
from sage_farey.engine.topology.cosets.units import generated_units
from sage_farey.engine.topology.polygons.polygon import Polygon
from sage_farey.kernel.matrix import Mat2


def part_at(level: int, divisor: int) -> int:
    """Return the part of a level at the primes of a divisor, for an Atkin-Lehner operator."""
    if level % divisor:
        raise ValueError(f"an Atkin-Lehner operator needs a divisor of {level}, not {divisor}")
    return gcd(level, pow(divisor, level.bit_length(), level))


def classical_atkin_lehner(level: int, divisor: int) -> Mat2:
    """Return Sage's matrix for the part of a level at the primes of a divisor."""
    part = part_at(level, divisor)
    w = pow(part, -1, level // part)
    return Mat2(part, 1, part * (part * w - 1), part * w)


class Involutions(NamedTuple):
    """The Atkin-Lehner operators of a curve that is X0(level) times another."""

    level: int
    group: GL2Subgroup

    def atkin_lehner(self, divisor: int) -> Mat2:
        return atkin_lehner(self.group, part_at(self.level, divisor))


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
        is_principal = shift == level > 1
        if shift != 1 and not is_principal:
            return None
        if action.index == Gamma0(level).index() and action == classical_action(Gamma0(level)):
            return cls(level, frozenset(np.flatnonzero(np.gcd(range(level), level) == 1).tolist()))
        diagonal = [level - 1]
        for _, gluing in polygon.leading_gluings():
            if gluing.c % level or gluing.b % shift:
                return None
            diagonal.append(int(gluing.d % level))
        units = generated_units(level, diagonal)[0]
        if is_principal and len(units) > 2:
            return None
        if action.index * len(units) != shift * Gamma0(level).index() * euler_phi(level):
            return None
        return cls(level, units, is_principal)

    @staticmethod
    def refusal(kind: str, name: str, method: str = "homology()") -> ValueError:
        """Return the error for a kind of operator on a group that is not classical."""
        if kind == "Atkin-Lehner":
            return ValueError(
                "Atkin-Lehner operators need a group Gamma0, Gamma1 or GammaH, or a fibre product "
                f"with X0(M), not {name}; "
                "for another automorphism, give its matrix to action_matrix or quotient_curve"
            )
        return ValueError(
            f"{kind} operators need a group Gamma0, Gamma1 or GammaH, or Gamma, not {name}; those "
            "of another congruence group depend on a subgroup of GL2(Z/N), which this module does "
            f"not know: ModularCurve(level, generators).{method} has them"
        )

    def newform_count(self, genus: int) -> int:
        """Return the number of newforms that occur in weight 2, from the genus of the group."""
        level, generators = self.level, generated_units(self.level, sorted(self.units))[1]
        if self.is_principal:
            level, generators = level**2, [level + 1, -1]
        # A form of level M occurs once for each divisor of level / M, so Moebius inverts this.
        return genus + sum(
            int(moebius(level // part) * GammaH(part, generators).genus())
            for part in divisors(level)[1:-1]
            if moebius(level // part)
        )

    def cusp_denominators(self) -> list[int]:
        """Return the least in each orbit of the units on the denominators modulo the level."""
        seen, least = bytearray(self.level), []
        for q in range(1, self.level + 1):
            if not seen[q % self.level]:
                least.append(q)
                for unit in self.units:
                    seen[q * unit % self.level] = True
        return least

    def _signed_units(self, polygon: Polygon) -> frozenset[int]:
        diagonal = (int(gluing.d % self.level) for _, gluing in polygon.leading_gluings())
        return generated_units(self.level, diagonal)[0]

    def is_exactly(self, polygon: Polygon) -> bool:
        """Return whether the odd group of a polygon is classical with its signs."""
        return self.level - 1 not in self._signed_units(polygon)

    def as_gamma_h(self, odd_polygon: Polygon | None) -> tuple[int, list[int]]:
        """Return the level and the units of a ``GammaH`` whose forms have the same expansions.

        That is for even weights, or for odd ones if a polygon gives the signs.
        """
        if self.is_principal:
            return self.level**2, [self.level + 1]
        units = self.units if odd_polygon is None else self._signed_units(odd_polygon)
        return self.level, generated_units(self.level, sorted(units))[1]

    def hecke(self, prime: int) -> list[Mat2]:
        """Return the matrices whose sum is ``T_p``."""
        step = self.level if self.is_principal else 1
        matrices = [Mat2(1, j * step, 0, prime) for j in range(prime)]
        if self.level % prime:
            matrices.append(self.diamond(prime) * Mat2(prime, 0, 0, 1))
        return matrices

    def diamond(self, d: int) -> Mat2:
        """Return a matrix that is congruent to ``diag(1/d, d)``."""
        if gcd(d, self.level) != 1:
            raise ValueError(f"the diamond operator needs a unit modulo {self.level}, not {d}")
        return lifted(Mat2(pow(d, -1, self.level), 0, 0, d), self.level)

    def atkin_lehner(self, divisor: int) -> Mat2:
        if self.is_principal:
            raise ValueError("Atkin-Lehner operators need a group Gamma0, Gamma1 or GammaH")
        return classical_atkin_lehner(self.level, divisor)
