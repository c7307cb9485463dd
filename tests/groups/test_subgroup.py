"""FareySubgroup against Sage's own groups."""

import random

import pytest

from sage_farey import FareySubgroup, NormalizedFareySymbol
from tests.sage_names import (
    GF,
    SL2Z,
    FareySymbol,
    Gamma,
    Gamma0,
    Gamma1,
    SageTestSuite,
    matrix,
)
from tests.samples import (
    mixed_groups,
    random_matrix,
)


@mixed_groups()
def test_invariants(group):
    ours = FareySubgroup(group)
    SageTestSuite(ours).run(raise_on_failure=True)
    for name in (
        "index",
        "projective_index",
        "is_even",
        "genus",
        "nu2",
        "nu3",
        "ncusps",
        "nregcusps",
        "nirregcusps",
        "generalised_level",
        "is_congruence",
        "is_normal",
    ):
        assert getattr(ours, name)() == getattr(group, name)(), name
    for weight in (2, 3, 4):
        assert ours.dimension_modular_forms(weight) == group.dimension_modular_forms(weight)
    assert ours == group and ours.as_permutation_group() == group.as_permutation_group()
    assert (
        ours
        == FareySubgroup(NormalizedFareySymbol(group))
        == FareySubgroup(ours.as_permutation_group())
    )
    assert hash(ours) == hash(FareySubgroup(group))


@mixed_groups()
def test_elements_and_cosets(group):
    ours, chooser = FareySubgroup(group), random.Random(0)
    assert all(g in group for g in ours.gens())
    for g in (random_matrix(chooser, n) for n in (1, 2, 3, 4, 5, 40)):
        assert (g in ours) == (g in group)
        assert sum(g * ~rep in ours for rep in ours.coset_reps()) == 1
    shift, turn = SL2Z([1, 1, 0, 1]), SL2Z([0, -1, 1, 0])
    for on_right in (True, False):
        reps, _, *tables = ours.todd_coxeter(on_right=on_right)
        for g, table in zip((shift, turn), tables):
            for rep, image in list(zip(reps, table))[:12]:
                assert (rep * g * ~reps[image] if on_right else ~reps[image] * g * rep) in group


def test_the_group_of_a_symbol_of_sage():
    assert FareySubgroup(FareySymbol(Gamma1(5))) == Gamma1(5)


def test_the_level_is_the_least_with_its_principal_group_inside():
    groups = [FareySubgroup.from_congruence(8, [[1, 1, 0, 1], [3, -1, 4, -1]])]
    assert groups[0].level() == 8
    for even in (Gamma0(4), Gamma0(6), Gamma(2), Gamma0(3), Gamma0(8)):
        groups += [FareySubgroup(even), *FareySubgroup(even).odd_subgroups()]
    groups += FareySubgroup(Gamma(3)).to_even_subgroup().odd_subgroups()
    groups += FareySubgroup(Gamma0(11)).odd_subgroups()
    for group in groups:
        width = group.generalised_level()
        inside = [n for n in (2 * width).divisors() if group >= Gamma(n)]
        assert group.level() == min(inside, default=width)
    assert not all(group.is_congruence() for group in groups)


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda G: G.from_congruence(0, []), ValueError, "level must be positive"),
        (lambda G: G.from_congruence(-4, []), ValueError, "level must be positive"),
        (lambda G: G.from_congruence(4.0, []), TypeError, "level must be an integer"),
        (lambda G: G.from_congruence(4, [[2, 0, 0, 1]]), ValueError, "determinant 2"),
        (lambda G: G.from_congruence(4, [1, 1, 0, 1]), TypeError, "list of matrices"),
        (lambda G: G.from_congruence(7, [matrix(GF(5), 2, 2, 1)]), TypeError, "not one modulo 5"),
        (lambda G: G.from_generators([matrix(GF(5), 2, 2, 1)]), TypeError, "over the integers"),
        (lambda G: G.from_generators([[0, 1, 1, 0]]), ValueError, "determinant -1"),
        (lambda G: G.from_generators(matrix(2, 2, 1)), TypeError, "list of matrices"),
        (lambda G: G(Gamma0(2))([1, 0, 1, 1]), TypeError, "not an element"),
        (lambda G: G(Gamma0(2)).conjugate([2, 0, 0, 1]), ValueError, "not in SL2"),
        (lambda G: G(Gamma0(2)).conjugate([1, 1, 1, 1]), ValueError, "not invertible"),
        (lambda G: G(Gamma0(2)).coset_reps(Gamma0(3)), ValueError, "does not contain"),
    ],
)
def test_bad_input(make, error, message):
    with pytest.raises(error, match=message):
        make(FareySubgroup)
