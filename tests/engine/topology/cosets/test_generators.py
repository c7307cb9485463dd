"""Groups from integer generators."""

import random

import pytest

from sage_farey import FareySubgroup, NormalizedFareySymbol
from tests.sage_names import (
    SL2Z,
    Gamma,
    Gamma0,
    Gamma1,
    libgap,
)
from tests.samples import (
    mixed_groups,
    name_of,
    random_word,
)


@mixed_groups(30)
def test_from_generators(group):
    chooser, generators = random.Random(0), NormalizedFareySymbol(group).generators()
    for _ in range(3 * len(generators)):
        i, j = chooser.sample(range(len(generators)), 2)
        generators[i] *= generators[j] ** chooser.choice((-1, 1, 3))
    assert FareySubgroup.from_generators(generators) == FareySubgroup(group)


@pytest.mark.parametrize("group", [Gamma0(11), Gamma1(5), Gamma(4), Gamma0(13), SL2Z], ids=name_of)
def test_a_proper_free_factor_has_infinite_index(group):
    generators = [g for g in FareySubgroup(group).gens() if g != SL2Z(-1)]
    for i in range(len(generators)):
        with pytest.raises(ValueError, match="infinite index"):
            FareySubgroup.from_generators(generators[:i] + generators[i + 1 :])


def test_random_generators_are_decided_correctly():
    finite = 0
    for seed in range(150):
        chooser = random.Random(seed)
        generators = [random_word(chooser, SL2Z.gens(), chooser.randint(1, 9)) for _ in range(3)]
        try:
            group = FareySubgroup.from_generators(generators)
        except ValueError:
            assert not closes_up(generators)
            continue
        finite += 1
        assert all(g in group for g in generators) and closes_up(generators) == group.index()
    assert 20 < finite < 140


def closes_up(generators):
    """Return the index by GAP's coset enumeration, or 0 if that does not end."""
    from sage.modular.arithgroup.arithgroup_perm import sl2z_word_problem

    free = libgap.FreeGroup(2)
    upper, lower = letters = list(free.GeneratorsOfGroup())
    relators = [upper / lower * upper * lower / upper * lower, (upper / lower * upper) ** 4]
    words = []
    for g in generators:
        words.append(free.One())
        for letter, exponent in sl2z_word_problem(g):
            words[-1] *= letters[letter] ** exponent
    libgap.PushOptions({"max": 3000, "silent": True})
    table = libgap.CosetTableFromGensAndRels(letters, relators, words)
    libgap.PopOptions()
    return len(table[0]) if table.IsList() else 0


def test_from_generators_with_huge_entries():
    n = 10**100
    assert FareySubgroup.from_generators([[1, n, 0, 1], [1, n + 1, 0, 1], [1, 0, 3, 1]]) == Gamma1(
        3
    )
    for generators in ([], [[1, n, 0, 1]], [[1, n, 0, 1], [0, -1, 1, 0]]):
        with pytest.raises(ValueError, match="infinite index"):
            FareySubgroup.from_generators(generators)
