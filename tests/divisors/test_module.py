"""The module of divisors of degree 0, and homomorphisms from it."""

import random
from itertools import pairwise

import pytest

from sage_farey import ExtendedFareySymbol, FareySubgroup, NormalizedFareySymbol
from tests.sage_names import (
    QQ,
    ZZ,
    Cusp,
    Gamma0,
    Gamma1,
    matrix,
    oo,
)
from tests.samples import (
    all_even_subgroups,
    mixed_groups,
    random_cusp,
)

both_kinds = pytest.mark.parametrize("kind", [ExtendedFareySymbol, NormalizedFareySymbol])


def rows_of(entries):
    return [[entries[i, j] for j in range(entries.ncols())] for i in range(entries.nrows())]


def check_resolution(symbol, group):
    divisors = symbol.divisor_module()
    rank = 2 * group.genus() + group.ncusps() - 1 + group.nu2() + group.nu3()
    assert len(divisors.generators()) == rank
    assert len(divisors.relations()) == 1 + group.nu2() + group.nu3()
    assert rows_of(divisors.differential(1)) == divisors.relations()
    for relation in divisors.relations():
        assert divisors.divisor(relation) == {} and any(relation)
    for n in range(1, 5):
        later = divisors.differential(n + 1)
        assert (later * divisors.differential(n)).is_zero()
        assert all(map(any, rows_of(later)))


def test_the_resolution_is_exact_at_each_elliptic_point():
    """There it is the resolution of Z over a cyclic group, whose own group ring is finite."""
    divisors = ExtendedFareySymbol(Gamma0(13)).divisor_module()
    for place in range(4):
        norm = divisors.differential(1)[place + 1, place + 1]
        elements, algebra = norm.support(), norm.parent()
        entries = [norm, divisors.differential(2)[place, place + 1]]
        entries += [divisors.differential(n)[place, place] for n in range(3, 7)]
        maps = [
            matrix(ZZ, [[(algebra(g) * entry)[h] for h in elements] for g in elements])
            for entry in entries
        ]
        for earlier, later in pairwise(maps):
            assert later.row_module() == earlier.left_kernel() != 0


def test_modules_of_groups_with_one_polygon_differ():
    odd, even = (ExtendedFareySymbol(group).divisor_module() for group in (Gamma1(4), Gamma0(4)))
    assert (odd.hom(3).rank(), even.hom(3).rank()) == (2, 0)
    assert odd != even and odd.hom(2) != even.hom(2)
    modules = [K.farey_symbol().divisor_module() for K in FareySubgroup(Gamma0(4)).odd_subgroups()]
    assert len(set(modules)) == 4 and modules.count(odd) == 1
    assert even == ExtendedFareySymbol.from_labels([0, "1/2", 1], [1, 2, 2, 1]).divisor_module()


def check_paths(symbol, group, chooser):
    divisors = symbol.divisor_module()
    ends = [(Cusp(oo), Cusp(0)), (Cusp(0), Cusp(10**30)), (Cusp(1, 10**30), Cusp(-3))]
    for r, s in ends + [(random_cusp(chooser), random_cusp(chooser)) for _ in range(4)]:
        coefficients = divisors.decompose(r, s)
        assert divisors.divisor(coefficients) == {r: -1, s: 1}
        for g in [g.matrix() for coefficient in coefficients for g in coefficient.support()][:20]:
            assert g in group or -g in group
    assert not any(divisors.decompose(r, r))


@both_kinds
@mixed_groups()
def test_resolution_and_paths(kind, group):
    check_resolution(kind(group), group)
    check_paths(kind(group), group, random.Random(0))


def test_small_groups():
    for group in all_even_subgroups(5):
        check_resolution(ExtendedFareySymbol(group), group)
        check_paths(ExtendedFareySymbol(group), group, random.Random(1))


@pytest.mark.parametrize(
    ("request_", "error", "message"),
    [
        (lambda D: D.hom(1), ValueError, "at least 2"),
        (lambda D: D.hom(2.0), TypeError, "integer"),
        (lambda D: D.hom(4, base_ring=QQ(1).n().parent()), ValueError, "exact field"),
        (lambda D: D.hom(4, representation=print), ValueError, "not both"),
        (lambda D: D.hom(representation=3), TypeError, "function"),
        (lambda D: D.hom(representation=lambda g: 1), TypeError, "square matrices"),
        (
            lambda D: D.hom(representation=lambda g: g.matrix().transpose()),
            ValueError,
            "left representation",
        ),
        (lambda D: D.differential(0), ValueError, "positive"),
        (lambda D: D.divisor([1]), ValueError, "3 coefficients"),
        (lambda D: D.decompose(0.5, 1), TypeError, "float"),
    ],
)
def test_bad_input(request_, error, message):
    with pytest.raises(error, match=message):
        request_(ExtendedFareySymbol(Gamma0(11)).divisor_module())
