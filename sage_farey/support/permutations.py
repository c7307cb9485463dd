"""Permutations of ``0, ..., n - 1``, as lists of images."""

from collections.abc import Iterable, Sequence

from sage.sets.disjoint_set import DisjointSet

Permutation = Sequence[int]


def inverse(images: Permutation) -> list[int]:
    result = [0] * len(images)
    for point, image in enumerate(images):
        result[image] = point
    return result


def cycles_of(images: Permutation) -> list[list[int]]:
    seen, found = set[int](), []
    for first in range(len(images)):
        if first not in seen:
            found.append(cycle := [first])
            while (image := images[cycle[-1]]) != first:
                cycle.append(image)
            seen.update(cycle)
    return found


def orbits_of(count: int, permutations: Iterable[Permutation]) -> list[list[int]]:
    """Return the orbits of the group that some permutations generate, all in increasing order."""
    classes = DisjointSet(count)
    for images in permutations:
        for point, image in enumerate(images):
            classes.union(point, image)
    return sorted(map(sorted, classes))
