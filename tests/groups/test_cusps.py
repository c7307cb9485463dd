"""The cusps of a FareySubgroup."""

import random
from itertools import count

from sage_farey import FareySubgroup
from sage_farey.cosets.cusps import reduced_points

from ..certificate import apply
from ..sage_names import (
    QQ,
    Cusp,
    Gamma,
    Gamma0,
    gcd,
    oo,
)
from ..samples import (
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


@mixed_groups(30)
def test_reduced_cusps_are_the_least(group):
    ours = FareySubgroup(group)
    symbol = ours.farey_symbol()
    least = {symbol.cusp_class(oo): Cusp(oo)}
    for q in count(1):
        for p in range(q * ours.cusp_width(oo)):
            if gcd(p, q) == 1:
                least.setdefault(symbol.cusp_class(QQ((p, q))), Cusp(p, q))
        if len(least) == group.ncusps():
            break
    assert ours.cusps() == sorted(least.values())


def test_cusp_arguments():
    group = FareySubgroup(Gamma(3))
    assert group.reduce_cusp(QQ((2, 3))) == group.reduce_cusp(oo) == group.reduce_cusp(Cusp(oo))
    assert (group.reduce_cusp(3), group.reduce_cusp("1/2")) == (Cusp(0), Cusp(2))


def test_classical_groups_need_no_search():
    for level in range(1, 37):
        for group in map(FareySubgroup, Gamma0(level).gamma_h_subgroups()):
            searched = reduced_points(group._action)
            assert group.cusps() == sorted(Cusp(int(p), int(q)) for p, q in searched)
