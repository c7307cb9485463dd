"""Containment, conjugation and hashing."""

import random
from itertools import product

from sage_farey import ExtendedFareySymbol, FareySubgroup, NormalizedFareySymbol
from tests.sage_names import (
    Gamma,
    Gamma0,
    Gamma1,
)
from tests.samples import (
    CLASSICAL,
    all_even_subgroups,
    mixed_groups,
    permutation_group,
    random_group,
    random_matrix,
    random_permutations,
)


def test_containment_and_intersection():
    groups = [
        FareySubgroup(group) for group in CLASSICAL[:16] + [random_group(i, 12) for i in range(6)]
    ]
    for left, right in product(groups, groups[::3]):
        meet = left.intersection(right)
        assert meet <= left and meet <= right and right >= meet
        assert (left <= right) == (meet == left) == all(g in right for g in left.gens())
        assert (left < right) == (right > left) == (left <= right and left != right)
    assert FareySubgroup(Gamma1(3)).intersection(Gamma1(5)) == Gamma1(15)
    assert Gamma0(11) == FareySubgroup(Gamma0(11)) != Gamma1(11)
    assert FareySubgroup(Gamma0(2)) >= Gamma(4)


@mixed_groups(6)
def test_conjugation(group):
    ours, g = FareySubgroup(group), random_matrix(random.Random(0))
    conjugate = ours.conjugate(g)
    assert conjugate.index() == ours.index() and all(~g * h * g in conjugate for h in ours.gens())
    mirror = ours.conjugate([-1, 0, 0, 1])
    assert (
        all([a, -b, -c, d] in mirror for a, b, c, d in ours.gens())
        and mirror.index() == ours.index()
    )


def test_conjugacy_against_all_conjugates():
    groups = [FareySubgroup(group) for group in all_even_subgroups(6)]
    groups += [odd for group in groups for odd in group.odd_subgroups()]
    groups += [FareySubgroup(random_group(i)) for i in range(9)]
    groups += [group.conjugate(g) for group in groups[-9:] for g in ([2, 1, 7, 4], [-1, 0, 0, 1])]
    for group in groups:
        conjugates = {group.conjugate(g) for g in group.coset_reps()}
        assert [group.is_conjugate(other) for other in groups] == [K in conjugates for K in groups]


def test_hashes_tell_groups_apart():
    groups = {FareySubgroup(permutation_group(*random_permutations(i, 24))) for i in range(400)}
    assert len(set(map(hash, groups))) == len(groups) > 300
    for kind in (ExtendedFareySymbol, NormalizedFareySymbol):
        symbols = list(map(kind, groups))
        assert len(set(map(hash, symbols))) == len(groups)
    assert len({hash(symbol.homology()) for symbol in symbols}) == len(groups)
    odd = FareySubgroup(Gamma(4)).to_even_subgroup().odd_subgroups()
    assert len(set(map(hash, odd))) == len(odd) == 32
