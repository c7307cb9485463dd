"""What the parts of a modular curve share."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from sage.modular.arithgroup.congroup_gamma import Gamma_class
from sage.rings.integer import Integer
from sage.structure.sage_object import SageObject

from sage_farey.engine.belyi.maps import BelyiSolver
from sage_farey.engine.curves.surface import HasSurface, RiemannSurface, surface_of
from sage_farey.engine.hecke.operators import HeckeOperators
from sage_farey.engine.topology.cosets.families import FAMILIES
from sage_farey.engine.topology.cosets.gl2 import GL2Subgroup
from sage_farey.engine.topology.cosets.products import is_galois_stable
from sage_farey.engine.topology.cycles.quotients import automorphisms
from sage_farey.engine.topology.cycles.signatures import Signature, signature
from sage_farey.forms.graded import GradedForms
from sage_farey.homology.base import Structure
from sage_farey.homology.of_quotients import QuotientHomology
from sage_farey.homology.quotients import QuotientCurve
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.matrix import Mat2
from sage_farey.support._sage import unit_generators_of
from sage_farey.support.aliases import SageGroup, Unread
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.symbols.symbol import NormalizedFareySymbol, homology_with


class Covering(NamedTuple):
    """A curve that is no quotient, and generators of a group of its automorphisms."""

    curve: Unread
    generators: list[Mat2]


@interruptible_methods
class CurveBase(HasSurface, SageObject):
    """Each part of ``ModularCurve`` builds on this class, and on no other part.

    A quotient has the group, the action and the residues of its covering curve.
    """

    _name: str | None = None
    _group: SageGroup
    _action: CosetAction
    # The subgroup of GL2(Z/N), if the curve came with one.
    _residues: GL2Subgroup | None = None
    _covering: Covering | None = None

    @cached_property
    def _surface(self) -> RiemannSurface:  # type: ignore[override]
        return surface_of(self._group, self._action)

    def _title(self) -> str:
        """Return what stands for the curve in a sentence."""
        if self._name:
            return self._name
        if self._covering:
            above = self._covering.curve._title()
            return f"a quotient of degree {len(self._automorphisms)} of {above}"
        return f"a curve of level {self.level()} and index {self._action.index}"

    def _coset_action(self) -> CosetAction:
        if self._covering:
            raise ValueError(
                f"{self._title()} is not the curve of a subgroup of SL2(Z), and has no map to the "
                "j-line; use covering_curve()"
            )
        return self._action

    @property
    def _belyi(self) -> BelyiSolver:
        self._coset_action()
        return self._surface.belyi

    @cached_property
    def _automorphisms(self) -> list[Mat2]:
        return automorphisms(self._action, self._covering.generators if self._covering else [])

    @cached_property
    def _signature(self) -> Signature:
        generators = self._covering.generators if self._covering else []
        return signature(self._action, generators, self._automorphisms)

    @cached_property
    def _structure(self) -> GL2Subgroup:
        """The subgroup of GL2(Z/N), for all that is arithmetic."""
        if self._residues is None:
            raise ValueError(
                "this curve came from a subgroup of SL2(Z), which gives it no structure over Q; "
                "give a name, or a level and generators in GL2(Z/N)"
            )
        covering = self._covering
        if covering and not is_galois_stable(
            self._residues, covering.generators, self._automorphisms
        ):
            raise ValueError(
                f"{self._title()} is not defined over Q: Galois moves its automorphisms"
            )
        return self._residues

    def _generators(self) -> list[Mat2]:
        """Return those of the subgroup of GL2(Z/N); a classical curve holds none."""
        group = self._structure
        if group.generators is not None:
            return group.generators
        if isinstance(self._group, Gamma_class):
            return FAMILIES["X"](group.level)
        diagonal = (Mat2(unit, 0, 0, 1) for unit in unit_generators_of(self._group))
        return [*FAMILIES["X1"](group.level), *diagonal]

    def _check_rational(self, what: str) -> GL2Subgroup:
        if not self._structure.has_all_determinants():
            raise ValueError(f"the determinant is not onto, so {what} is not defined over Q")
        return self._structure

    @cached_property
    def _hecke(self) -> HeckeOperators:
        return self._surface.hecke(self._structure)

    @cached_property
    def _homology(self) -> Unread:
        if self._covering:
            above, generators = self._covering
            return QuotientHomology(self, QuotientCurve(above._homology, generators))
        if self._residues is None:
            return NormalizedFareySymbol(self).homology()
        return homology_with(Structure(self, self._residues))

    @cached_property
    def _forms(self) -> GradedForms:
        return GradedForms(self, repr(self), self._group, self._surface, self._residues)

    def level(self) -> Integer:
        """
        Return the modulus `N` with which the curve was given. Its primes are the bad ones.

        For a subgroup of ``SL2Z`` it is the level of that group.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve("Xns+(13)").level()
            13
        """
        return Integer(self._residues.level if self._residues else self._group.level())

    def genus(self) -> Integer:
        """
        Return the genus.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve("Xns+(97)").genus()
            353
        """
        return Integer(self._signature.genus if self._covering else self._action.genus())
