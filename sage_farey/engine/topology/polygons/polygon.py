"""What all fundamental polygons can do, however they hold their vertices."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from itertools import chain, pairwise
from zlib import crc32

from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.involution import cycle_starts, factor_length, normalized_run
from sage_farey.kernel.matrix import IDENTITY, Mat2, arc_matrix
from sage_farey.support.aliases import IntArray
from sage_farey.support.limits import check_size
from sage_farey.support.points import INFINITY, Point

# What a point in Python integers costs besides its digits.
POINT_BYTES = 200
_HASHED_VERTICES = 256


class Polygon(ABC):
    """An extended Farey symbol whose first vertex is infinity.

    ``involution`` and ``orders`` are arrays over the arcs; a paired arc has order 0. An arc
    *leads* if it does not come after its partner. Gluing matrices lie in the group, and have
    the standard sign if that leaves a choice.
    """

    involution: IntArray
    orders: IntArray
    odd: bool
    # Whether this is the normalized polygon that the group has unless another is asked for.
    is_default = False

    def __len__(self) -> int:
        return len(self.involution)

    @property
    @abstractmethod
    def action(self) -> CosetAction:
        """The coset action of the group."""

    @abstractmethod
    def point(self, vertex: int) -> Point:
        """Return one vertex."""

    @abstractmethod
    def points(self) -> Iterator[Point]:
        """Yield the vertices."""

    @abstractmethod
    def leading_gluing(self, arc: int) -> Mat2:
        """Return the gluing matrix of a leading arc."""

    @abstractmethod
    def leading_gluings(self) -> Iterator[tuple[int, Mat2]]:
        """Yield each leading arc with its gluing matrix."""

    @abstractmethod
    def digit_bytes(self) -> float:
        """Estimate the bytes that the digits of all vertices take."""

    def cusp_of_vertex(self, vertex: int) -> int:
        """Return the number that the coset action gives to the cusp of a vertex."""
        return self.action.cusp_of(self.point(vertex))

    def prepare(self) -> None:  # noqa: B027
        """Get ready to yield all vertices or gluing matrices."""

    def fleeting_points(self) -> Iterator[Point]:
        """Yield the vertices for one who copies them: each may change once the next has come."""
        return self.points()

    def fleeting_gluings(self) -> Iterator[tuple[int, Mat2]]:
        """Yield the ``leading_gluings`` likewise."""
        return self.leading_gluings()

    def check_points_fit(self, bytes_each: int, what: str = "vertices") -> None:
        """Check that all vertices fit in memory at once."""
        check_size(self.digit_bytes() + len(self) * bytes_each, f"all {len(self)} {what}")

    def check_matrices_fit(self, bytes_each: int, count: int, what: str) -> None:
        """Check that ``count`` gluing matrices fit; each has four entries of twice the size."""
        check_size(count * (4 * self.digit_bytes() / len(self) + bytes_each), f"all {count} {what}")

    def point_list(self) -> list[Point]:
        self.check_points_fit(POINT_BYTES)
        return list(self.points())

    def ends(self, arc: int) -> tuple[Point, Point]:
        return self.point(arc), self.point((arc + 1) % len(self))

    def all_ends(self) -> Iterator[tuple[Point, Point]]:
        return pairwise(chain(self.points(), [INFINITY]))

    def frame(self, arc: int) -> Mat2:
        """Return the paper's matrix ``A_a``."""
        return arc_matrix(*self.ends(arc))

    def gluing(self, arc: int) -> Mat2:
        partner = self.involution[arc]
        return (
            self.leading_gluing(arc) if arc <= partner else self.leading_gluing(partner).adjugate()
        )

    def gluings(self) -> Iterator[Mat2]:
        """Yield all gluing matrices, keeping only those whose partner is still to come."""
        leading = self.leading_gluings()
        waiting: dict[int, Mat2] = {}
        for arc, partner in enumerate(self.involution):
            if partner < arc:
                yield waiting.pop(partner).adjugate()
                continue
            matrix = next(leading)[1]
            if partner > arc:
                waiting[arc] = matrix
            yield matrix

    def generators(self) -> Iterator[Mat2]:
        """Yield independent generators of the group, with the signs that Sage gives them."""
        for arc, matrix in self.leading_gluings():
            if not self.orders[arc]:
                yield matrix.adjugate()
            else:
                yield -matrix if self.orders[arc] == 3 and not self.odd else matrix
        if self.needs_minus_one():
            yield -IDENTITY

    def labels(self) -> list[int]:
        """Return the same positive label for partners, and minus its order for any other arc."""
        labels: list[int] = []
        count = 0
        for arc, partner in enumerate(self.involution):
            count += arc < partner
            if arc == partner:
                labels.append(-self.orders[arc])
            else:
                labels.append(count if arc < partner else labels[partner])
        return labels

    def needs_minus_one(self) -> bool:
        """Return whether -1 is a generator of its own, not a power of an elliptic one."""
        return not (self.odd or self.nu2 or self.nu3)

    def generator_count(self) -> int:
        return (len(self) + self.nu2 + self.nu3) // 2 + self.needs_minus_one()

    @cached_property
    def nu2(self) -> int:
        return bytes(self.orders).count(2)

    @cached_property
    def nu3(self) -> int:
        return bytes(self.orders).count(3)

    @cached_property
    def cusp_vertices(self) -> list[int]:
        """The first vertex of each cusp, with infinity last as in Sage."""
        starts = cycle_starts(self.involution)
        return starts[1:] + starts[:1]

    def largest_entry(self) -> int:
        """Return the largest numerator or denominator of a vertex, without its sign."""
        return max(max(abs(p), q) for p, q in self.points())

    def height(self) -> int:
        return self.largest_entry().bit_length()

    def index(self) -> int:
        return 3 * (len(self) - 2) + self.nu3

    def genus(self) -> int:
        return ((len(self) - self.nu2 - self.nu3) // 2 + 1 - len(self.cusp_vertices)) // 2

    def is_unimodular(self) -> bool:
        return all(arc_matrix(*ends).determinant() == 1 for ends in self.all_ends())

    def is_normalized(self) -> bool:
        return normalized_run(self.involution)[1] == len(self)

    def normalized_factors(self) -> Iterator[tuple[int, ...]]:
        """Yield the arcs of each factor in the run of factors that touches infinity."""
        start, length = normalized_run(self.involution)
        arc = start
        while arc < start + length:
            size = factor_length(self.involution, arc % len(self))
            yield tuple(position % len(self) for position in range(arc, arc + size))
            arc += size

    def handles(self) -> list[tuple[int, ...]]:
        """Return the arcs ``a, b, a*, b*`` of each handle of a normalized polygon."""
        return [arcs for arcs in self.normalized_factors() if len(arcs) == 4]

    @cached_property
    def fingerprint(self) -> int:
        """A hash that is the same in every run, and needs few vertices of a large polygon."""
        vertices = tuple(self.point(vertex) for vertex in range(min(len(self), _HASHED_VERTICES)))
        return hash((crc32(self.involution), crc32(self.orders), vertices))

    def has_points_of(self, other: Polygon) -> bool:
        return all(own == theirs for own, theirs in zip(self.points(), other.points()))
