"""The Riemann surface of a subgroup, which owns all that is computed from its cosets.

A ``FareySubgroup``, the symbols and the homology that are made from it, and a ``ModularCurve`` all
hold the same surface. Nothing else does, so it is freed with them.

The operators and the exact forms of a subgroup of GL2(Z/N) are kept here too, by that subgroup: a
classical group needs those of its own for its periods, and shares them with its curve over Q.
"""

from __future__ import annotations

from functools import cache, cached_property, partial

from sage.modular.arithgroup.all import GammaH

from sage_farey.engine.belyi.cover import Cover
from sage_farey.engine.belyi.dessin import Dessin
from sage_farey.engine.expansions.numerical.bases import (
    Basis,
    EchelonBasis,
    NormalizedBasis,
    PivotedBasis,
    check_cusp_forms_fit,
)
from sage_farey.engine.expansions.numerical.cusp_series import CuspSeries, SpanningForms
from sage_farey.engine.expansions.numerical.eisenstein import EisensteinBasis, pairings
from sage_farey.engine.expansions.numerical.law import Law, eisenstein_count, sturm_bound
from sage_farey.engine.expansions.numerical.layout import Layout
from sage_farey.engine.expansions.numerical.multiples import LEAST_WEIGHT, Multiples
from sage_farey.engine.expansions.numerical.solver import Solver
from sage_farey.engine.expansions.rational.basis import EmbeddedBasis, EmbeddedEisensteinBasis
from sage_farey.engine.expansions.rational.continuation import Continuation
from sage_farey.engine.expansions.rational.descent import Descent
from sage_farey.engine.expansions.rational.generators import Generators
from sage_farey.engine.expansions.rational.pari_forms import PariForms
from sage_farey.engine.expansions.rational.products import CuspProducts
from sage_farey.engine.expansions.rational.rational_forms import KnownEchelon, RationalBasis
from sage_farey.engine.expansions.rational.residues import ClassicalResidues
from sage_farey.engine.expansions.rational.space import RationalSpace
from sage_farey.engine.expansions.rational.values import Sums
from sage_farey.engine.hecke.classical import ClassicalGroup, Involutions
from sage_farey.engine.hecke.operators import HeckeOperators
from sage_farey.engine.hecke.q_expansions import QExpansions
from sage_farey.engine.periods.loops import LoopPeriods
from sage_farey.engine.periods.matrices import Periods
from sage_farey.engine.periods.primitives import PrimitiveSolver
from sage_farey.engine.topology.cosets.congruence import classical_action
from sage_farey.engine.topology.cosets.gl2 import GL2Subgroup
from sage_farey.engine.topology.cosets.groups import HasCosetAction
from sage_farey.engine.topology.cosets.products import borel_level
from sage_farey.engine.topology.cycles.basis import Cycles
from sage_farey.engine.topology.polygons.polygon import Polygon
from sage_farey.engine.topology.polygons.swept import normalized_polygon
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.matrix import Mat2
from sage_farey.numerics.balls.contracts import DECISION_BITS
from sage_farey.support.aliases import BallMatrix
from sage_farey.support.permutations import inverse


