"""Operators, the pairing and the cuspidal symbols, against PARI and Sage."""

import random

import pytest

from sage_farey import ExtendedFareySymbol, FareySubgroup, NormalizedFareySymbol, TooLargeError
from sage_farey.divisors import solutions
from tests.certificate import apply
from tests.sage_names import (
    GF,
    QQ,
    SL2Z,
    ZZ,
    Gamma,
    Gamma0,
    Gamma1,
    GammaH,
    ModularSymbols,
    matrix,
    pari,
)
from tests.samples import name_of, random_cusp, random_group

LEVELS = pytest.mark.parametrize(
    ("level", "weight"),
    [(1, 12), (1, 26), (2, 8), (7, 4), (11, 2), (13, 6), (20, 4), (37, 2), (36, 2)],
)


def hom(group, weight, kind=ExtendedFareySymbol, ring=QQ):
    return kind(group).divisor_module().hom(weight, base_ring=ring)


def in_pari(space, level, weight):
    """Return PARI's space, and the coordinates there of our basis."""
    theirs, x = pari.msinit(level, weight), QQ["x"].gen()
    paths = [[str(end).replace("+", "") for end in path] for path in theirs.mspathgens()[0]]

    def row(values):
        return [c for value in values for c in QQ["x"](value).padded_list(weight - 1)]

    basis = [
        row(theirs.mseval(column, path) for path in theirs.mspathgens()[0])
        for column in pari.matid(theirs.msdim())
    ]
    ours = [row(phi(*path)(-x, 1) for path in paths) for phi in space.basis()]
    return theirs, matrix(QQ, basis).solve_left(matrix(QQ, ours))


