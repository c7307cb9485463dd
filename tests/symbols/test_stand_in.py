"""The methods of Sage's FareySymbol mean the same on our symbols."""

import inspect
import random
from itertools import pairwise

import pytest

from sage_farey import ExtendedFareySymbol, NormalizedFareySymbol, TooLargeError
from tests.certificate import apply
from tests.sage_names import (
    QQ,
    SL2Z,
    ArithmeticSubgroup_Permutation,
    Cusp,
    FareySymbol,
    Gamma,
    Gamma0,
    Gamma1,
    dumps,
    loads,
    matrix,
    oo,
)
from tests.samples import (
    CLASSICAL,
    all_even_subgroups,
    mixed_groups,
    name_of,
    product_of,
    random_cusp,
    random_matrix,
    random_word,
)

both_kinds = pytest.mark.parametrize("kind", [ExtendedFareySymbol, NormalizedFareySymbol])


@both_kinds
def test_nothing_is_inherited(kind):
    own = [name for name in dir(FareySymbol) if name in vars(FareySymbol)]
    assert {"word_problem", "__contains__", "__reduce__", "_latex_"} <= set(own)
    for name in set(own) - {"__pyx_vtable__"}:
        owner = next(base for base in kind.__mro__ if name in vars(base))
        assert owner.__module__.startswith("sage_farey"), name
    assert list(inspect.signature(kind.word_problem).parameters) == ["self", "M", "output", "check"]


def shape(value):
    return (type(value), *map(shape, value[:1])) if isinstance(value, list | tuple) else type(value)


@pytest.mark.parametrize(
    "group", CLASSICAL + [g for g in all_even_subgroups(5) if g.index() != 2], ids=name_of
)
def test_on_the_polygon_of_sage_the_answers_are_those_of_sage(group):
    theirs = FareySymbol(group)
    names = ["fractions", "pairings", "paired_sides", "pairing_matrices", "generators", "cusps"]
    names += ["coset_reps", "index", "level", "genus", "nu2", "nu3"]
    # Older versions of Sage give the letters without signs.
    if isinstance(theirs.pairing_matrices_to_tietze_index()[0], tuple):
        names.append("pairing_matrices_to_tietze_index")
    for ours in (ExtendedFareySymbol(theirs), loads(dumps(ExtendedFareySymbol(theirs)))):
        assert ours == theirs and theirs == ours and ours.group() == group
        for name in names:
            assert getattr(ours, name)() == getattr(theirs, name)(), name
        assert sorted(ours.cusp_widths()) == sorted(theirs.cusp_widths())
    check_words(ours, group, random.Random(0))


def test_where_sage_is_wrong_we_do_not_follow():
    ours = ExtendedFareySymbol(FareySymbol(Gamma1(4)))
    assert Gamma1(4).are_equivalent(Cusp(3, 7), ours.cusps()[ours.cusp_class(Cusp(3, 7))])
    group = ArithmeticSubgroup_Permutation(S2="(1,6)(2,5)", S3="(1,2,3)(4,5,6)")
    ours = ExtendedFareySymbol(FareySymbol(group))
    assert ours.cusp_widths() == [group.cusp_width(cusp) for cusp in ours.cusps()]
    even = ArithmeticSubgroup_Permutation(S2="(1,2)", S3="()")
    for group in (even, even.one_odd_subgroup()):
        ours = ExtendedFareySymbol(FareySymbol(group))
        assert len(ours.coset_reps()) == 2
        check_words(ours, group, random.Random(0))


@both_kinds
def test_return_types(kind):
    ours, theirs, g = kind(Gamma0(11)), FareySymbol(Gamma0(11)), SL2Z([7, -2, 11, -3])
    calls = {name: () for name in vars(FareySymbol) if not name.startswith("_")}
    calls |= {"cusp_class": (0,), "reduce_to_cusp": (QQ((2, 7)),), "word_problem": (g,)}
    # These two differ between versions of Sage, or need more of it than is installed.
    del calls["fundamental_domain"], calls["pairing_matrices_to_tietze_index"]
    for name, arguments in calls.items():
        assert shape(getattr(ours, name)(*arguments)) == shape(getattr(theirs, name)(*arguments)), (
            name
        )
    for output in ("syllables", "gens"):
        assert shape(ours.word_problem(g, output)) == shape(theirs.word_problem(g, output))


