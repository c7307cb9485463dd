"""Coset actions from permutations, and back to Sage's permutation groups."""

from array import array
from collections.abc import Iterable, Mapping
from typing import Any

from sage.modular.arithgroup.arithgroup_perm import (
    EvenArithmeticSubgroup_Permutation,
    OddArithmeticSubgroup_Permutation,
)

from ..kernel.action import CosetAction, check_permutations
from ..reading.permutations import read_permutations

# Our names and Sage's, for [0, -1; 1, 0], [1, 1; 0, 1], [0, 1; -1, 1] and [1, 0; 1, 1].
_ALIASES = {"S": "S2", "S2": "S2", "T": "L", "L": "L", "S3": "S3", "R": "R"}


def checked_action(s: Iterable[int], tau: Iterable[int]) -> CosetAction:
    """Return the action with the given 0-based images under ``S`` and ``tau``."""
    arrays = array("i", s), array("i", tau)
    check_permutations(*arrays)
    return CosetAction(*arrays)


def permutation_action(given: Mapping[str, object]) -> CosetAction:
    """Return the action from the permutations of two or more of the matrices in ``_ALIASES``."""
    kinds = {_ALIASES[name] for name in given}
    if len(kinds) < max(2, len(given)):
        raise TypeError(
            "give the permutations of two different matrices: S and T, or any two of Sage's "
            "L, R, S2 and S3, where S2 is S and L is T"
        )
    read = read_permutations(given, cycles={"L", "R", "S2", "S3"})
    images = {_ALIASES[name]: permutation for name, permutation in read.items()}
    s, tau = _s_and_tau(images)
    arrays = array("i", s), array("i", tau)
    check_permutations(*arrays)
    derived = {"S2": s, "S3": tau, **_upper_and_lower(s, tau)}
    if any(derived[kind] != images[kind] for kind in kinds):
        raise ValueError(
            f"{' and '.join(given)} break the relations L = (S2*S3)^-1 and R = S3*S2 of SL2(Z)"
        )
    return CosetAction(*arrays)


def _s_and_tau(images: dict[str, list[int]]) -> tuple[list[int], list[int]]:
    upper, lower, s, tau = (images.get(name, []) for name in ("L", "R", "S2", "S3"))
    if not s and not tau:
        s = _product(_product(lower, _inverse(upper)), lower)
    elif not s:
        s = _inverse(_product(tau, upper)) if upper else _product(_inverse(tau), lower)
    if not tau:
        tau = _inverse(_product(upper, s)) if upper else _product(lower, _inverse(s))
    return s, tau


def _upper_and_lower(s: list[int], tau: list[int]) -> dict[str, list[int]]:
    return {"L": _inverse(_product(s, tau)), "R": _product(tau, s)}


def _product(first: list[int], second: list[int]) -> list[int]:
    return [second[image] for image in first]


def _inverse(images: list[int]) -> list[int]:
    result = [0] * len(images)
    for point, image in enumerate(images):
        result[image] = point
    return result


def permutation_group(action: CosetAction) -> Any:
    """Return Sage's permutation form of a subgroup."""
    s, tau = map(list, action.permutations())
    kind = OddArithmeticSubgroup_Permutation if action.odd else EvenArithmeticSubgroup_Permutation
    return kind(s, tau, **_upper_and_lower(s, tau))
