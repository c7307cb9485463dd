"""The differentials in echelon form at a vertex.

A change of the parameter ``q`` by a factor multiplies the coefficient ``k`` places after a pivot by
the ``k``-th power. So these are algebraic up to one scale, as the coefficients in ``frames`` are.
This normal form is that of Klug, Musty, Schiavone, Sijsling and Voight (arXiv:1311.2081).
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField

from sage_farey.engine.belyi.dessin import Dessin
from sage_farey.engine.belyi.series import Series
from sage_farey.numerics.balls.arb import solve
from sage_farey.numerics.balls.errors import MoreBitsNeededError, PrecisionError
from sage_farey.numerics.balls.pivots import pivots
from sage_farey.support.aliases import SageElement
from sage_farey.support.limits import check_size

from .jets import Jets
from .nodal import NodalCurve
from .pencil import first_curve, node_count

# Hejhal's method gives Newton's a start of so many bits, at each attempt. The first ones do not
# serve for a plane model with more than so many nodes.
_STARTS, _MOST_NODES = (128, 256, 512, 1024, 2048), (32, 80)
# It is the faster one below so many bits for each node of the plane model.
_BITS_FOR_A_NODE = 4
_SPARE_BITS, _BITS_FOR_A_TERM = 64, 8


def in_echelon_form(basis: list[Series]) -> list[Series]:
    """The pivots are exactly 1, and the other entries of their columns exactly 0."""
    genus, field, end = len(basis), basis[0].ring, basis[0].end
    rows = matrix([f.terms(1, end) for f in basis])
    columns = pivots(rows[:, : 2 * genus - 1], genus)[1]
    found = []
    for pivot, row in zip(columns, solve(rows.matrix_from_columns(columns), rows)):
        terms = [int(k == pivot) if k in columns else z for k, z in enumerate(row)]
        found.append(Series.of(field, terms[pivot:], pivot + 1, end))
    return found


def weights_of(echelon: list[Series]) -> list[int]:
    return [k for f in echelon for k in range(1, f.end - f.start)]


def values_of(echelon: list[Series]) -> list[SageElement]:
    return [z for f in echelon for z in f.terms(f.start + 1, f.end)]


def with_values(echelon: list[Series], values: Iterable[SageElement]) -> list[Series]:
    """Return series of the same shape with other values."""
    rest = iter(values)
    lists = ([next(rest) for _ in range(f.start + 1, f.end)] for f in echelon)
    return [Series.of(own[0].parent(), [1, *own], f.start, f.end) for f, own in zip(echelon, lists)]


class Differentials:
    def __init__(self, dessin: Dessin) -> None:
        self._dessin, self._jets, self._starts = dessin, Jets(dessin), list(_STARTS)
        del self._starts[: sum(node_count(dessin) > most for most in _MOST_NODES)]

    @cached_property
    def _curve(self) -> NodalCurve:
        return NodalCurve(self._dessin, first_curve(self._jets, self._starts[0]))

    def _by_newton(self, vertex: int, terms: int, bits: int) -> list[Series]:
        nodes = node_count(self._dessin)
        check_size(nodes * nodes * (400 + 2 * bits), f"a Belyi map to {bits} bits")
        while True:
            try:
                return self._curve.differentials(vertex, terms, bits)
            except MoreBitsNeededError:
                self.__dict__.pop("_curve", None)
                if len(self._starts) == 1:
                    raise PrecisionError(
                        f"Newton's method did not find the Belyi map from {_STARTS[-1]} bits"
                    ) from None
                del self._starts[0]

    def at(self, vertices: list[int], terms: int, bits: int) -> list[list[Series]]:
        """Return one basis at several vertices, in balls of about so many bits."""
        work = bits + _SPARE_BITS + _BITS_FOR_A_TERM * terms // self._jets.width(vertices[0])
        is_rough = bits < _BITS_FOR_A_NODE * node_count(self._dessin)
        if is_rough and vertices[0] in self._jets.cusps:
            return [self._jets.at(vertex, terms, work) for vertex in vertices]
        found = [self._by_newton(vertex, terms, work) for vertex in vertices]
        field = ComplexBallField(work)
        size = max(f[1].above_abs() for basis in found for f in basis)
        error = field.base_ring()(size) >> bits + _SPARE_BITS // 2

        def widened(f: Series) -> Series:
            return Series.of(field, [field(z).add_error(error) for z in f.body], 1, terms + 1)

        return [list(map(widened, basis)) for basis in found]

    def echelon(self, vertex: int, terms: int, bits: int) -> list[Series]:
        return in_echelon_form(self.at([vertex], terms, bits)[0])
