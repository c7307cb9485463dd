"""Hecke operators on homology, for a congruence subgroup with its subgroup of GL2(Z/N)."""

from array import array
from collections import Counter
from collections.abc import Sequence
from functools import cached_property, partial
from itertools import product

import numpy as np
from sage.arith.misc import gcd, prime_divisors
from scipy.sparse import csr_matrix

from sage_farey.engine.topology.cosets.gl2 import GL2Subgroup
from sage_farey.engine.topology.cycles.basis import Cycles, Edges, exact_product
from sage_farey.engine.topology.cycles.operators import operator_matrix
from sage_farey.kernel.hecke import EdgeHecke, twisted_cosets
from sage_farey.kernel.matrix import Mat2, as_point
from sage_farey.support.aliases import SparseArray
from sage_farey.support.points import Point
from sage_farey.support.progress import reporter

from .classical import ClassicalGroup
from .indices import check_prime_fits, hecke_matrix

_COUNTS_AT_ONCE, _SHORT_COUNTS = 2**19, 2**17
_PRIMES_AT_ONCE = 128
_MOST_SPARSE = 7


class Paths:
    """Some paths, and all their edges with the number of the path of each."""

    def __init__(self, each: Sequence[Edges]) -> None:
        self.each, self.edges = each, np.concatenate(each)
        self.rows = np.repeat(np.arange(len(each), dtype=np.intc), list(map(len, each)))


