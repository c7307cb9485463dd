"""The word problem in the generators of a polygon, and paths along translates of it."""

from __future__ import annotations

from array import array
from collections.abc import Iterator

from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.kernel.words import Reducer, spell
from sage_farey.support.aliases import IntArray
from sage_farey.support.limits import size_guard
from sage_farey.support.points import Point

from .polygon import POINT_BYTES, Polygon

Syllable = tuple[int, int]
SYLLABLE_BYTES = 100


def tietze_letters(polygon: Polygon) -> IntArray:
    """Return the Tietze letter of the gluing matrix of each arc, up to the sign of the matrix."""
    letters, count = array("i"), 0
    for arc, partner in enumerate(polygon.involution):
        count += arc <= partner
        letters.append(count if arc == partner else -count if arc < partner else -letters[partner])
    return letters


class WordSolver:
    """Writes group elements in ``polygon.generators()``."""

    def __init__(self, polygon: Polygon) -> None:
        polygon.check_matrices_fit(2 * POINT_BYTES, 2 * len(polygon), "matrices that words need")
        self.polygon, self.letters = polygon, tietze_letters(polygon)
        generators = list(polygon.generators())
        self.crossings = [
            generators[letter - 1] if letter > 0 else generators[-letter - 1].adjugate()
            for letter in self.letters
        ]
        self.reducer = Reducer(
            polygon.point_list(), polygon.involution, polygon.orders, self.crossings
        )
        # For each generator that has -1 as a power, the exponent.
        self.roots_of_minus_one = {
            letter - 1: order
            for letter, order in zip(self.letters, polygon.orders)
            if order and generators[letter - 1].trace() >= 0
        }
        if polygon.needs_minus_one():
            self.roots_of_minus_one[len(generators) - 1] = 1

    def syllables(self, matrix: Mat2) -> list[Syllable] | None:
        """Return pairs (generator, exponent) whose product is the matrix, if there are any."""
        moves, sign = self.reducer.walk_to_matrix(matrix)
        if sign == 0 or (sign < 0 and self.polygon.odd):
            return None
        word = spell(self.reducer, moves, self.letters, size_guard(SYLLABLE_BYTES, "the word"))
        if sign < 0:
            self._negate(word)
        return word

    def _negate(self, word: list[Syllable]) -> None:
        roots = self.roots_of_minus_one
        if not self.polygon.needs_minus_one():
            for place, (generator, exponent) in enumerate(word):
                if generator in roots:
                    change = roots[generator] if exponent < 0 else -roots[generator]
                    word[place] = generator, exponent + change
                    return
        word.append(next(iter(roots.items())))

    def legs(self, point: Point) -> Iterator[tuple[Mat2, int, int]]:
        """Yield triples ``(g, i, j)``: the translates by ``g`` of the diagonals from vertex ``i``
        to vertex ``j`` form a path from infinity to the point.
        """
        moves, last_vertex = self.reducer.walk_to_point(point)
        partners, count = self.polygon.involution, len(self.polygon)
        translate, vertex = IDENTITY, 0
        for move in moves:
            if isinstance(move, tuple):
                leave = enter = move[0]
                step = self.reducer.turns(*move)
            elif move < 0:
                leave, enter, step = (~move + 1) % count, ~move, self.crossings[~move].adjugate()
            elif vertex == (move + 1) % count and self.polygon.orders[move] != 3:
                leave, enter, step = vertex, partners[move], self.crossings[move]
            else:
                leave, enter, step = move, (partners[move] + 1) % count, self.crossings[move]
            if leave != vertex:
                yield translate, vertex, leave
            translate, vertex = translate * step, enter
        if last_vertex != vertex:
            yield translate, vertex, last_vertex
