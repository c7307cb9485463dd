"""Sage's modular symbols of weight 2, seen as sums of edges."""

from __future__ import annotations

from array import array
from collections import Counter
from functools import cached_property, lru_cache
from weakref import WeakKeyDictionary

import numpy as np
from sage.matrix.constructor import matrix
from sage.modular.modsym.p1list import lift_to_sl2z
from sage.modular.modsym.space import ModularSymbolsSpace

from sage_farey.engine.topology.cosets.congruence import classical_action
from sage_farey.engine.topology.cosets.signs import projective_action
from sage_farey.engine.topology.cycles.basis import Cycles, crossings
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.matrix import Mat2
from sage_farey.modules.element import CoordinateElement
from sage_farey.numerics.linear_algebra import product
from sage_farey.support.aliases import SageElement, SageMatrix, SageParent, SageVector
from sage_farey.support.limits import check_size
from sage_farey.support.messages import brief
from sage_farey.support.to_sage import integer_array


class SageSpace:
    """An ambient space of modular symbols, with the edge of each element of its basis."""

    def __init__(self, ambient: SageParent) -> None:
        self.ambient = ambient
        self._bases: WeakKeyDictionary[Cycles, SageMatrix] = WeakKeyDictionary()
        self.action = projective_action(classical_action(ambient.group()))
        generators = ambient.manin_generators()
        self.edges = [self._edge(generators[i]) for i in ambient.manin_basis()]

    def _edge(self, symbol: SageElement) -> int:
        # The Manin symbol of g runs from g(0) to g(oo), against the edge of g.
        lift = Mat2(*map(int, lift_to_sl2z(symbol.u, symbol.v, self.ambient.level())))
        return self.action.s[self.action.state_of(lift) >> 1]

    def require_group(self, action: CosetAction) -> None:
        if projective_action(action) != self.action:
            raise ValueError(
                f"the groups do not match: these are symbols for {self.ambient.group()}"
            )

    def cuspidal_rows(self, symbols: list[SageElement]) -> SageMatrix:
        """Return the coordinates of modular symbols, after checking that they are closed."""
        cusp, s = self.action.cusp, self.action.s
        for symbol in symbols:
            boundary: Counter[int] = Counter()
            for i, coefficient in symbol.element().dict().items():
                boundary[cusp[self.edges[i]]] -= coefficient
                boundary[cusp[s[self.edges[i]]]] += coefficient
            if any(boundary.values()):
                raise ValueError(f"the modular symbol {brief(symbol)} is not cuspidal")
        rows = [symbol.element() for symbol in symbols]
        return matrix(self.ambient.base_ring(), len(rows), len(self.edges), rows, sparse=False)

    @cached_property
    def form(self) -> SageMatrix:
        """A matrix that gives the intersection pairing between cuspidal rows."""
        size = len(self.edges)
        check_size(50 * size**2 + 4 * size * self.action.index, f"a form in dimension {size}")
        entries = crossings(self.action, [array("i", [edge]) for edge in self.edges])[self.edges].T
        return integer_array(entries).change_ring(self.ambient.base_ring())

    def coordinates(self, symbol: SageElement, cycles: Cycles) -> SageVector:
        """Return the coordinates of a cuspidal modular symbol in a symplectic basis."""
        self.require_group(cycles.action)
        row = self.cuspidal_rows([symbol])
        used = row.nonzero_positions_in_row(0)
        classes = integer_array(cycles.table[[self.edges[i] for i in used]])
        return (row.matrix_from_columns(used) * classes).row(0)

    def basis_rows(self, cycles: Cycles) -> SageMatrix:
        """Return the coordinates of a symplectic basis in this space."""
        if cycles not in self._bases:
            self._bases[cycles] = self._basis_rows(cycles)
        return self._bases[cycles]

    def _basis_rows(self, cycles: Cycles) -> SageMatrix:
        self.require_group(cycles.action)
        level, symbols = self.ambient.level(), self.ambient.manin_symbols()
        places = np.array(
            [
                symbols.index((0, int(m.c % level), int(m.d % level)))
                for m in self.action.representatives()
            ]
        )
        counts = -cycles.basis_counts(places, len(symbols))
        return product(integer_array(counts), self.ambient.manin_gens_to_basis().dense_matrix())


_space_of_ambient = lru_cache(maxsize=16)(SageSpace)


def sage_space(space: SageParent) -> SageSpace:
    """Return the view of the ambient space of some modular symbols, if they are homology."""
    if not isinstance(space, ModularSymbolsSpace):
        raise TypeError(f"expected a space of modular symbols, not {brief(space)}")
    ambient = space.ambient_module()
    if ambient.weight() != 2:
        raise ValueError(f"homology is modular symbols of weight 2, not {ambient.weight()}")
    if ambient.sign() != 0:
        raise ValueError(f"homology is modular symbols of sign 0, not {ambient.sign()}")
    if ambient.character() is not None and not ambient.character().is_trivial():
        raise ValueError("homology is modular symbols for a group, not for a character")
    if ambient.base_ring().characteristic():
        raise ValueError(
            f"modular symbols must be in characteristic 0, not over {ambient.base_ring()}"
        )
    return _space_of_ambient(ambient)


def integral_basis(space: SageParent) -> list[SageElement]:
    """Return a basis of the integral modular symbols in a space."""
    if not space.dimension():
        return []
    return [space(x.element()) for x in space.integral_basis()]


def as_modular_symbols(
    classes: list[CoordinateElement], cycles: Cycles, space: SageParent
) -> list[SageElement]:
    """Return homology classes as elements of a space of modular symbols."""
    rows, ambient = sage_space(space).basis_rows(cycles), space.ambient_module()
    vectors = [x.vector() * rows for x in classes]
    if space is not ambient and not all(vector in space.free_module() for vector in vectors):
        raise ValueError("the class does not lie in that subspace of modular symbols")
    return [ambient(vector) for vector in vectors]
