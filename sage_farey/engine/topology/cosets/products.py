"""Fibre products of modular curves, and the Atkin-Lehner operators of those with an X0(M)."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd, lcm, prod

from sage.arith.misc import factor

from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.matrix import IDENTITY, Mat2, S
from sage_farey.support.limits import check_range, size_guard

from .congruence import check_index_fits, congruence_action
from .cusps import order_of_translation
from .families import FAMILIES
from .gl2 import GL2Subgroup, lifted
from .units import generated_units, unit_generators


def glued(first: Mat2, modulus: int, second: Mat2, other: int) -> Mat2:
    """Return the matrix with given residues modulo two coprime numbers."""
    one = other * pow(other, -1, modulus)
    return Mat2(*((y + one * (x - y)) % (modulus * other) for x, y in zip(first, second)))


def coprime_product(groups: Sequence[tuple[int, list[Mat2]]]) -> tuple[int, list[Mat2]]:
    """Return the level and generators of a product, from those of its parts."""
    check_range(level := prod(part for part, _ in groups), "the level")
    return level, [glued(m, part, IDENTITY, level // part) for part, some in groups for m in some]


def common_action(first: GL2Subgroup, second: GL2Subgroup) -> CosetAction:
    check_range(lcm(first.level, second.level), "the level")
    check_index_fits(lcm(first.action.index, second.action.index))
    guard = size_guard(200, "the cosets of the fibre product found so far")
    return first.action.intersection(second.action, guard)


def common_elements(first: GL2Subgroup, second: GL2Subgroup, action: CosetAction) -> list[Mat2]:
    """Return elements of both groups whose determinants generate all that they have in common."""
    level, found = lcm(first.level, second.level), {}
    by_states = {
        (first.action.state_of(m), second.action.state_of(m)): m
        for matrix in action.representatives()
        for m in (matrix, -matrix)
    }
    for unit in (u for u in range(level) if gcd(u, level) == 1):
        is_common = first.has_determinant(unit) and second.has_determinant(unit)
        states = is_common and (first.twist_state(unit), second.twist_state(unit))
        if states and states in by_states:
            found[unit] = by_states[states] * Mat2(1, 0, 0, unit)
    return [found[unit] for unit in generated_units(level, found)[1]]


def borel_level(group: GL2Subgroup) -> int:
    """Return the largest ``M`` for which the curve is X0(M) times one of a level prime to ``M``."""

    def is_borel_at(part: int) -> bool:
        rest = group.level // part
        inside = (glued(m, part, IDENTITY, rest) for m in FAMILIES["X0"](part))
        return all(m.c % part == 0 for m in group.generators or ()) and all(
            map(group.holds, inside)
        )

    return prod(filter(is_borel_at, (int(p**e) for p, e in factor(group.level))))


def atkin_lehner(group: GL2Subgroup, part: int) -> Mat2:
    """Return the matrix for an exact divisor of that level. Modulo the rest it is in the group."""
    rest = group.level // part
    unit = glued(IDENTITY, part, Mat2(part, 0, 0, 0), rest).a
    if not group.has_determinant(unit):
        raise ValueError(f"no element of the group has determinant {part} modulo {rest}")
    elsewhere = group.element(int(unit)) * Mat2(pow(part, -1, rest), 0, 0, 1)
    return lifted(glued(S, part, elsewhere, rest), group.level) * Mat2(part, 0, 0, 1)


def is_galois_stable(group: GL2Subgroup, generators: list[Mat2], elements: list[Mat2]) -> bool:
    """Return whether a group of automorphisms is defined over the field of the curve."""
    units = [unit for unit, _ in group.twist_states()]
    for w in generators:
        size = int(w.determinant())
        modulus = group.level * size
        for unit in unit_generators(modulus) if group.has_all_determinants() else units:
            moved = group.with_determinant(unit, modulus) * w
            images = (
                (v.adjugate() * moved).divided_by(size) for v in elements if v.determinant() == size
            )
            if not any(image and group.holds(image) for image in images):
                return False
    return True


def subgroup_over(
    group: GL2Subgroup, action: CosetAction, generators: list[Mat2], cosets: list[Mat2]
) -> tuple[int, list[Mat2]] | None:
    """Return a level and generators for a subgroup of ``+-H`` with the same determinants, if any.

    Its part in SL2 is to have an action and some generators, and those cosets in that of ``H``.
    """
    level = lcm(group.level, order_of_translation(action))
    units = (u for u in range(level) if gcd(u, level) == 1 and group.has_determinant(u))

    def completed(found: list[Mat2], missing: list[int]) -> list[Mat2] | None:
        residues = [tuple(int(x % level) for x in matrix) for matrix in found]
        if congruence_action(level, residues) != action:
            return None
        if not missing:
            return found
        element = group.with_determinant(missing[0], level)
        attempts = (completed([*found, coset * element], missing[1:]) for coset in cosets)
        return next(filter(None, attempts), None)

    found = completed(generators, generated_units(level, units)[1])
    return (level, found) if found else None
