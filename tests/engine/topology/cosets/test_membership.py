"""Groups that are known through a membership test only, and things that are no groups."""

import pytest

from sage_farey import ExtendedFareySymbol, FareySubgroup, NormalizedFareySymbol
from tests.certificate import certify_normalized
from tests.sage_names import QQ, SL2Z, ZZ, Gamma0, Gamma1, ModularSymbols, matrix
from tests.samples import mixed_groups


class Bare:
    def __init__(self, test):
        self.test = test

    def __contains__(self, g):
        return self.test(g)


@mixed_groups(6)
def test_a_bare_test_gives_the_same_group(group):
    symbol = NormalizedFareySymbol(Bare(lambda g: g in group))
    certify_normalized(symbol, group)
    assert symbol.group() == FareySubgroup(group)
    assert symbol == NormalizedFareySymbol(group)


def test_a_subclass_goes_through_its_own_test():
    class Smaller(type(Gamma0(5)).__base__):
        def _contains_sl2(self, a, b, c, d):
            return c % 10 == 0

    assert ExtendedFareySymbol(Smaller(5)).index() == 18


@pytest.mark.parametrize(
    "thing",
    [
        37,
        ZZ(37),
        "Gamma0(37)",
        None,
        1.5,
        [1, 0, 0, 1],
        {SL2Z.one()},
        {},
        ZZ,
        QQ,
        Gamma0,
        int,
        matrix(ZZ, 2),
        SL2Z.one(),
        ModularSymbols(11),
        lambda g: "yes",
        Bare(lambda g: False),
    ],
    ids=lambda thing: type(thing).__name__,
)
def test_what_is_not_a_group(thing):
    with pytest.raises(TypeError):
        NormalizedFareySymbol(thing)


def test_infinite_index_ends_at_the_bound():
    with pytest.raises(ValueError, match=r"more than 90 cosets.*max_index"):
        ExtendedFareySymbol(lambda g: g.c() == 0, max_index=90)


def test_the_bound_can_be_raised():
    with pytest.raises(ValueError, match="more than 101 cosets"):
        ExtendedFareySymbol(lambda g: g.c() % 101 == 0, max_index=101)
    assert ExtendedFareySymbol(lambda g: g.c() % 101 == 0, max_index=102).index() == 102


@pytest.mark.parametrize(
    "test",
    [
        lambda g: g.c() % 3 == 0 or g.c() % 5 == 0,
        lambda g: g.c() % 7 == 0 and abs(g.a()) < 50,
        lambda g: g.c() % 5 == 0 and g.b() >= 0,
        lambda g: list(g) != [-1, 0, 0, -1],
        lambda g: g in Gamma1(5) or g.c() % 11 == 1,
    ],
)
def test_an_inconsistent_test(test):
    with pytest.raises(ValueError, match="inconsistent"):
        ExtendedFareySymbol(test, max_index=200)


def test_a_test_that_raises():
    with pytest.raises(ValueError, match="raised ZeroDivisionError on the matrix") as caught:
        ExtendedFareySymbol(lambda g: g.c() == 0 or 1 // (abs(g.c()) - 1) == 5)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)
