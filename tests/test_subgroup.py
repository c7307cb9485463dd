"""FareySubgroup against Sage's own groups."""

import random
from itertools import count, product

import pytest

from sage_farey import ExtendedFareySymbol, FareySubgroup, NormalizedFareySymbol

from .certificate import apply
from .sage_names import (
    GF,
    QQ,
    SL2Z,
    ZZ,
    CongruenceSubgroup,
    Cusp,
    FareySymbol,
    Gamma,
    Gamma0,
    Gamma1,
    SageTestSuite,
    gcd,
    libgap,
    matrix,
    oo,
)
from .samples import (
    CLASSICAL,
    all_even_subgroups,
    mixed_groups,
    name_of,
    noncongruence_groups,
    permutation_group,
    product_of,
    random_cusp,
    random_group,
    random_matrix,
    random_permutations,
    random_word,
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


def closure(level, generators):
    elements = [(1 % level, 0, 0, 1 % level)]
    seen = set(elements)
    for a, b, c, d in elements:
        for p, q, r, s in generators:
            image = tuple(
                x % level for x in (a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s)
            )
            if image not in seen:
                seen.add(image)
                elements.append(image)
    return seen


@pytest.mark.parametrize("level", [1, 2, 4, 5, 6, 8, 9, 12, 16])
def test_from_congruence_against_a_listing_of_the_group(level):
    chooser = random.Random(level)
    for _ in range(25):
        generators, step = [], chooser.choice(ZZ(level).divisors())
        wanted = chooser.randint(0, 3)
        while len(generators) < wanted:
            a, b, c, d = (chooser.randrange(level) for _ in range(4))
            if gcd(a * d - b * c * step, level) == 1:
                generators.append([a, b, c * step, d])
        special = {
            m for m in closure(level, generators) if (m[0] * m[3] - m[1] * m[2] - 1) % level == 0
        }
        group = FareySubgroup.from_congruence(level, generators)
        assert group.index() * len(special) == Gamma(level).index()
        assert all(tuple(x % level for x in g) in special for g in group.gens()[:40])


def test_from_congruence_does_not_list_the_group():
    borel = [[1, 1, 0, 1], [5, 0, 0, 1], [1, 0, 0, 5]]
    assert FareySubgroup.from_congruence(10007, borel) == Gamma0(10007)


def test_level_4():
    generators = [[3, 0, 0, 3], [0, 3, 1, 3], [3, 3, 2, 1]]
    group = FareySubgroup.from_congruence(4, generators)
    assert (group.index(), group.farey_symbol().cusp_widths(), group.nu2(), group.nu3()) == (
        4,
        [4],
        2,
        1,
    )
    assert FareySubgroup(CongruenceSubgroup(4, generators)) == group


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


def test_the_group_of_a_symbol_of_sage():
    assert FareySubgroup(FareySymbol(Gamma1(5))) == Gamma1(5)


def test_hashes_tell_groups_apart():
    groups = {FareySubgroup(permutation_group(*random_permutations(i, 24))) for i in range(400)}
    assert len(set(map(hash, groups))) == len(groups) > 300
    for kind in (ExtendedFareySymbol, NormalizedFareySymbol):
        symbols = list(map(kind, groups))
        assert len(set(map(hash, symbols))) == len(groups)
    assert len({hash(symbol.homology()) for symbol in symbols}) == len(groups)
    odd = FareySubgroup(Gamma(4)).to_even_subgroup().odd_subgroups()
    assert len(set(map(hash, odd))) == len(odd) == 32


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


def test_conjugacy_against_all_conjugates():
    groups = [FareySubgroup(group) for group in all_even_subgroups(6)]
    groups += [odd for group in groups for odd in group.odd_subgroups()]
    groups += [FareySubgroup(random_group(i)) for i in range(9)]
    groups += [group.conjugate(g) for group in groups[-9:] for g in ([2, 1, 7, 4], [-1, 0, 0, 1])]
    for group in groups:
        conjugates = {group.conjugate(g) for g in group.coset_reps()}
        assert [group.is_conjugate(other) for other in groups] == [K in conjugates for K in groups]


def test_the_letters_of_the_presentation_in_homology():
    for group in map(FareySubgroup, (Gamma0(37), Gamma1(13), *noncongruence_groups())):
        homology = group.farey_symbol().homology()
        basis = dict(zip(homology.variable_names(), homology.basis()))
        for name, g in zip(group.presentation().variable_names(), group.presentation_generators()):
            other = {"a": "b", "b": "a"}.get(name[0])
            assert homology(g) == (-basis[other + name[1:]] if other else 0)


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
