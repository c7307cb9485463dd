"""The methods of Sage's permutation groups."""

import pytest

from sage_farey import FareySubgroup, TooLargeError
from tests.sage_names import SL2Z, ZZ, Gamma, Gamma0, Gamma1, libgap, seed
from tests.samples import all_even_subgroups, name_of, noncongruence_groups, random_group

GROUPS = [Gamma0(6), Gamma0(4), Gamma1(5), *(random_group(i, 14) for i in range(6))]


def test_no_method_is_missing():
    for group in (Gamma0(2), Gamma1(3)):
        names = {name for name in dir(group.as_permutation_group()) if name[0] != "_"}
        assert names <= set(dir(FareySubgroup(group)))


@pytest.mark.parametrize("group", GROUPS, ids=range(len(GROUPS)))
def test_against_sage(group):
    ours, theirs = FareySubgroup(group), group.as_permutation_group()
    for exp in (False, True):
        assert ours.cusp_widths(exp) == theirs.cusp_widths(exp)
    assert ours.perm_group().order() == theirs.perm_group().order()
    assert ours.coset_graph().is_isomorphic(theirs.coset_graph(), edge_labels=True)
    assert ours.random_element() in group and ours.cusps("modsym") == ours.cusps()
    matrices = {"S2": [0, -1, 1, 0], "S3": [0, 1, -1, 1], "L": [1, 1, 0, 1], "R": [1, 0, 1, 1]}
    reps = ours.coset_reps()
    for name, g in matrices.items():
        images = getattr(ours, name)()
        assert images == ours.permutation_action(g)
        assert all(rep * SL2Z(g) * ~reps[images(i) - 1] in group for i, rep in enumerate(reps, 1))


def test_surgroups_are_all_the_groups_between():
    small = list(map(FareySubgroup, all_even_subgroups(6)))
    for group in [*small, FareySubgroup(Gamma0(6))]:
        found = list(group.surgroups())
        assert set(found) == {other for other in small if group < other < SL2Z}
        assert len(found) == len(set(found))
    assert Gamma0(5) in list(FareySubgroup(Gamma1(5)).surgroups())


@pytest.mark.parametrize("group", [*GROUPS, Gamma(4), Gamma1(12), Gamma0(60)], ids=name_of)
def test_surgroups_against_gap(group):
    permutations = libgap(FareySubgroup(group).perm_group())
    sizes = [len(block) for block in permutations.AllBlocks()] if group.index() > 1 else []
    found = list(FareySubgroup(group).surgroups())
    assert sorted(group.index() // other.index() for other in found) == sorted(sizes)
    assert len(set(found)) == len(found) and all(other > group for other in found)


def test_the_congruence_closure():
    for group in map(FareySubgroup, [*GROUPS, noncongruence_groups()[0]]):
        above = [K for K in (group, *group.surgroups(), FareySubgroup(SL2Z)) if K.is_congruence()]
        assert group.congruence_closure() == max(above, key=FareySubgroup.index)
    for group in FareySubgroup(Gamma(3)).to_even_subgroup().odd_subgroups():
        assert (group.congruence_closure() == group) == group.is_congruence()


def test_odd_subgroups():
    even = FareySubgroup(Gamma0(4))
    assert Gamma1(4) in even.odd_subgroups() and even.one_odd_subgroup() in even.odd_subgroups()
    for group in [*all_even_subgroups(6), Gamma0(9).as_permutation_group()]:
        ours = FareySubgroup(group).odd_subgroups()
        assert set(ours) == set(map(FareySubgroup, group.odd_subgroups())) and len(
            set(ours)
        ) == len(ours)
    assert even.one_odd_subgroup(random=True).to_even_subgroup() == even
    with pytest.raises(ValueError, match="order 4"):
        FareySubgroup(Gamma0(5)).one_odd_subgroup()
    assert FareySubgroup.from_generators(even.todd_coxeter_s2_s3()[1] + [SL2Z(-1)]) == even
    with pytest.raises(ValueError, match="contains -1"):
        FareySubgroup(Gamma1(4)).odd_subgroups()
    with pytest.raises(TooLargeError, match="odd subgroups"):
        FareySubgroup(Gamma0(400)).odd_subgroups()


def test_no_result_depends_on_the_random_seed():
    def results(number):
        group = FareySubgroup(Gamma0(12))
        with seed(number):
            found = {name: repr(getattr(group, name)()) for name in names}
            return found, ZZ.random_element(2**64)

    names = ["todd_coxeter", "todd_coxeter_s2_s3", "todd_coxeter_l_s2", "gens", "generators"]
    names += ["one_odd_subgroup", "odd_subgroups", "coset_reps", "cusps", "an_element"]
    (first, after), (second, _) = results(1), results(2)
    with seed(1):
        assert first == second and after == ZZ.random_element(2**64)
    # The same in every Sage.
    assert [list(g) for g in FareySubgroup(Gamma0(11)).todd_coxeter_s2_s3()[1]] == [
        [-1, 1, 0, -1],
        [5, -1, 11, -2],
        [7, -2, 11, -3],
    ]
