"""What the parts of a homology share."""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np
from sage.rings.integer import Integer

from sage_farey.engine.curves.curve import Curve
from sage_farey.engine.curves.surface import RiemannSurface
from sage_farey.engine.hecke.classical import ClassicalGroup, Involutions
from sage_farey.engine.hecke.operators import HeckeOperators
from sage_farey.engine.topology.cosets.gl2 import GL2Subgroup
from sage_farey.engine.topology.cycles.basis import Cycles
from sage_farey.modules.module import AmbientModule
from sage_farey.support import to_sage
from sage_farey.support.aliases import (
    Polynomial,
    SageCusp,
    SageGroup,
    SageMatrix,
    SageParent,
    SageRing,
)
from sage_farey.support.messages import brief


class Symbol(Protocol):
    """What a homology needs of its normalized symbol."""

    def group(self) -> SageGroup: ...

    def symplectic_paths(self) -> list[tuple[SageCusp, SageCusp]]: ...


class PublicCurve(Protocol):
    """What a homology, a Jacobian and their parts need of their ``ModularCurve``."""

    @property
    def _kind(self) -> Curve: ...

    def level(self) -> Integer: ...

    def genus(self) -> Integer: ...

    def covering_curve(self) -> PublicCurve: ...

    def hecke_matrix(self, n: int) -> SageMatrix: ...

    def frobenius_polynomial(self, p: int) -> Polynomial: ...

    def homology(self) -> SageParent: ...

    def jacobian(self) -> SageParent: ...

    def decomposition(self, proof: bool = False) -> list[SageParent]: ...


class Structure(NamedTuple):
    """The ``ModularCurve`` that a homology came from, and its subgroup of GL2(Z/N)."""

    curve: PublicCurve
    group: GL2Subgroup


class Marking(NamedTuple):
    """A modular curve with a symplectic basis, whatever the coefficients."""

    symbol: Symbol
    group_name: str
    surface: RiemannSurface
    structure: Structure | None


class HomologyBase(AmbientModule):
    """Each part of ``Homology`` builds on this class, and on no other part."""

    def __init__(self, marking: Marking, ring: SageRing) -> None:
        self._marking, self._surface = marking, marking.surface
        self._cycles = marking.surface.cycles
        names = [(letter, i + 1) for letter in "ab" for i in range(self._cycles.genus)]
        super().__init__(ring, names, (marking.symbol,))

    def _matrix(self, entries: np.ndarray) -> SageMatrix:
        result = to_sage.integer_array(entries)
        return (
            result
            if result.base_ring() is self.base_ring()
            else result.change_ring(self.base_ring())
        )

    def _classical_group(self, kind: str) -> ClassicalGroup:
        if self._surface.classical_group is None:
            raise ClassicalGroup.refusal(kind, self._marking.group_name)
        return self._surface.classical_group

    def _involutions(self) -> ClassicalGroup | Involutions:
        _, name, surface, structure = self._marking
        return surface.involutions(structure and structure.group, name)

    def _operators_of_curve(self) -> HeckeOperators | None:
        structure = self._marking.structure
        return structure and self._surface.hecke(structure.group)

    def _cover(self) -> HomologyBase:
        """Return the homology that has the periods; a quotient curve's is another."""
        return self

    def _in_cover(self, rows: SageMatrix) -> SageMatrix:
        """Return the classes of the cover that have the periods of some rows."""
        return rows


def marking_of(value: object) -> Marking:
    """Return the curve of a homology."""
    if not isinstance(value, HomologyBase):
        raise TypeError(f"expected NormalizedFareySymbol(G).homology(), not {brief(value)}")
    return value._marking


def cycles_of(value: object) -> Cycles:
    """Return the basis of a homology as paths of edges."""
    return marking_of(value).surface.cycles
