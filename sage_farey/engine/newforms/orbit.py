"""The Galois orbit of newforms that belongs to a factor of a Jacobian."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple, Protocol

from sage.arith.misc import divisors
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from sage_farey.engine.hecke.classical import ClassicalGroup
from sage_farey.engine.hecke.eigenvalues import Eigenvalues
from sage_farey.engine.hecke.operators import HeckeOperators
from sage_farey.engine.hecke.splitting import Component, Splitting, separating_bound
from sage_farey.engine.periods.elliptic import IsogenyClass
from sage_farey.engine.topology.cosets.units import generated_units, good_primes, unit_generators
from sage_farey.engine.topology.cycles.lattices import adjoint
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.matrix import Mat2
from sage_farey.numerics.linear_algebra import product
from sage_farey.support.aliases import SageElement, SageMatrix
from sage_farey.support.to_sage import integer_array


class IsotypicPart(NamedTuple):
    """The part of a curve's homology that belongs to an orbit, with rows that span it over Q."""

    orbit: NewformOrbit
    rank: int
    rows: Callable[[], SageMatrix]


class CurveWithNewforms(Protocol):
    """What an orbit needs of its curve, which is over Q and no quotient."""

    @property
    def level(self) -> int: ...

    @property
    def hecke(self) -> HeckeOperators: ...

    @property
    def action(self) -> CosetAction: ...

    def title(self) -> str: ...

    def isotypic_parts(self, proof: bool) -> list[IsotypicPart]: ...

    def at_level(self, level: int, units: list[int]) -> CurveWithNewforms: ...


class NewformOrbit:
    """One Galois orbit of newforms, as a component of the splitting of a curve's homology."""

    def __init__(
        self, curve: CurveWithNewforms, splitting: Splitting, component: Component
    ) -> None:
        self.curve, self.splitting, self.component = curve, splitting, component
        self.degree: int = component.polynomial.degree()
        self._hecke = splitting.hecke

    @property
    def level(self) -> int:
        """The level of the newforms."""
        return self.source.curve.level

    @cached_property
    def _rows(self) -> SageMatrix:
        return self.splitting.basis(self.component)

    def rows(self) -> SageMatrix:
        """Return a basis of its part of the homology, over the rationals."""
        return self._rows

    @property
    def has_levels(self) -> bool:
        """Whether the group is a ``GammaH``, whose old parts come from lower levels."""
        return bool(self._hecke.classical and not self._hecke.classical.is_principal)

    def _classical(self, what: str) -> ClassicalGroup:
        if not (self._hecke.classical and self.has_levels):
            raise ValueError(
                f"{what} needs a curve X0(N), X1(N) or XH(N), not {self.curve.title()}"
            )
        return self._hecke.classical

    def _curve_of_level(self, level: int) -> CurveWithNewforms:
        group = self._classical("a lower level")
        return self.curve.at_level(level, generated_units(group.level, sorted(group.units))[1])

    def _degeneracy(self, target: CurveWithNewforms, scale: int) -> SageMatrix:
        """Return the pushforward by ``z -> scale z``."""
        images = self._hecke.cycles.map_to(target.hecke.cycles, [Mat2(scale, 0, 0, 1)])
        return integer_array(images).change_ring(QQ)

    @cached_property
    def source(self) -> NewformOrbit:
        """The same orbit on the curve where it is new."""
        level, multiplicity = (
            self._classical("the newform's level").level,
            self.component.multiplicity,
        )
        if multiplicity == 1 and level == self.curve.level:
            return self
        # It occurs once for each divisor of the quotient of the levels.
        levels = (m for m in divisors(level) if len(divisors(level // m)) == multiplicity)
        for curve in filter(lambda curve: curve.action.genus(), map(self._curve_of_level, levels)):
            if image := product(self.rows(), self._degeneracy(curve, 1)):
                row = next(row for row in image if row)
                orbits = (part.orbit for part in curve.isotypic_parts(False))
                return next(orbit for orbit in orbits if row in orbit.rows().row_space())
        raise ArithmeticError("the newform was found at no level")

    def simple_parts(self) -> list[SageMatrix]:
        """Return the pullbacks of the newform's own variety, by each degeneracy map."""
        source = self.source
        scales = divisors(self._classical("a simple factor").level // source.curve.level)
        return [product(source.rows(), adjoint(self._degeneracy(source.curve, d))) for d in scales]

    @cached_property
    def _eigenvalues(self) -> Eigenvalues:
        return Eigenvalues(self.splitting, self.component, self.rows()[0])

    def eigenvalue(self, n: int) -> SageElement:
        if self.has_levels:
            return self.source._eigenvalues.shown(n)
        self._hecke.check_good_index(n)
        return self._eigenvalues.shown(n)

    def trace(self, prime: int) -> Integer:
        if self.has_levels and self.curve.level % prime == 0:
            return Integer(self.source._eigenvalues.at(prime).trace())
        return Integer(self.splitting.trace(self.component, prime))

    def atkin_lehner_sign(self, divisor: int) -> Integer:
        hecke, values = self.source._hecke, self.source._eigenvalues
        if any(
            values.of_operator(hecke.diamond(u)) != 1 for u in unit_generators(hecke.group.level)
        ):
            raise ValueError("the newform has a character, so it has no Atkin-Lehner signs")
        matrix = self.source._classical("a sign").atkin_lehner(divisor)
        return Integer(values.of_operator(hecke.cycles.map_to(hecke.cycles, [matrix])))

    def isogeny_class(self) -> IsogenyClass:
        """Return what proves that an elliptic curve belongs to this rational newform."""
        level, splitting = self._hecke.group.level, self.splitting
        if not self.has_levels:
            return IsogenyClass(self.trace, level, level**2, separating_bound(level))
        # Each curve whose conductor divides the level occurs here, so the others must be ruled out.
        others = [
            c for c in splitting.components if c.polynomial.degree() == 1 and c != self.component
        ]
        for bound in good_primes(level):
            if not (
                others := [c for c in others if splitting.trace(c, bound) == self.trace(bound)]
            ):
                break
        return IsogenyClass(self.trace, level, self._classical("a conductor").level, bound)
