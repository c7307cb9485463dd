"""Operators and the pairing on modular symbols of a weight. Matrices act on rows."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial, reduce
from math import comb, lcm
from operator import add

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from scipy.sparse import coo_matrix, csr_matrix

from sage_farey.engine.hecke.classical import ClassicalGroup
from sage_farey.engine.hecke.indices import hecke_matrix
from sage_farey.engine.topology.cosets.cusps import image_of
from sage_farey.engine.topology.cosets.generators import conjugated
from sage_farey.engine.topology.polygons.explicit import tree_polygon
from sage_farey.engine.topology.polygons.paths import ArcGenerators
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.numerics.floats import matmul
from sage_farey.numerics.linear_algebra import product
from sage_farey.support._sage import scaled
from sage_farey.support.aliases import SageMatrix, SparseArray
from sage_farey.support.limits import check_size
from sage_farey.support.messages import brief
from sage_farey.support.points import INFINITY, Point
from sage_farey.support.progress import with_progress

from .representations import Moments, Polynomials
from .solutions import AnySolutions

# A multiple of the value on a path, moved by a matrix.
Summand = tuple[int, Mat2, Point, Point]
# Products of large integers between two looks at Ctrl-C.
_WORK_AT_ONCE = 2**20
_EDGES_AT_ONCE = 2**19


class SymbolOperators:
    """For the symbols of one weight, in the basis of ``solutions``."""

    def __init__(
        self, generators: ArcGenerators, values: Polynomials | Moments, solutions: AnySolutions
    ) -> None:
        self.generators, self.values, self.solutions = generators, values, solutions
        self.ring, self.weight, self._size = values.ring, values.weight, values.rank
        self._is_twisted = isinstance(values, Moments) and not values.is_plain

    def _blocks(self, summands: Iterable[Summand]) -> dict[int, np.ndarray]:
        """Return how a sum depends on the value at each generator."""
        terms: Counter[tuple[int, Mat2]] = Counter()
        blocks: dict[int, np.ndarray] = {}

        def flush() -> None:
            kept = [(i, m, n) for (i, m), n in terms.items() if n]
            actions = self.values.actions([m for _, m, _ in kept])
            for (i, _, n), action in zip(kept, actions):
                blocks[i] = blocks.get(i, 0) + n * action
            terms.clear()

        for factor, outer, start, end in summands:
            for i, m, n in self.generators.path_terms(start, end):
                terms[i, outer * m] += factor * n
                if len(terms) * self._size**3 > _WORK_AT_ONCE:
                    flush()
        flush()
        return blocks

    def _edge_counts(self, sums: Iterable[Iterable[Summand]]) -> Iterator[SparseArray]:
        """Yield parts of the matrix with a row for each sum, which counts its edges by coset."""
        action = self.generators.polygon.action
        edges, rows, factors = array("i"), array("i"), array("i")

        def part() -> SparseArray:
            # An edge is the negative of its opposite.
            own, shape = np.array(edges), (len(self.generators.arcs), action.index)
            opposite = np.asarray(action.s)[own]
            signed = np.where(opposite < own, -1, 1) * np.array(factors)
            found = csr_matrix((signed, (np.array(rows), np.minimum(own, opposite))), shape=shape)
            del edges[:], rows[:], factors[:]
            return found

        for row, summands in enumerate(sums):
            for factor, _, start, end in summands:
                for point, sign in ((start, -factor), (end, factor)):
                    action.append_path(edges, *point)
                    factors.extend([sign] * (len(edges) - len(factors)))
                rows.extend([row] * (len(edges) - len(rows)))
                if len(edges) > _EDGES_AT_ONCE:
                    yield part()
        yield part()

    def _counted(self, sums: Iterable[Iterable[Summand]]) -> Iterator[tuple[int, int, int]]:
        """In weight 2 no matrix acts, so only the cosets of the edges count."""
        on_edges = reduce(add, self._edge_counts(sums))
        on_edges.eliminate_zeros()
        used = np.unique(on_edges.indices).tolist()
        found = coo_matrix(matmul(on_edges, self.generators.counts(used)))
        return zip(found.col.tolist(), found.row.tolist(), found.data.tolist())

    def _evaluated(self, sums: Iterable[Iterable[Summand]]) -> Iterator[tuple[int, int, int]]:
        """Yield the entries of the map from the values on the generators to a sum for each."""
        size, count = self._size, len(self.generators.arcs)
        check_size((100 + 10 * size) * (count * size) ** 2, f"a matrix of size {count * size}")
        sums = with_progress(sums, "generators mapped", count)
        if size == 1 and not self._is_twisted:
            yield from self._counted(sums)
            return
        for column, summands in enumerate(sums):
            for row, block in self._blocks(summands).items():
                for j, line in enumerate(block.tolist(), column * size):
                    for i, entry in enumerate(line, row * size):
                        if entry:
                            yield i, j, entry

    def sum_of(self, matrices: Sequence[Mat2]) -> SageMatrix:
        """Return the map from ``phi`` to the sum of the ``adjugate(m) phi(m D)``."""
        solutions = self.solutions
        if not solutions.rank:
            return matrix(self.ring, 0, 0)
        values = self._evaluated(
            ((1, m.adjugate(), image_of(m, start), image_of(m, end)) for m in matrices)
            for start, end in self.generators.paths
        )
        place = {column: i for i, column in enumerate(solutions.free)}
        entries = {(row, place[column]): entry for row, column, entry in values if column in place}
        return solutions.coordinates(solutions.times(entries, len(place)))

    def automorphism(self, m: Mat2) -> SageMatrix:
        polygon = self.generators.polygon
        for gluing in self.generators.gluings:
            image = conjugated(gluing, m)
            lift = image and polygon.action.lift(image)
            if lift is None or (self.weight % 2 and lift != image):
                raise ValueError(f"the matrix {brief(m)} does not normalize the group")
        if self._is_twisted:
            self._check_keeps_twist(m)
        return self.sum_of([m])

    def _check_keeps_twist(self, m: Mat2) -> None:
        act = self.values.act
        own, images = act(m), ((g, conjugated(g, m)) for g in self.generators.gluings)
        if not (own and act(m.adjugate())) or any(
            h and own * act(g) != act(h) * own for g, h in images
        ):
            raise ValueError(f"the matrix {brief(m)} does not keep the character of the values")

    @cached_property
    def classical_group(self) -> ClassicalGroup | None:
        polygon = tree_polygon(self.generators.polygon.action)
        group = ClassicalGroup.recognize(polygon)
        needs_signs = self.weight % 2 and polygon.odd
        return None if group and needs_signs and not group.is_exactly(polygon) else group

    def hecke(self, group: ClassicalGroup, n: int) -> SageMatrix:
        def correction(prime: int) -> SageMatrix | None:
            if group.level % prime == 0:
                return None
            return scaled(self.sum_of([Mat2(prime, 0, 0, prime) * group.diamond(prime)]), prime)

        one = partial(self.sum_of, [IDENTITY])
        found = hecke_matrix(n, one, lambda p: self.sum_of(group.hecke(p)), correction, product)
        return self.solutions.reduced(found)

    def petersson(self) -> SageMatrix:
        """Return the pairing of each value on a generator with the cocycle of its gluing."""
        size, degree, orders = self._size, self.weight - 2, self.generators.polygon.orders
        field, solutions = QQ if self.ring is ZZ else self.ring, self.solutions
        scale = Integer(6 * lcm(*(comb(degree, j) for j in range(size))))
        if not field(scale).is_unit():
            raise ValueError(f"the pairing in weight {self.weight} needs {scale} to be invertible")

        def cocycle(arc: int, g: Mat2) -> list[Summand]:
            powers = [g, g * g] if orders[arc] == 3 else [g]
            return [
                (6 // (orders[arc] or 1), IDENTITY, INFINITY, image_of(m, INFINITY)) for m in powers
            ]

        values = self._evaluated(map(cocycle, self.generators.arcs, self.generators.gluings))
        weights = [(-1) ** (degree - j + 1) * (scale // (6 * comb(degree, j))) for j in range(size)]
        entries = {
            (row, column + degree - 2 * (column % size)): entry * weights[column % size]
            for row, column, entry in values
        }
        half = solutions.times(entries, size * len(self.generators.arcs))
        whole = solutions.times(half.transpose().dict(), solutions.rank).transpose()
        return scaled(whole.change_ring(field), ~field(scale))
