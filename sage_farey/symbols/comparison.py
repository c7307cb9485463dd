"""Equality, order and hashing of symbols, ours or Sage's."""

from __future__ import annotations

from sage.modular.arithgroup.farey_symbol import Farey

from sage_farey.support.aliases import SageSymbol
from sage_farey.support.interrupts import interruptible_methods

from .base import SymbolBase


def _with_labels_in_order(labels: list[int]) -> list[int]:
    """Name each pair by its first arc, since Sage numbers them as it finds them."""
    first: dict[int, int] = {}
    return [
        first.setdefault(label, arc) if label > 0 else label for arc, label in enumerate(labels)
    ]


@interruptible_methods
class Comparison(SymbolBase):
    """Symbols are equal when their polygons are."""

    def __hash__(self) -> int:
        return self._polygon.fingerprint

    def _compare(self, other: SageSymbol) -> int:
        """Order by index, then by pairings, then by fractions."""
        if self._polygon.index() != other.index():
            return self._polygon.index() - other.index()
        own, theirs = (
            _with_labels_in_order(self._polygon.labels()),
            _with_labels_in_order(other.pairings()),
        )
        if own == theirs:
            if isinstance(other, SymbolBase) and self._polygon.has_points_of(other._polygon):
                return 0
            own, theirs = self._fractions(), other.fractions()
        return (own > theirs) - (own < theirs)

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        return self._compare(other) == 0 if isinstance(other, Farey) else NotImplemented

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __lt__(self, other: SageSymbol) -> bool:
        return self._compare(other) < 0 if isinstance(other, Farey) else NotImplemented

    def __le__(self, other: SageSymbol) -> bool:
        return self._compare(other) <= 0 if isinstance(other, Farey) else NotImplemented

    def __gt__(self, other: SageSymbol) -> bool:
        return self._compare(other) > 0 if isinstance(other, Farey) else NotImplemented

    def __ge__(self, other: SageSymbol) -> bool:
        return self._compare(other) >= 0 if isinstance(other, Farey) else NotImplemented
