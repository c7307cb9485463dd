"""Coset actions of congruence subgroups."""

from __future__ import annotations

from array import array
from math import prod

from sage.arith.misc import factor
from sage.modular.arithgroup.congroup_gamma import Gamma_class
from sage.modular.arithgroup.congroup_gamma0 import Gamma0_class
from sage.modular.arithgroup.congroup_gamma1 import Gamma1_class

from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.classical import gamma0_action, triangular_action
from sage_farey.kernel.congruence import preimage_action
from sage_farey.kernel.residues import ProjectiveLine
from sage_farey.support._sage import units_of
from sage_farey.support.aliases import SageGroup
from sage_farey.support.limits import check_range, check_size, size_guard
from sage_farey.support.progress import reporter
from sage_farey.support.reading.matrices import Residues

# Peak use for each coset, with the unimodular polygon that nearly every use needs next.
COSET_BYTES = 100
_NAMED_COSET_BYTES = 300

MODULAR_GROUP = CosetAction(array("i", [0]), array("i", [0]))


def _projective_line(level: int, bytes_each: int) -> ProjectiveLine:
    # Refuse a level that is too large before anything tries to factor it.
    check_range(level, "the level")
    factorization = [(int(prime), int(exponent)) for prime, exponent in factor(level)]
    size = prod(prime ** (exponent - 1) * (prime + 1) for prime, exponent in factorization)
    check_range(size, "the number of points of the projective line modulo the level")
    check_size(size * bytes_each, f"the cosets of a group of level {level}")
    return ProjectiveLine(factorization)


def check_index_fits(index: int) -> None:
    """Refuse at once a group that is to be given by generators, if its index is known."""
    check_range(index, "the index")
    check_size(index * _NAMED_COSET_BYTES, f"the cosets of a group of index {index}")


def classical_action(group: SageGroup) -> CosetAction:
    """Return the action for ``Gamma0``, ``Gamma1``, ``GammaH``, ``Gamma`` or ``SL2Z``."""
    level = int(group.level())
    if level == 1:
        return MODULAR_GROUP
    if isinstance(group, Gamma0_class):
        return gamma0_action(_projective_line(level, COSET_BYTES))
    check_range(level, "the level")
    if not isinstance(group, Gamma_class | Gamma1_class):
        # For GammaH, Sage lists the units to find the index.
        check_size(level * COSET_BYTES, f"the cosets of a group of level {level}")
    index = int(group.index())
    check_range(index, "the index")
    check_size(index * COSET_BYTES, f"the cosets of a group of index {index}")
    line = _projective_line(level, COSET_BYTES)
    if isinstance(group, Gamma_class):
        return triangular_action(line, [1], True)
    return triangular_action(line, units_of(group), False)


def congruence_action(level: int, residues: list[Residues]) -> CosetAction:
    """Return the action for the preimage in SL2(Z) of a subgroup of GL2(Z/level)."""
    if level == 1:
        return MODULAR_GROUP
    line = _projective_line(level, _NAMED_COSET_BYTES)
    guard = size_guard(_NAMED_COSET_BYTES, f"the cosets found so far at level {level}")
    report = reporter("cosets found", None)

    def watch(count: int) -> None:
        guard(count)
        report(count)

    return preimage_action(line, residues, watch)
