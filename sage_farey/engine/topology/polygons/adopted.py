"""The polygon of one of Sage's own symbols, with the choices that Sage made on it."""

from collections.abc import Iterator

from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.matrix import Mat2
from sage_farey.support.reading.symbols import read_labelled

from .explicit import ExplicitPolygon
from .validation import checked_polygon


class AdoptedPolygon(ExplicitPolygon):
    """A unimodular polygon with Sage's labels, its left coset representatives and its signs."""

    def __init__(
        self, fractions: object, labels: list[int], cosets: list[Mat2], action: CosetAction | None
    ) -> None:
        checked = checked_polygon(read_labelled(fractions, labels), action)
        super().__init__(
            checked.numerators, checked.denominators, checked.involution, checked.orders, action
        )
        self._labels = labels
        found = {self.action.state_of(matrix.adjugate()) >> 1 for matrix in cosets}
        # None where Sage's are wrong.
        self.cosets = cosets if len(found) == len(cosets) == self.action.index else None

    def labels(self) -> list[int]:
        return list(self._labels)

    def generators(self) -> Iterator[Mat2]:
        first, *others = super().generators()
        # For SL2Z alone, Sage takes the elliptic generator of order 3 and not 6.
        return iter([first, *(-m if self.index() == 1 else m for m in others)])
