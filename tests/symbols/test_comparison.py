"""Equality, order and hashing of symbols."""

from sage_farey import ExtendedFareySymbol, NormalizedFareySymbol
from tests.sage_names import (
    SL2Z,
    FareySymbol,
    Gamma0,
)


def test_comparison_and_hashing():
    symbols = [
        kind(Gamma0(n))
        for kind in (ExtendedFareySymbol, NormalizedFareySymbol)
        for n in (22, 23, 37)
    ]
    for i, left in enumerate(symbols):
        for j, right in enumerate(symbols):
            assert (left == right, left != right) == (i == j, i != j)
            assert (left < right) + (left == right) + (left > right) == 1
            assert (left <= right, left >= right) == (not left > right, not left < right)
    again = ExtendedFareySymbol.from_labels(*symbols[-1].to_labels())
    assert again in set(symbols) and again != 37
    assert FareySymbol(SL2Z) != symbols[0] and symbols[0] != FareySymbol(SL2Z)
