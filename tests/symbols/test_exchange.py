"""Symbols to and from PARI, GAP and Magma."""

import pytest

from sage_farey import ExtendedFareySymbol, NormalizedFareySymbol
from tests.certificate import certify
from tests.sage_names import Cusp, Gamma0, oo, pari
from tests.samples import mixed_groups


@pytest.mark.parametrize("level", [1, 2, 3, 11, 13, 22, 37, 91])
@pytest.mark.parametrize("normalized", [0, 1])
def test_from_pari_and_back(level, normalized):
    triple = pari(level).mspolygon(normalized)
    symbol = ExtendedFareySymbol.from_pari(triple)
    certify(symbol, Gamma0(level))
    assert symbol.is_normalized() if normalized else symbol.is_unimodular()
    back = pari(symbol)
    assert back[1] == triple[1]
    for part in (0, 2):
        assert all(
            ours in (theirs, -theirs) for ours, theirs in zip(back[part], triple[part], strict=True)
        )
    assert normalized or back == triple


@mixed_groups()
def test_round_trips(group):
    for kind in (ExtendedFareySymbol, NormalizedFareySymbol):
        symbol = kind(group)
        assert kind.from_pari(pari(symbol), group).gluing_matrices() == symbol.gluing_matrices()
        assert all(g.sage() in group for g in pari(symbol)[2])
        for system in ("gap", "magma"):
            assert kind.from_labels(*symbol.to_labels(system)) == symbol


def test_labels():
    symbol = ExtendedFareySymbol(Gamma0(13))
    vertices, labels = symbol.to_labels()
    assert vertices[0] == vertices[-1] == Cusp(oo) and labels == [
        1,
        "odd",
        "even",
        "even",
        "odd",
        1,
    ]
    assert symbol.to_labels("magma")[1] == [1, -3, -2, -2, -3, 1]
    typed = ["7", " Odd", "EVEN", "−2", "•", 7]
    for ends in (vertices, vertices[1:], vertices[:-1], vertices[1:-1]):
        assert ExtendedFareySymbol.from_labels(ends, typed) == symbol


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ([1, 1], "2 labels for 3 arcs"),
        ([1, 1, 1], "on 3 arcs"),
        ([1, "evn", 1], "label of arc 1"),
        ([1, -4, 1], "label of arc 1"),
    ],
)
def test_bad_labels(labels, message):
    with pytest.raises(ValueError, match=message):
        ExtendedFareySymbol.from_labels([0, 1], labels)


def test_bad_triples():
    arcs, involution, gluings = pari(11).mspolygon()
    for triple, message in (
        ([arcs, involution], "mspolygon"),
        ([list(arcs)[::-1], involution, gluings], "does not end where"),
        ([arcs, [0] * 6, gluings], r"\(F2\)"),
    ):
        with pytest.raises(ValueError, match=message):
            ExtendedFareySymbol.from_pari(triple)
    with pytest.raises(TypeError):
        ExtendedFareySymbol.from_pari(pari(11))