class HeckeOperators:
    """The operators as arrays that act on rows. A classical group also has those of bad primes."""

    def __init__(
        self, cycles: Cycles, group: GL2Subgroup, classical: ClassicalGroup | None
    ) -> None:
        self.cycles, self.group, self.classical = cycles, group, classical

    def check_good_prime(self, prime: int) -> None:
        """Raise an error that says why, unless ``T_p`` comes from the Frobenius at ``p``."""
        level = self.group.level
        if level % prime == 0:
            raise ValueError(f"{prime} is a bad prime: it divides the level {level}")
        if not self.group.has_determinant(prime):
            raise ValueError(
                f"no element of the group has determinant {prime} modulo {level}: the curve is "
                f"defined over a cyclotomic subfield in which {prime} does not split"
            )
        check_prime_fits(prime)

    def check_good_index(self, n: int) -> None:
        for prime in prime_divisors(gcd(n, self.group.level)):
            self.check_good_prime(int(prime))

    @cached_property
    def _on_edges(self) -> EdgeHecke:
        return EdgeHecke(self.cycles.action, self.group.level)

    @cached_property
    def _around(self) -> np.ndarray:
        """The edges in the order in which the kernel counts them."""
        return np.asarray(self.cycles.action.around) >> 1

    @cached_property
    def _representatives(self) -> list[Mat2]:
        return self.cycles.action.representatives()

    def _check_prime(self, prime: int) -> None:
        if self.classical and self.classical.level % prime == 0:
            check_prime_fits(prime)
        else:
            self.check_good_prime(prime)

    def _count_images(self, prime: int, paths: Paths, counts: np.ndarray) -> None:
        self._check_prime(prime)
        action = self.cycles.action
        if not self.classical or self.classical.level % prime:
            base = self.group.twist_state(prime) >> 1
            report = reporter("terms of a Hecke operator applied", prime)
            self._on_edges.count_images(prime, base, paths.edges, paths.rows, counts, report)
            return
        step = self.classical.level if self.classical.is_principal else 1
        for edges, row in zip(paths.each, counts):
            ends: Counter[Point] = Counter()
            for m in map(self._representatives.__getitem__, edges):
                ends[as_point((m.a, m.c))] -= 1
                ends[as_point((m.b, m.d))] += 1
            for (p, q), multiplicity in ends.items():
                if multiplicity:
                    image = array("i")
                    action.append_hecke_paths(image, p, q * step, q * prime, prime)
                    row += multiplicity * np.bincount(image, minlength=action.index)[self._around]

    def images_by_primes(self, primes: Sequence[int], paths: Sequence[Edges]) -> np.ndarray:
        """Return the class of the image of each closed path by each ``T_p``, by prime first."""
        cycles, index = self.cycles, self.cycles.action.index
        result = np.empty((len(primes), len(paths), 2 * cycles.genus), dtype=np.intc)
        rows = max(1, min(len(paths), _COUNTS_AT_ONCE // index))
        step = max(1, min(_PRIMES_AT_ONCE, _COUNTS_AT_ONCE // (rows * index)))
        batches = list(product(range(0, len(primes), step), range(0, len(paths), rows)))
        report = reporter("batches of Hecke operators applied", len(batches))
        # Fresh pages would cost more than the counting.
        space = np.empty((rows * step, index), dtype=np.int64)
        for done, (first, start) in enumerate(batches):
            report(done)
            some_primes, some_paths = primes[first : first + step], paths[start : start + rows]
            counts = space[: len(some_primes) * len(some_paths)]
            counts.fill(0)
            joined = Paths(some_paths)
            for prime, block in zip(some_primes, counts.reshape(len(some_primes), -1, index)):
                self._count_images(prime, joined, block)
            classes = cycles.classes_of_counts(counts, self._around)
            if max(classes.max(initial=0), -classes.min(initial=0)) >= 2**31:
                result = result.astype(np.int64, copy=False)
            result[first : first + step, start : start + rows] = classes.reshape(
                len(some_primes), len(some_paths), -1
            )
        return result

    def _short_images(self, prime: int, paths: Sequence[Edges]) -> SparseArray:
        """Return how often each edge occurs in the image of each path."""
        index, parts = self.cycles.action.index, []
        space = np.zeros((min(len(paths), _SHORT_COUNTS // index + 1), index), dtype=np.int64)
        for start in range(0, len(paths), len(space)):
            some_paths = paths[start : start + len(space)]
            self._count_images(prime, Paths(some_paths), space[: len(some_paths)])
            rows, places = np.divmod(np.flatnonzero(space != 0), index)
            parts.append((space[rows, places], start + rows, self._around[places]))
            space[rows, places] = 0
        counts, rows, edges = (np.concatenate(part).astype(np.intc) for part in zip(*parts))
        return csr_matrix((counts, (rows, edges)), shape=(len(paths), index))

    def images(self, prime: int, paths: Sequence[Edges]) -> np.ndarray:
        """Return the class of the image of each closed path by ``T_p``."""
        return self.images_by_primes([prime], paths)[0].astype(np.int64)

    def diamond_images(self, unit: int, paths: Sequence[Edges]) -> np.ndarray:
        """Return the class of the image of each closed path by a diamond operator."""
        cycles = self.cycles
        base = cycles.action.state_of(self.group.diamond(unit)) >> 1
        moved = np.asarray(twisted_cosets(cycles.action, base, 1, 1))
        return cycles.classes_of_edges([array("i", moved[edges].tobytes()) for edges in paths])

    def is_diamond_trivial(self, unit: int) -> bool:
        return self.cycles.action.lift(self.group.diamond(unit)) is not None

    def diamond(self, unit: int) -> np.ndarray:
        if self.is_diamond_trivial(unit):
            self.cycles.check_matrix_fits(self.cycles)
            return np.eye(2 * self.cycles.genus, dtype=np.int64)
        return operator_matrix(self.cycles, partial(self.diamond_images, unit))

    def at_prime(self, prime: int, spare_table: bool = False) -> np.ndarray:
        """Return ``T_p``. A caller that has no other use for ``cycles.table`` may spare it."""
        self._check_prime(prime)
        is_sparse = spare_table and prime <= _MOST_SPARSE
        return operator_matrix(
            self.cycles,
            lambda paths: self.images_by_primes([prime], paths)[0],
            partial(self._short_images, prime) if is_sparse else None,
        )

    def correction(self, prime: int) -> np.ndarray | None:
        """Return ``T_p^2 - T_(p^2)``, or ``None`` at a bad prime."""
        return prime * self.diamond(prime).astype(np.int64) if self.group.level % prime else None

    def matrix(self, n: int) -> np.ndarray:
        """Return ``T_n``."""
        at_prime = partial(self.at_prime, spare_table=True)
        return hecke_matrix(n, partial(self.diamond, 1), at_prime, self.correction, exact_product)
