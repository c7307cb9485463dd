"""Points are carried into the polygon."""

import random
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

from sage_farey import ExtendedFareySymbol, NormalizedFareySymbol
from tests.sage_names import QQ, SL2Z, ComplexField, Gamma0, QQbar, QuadraticField, pari
from tests.samples import all_even_subgroups, mixed_groups, random_word

i = QuadraticField(-1, "i").gen()


def place(corner):
    """Return the real part and the squared absolute value, or None for infinity."""
    if hasattr(corner, "is_infinity"):
        return None if corner.is_infinity() else (QQ(corner), QQ(corner) ** 2)
    return corner.trace() / 2, corner.norm()


def is_inside(symbol, z):
    """The sides are straight in the coordinates of ``place``, and the polygon is convex."""
    corners, (x, n) = list(map(place, symbol.fundamental_polygon()))[1:], place(z)
    if not corners[0][0] <= x <= corners[-1][0]:
        return False
    return all(
        (n - n0) * (x1 - x0) >= (n1 - n0) * (x - x0) for (x0, n0), (x1, n1) in pairwise(corners)
    )


def check(symbol, group):
    chooser = random.Random(0)
    for _ in range(6):
        x = QQ((chooser.randint(-(10**6), 10**6), 10**4 + 7))
        z = x + i * QQ((chooser.randint(1, 999), 1009)) ** chooser.choice([-3, 1, 4, 40])
        g = symbol.reduce_point(z)
        assert g in group and is_inside(symbol, g.acton(z))
        assert symbol.reduce_point(g.acton(z)).is_one()
        moved = random_word(chooser, symbol.generators(), 4).acton(z)
        assert symbol.reduce_point(moved).acton(moved) == g.acton(z)
    for arc in symbol.elliptic_arcs():
        point = symbol.elliptic_point(arc)
        assert symbol.reduce_point(point).is_one()
        assert is_inside(symbol, symbol.reduce_point(point + 10**9).acton(point + 10**9))


@pytest.mark.parametrize("kind", [ExtendedFareySymbol, NormalizedFareySymbol])
@mixed_groups()
def test_exact_points(kind, group):
    check(kind(group), group)


def test_small_groups_and_other_polygons():
    for group in all_even_subgroups(5):
        check(ExtendedFareySymbol(group), group)
    check(ExtendedFareySymbol(Gamma0(37)).normalize("siegel"), Gamma0(37))


def test_forms_of_points():
    symbol = ExtendedFareySymbol(Gamma0(11))
    expected = symbol.reduce_point(QQ((19, 8)) + i / 1024)
    z = complex(19 / 8, 1 / 1024)
    assert not expected.is_one()
    for form in (
        z,
        np.complex128(z),
        ComplexField(200)(z),
        pari(z),
        "19/8 + 1/1024*I",
        str(z)[1:-1],
    ):
        assert symbol.reduce_point(form) == expected
    z = QQbar(2).sqrt() + QQbar(i) / 10**60
    assert symbol.reduce_point(z) == symbol.reduce_point(ComplexField(2000)(z))
    assert ExtendedFareySymbol(SL2Z).reduce_point(10**100 + i * 2 + QQ((1, 4))).b() == -(10**100)
    for wrong in (1, 0.5 - 1j, Fraction(1, 2), -i):
        with pytest.raises(ValueError, match="not in the upper half-plane"):
            symbol.reduce_point(wrong)
    for wrong in (complex("nan"), complex(0, float("inf")), "z", None, [1, 2, 3]):
        with pytest.raises((TypeError, ValueError), match=r"complex number|upper half-plane"):
            symbol.reduce_point(wrong)
