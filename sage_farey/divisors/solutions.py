"""The echelon basis of the values on the generators that satisfy the relations.

There are few relations, so most values are free, and the basis is held by the few others.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from sage.categories.fields import Fields
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ

from sage_farey.engine.topology.polygons.paths import ArcGenerators
from sage_farey.engine.topology.polygons.polygon import Polygon
from sage_farey.kernel.matrix import IDENTITY
from sage_farey.numerics.linear_algebra import echelon_form, echelon_pivots, product, saturated_span
from sage_farey.support.aliases import SageElement, SageMatrix, SageRing, SageVector
from sage_farey.support.limits import check_size
from sage_farey.support.permutations import inverse

from .representations import Representation
from .residues import ResidueSolutions

# The product with the tail is added in pieces, so that no second large matrix is needed.
_COLUMNS_AT_ONCE = 128


class Solutions(NamedTuple):
    """The rows with ``head`` in the ``free`` columns and ``tail`` in the ``bound`` ones."""

    free: list[int]
    bound: list[int]
    # Over a field this is the identity, and is left out.
    head: SageMatrix | None
    tail: SageMatrix

    @classmethod
    def of(cls, equations: SageMatrix) -> Solutions:
        """Return the echelon basis of the columns that a matrix over a field, or ZZ, takes to 0."""
        ring, last = equations.base_ring(), equations.ncols() - 1
        # The pivots of the kernel are what is left when those of the equations are taken last.
        echelon = echelon_form(equations[:, ::-1].change_ring(ring.fraction_field()))
        bound = [last - column for column in echelon_pivots(echelon)]
        free = sorted(set(range(last + 1)) - set(bound))
        tail = -echelon.matrix_from_rows_and_columns(range(len(bound)), [last - j for j in free])
        rational = cls(free, bound, None, tail.transpose())
        if ring is not ZZ:
            return rational
        if tail.denominator() == 1:
            return rational.over(ZZ)
        lattice = saturated_span(rational.matrix()).basis_matrix()
        return cls(free, bound, *map(lattice.matrix_from_columns, (free, bound)))

    @property
    def ring(self) -> SageRing:
        return self.tail.base_ring()

    @property
    def rank(self) -> int:
        return len(self.free)

    @property
    def orders(self) -> list[int]:
        return [self.ring.characteristic()] * self.rank

    def is_free(self) -> bool:
        return True

    def reduced(self, coordinates: SageMatrix) -> SageMatrix:
        return coordinates

    def over(self, ring: SageRing) -> Solutions:
        head = None if self.head is None else self.head.change_ring(ring)
        return Solutions(self.free, self.bound, head, self.tail.change_ring(ring))

    def _order(self) -> list[int]:
        return inverse(self.free + self.bound)

    def matrix(self) -> SageMatrix:
        size = len(self.free)
        check_size(100 * size**2, f"a basis of modular symbols of rank {size}")
        head = matrix.identity(self.ring, size) if self.head is None else self.head
        return head.augment(self.tail).matrix_from_columns(self._order())

    def values(self, coordinates: SageVector) -> SageVector:
        """Return a combination of the rows."""
        head = coordinates if self.head is None else coordinates * self.head
        entries = [*head, *(coordinates * self.tail)]
        return vector(self.ring, [entries[place] for place in self._order()])

    def times(self, entries: Mapping[tuple[int, int], SageElement], columns: int) -> SageMatrix:
        """Return the product of the rows with a sparse matrix."""
        ring, order, rank = self.ring, self._order(), self.rank
        used = sorted({column for row, column in entries if order[row] >= rank})
        place = {column: i for i, column in enumerate(used)}
        result, rest = matrix(ring, rank, columns), matrix(ring, len(self.bound), len(used))
        for (row, column), entry in entries.items():
            if order[row] < rank:
                result[order[row], column] = entry
            else:
                rest[order[row] - rank, place[column]] = entry
        if self.head is not None:
            result = product(self.head, result)
        for start in range(0, len(used), _COLUMNS_AT_ONCE):
            batch = used[start : start + _COLUMNS_AT_ONCE]
            sums = result.matrix_from_columns(batch)
            sums += product(self.tail, rest[:, start : start + len(batch)])
            for i, column in enumerate(batch):
                result.set_block(0, column, sums.matrix_from_columns([i]))
        return result

    def coordinates(self, free_values: SageMatrix) -> SageMatrix:
        """Return the combinations of the rows that have given entries in the free columns."""
        if self.head is None:
            return free_values
        return product(free_values, self.head.inverse()).change_ring(free_values.base_ring())


AnySolutions = Solutions | ResidueSolutions


def _check_elimination_fits(polygon: Polygon, count: int, values: Representation) -> None:
    """Estimate the memory for the echelon form of the relations among polynomials over QQ.

    Its entries are minors, whose bits grow as the square of the weight, by factors that were
    measured. Its residues take about ten times the space of the result.
    """
    if values.weight is None or (values.weight % 2 and not polygon.odd):
        return
    if not values.ring.characteristic():
        size, blocks = values.rank, 1 + polygon.nu2 / 2 + 2 * polygon.nu3 / 3
        bits = size**2 / (10 if polygon.index() > 3 else 150)
        check_size(
            10 * blocks * count * size**2 * bits / 8,
            f"the modular symbols of weight {values.weight}",
        )


def solve_relations(generators: ArcGenerators, values: Representation) -> AnySolutions:
    """Return the values on the generators that make a modular symbol."""
    polygon, count = generators.polygon, len(generators.arcs)
    _check_elimination_fits(polygon, count, values)
    one = values.act(IDENTITY)
    ring, size = values.ring, values.rank
    is_domain = ring is ZZ or ring in Fields()
    sign = one - one if polygon.odd else one - values.act(-IDENTITY)
    if is_domain and sign.is_scalar() and sign:
        return Solutions([], list(range(count * size)), None, matrix(ring, 0, count * size))
    rows = size * (1 + polygon.nu2 + polygon.nu3 + count * bool(sign))
    check_size(
        rows * size * (200 * count + size * polygon.digit_bytes()),
        f"the relations among {count * size} values of a modular symbol",
    )
    inverses = [gluing.adjugate() for gluing in generators.gluings]
    boundary = one.dense_matrix().matrix_from_columns([*range(size)] * count)
    boundary -= values.side_by_side(inverses)
    blocks = [(i, sign) for i in range(count * bool(sign))]
    for i, arc in enumerate(generators.arcs):
        if order := polygon.orders[arc]:
            image = values.act(generators.gluings[i])
            boundary.set_block(0, i * size, one)
            blocks.append((i, one + image if order == 2 else one + image + image * image))
    local = matrix(ring, len(blocks) * size, count * size)
    for row, (i, block) in enumerate(blocks):
        local.set_block(row * size, i * size, block)
    return (Solutions.of if is_domain else ResidueSolutions)(boundary.stack(local))
