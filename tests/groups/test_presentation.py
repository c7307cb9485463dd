"""The standard presentation."""

from sage_farey import FareySubgroup
from tests.sage_names import (
    SL2Z,
    Gamma0,
    Gamma1,
)
from tests.samples import (
    mixed_groups,
    noncongruence_groups,
    product_of,
)


@mixed_groups(9)
def test_presentation(group):
    ours = FareySubgroup(group)
    for projective in (False, True):
        presented, values = ours.presentation(projective), ours.presentation_generators(projective)
        assert presented.ngens() == len(values)
        for relator in presented.relations():
            value = product_of(values[abs(i) - 1] ** (i // abs(i)) for i in relator.Tietze())
            assert value.matrix() == 1 or (projective and value.matrix() == -1)
    assert FareySubgroup.from_generators(ours.presentation_generators()) == ours
    rank = 2 * group.genus() + group.ncusps() - 1
    assert (
        sorted(presented.abelian_invariants()) == [0] * rank + [2] * group.nu2() + [3] * group.nu3()
    )


def test_the_presentation_of_sl2z_has_the_right_abelianization():
    assert sorted(FareySubgroup(SL2Z).presentation().abelian_invariants()) == [3, 4]


def test_the_letters_of_the_presentation_in_homology():
    for group in map(FareySubgroup, (Gamma0(37), Gamma1(13), *noncongruence_groups())):
        homology = group.farey_symbol().homology()
        basis = dict(zip(homology.variable_names(), homology.basis()))
        for name, g in zip(group.presentation().variable_names(), group.presentation_generators()):
            other = {"a": "b", "b": "a"}.get(name[0])
            assert homology(g) == (-basis[other + name[1:]] if other else 0)
