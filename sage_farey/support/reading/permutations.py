"""Read permutations of the same points, as 0-based lists of images."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from sage_farey.support.aliases import Unread
from sage_farey.support.messages import brief
from sage_farey.support.permutations import orbits_of

from .foreign import plain, unwrapped
from .lists import read_list
from .scalars import read_integer

# Our names and Sage's, for [0, -1; 1, 0], [1, 1; 0, 1], [0, 1; -1, 1] and [1, 0; 1, 1].
_ALIASES = {"S": "S2", "S2": "S2", "T": "L", "L": "L", "S3": "S3", "R": "R"}


class _Permutation(NamedTuple):
    name: str
    image_of: dict[int, int]
    # A list of images names all points, while cycles may leave out the fixed ones.
    is_whole: bool


def _from_cycles(cycles: list[Unread], name: str) -> _Permutation:
    image_of: dict[int, int] = {}
    for cycle in cycles:
        points = [
            read_integer(point, f"each point in a cycle of {name}")
            for point in read_list(cycle, f"each cycle of {name}")
        ]
        for point, image in zip(points, points[1:] + points[:1]):
            if point < 0 or point in image_of:
                raise ValueError(f"the cycles of {name} must be disjoint, with no negative point")
            image_of[point] = image
    return _Permutation(name, image_of, False)


def _from_images(items: list[Unread], name: str) -> _Permutation:
    images = [read_integer(item, f"each image under {name}") for item in items]
    points = range(0 not in images, len(images) + (0 not in images))
    if sorted(images) != list(points):
        raise ValueError(
            f"{name} is not a permutation: it must list each of 1, ..., {len(images)} once, "
            f"or each of 0, ..., {len(images) - 1}; write a single cycle as '(2,3)'"
        )
    return _Permutation(name, dict(zip(points, images)), True)


def _read_one(value: Unread, name: str, tuple_is_cycle: bool) -> _Permutation:
    if hasattr(type(value), "cycle_tuples"):
        return _from_cycles(value.cycle_tuples(singletons=True), name)
    value = unwrapped(value)
    is_text = isinstance(value, str)
    value = plain(value, f"{name}, with cycles such as '(1,2)(3,4)'", ValueError)
    if isinstance(value, tuple) and not any(isinstance(item, list | tuple) for item in value):
        value = [value] if is_text or tuple_is_cycle else value
    items = [unwrapped(item) for item in read_list(value, name)]
    if not all(isinstance(item, list | tuple) for item in items) or not (items or is_text):
        return _from_images(items, name)
    permutation = _from_cycles(items, name)
    if is_text and max(permutation.image_of, default=0) > 9 and all(len(x) == 1 for x in items):
        cycle = f"({','.join(brief(max(permutation.image_of))[:9])})"
        raise ValueError(
            f"the cycles of {name} have no separators between their points: write {cycle}"
        )
    return permutation


def _read_together(values: Mapping[str, object]) -> dict[str, list[int]]:
    """Read named permutations of a transitive action, whose points count from 0 or from 1."""
    given = [
        _read_one(value, name, name not in ("S", "T", "s0", "s1", "soo"))
        for name, value in values.items()
    ]
    names = " and ".join(values)
    points = set().union(*(permutation.image_of for permutation in given))
    first = int(0 not in points)
    degree = max(points, default=first) + 1 - first
    if not first and any(p.is_whole for p in given):
        for permutation in given:
            if permutation.image_of and 0 not in permutation.image_of:
                raise ValueError(
                    f"{names} must number their points alike, but {permutation.name} has no point 0"
                )
    if any(p.is_whole and len(p.image_of) < degree for p in given):
        sizes = " and ".join(str(max(p.image_of, default=0) + 1 - first) for p in given)
        raise ValueError(f"{names} must permute the same points, at least one, but have {sizes}")
    moved = {x for permutation in given for x, image in permutation.image_of.items() if x != image}
    if len(moved) < degree > 1:
        point = next(x for x in range(first, first + degree) if x not in moved)
        raise ValueError(
            f"the permutations are not transitive on their {brief(degree)} points: "
            f"{names} fix the point {point}"
        )
    return {
        p.name: [p.image_of.get(x, x) - first for x in range(first, first + degree)] for p in given
    }


def read_permutations(given: Mapping[str, object]) -> dict[str, list[int]]:
    """Read how two or more matrices permute the cosets, and return that under Sage's names."""
    kinds = {_ALIASES[name] for name in given}
    if len(kinds) < max(2, len(given)):
        raise TypeError(
            "give the permutations of two different matrices: S and T, or any two of Sage's "
            "L, R, S2 and S3, where S2 is S and L is T"
        )
    read = _read_together(given)
    return {_ALIASES[name]: permutation for name, permutation in read.items()}


def is_permutation(value: object) -> bool:
    """Return whether an argument is meant as a permutation, and not as a number."""
    value = unwrapped(value)
    if isinstance(value, str):
        return any(sign in value for sign in "([,")
    return isinstance(value, list | tuple) or hasattr(type(value), "cycle_tuples")


def _check_triple(s0: list[int], s1: list[int], third: list[int]) -> None:
    """The loop round infinity may pass above or below the others, so either order serves."""
    points = range(len(s0))
    if not any(all(third[a[b[x]]] == x for x in points) for a, b in ((s0, s1), (s1, s0))):
        raise ValueError(
            "the product of the three permutations is not 1, in either order; "
            "give the monodromy round 0, 1 and infinity, or only the first two"
        )


def read_dessin(s0: object, s1: object, soo: object = None) -> tuple[list[int], list[int]]:
    """Read two permutations that act transitively, and check the third of a triple."""
    first, second = _read_together({"s0": s0, "s1": s1}).values()
    if soo is not None:
        _check_triple(*_read_together({"s0": s0, "s1": s1, "soo": soo}).values())
    if len(orbit := orbits_of(len(first), (first, second))[0]) < len(first):
        raise ValueError(
            f"s0 and s1 are not transitive: the orbit of the first point has {len(orbit)} of the "
            f"{len(first)}"
        )
    return first, second
