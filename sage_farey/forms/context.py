"""What a space of forms knows of the group, the curve or the homology that it belongs to."""

from __future__ import annotations

from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from sage_farey.engine.curves.surface import RiemannSurface
from sage_farey.engine.expansions.rational.space import RationalSpace
from sage_farey.engine.hecke.classical import ClassicalGroup, Involutions
from sage_farey.engine.hecke.operators import HeckeOperators
from sage_farey.engine.topology.cosets.cusps import (
    least_frame_at,
    period_of,
    reduced_points,
    width_of,
)
from sage_farey.engine.topology.cosets.generators import conjugated
from sage_farey.engine.topology.cosets.gl2 import GL2Subgroup
from sage_farey.engine.topology.cosets.units import unit_generators
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.matrix import Mat2
from sage_farey.support.aliases import SageGroup, SageParent, SageRing, Unread
from sage_farey.support.messages import brief
from sage_farey.support.to_sage import element


class FormContext:
    """The group of some forms. ``residues`` is the subgroup of GL2(Z/N), if the owner has one."""

    def __init__(
        self,
        owner: Unread,
        name: str,
        group: SageGroup,
        surface: RiemannSurface,
        residues: GL2Subgroup | None = None,
    ) -> None:
        self.owner, self.name, self.group = owner, name, group
        self.surface, self.action, self._residues = surface, surface.action, residues

    def space(self, weight: int, prec: int | None, ring: SageRing = QQ) -> Unread:
        """Return the numerical space of a precision, or without one the exact space over a ring."""
        raise NotImplementedError

    def rational_space(self, weight: int) -> RationalSpace:
        assert self._residues
        if not self._residues.has_all_determinants():
            raise ValueError(
                "the determinant is not onto, so the curve has no forms over Q; "
                "give prec for those over the complex numbers"
            )
        return self.surface.forms_over_q(self._residues, weight)

    def level(self) -> Integer:
        return Integer(self._residues.level if self._residues else self.group.level())

    def size(self) -> tuple[int, int]:
        """Return what is larger for a curve that covers another."""
        return self.action.index << self.action.odd, self._residues.level if self._residues else 0

    def cusps(self, weight: int) -> list[tuple[Mat2, int, int]]:
        """Return the frame, the width and the period of each cusp."""
        action, points = self.action, enumerate(reduced_points(self.action))
        return [
            (least_frame_at(p), width_of(action, c), period_of(action, c, weight))
            for c, p in points
        ]

    def _generators(self) -> list[Mat2]:
        """Return generators of the group, but for -1."""
        return [matrix for _, matrix in self.surface.cycles.unimodular.leading_gluings()]

    def _all_lie_in(self, matrices: list[Mat2 | None], action: CosetAction, weight: int) -> bool:
        """In an even weight, up to sign."""
        lifts = (matrix and action.lift(matrix) for matrix in matrices)
        return all(lift and (weight % 2 == 0 or lift == m) for lift, m in zip(lifts, matrices))

    def lies_in(self, action: CosetAction, weight: int) -> bool:
        """Return whether the forms of a weight for another group are forms for this one."""
        if action == self.action:
            return True
        has_sign = weight % 2 == 0 or self.action.odd or not action.odd
        return has_sign and self._all_lie_in(list(self._generators()), action, weight)

    def covers(self, other: FormContext, weight: int) -> bool:
        """Return whether the forms over Q of another curve are forms over Q of this one."""
        own, theirs = self._residues, other._residues
        assert own and theirs
        if own.level % theirs.level or not self.lies_in(other.action, weight):
            return False
        units, shift = unit_generators(own.level), 1 - weight % 2
        states = ((theirs.state(own.element(unit)), theirs.twist_state(unit)) for unit in units)
        return all(first >> shift == second >> shift for first, second in states)

    def fixes(self, space: SageParent) -> bool:
        """Return whether the forms in one of Sage's spaces are forms for this group."""
        character, is_even = space.character(), space.weight() % 2 == 0

        def is_fixed_by(m: Mat2) -> bool:
            if character is not None:
                return m.c % character.modulus() == 0 and character(int(m.d)) == 1
            return element(m) in space.group() or (is_even and element(-m) in space.group())

        is_possible = is_even or self.action.odd or not space.dimension()
        return is_possible and all(map(is_fixed_by, self._generators()))

    def check_normalizes(self, matrix: Mat2, weight: int) -> None:
        if matrix.determinant() < 0:
            raise ValueError(f"the matrix {brief(matrix)} must have a positive determinant")
        images = [conjugated(m, matrix) for m in self._generators()]
        if not self._all_lie_in(images, self.action, weight):
            raise ValueError(f"the matrix {brief(matrix)} does not normalize the group")

    def classical_group(self, kind: str, weight: int) -> ClassicalGroup:
        if not (group := self.surface.classical_in(weight if self.action.odd else 2)):
            raise ClassicalGroup.refusal(kind, self.name, "modular_forms(k)")
        return group

    def involutions(self, weight: int) -> ClassicalGroup | Involutions:
        if self.surface.classical_group:
            return self.classical_group("Atkin-Lehner", weight)
        return self.surface.involutions(self._residues, self.name)

    def hecke(self, kind: str, weight: int) -> HeckeOperators:
        if not self._residues:
            self.classical_group(kind, weight)
        return self.surface.hecke(self._residues)

    def as_gamma_h(self, weight: int) -> tuple[int, list[int]]:
        """Return the level and the units of the group, for its newforms."""
        group = self.surface.classical_in(weight)
        if not group or (group.is_principal and group.level > 1):
            raise ValueError(f"newforms need a group Gamma0, Gamma1 or GammaH, not {self.name}")
        return group.as_gamma_h(self.surface.cycles.unimodular if weight % 2 else None)