class RiemannSurface:
    """The cycles, Hecke operators, periods and forms of a curve, each made when first needed.

    The symplectic basis is that of ``polygon``, by default the group's own.
    """

    def __init__(self, action: CosetAction, polygon: Polygon | None = None) -> None:
        self.action, self._polygon = action, polygon
        self._operators: dict[GL2Subgroup, HeckeOperators] = {}
        self._solvers: dict[Law, Solver] = {}
        self._solved_bases: dict[tuple[int, int], PivotedBasis] = {}
        self._classical_bases: dict[int, PivotedBasis] = {}
        self._eisenstein_bases: dict[int, EisensteinBasis] = {}
        self._generators: dict[tuple[GL2Subgroup, int], Generators] = {}
        self._rational_spaces: dict[tuple[GL2Subgroup, int], RationalSpace] = {}

    def for_polygon(self, polygon: Polygon) -> RiemannSurface:
        """Return the surface with the basis of a normalized polygon: this one, for the default."""
        if not polygon.is_default:
            return RiemannSurface(self.action, polygon)
        if self._polygon is None:
            self._polygon = polygon
        return self

    @cached_property
    def cycles(self) -> Cycles:
        return Cycles(normalized_polygon(self.action) if self._polygon is None else self._polygon)

    @cached_property
    def classical_group(self) -> ClassicalGroup | None:
        return ClassicalGroup.recognize(self.cycles.unimodular)

    def hecke(self, group: GL2Subgroup | None = None) -> HeckeOperators:
        """Return the operators of a subgroup of GL2(Z/N), or else those of the classical group."""
        if group is None:
            assert self.classical_group
            group = GL2Subgroup(self.classical_group.level, self.action, None)
        if group not in self._operators:
            classical = self.classical_group if group.has_all_diagonals() else None
            self._operators[group] = HeckeOperators(self.cycles, group, classical)
        return self._operators[group]

    def involutions(self, group: GL2Subgroup | None, name: str) -> ClassicalGroup | Involutions:
        """Return what knows the Atkin-Lehner operators, or refuse."""
        if self.classical_group:
            return self.classical_group
        if group and (level := borel_level(group)) > 1:
            return Involutions(level, group)
        raise ClassicalGroup.refusal("Atkin-Lehner", name)

    @cached_property
    def _q_expansions(self) -> QExpansions:
        """The exact cusp forms of weight 2, for a classical group of positive genus."""
        group = self.classical_group
        assert group
        if not group.is_principal:
            residues = ClassicalResidues(*group.as_gamma_h(None))
            return QExpansions(self.hecke(), Continuation(self.action.index, residues).series)
        # z -> z/N takes the curve of Gamma(N) to that of a GammaH of level N^2.
        image = classical_action(GammaH(group.level**2, [group.level + 1, -1]))
        return RiemannSurface(image)._q_expansions

    def _loop_periods(self) -> LoopPeriods | None:
        if not (self.cycles.genus and (group := self.classical_group)):
            return None
        forms, shrink = self._q_expansions, Mat2(1, 0, 0, group.level)
        change = self.cycles.map_to(forms.cycles, [shrink]) if group.is_principal else None
        return LoopPeriods(forms, change)

    @cached_property
    def belyi(self) -> Cover:
        s, tau = self.action.permutations(projective=True)
        return Cover(Dessin(inverse([tau[coset] for coset in s]), s))

    @cached_property
    def _layout(self) -> Layout:
        return Layout(self.action)

    @cached_property
    def primitives(self) -> PrimitiveSolver:
        return PrimitiveSolver(self.cycles, self._layout)

    @cached_property
    def periods(self) -> Periods:
        loops = self._loop_periods()
        return Periods(self.cycles.genus, self.primitives, loops, self.hecke() if loops else None)

    def solver(self, law: Law) -> Solver:
        """Return the solver for the forms of a law. Cusp forms of weight 2 have ``primitives``."""
        if law not in self._solvers:
            self._solvers[law] = Solver(self._layout, law)
        return self._solvers[law]

    def _cusp_series(self, weight: int, bits: int) -> CuspSeries:
        if weight == 2:
            return self.primitives.at(bits).forms(bits)
        return self.solver(Law(weight, is_cuspidal=True)).forms(bits)

    def _cusp_forms(self, weight: int, bits: int) -> SpanningForms:
        degree = max(0, (weight - LEAST_WEIGHT) // 12)
        forms = self._cusp_series(weight - 12 * degree, bits)
        return Multiples(forms, degree) if degree else forms

    def _all_forms(self, weight: int, bits: int) -> tuple[SpanningForms, BallMatrix | None]:
        """Return all forms of a weight, with their Petersson products against the cusp forms."""
        forms = self.solver(Law(weight, is_cuspidal=False)).forms(bits)
        if not Law(weight, is_cuspidal=True).dimension(self.action):
            return forms, None
        return forms, pairings(forms, self._cusp_series(weight, bits))

    def classical_in(self, weight: int) -> ClassicalGroup | None:
        """Return the group if it is classical, in odd weight with its signs."""
        group = self.classical_group
        return (
            group
            if group and (weight % 2 == 0 or group.is_exactly(self.cycles.unimodular))
            else None
        )

    def _known_echelon(
        self, group: GL2Subgroup, weight: int, is_cuspidal: bool
    ) -> KnownEchelon | None:
        """Return the cusp forms or the Eisenstein series at infinity, for a classical group."""
        cusp_count = Law(weight, is_cuspidal=True).dimension(self.action)
        dimension = cusp_count if is_cuspidal else eisenstein_count(self.action, weight)
        is_diagonal = not any(state >> (1 - weight % 2) for _, state in group.twist_states())
        if not (dimension and is_diagonal and (classical := self.classical_in(weight))):
            return None
        least = sturm_bound(self.action, weight) + 1
        if is_cuspidal and weight == 2:
            return KnownEchelon(self._q_expansions.rational, dimension, least)
        level, units = classical.as_gamma_h(self.cycles.unimodular if weight % 2 else None)
        forms = (
            CuspProducts(self.action, level, units, weight)
            if is_cuspidal
            else PariForms(level, units, weight, is_cuspidal=False)
        )
        return KnownEchelon(forms.coefficients, dimension, least)

    def _generators_for(self, group: GL2Subgroup, parity: int) -> Generators:
        if (key := (group, parity)) not in self._generators:
            self._generators[key] = Generators(Descent(group, parity))
        return self._generators[key]

    def rational_space(self, group: GL2Subgroup, weight: int) -> RationalSpace:
        """Return the forms that a subgroup of GL2(Z/N) with all determinants fixes."""
        if (key := (group, weight)) not in self._rational_spaces:
            check_cusp_forms_fit(self.action, weight, is_exact=True)
            generators = cache(partial(self._generators_for, group, weight % 2))
            cusp_forms, eisenstein_series = (
                RationalBasis(
                    self.action, weight, kind, generators, self._known_echelon(group, weight, kind)
                )
                for kind in (True, False)
            )
            self._rational_spaces[key] = RationalSpace(cusp_forms, eisenstein_series)
        return self._rational_spaces[key]

    def forms_over_q(self, group: GL2Subgroup, weight: int) -> RationalSpace:
        """Return the forms over Q of the curve of a subgroup. Its dual is what fixes them."""
        return self.rational_space(group.dual(), weight)

    def _classical_space(self, weight: int) -> RationalSpace | None:
        """Return the forms whose expansions at infinity are rational, if the group is classical."""
        if not (group := self.classical_in(weight)):
            return None
        return self.rational_space(GL2Subgroup(group.level, self.action, None), weight)

    def echelon_basis(self, weight: int, prec: int) -> PivotedBasis:
        """Return the basis of the cusp forms whose pivots are decided to ``prec`` bits or more."""
        check_cusp_forms_fit(self.action, weight)
        if space := self._classical_space(weight):
            if weight not in self._classical_bases:
                has_sums = weight == 2 and space.cuspidal.dimension
                sums = Sums(self._q_expansions, self.action.cusp_start[1]) if has_sums else None
                self._classical_bases[weight] = EmbeddedBasis(space.cuspidal, sums)
            return self._classical_bases[weight]
        if (key := (weight, max(prec, DECISION_BITS))) not in self._solved_bases:
            count = Law(weight, is_cuspidal=True).dimension(self.action)
            source = partial(self._cusp_forms, weight)
            self._solved_bases[key] = EchelonBasis(self.action, weight, count, source, key[1])
        return self._solved_bases[key]

    def eisenstein_basis(self, weight: int) -> EisensteinBasis:
        if weight not in self._eisenstein_bases:
            space = self._classical_space(weight)
            self._eisenstein_bases[weight] = (
                EmbeddedEisensteinBasis(space.eisenstein)
                if space
                else EisensteinBasis(self.action, weight, partial(self._all_forms, weight))
            )
        return self._eisenstein_bases[weight]

    def _normalized_forms(self, bits: int) -> tuple[CuspSeries, BallMatrix]:
        return self.primitives.at(bits).normalized_forms(bits)

    @cached_property
    def normalized_basis(self) -> Basis:
        """The forms of weight 2 with the periods ``A = 1``."""
        return NormalizedBasis(self.action, self._normalized_forms)


class HasSurface(HasCosetAction):
    """Our groups, symbols and curves."""

    _surface: RiemannSurface


def surface_of(source: object, action: CosetAction) -> RiemannSurface:
    """Return the surface that a group, symbol or curve of ours holds, and else a new one."""
    return source._surface if isinstance(source, HasSurface) else RiemannSurface(action)