@LEVELS
@pytest.mark.parametrize("kind", [ExtendedFareySymbol, NormalizedFareySymbol])
def test_all_matrices_are_those_of_pari(level, weight, kind, monkeypatch):
    monkeypatch.setattr(solutions, "_COLUMNS_AT_ONCE", 7)
    space = hom(Gamma0(level), weight, kind)
    theirs, change = in_pari(space, level, weight)

    def is_same(ours, other):
        return ours * change == change * other.sage().transpose()

    assert all(is_same(space.hecke_matrix(p), theirs.mshecke(p)) for p in (2, 3, 7))
    scale = level ** (weight // 2 - 1)
    assert is_same(space.atkin_lehner_matrix() / scale, theirs.msatkinlehner(level))
    assert is_same(space.conjugation_matrix(), theirs.msstar())
    assert space.petersson_matrix() == change * theirs.mspetersson().sage() * change.transpose()
    cuspidal = space.cuspidal_submodule().free_module().basis_matrix() * change
    assert cuspidal.row_space() == theirs.mscuspidal()[0].sage().change_ring(QQ).column_space()


@pytest.mark.parametrize(
    ("group", "weight"),
    [(Gamma1(4), 5), (Gamma1(7), 3), (GammaH(13, [3]), 3), (Gamma1(5), 6)],
    ids=name_of,
)
def test_characters_against_sage(group, weight):
    space, theirs = hom(group, weight), ModularSymbols(group, weight).cuspidal_submodule()
    cuspidal, pairing = space.cuspidal_submodule(), space.petersson_matrix()
    assert pairing.transpose() == (-1) ** (weight - 1) * pairing
    for n in (1, 2, 4, 7, 9, 12):
        ours = space.hom(space.hecke_matrix(n)).restrict(cuspidal).matrix()
        assert ours.charpoly() == theirs.hecke_matrix(n).charpoly()
    for p in (11, 17):
        hecke, diamond = space.hecke_matrix(p), space.diamond_bracket_matrix(p)
        assert hecke * pairing == diamond * pairing * hecke.transpose()
    assert space.atkin_lehner_matrix() ** 2 == (-group.level()) ** (weight - 2)


def test_the_principal_group_is_a_conjugate_of_a_gamma_h():
    ours, other = hom(Gamma(4), 3), hom(GammaH(16, [5]), 3)
    for n in (2, 3, 9):
        assert ours.hecke_matrix(n).charpoly() == other.hecke_matrix(n).charpoly()
    assert ours.action_matrix([1, 1, 0, 1]) ** 4 == 1


@pytest.mark.parametrize("seed", range(14))
def test_the_pairing_on_random_groups(seed):
    group = random_group(seed, 20)
    weight = 3 if group.is_odd() else 2 + 2 * (seed % 3)
    first, second = (
        hom(group, weight, kind) for kind in (ExtendedFareySymbol, NormalizedFareySymbol)
    )
    pairing, cuspidal = first.petersson_matrix(), first.cuspidal_submodule()
    assert pairing.rank() == cuspidal.rank() == 2 * group.dimension_cusp_forms(weight)
    assert (cuspidal + first.hom(pairing).kernel()).rank() == first.rank()
    # It does not depend on the polygon.
    paths = ExtendedFareySymbol(group).divisor_module().generators()

    def values(space):
        rows = [
            [phi(*path)[i, weight - 2 - i] for path in paths for i in range(weight - 1)]
            for phi in space.basis()
        ]
        return matrix(QQ, len(rows), len(paths) * (weight - 1), rows)

    change = values(first).solve_left(values(second))
    assert second.petersson_matrix() == change * pairing * change.transpose()


@pytest.mark.parametrize(("level", "weight"), [(11, 2), (5, 4), (4, 5)])
def test_the_cuspidal_symbols_of_a_conjugate_group(level, weight):
    group, g = Gamma1(level) if weight % 2 else Gamma0(level), SL2Z([1, 0, 1, 1])
    ours, other = hom(lambda m: g * m * ~g in group, weight), hom(group, weight)
    chooser = random.Random(0)
    paths = [(random_cusp(chooser), random_cusp(chooser)) for _ in range(12)]

    def span(space, move):
        rows = [
            [
                phi(*(apply(move, end) for end in path))(*(move.matrix() * point))
                for path, point in zip(paths, points)
            ]
            for phi in space.cuspidal_submodule().basis()
        ]
        return matrix(QQ, rows).row_space()

    points = [matrix(QQ, [[chooser.randint(1, 9), chooser.randint(1, 9)]]).row(0) for _ in paths]
    assert span(ours, SL2Z.one()) == span(other, g) != 0


def test_other_rings():
    rational, integral = hom(Gamma0(13), 6), hom(Gamma0(13), 6, ring=ZZ)
    hecke = integral.hecke_matrix(4)
    assert hecke.base_ring() is ZZ and hecke.charpoly() == rational.hecke_matrix(4).charpoly()
    cuspidal = integral.cuspidal_submodule()
    assert (
        cuspidal == cuspidal.saturation()
        and integral.hom(hecke).restrict(cuspidal).domain().rank() == 10
    )
    assert integral.change_ring(GF(5)).hecke_matrix(4) == hecke.change_ring(GF(5))
    assert integral.change_ring(GF(5)).cuspidal_submodule().rank() == 10
    assert hom(Gamma0(13), 6, ring=GF(101)).hecke_matrix(
        4
    ).charpoly() == hecke.charpoly().change_ring(GF(101))
    assert integral.petersson_matrix().rank() == 10
    empty = hom(Gamma0(13), 3)
    assert (
        empty.hecke_matrix(2).nrows()
        == empty.petersson_matrix().nrows()
        == empty.cuspidal_submodule().rank()
        == 0
    )


def test_refusals():
    twisted = FareySubgroup.from_generators([[-1, -1, 0, -1], [1, 0, -4, 1]])
    supplied = ExtendedFareySymbol(SL2Z).divisor_module().hom(representation=lambda g: g.matrix())
    for call, message in [
        (lambda: hom(twisted, 3).hecke_matrix(3), "ModularCurve"),
        (lambda: hom(Gamma1(4), 3).action_matrix([2, 1, 0, 2]), "does not normalize"),
        (lambda: hom(Gamma0(11), 4).atkin_lehner_matrix(2), "divisor"),
        (lambda: hom(Gamma0(11), 4).hecke_matrix(0), "positive"),
        (lambda: hom(Gamma0(11), 4, ring=GF(3)).petersson_matrix(), "invertible"),
        (lambda: hom(Gamma0(11), 4, ring=GF(7)).cuspidal_submodule(), "ZZ or QQ"),
        (supplied.petersson_matrix, "representation"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
    assert hom(twisted, 4).hecke_matrix(3) == hom(Gamma0(4), 4).hecke_matrix(3)
    with pytest.raises(TooLargeError):
        hom(Gamma0(11), 4).hecke_matrix(10**18 + 3)


def test_edges_that_are_counted_in_parts(monkeypatch):
    monkeypatch.setattr("sage_farey.divisors.operators._EDGES_AT_ONCE", 7)
    ours = ExtendedFareySymbol(Gamma0(37)).divisor_module().hom(2).hecke_matrix(101)
    assert (ours**2).trace() == (ModularSymbols(37).hecke_matrix(101) ** 2).trace()
