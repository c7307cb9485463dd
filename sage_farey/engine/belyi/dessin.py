"""A cover of the line with three branch points, by permutations.

Its edges here are the preimages of the ray from 1 to infinity. For a subgroup of the modular group
they are the cosets, each as the image of the imaginary axis above ``i``.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sage_farey.support.permutations import Permutation, cycles_of, inverse

ZEROS, ONES, POLES = range(3)


def relabelling(
    ours: Sequence[Permutation], theirs: Sequence[Permutation], image: int
) -> dict[int, int] | None:
    """Return the map that commutes with two transitive actions and sends 0 to a point, if any."""
    found, order = {0: image}, [0]
    for edge in order:
        for own, other in zip(ours, theirs):
            if own[edge] not in found:
                order.append(own[edge])
            if found.setdefault(own[edge], other[found[edge]]) != other[found[edge]]:
                return None
    return found


class Vertex(NamedTuple):
    fibre: int
    multiplicity: int
    edge: int


class Sketch(NamedTuple):
    """The edges in their order, as paths from black to white; on a torus, modulo 1 and ``tau``."""

    paths: list[np.ndarray]
    tau: complex | None


class Dessin:
    """The permutations turn the edges anticlockwise round their ends."""

    def __init__(self, at_poles: Permutation, at_ones: Permutation) -> None:
        self.at_poles, self.at_ones, self.degree = at_poles, at_ones, len(at_poles)
        self.at_zeros = inverse([at_ones[edge] for edge in at_poles])
        self.vertices: list[Vertex] = []
        # For each fibre and edge, the number of a vertex of the triangle to its left.
        self.corners = [[0] * self.degree for _ in range(3)]
        for fibre, images in enumerate((self.at_zeros, at_ones, at_poles)):
            for cycle in cycles_of(images):
                for edge in cycle:
                    self.corners[fibre][edge] = len(self.vertices)
                self.vertices.append(Vertex(fibre, len(cycle), cycle[0]))
        self.genus = (self.degree + 2 - len(self.vertices)) // 2

    @classmethod
    def from_monodromy(cls, s0: Permutation, s1: Permutation) -> Dessin:
        return cls(inverse([s0[edge] for edge in s1]), s1)

    def fibre(self, fibre: int) -> list[int]:
        return [i for i, vertex in enumerate(self.vertices) if vertex.fibre == fibre]

    def is_modular(self) -> bool:
        """Return whether the permutations are those of ``T`` and ``S``."""
        return all(v.fibre == POLES or v.multiplicity in (1, 3 - v.fibre) for v in self.vertices)

    def subdivided(self) -> Dessin:
        """Return the dessin of the subgroup of Gamma(2), in which each edge becomes six."""
        turns = []
        for e, (zero, one, pole) in enumerate(zip(self.at_zeros, self.at_ones, self.at_poles)):
            turns += [6 * zero + 5, 6 * e + 2, 6 * one + 1, 6 * e + 4, 6 * pole + 3, 6 * e]
        return Dessin(turns, [side ^ 1 for side in range(len(turns))])

    def classes(self, without: int | None = None) -> list[list[int]]:
        """Return the vertices by fibre and multiplicity. Galois keeps each class."""
        found = defaultdict(list)
        for i, vertex in enumerate(self.vertices):
            if i != without:
                found[vertex[:2]].append(i)
        return [found[key] for key in sorted(found)]

    @cached_property
    def automorphisms(self) -> list[dict[int, int]]:
        pair = self.at_poles, self.at_ones
        return [found for edge in range(self.degree) if (found := relabelling(pair, pair, edge))]

    @cached_property
    def normal_form(self) -> tuple[tuple[int, ...], ...]:
        """The permutations at 0 and 1 in the least numbering. Isomorphic dessins share it."""

        def numbered(first: int) -> tuple[tuple[int, ...], ...]:
            numbers, order, pair = {first: 0}, [first], (self.at_zeros, self.at_ones)
            for edge in order:
                for image in (images[edge] for images in pair):
                    if numbers.setdefault(image, len(order)) == len(order):
                        order.append(image)
            return tuple(tuple(numbers[images[edge]] for edge in order) for images in pair)

        return min(map(numbered, range(self.degree)))

    @cached_property
    def reflections(self) -> list[dict[int, int]]:
        pair = self.at_zeros, self.at_ones
        mirror = list(map(inverse, pair))
        return [found for edge in range(self.degree) if (found := relabelling(pair, mirror, edge))]

    def orbits_in(self, members: list[int]) -> list[int]:
        """Return the first vertex of each orbit of the automorphisms on a class."""
        corners = self.corners[self.vertices[members[0]].fibre]
        edges = (self.vertices[i].edge for i in members)
        return sorted({min(corners[image[e]] for image in self.automorphisms) for e in edges})

    def best_class(self) -> list[int]:
        """Return vertices with as few Galois conjugates as can be seen, up to automorphisms."""

        def cost(members: list[int]) -> tuple[int, ...]:
            fibre, multiplicity, _ = self.vertices[members[0]]
            return len(self.orbits_in(members)), -fibre, -multiplicity

        return min(self.classes(), key=cost)
