"""Coset actions from permutations, and back to Sage's permutation groups."""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from math import lcm

from sage.modular.arithgroup.arithgroup_perm import (
    EvenArithmeticSubgroup_Permutation,
    OddArithmeticSubgroup_Permutation,
)

from sage_farey.kernel.action import CosetAction, check_permutations
from sage_farey.kernel.blocks import coarser_actions
from sage_farey.support.aliases import SageGroup
from sage_farey.support.limits import size_guard
from sage_farey.support.permutations import inverse
from sage_farey.support.progress import reporter

from .cusps import order_of_translation


def checked_action(s: Iterable[int], tau: Iterable[int]) -> CosetAction:
    """Return the action with the given 0-based images under ``S`` and ``tau``."""
    arrays = array("i", s), array("i", tau)
    check_permutations(*arrays)
    return CosetAction(*arrays)


def permutation_action(images: dict[str, list[int]]) -> CosetAction:
    """Return the action from the permutations of two or more of Sage's L, R, S2 and S3."""
    s, tau = _s_and_tau(images)
    arrays = array("i", s), array("i", tau)
    check_permutations(*arrays)
    derived = {"S2": s, "S3": tau, **_upper_and_lower(s, tau)}
    if any(derived[kind] != images[kind] for kind in images):
        raise ValueError(
            f"{' and '.join(images)} break the relations L = (S2*S3)^-1 and R = S3*S2 of SL2(Z)"
        )
    return CosetAction(*arrays)


def _s_and_tau(images: dict[str, list[int]]) -> tuple[list[int], list[int]]:
    upper, lower, s, tau = (images.get(name, []) for name in ("L", "R", "S2", "S3"))
    if not s and not tau:
        s = _product(_product(lower, inverse(upper)), lower)
    elif not s:
        s = inverse(_product(tau, upper)) if upper else _product(inverse(tau), lower)
    if not tau:
        tau = inverse(_product(upper, s)) if upper else _product(lower, inverse(s))
    return s, tau


def _upper_and_lower(s: list[int], tau: list[int]) -> dict[str, list[int]]:
    return {"L": inverse(_product(s, tau)), "R": _product(tau, s)}


def _product(first: list[int], second: list[int]) -> list[int]:
    return [second[image] for image in first]


def permutation_group(action: CosetAction) -> SageGroup:
    """Return Sage's permutation form of a subgroup."""
    s, tau = map(list, action.permutations())
    kind = OddArithmeticSubgroup_Permutation if action.odd else EvenArithmeticSubgroup_Permutation
    return kind(s, tau, **_upper_and_lower(s, tau))


def level_of(action: CosetAction) -> int:
    """Return the level of a congruence group, and else the least multiple of all widths."""
    # By Wohlfahrt's theorem, the first is the order of T on the cosets.
    order, general = order_of_translation(action), lcm(*action.widths())
    return order if order != general and permutation_group(action).is_congruence() else general


def actions_between(action: CosetAction) -> list[CosetAction]:
    """Return the actions of all groups strictly between a group and SL2(Z)."""
    guard = size_guard(1000 + 20 * action.index, "the larger groups found so far")
    found, seen = [action], {action}
    for lower in found:
        report = reporter("cosets tried for a larger group", lower.index << lower.odd)
        new = set(coarser_actions(lower, report)) - seen
        found += new
        seen |= new
        guard(len(found))
    return [larger for larger in found[1:] if larger.index > 1 or larger.odd]