@both_kinds
@mixed_groups()
def test_pairings(kind, group):
    symbol = kind(group)
    arcs, partner, labels = symbol.arcs(), symbol.involution(), symbol.pairings()
    generators, table = symbol.generators(), symbol.pairing_matrices_to_tietze_index()
    for arc, (g, (letter, sign)) in enumerate(zip(symbol.pairing_matrices(), table)):
        assert apply(g, arcs[arc][1]) == arcs[partner[arc]][0]
        assert labels[arc] == labels[partner[arc]]
        assert (
            g.matrix() == sign * (generators[abs(letter) - 1] ** (letter // abs(letter))).matrix()
        )
    assert [labels[i] for i, _ in symbol.paired_sides()] == list(range(1, max(0, *labels) + 1))


@both_kinds
@mixed_groups()
def test_cusps_and_cosets(kind, group):
    symbol, chooser = kind(group), random.Random(1)
    cusps = symbol.cusps()
    assert cusps == sorted(cusps) and len(cusps) == group.ncusps()
    assert symbol.cusp_widths() == [group.cusp_width(cusp) for cusp in cusps]
    assert symbol.level() == group.generalised_level()
    assert (symbol.index(), symbol.genus()) == (group.projective_index(), group.genus())
    for cusp in [3, QQ((1, 2)), oo, *(random_cusp(chooser) for _ in range(8))]:
        g = symbol.reduce_to_cusp(cusp)
        assert g in group and apply(g, cusp) == cusps[symbol.cusp_class(cusp)]
    reps = symbol.coset_reps()
    assert len(reps) == symbol.index() and reps[0].matrix() in (1, -1)
    for g in (random_matrix(chooser) for _ in range(3)):
        assert sum(~rep * g in group or ~rep * g * SL2Z(-1) in group for rep in reps) == 1
        assert (g in symbol) == (g in group)


def check_words(symbol, group, chooser):
    generators = symbol.generators()
    for i, g in enumerate(generators):
        assert symbol.word_problem(g) == (i + 1,)
    elements = [random_word(chooser, generators, length) for length in (0, 1, 2, 5, 30)]
    elements += [symbol.cusp_stabilizer(random_cusp(chooser, 9)) ** n for n in (-7, -2, 1, 3, 12)]
    elements += [g for g in (random_matrix(chooser, 3) for _ in range(20)) if g in group]
    elements += [g * SL2Z(-1) for g in elements] * group.is_even()
    for g in elements:
        letters = symbol.word_problem(g)
        assert product_of(generators[abs(i) - 1] ** (i // abs(i)) for i in letters) == g
        syllables = symbol.word_problem(g, output="syllables")
        assert product_of(generators[i] ** n for i, n in syllables) == g
        assert all(left[0] != right[0] for left, right in pairwise(syllables))
        assert symbol.word_problem(g, output="gens") == tuple(
            (generators[i], n) for i, n in syllables
        )
    for g in [SL2Z(-1), *(random_matrix(chooser, 3) for _ in range(10))]:
        if g not in group:
            with pytest.raises(ValueError, match="not in the group"):
                symbol.word_problem(g, check=False)


@both_kinds
@mixed_groups()
def test_words(kind, group):
    check_words(kind(group), group, random.Random(2))


@both_kinds
def test_words_in_small_groups(kind):
    for group in all_even_subgroups(6):
        check_words(kind(group), group, random.Random(3))


@both_kinds
@pytest.mark.parametrize("group", [Gamma0(11), Gamma1(4), Gamma0(389), Gamma(5)], ids=name_of)
def test_large_powers(kind, group):
    symbol = kind(group)
    width = group.cusp_width(Cusp(oo))
    for n in (10**6, 10**100, -(10**100)):
        assert symbol.word_problem([1, n * width, 0, 1], output="syllables") == ((0, n),)
    i, last = next((i, g) for i, g in enumerate(symbol.generators()) if i and g.a() + g.d())
    word = symbol.word_problem(last * SL2Z([1, 10**100 * width, 0, 1]) * ~last, output="syllables")
    assert word == ((i, 1), (0, 10**100), (i, -1))


def test_a_large_power_at_an_irregular_cusp():
    symbol = ExtendedFareySymbol(Gamma1(4))
    assert symbol.generators()[1].matrix().trace() == -2
    for n in (10**50, 10**50 + 1):
        assert symbol.word_problem(symbol.generators()[1] ** n, "syllables") == ((1, n),)


def test_a_word_that_cannot_fit_is_refused():
    symbol = ExtendedFareySymbol(Gamma0(11))
    with pytest.raises(TooLargeError, match="syllables"):
        symbol.word_problem([1, 10**100, 0, 1])
    with pytest.raises(TooLargeError, match="the word"):
        symbol.word_problem([1, 0, 11 * 10**100, 1], output="syllables")


def test_forms_of_matrices():
    symbol = ExtendedFareySymbol(Gamma0(11))
    rows = [[7, -2], [11, -3]]
    for form in (
        rows,
        [7, -2, 11, -3],
        (7, -2, 11, -3),
        matrix(rows),
        matrix(QQ, rows),
        SL2Z(rows),
    ):
        assert symbol.word_problem(form) == (2,) and form in symbol
    for wrong, error in (
        ([1, 0, 0, 2], ValueError),
        ([1, 0, 0], TypeError),
        ([1.0, 0, 0, 1], TypeError),
        ([[1, 0, 0], [1]], TypeError),
        (matrix(4, 4, 1), TypeError),
        ("1001", TypeError),
        (matrix(1, 4, [1, 0, 0, 1]), TypeError),
        (None, TypeError),
    ):
        assert wrong not in symbol
        with pytest.raises(error, match=r"determinant|matrix"):
            symbol.word_problem(wrong)
    with pytest.raises(ValueError, match="output must be"):
        symbol.word_problem(rows, output="letters")


@both_kinds
def test_small_cases_that_others_get_wrong(kind):
    two = kind(ArithmeticSubgroup_Permutation(S2="(1,2)", S3="()"))
    assert (two.index(), two.nu3(), two.cusp_widths()) == (2, 2, [2])
    one = kind(SL2Z)
    assert (one.fractions(), one.pairings()) == ([0], [-2, -3])
    assert (kind(Gamma1(4)).index(), kind(Gamma1(4)).group().index()) == (6, 12)
    three = kind(Gamma(3))
    assert apply(three.reduce_to_cusp(QQ((2, 3))), QQ((2, 3))) == Cusp(oo)
