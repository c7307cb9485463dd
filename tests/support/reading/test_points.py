"""Cusps, labels and homology classes in the forms of other systems."""

import warnings

import numpy as np
import pytest

from sage_farey import ExtendedFareySymbol, FareySubgroup
from tests.sage_names import QQ, SL2Z, Cusp, FareySymbol, Gamma0, libgap, matrix, oo, pari, vector

HALF = QQ((1, 2))


def test_cusps():
    symbol, group = ExtendedFareySymbol(Gamma0(6)), FareySubgroup(Gamma0(6))
    expected = FareySymbol(Gamma0(6)).cusp_class((1, 2))
    for half in (
        (1, 2),
        [-2, -4],
        vector([1, 2]),
        np.array([1, 2]),
        libgap(HALF),
        pari([1, 2]),
        "- 1/2",
    ):
        assert symbol.cusp_class(half) == expected and group.reduce_cusp(half) == Cusp(HALF)
    for infinity in (
        libgap.eval("infinity"),
        libgap.eval("-infinity"),
        pari("+oo"),
        (3, 0),
        np.inf,
    ):
        assert group.reduce_cusp(infinity) == Cusp(oo)
    for wrong in ((0, 0), "1 2", "0.5", "half", ""):
        with pytest.raises(ValueError, match="cusp"):
            symbol.cusp_class(wrong)
    for wrong in ((1, 2, 3), (HALF, 1), libgap.eval("Z(5)"), pari("Mod(1, 2)"), pari("x")):
        with pytest.raises(TypeError, match="cusp"):
            symbol.cusp_class(wrong)


def test_labels_to_gap_and_back():
    symbol = ExtendedFareySymbol(Gamma0(13))
    lists = symbol.to_labels("libgap")
    assert lists[0] == libgap.eval("[infinity, 0, 1/3, 1/2, 2/3, 1, infinity]")
    assert lists[1] == libgap.eval('[1, "odd", "even", "even", "odd", 1]')
    assert tuple(libgap.eval(str(part)) for part in lists) == lists
    for form in (
        lists,
        map(str, lists),
        map(str, symbol.to_labels()),
        map(str, symbol.to_labels("magma")),
    ):
        assert ExtendedFareySymbol.from_labels(*form) == symbol


@pytest.mark.parametrize("flag", range(4))
def test_all_that_mspolygon_gives(flag):
    result, expected = pari(15).mspolygon(flag), pari(15).mspolygon(flag % 2)
    for form in (result, str(result), str(expected)):
        assert ExtendedFareySymbol.from_pari(form) == ExtendedFareySymbol.from_pari(expected)


def test_the_one_rule_for_classes():
    homology, rows = ExtendedFareySymbol(Gamma0(11)).homology(), [[8, -3], [11, -4]]
    a1, b1 = homology.basis()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for flat in ((0, 1), [QQ(0), 1], np.array([0, 1]), pari([0, 1]), libgap([0, 1]), "(0, 1)"):
            assert homology(flat) == b1
        forms = (matrix(rows), SL2Z(rows), np.array(rows), pari(matrix(rows)), libgap(rows))
        for form in (rows, tuple(map(tuple, rows)), "[8, -3; 11, -4]", *forms):
            assert homology(form) == -a1
        assert homology((Cusp(0), Cusp(1))) == 0 and homology([Cusp(0), Cusp(HALF)]) == a1 + b1
    for ends in ([HALF, 0], ("1/2", "0"), (HALF, Cusp(0)), ("0", "1"), (oo, QQ((3, 11)))):
        with pytest.warns(UserWarning, match=r"H\.path\(r, s\)") as caught:
            assert homology(ends) == homology.path(*ends)
        assert caught[0].filename == __file__
    with pytest.raises(ValueError, match="2 coordinates, not 4"):
        homology([8, -3, 11, -4])
    with pytest.raises(TypeError, match="integer"):
        homology(vector([HALF, 0]))
    genus_2 = ExtendedFareySymbol(Gamma0(37)).homology()
    assert genus_2([1, 0, 37, 1]) != 0 == genus_2([[1, 0], [37, 1]])


def test_inner_points():
    homology = ExtendedFareySymbol(Gamma0(11)).homology()
    for text in ("1/2 + 0.25*I", "0.5 + I/4", "1/2 + I/4", "0.5 + 0.25*I"):
        assert homology.integral(oo, pari(text)) == homology.integral(oo, 0.5 + 0.25j)
    assert homology.integral(oo, libgap.eval("E(3)")) == homology.integral(
        oo, pari("quadgen(-3) - 1")
    )
    assert homology.integral(oo, pari("quadgen(-4) / 4 + 1/2")) == homology.integral(
        oo, 0.5 + 0.25j
    )
    with pytest.raises(ValueError, match="upper half"):
        homology.integral(oo, pari("1/2 - 0.3*I"))
    for wrong in (pari("Qfb(1, 1, 1)"), pari("Mod(x, x^2 + 1)"), pari("Mod(1, 7) + I")):
        with pytest.raises(TypeError, match="no complex number"):
            homology.integral(oo, wrong)
    with pytest.raises(ValueError, match="write it as"):
        homology.integral(oo, "1/3 + I/2")
