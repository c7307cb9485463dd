"""The cusps of a FareySubgroup."""

import random
from itertools import count

from sage_farey import FareySubgroup
from sage_farey.engine.topology.cosets.cusps import reduced_points
from tests.certificate import apply
from tests.sage_names import (
    QQ,
    Cusp,
    Gamma,
    Gamma0,
    gcd,
    oo,
)
from tests.samples import (
    mixed_groups,
    random_cusp,
)


@mixed_groups()
def test_cusps(group):
    ours, chooser = FareySubgroup(group), random.Random(0)
    assert len(set(ours.cusps())) == group.ncusps()
    for _ in range(5):
        x, y = random_cusp(chooser), random_cusp(chooser)
        assert ours.cusp_data(x) == group.cusp_data(x)
        assert ours.are_equivalent(x, y) == bool(group.are_equivalent(x, y))
        witness = ours.are_equivalent(x, ours.reduce_cusp(x), trans=True)
        assert witness in group and apply(witness, x) in ours.cusps()


def least_points(ours):
    symbol = ours.farey_symbol()
    least = {symbol.cusp_class(oo): Cusp(oo)}
    for q in count(1):
        for p in range(q * ours.cusp_width(oo)):
            if gcd(p, q) == 1:
                least.setdefault(symbol.cusp_class(QQ((p, q))), Cusp(p, q))
        if len(least) == ours.ncusps():
            return sorted(least.values())


def flat_torus(cusps, twist):
    """The group whose triangles tile the plane modulo a lattice. All cusps have width 6."""
    moves = [1, twist, twist - 1, -1, -twist, 1 - twist]
    edges = [(cusp, way) for cusp in range(cusps) for way in range(6)]
    return FareySubgroup.from_permutations(
        [6 * ((cusp + moves[way]) % cusps) + (way + 3) % 6 + 1 for cusp, way in edges],
        [6 * cusp + (way + 1) % 6 + 1 for cusp, way in edges],
    )


@mixed_groups(30)
def test_reduced_cusps_are_the_least(group):
    ours = FareySubgroup(group)
    assert ours.cusps() == least_points(ours)


def test_far_cusps_are_the_least():
    lower = FareySubgroup(Gamma0(3)).conjugate([0, -1, 1, 0])
    for group in (FareySubgroup(Gamma0(106)).intersection(lower), flat_torus(91, 10)):
        assert group.cusps() == least_points(group)


def test_cusps_beyond_a_word_have_a_stand_in():
    group = flat_torus(200, 0)
    cusps, symbol = group.cusps(), group.farey_symbol()
    assert max(cusp.denominator() for cusp in cusps) > 2**61
    assert sorted(map(symbol.cusp_class, cusps)) == list(range(200))


def test_cusp_arguments():
    group = FareySubgroup(Gamma(3))
    assert group.reduce_cusp(QQ((2, 3))) == group.reduce_cusp(oo) == group.reduce_cusp(Cusp(oo))
    assert (group.reduce_cusp(3), group.reduce_cusp("1/2")) == (Cusp(0), Cusp(2))


def test_classical_groups_need_no_search():
    for level in range(1, 37):
        for group in map(FareySubgroup, Gamma0(level).gamma_h_subgroups()):
            searched = reduced_points(group._action)
            assert group.cusps() == sorted(Cusp(int(p), int(q)) for p, q in searched)
