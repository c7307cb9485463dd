"""Permutations in all their forms."""

from itertools import combinations

import numpy as np
import pytest

from sage_farey import FareySubgroup
from tests.sage_names import SL2Z, Gamma0, Permutation, SymmetricGroup, libgap, pari
from tests.samples import random_group

P = FareySubgroup.from_permutations
GROUPS = [Gamma0(3).as_permutation_group(), *map(random_group, range(6))]


@pytest.mark.parametrize(
    "form",
    [
        lambda p: p,
        str,
        libgap,
        lambda p: str(libgap(p)),
        lambda p: str(p).replace(",", " "),
        lambda p: p.domain(),
        lambda p: tuple(p.domain()),
        lambda p: str(p.domain()),
        lambda p: Permutation(p.domain()),
        lambda p: libgap(p.domain()),
        lambda p: pari(p.domain()).Vecsmall(),
        lambda p: str(pari(p.domain()).Vecsmall()),
        lambda p: np.array(p.domain(), dtype=int) - 1,
        lambda p: p.cycle_tuples(),
        lambda p: str(p.cycle_tuples(singletons=True)).replace(",)", ")"),
        lambda p: list(map(list, p.cycle_tuples())),
        lambda p: [[x - 1 for x in cycle] for cycle in p.cycle_tuples()],
    ],
    ids=range(17),
)
def test_forms(form):
    for group in GROUPS:
        assert P(form(group.S2()), form(group.L())) == group


@pytest.mark.parametrize("count", [2, 3, 4])
def test_the_keywords_of_sage(count):
    for names in combinations(("L", "R", "S2", "S3"), count):
        for group in GROUPS:
            assert P(**{name: getattr(group, name)() for name in names}) == group


def test_small_cases():
    assert P("()", [1]) == P("", "Id(G)") == P([0], [0]) == SL2Z
    assert P(S2=(1, 3), S3=(1, 2, 3)) == P((2, 1, 3), (1, 3, 2)) == Gamma0(2)
    assert P(SymmetricGroup(2)((1, 2)), SymmetricGroup(3)((2, 3))) == Gamma0(2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2], [1, 2]), "not transitive"),
        (("(1,2)(3,4)", "(1,2)(3,4)"), "not transitive"),
        (("(1,2)", f"(2,{10**17})"), "not transitive"),
        (
            (SymmetricGroup(5)((1, 2)), SymmetricGroup(5)((2, 3))),
            "5 points: S and T fix the point 4",
        ),
        (([2, 3, 1], [1, 2, 3]), r"S\^4 = 1"),
        (([1, 2], [2, 1]), r"\(S\*T\)\^3"),
        (([1, 1], [1, 2]), "each of 1, ..., 2"),
        (([1, 0, 2], [1, 3, 2]), "number their points alike"),
        (([1, 0, 2], "(1,2)"), "number their points alike"),
        (([2, 1], [1, 3, 2]), "same points"),
        (([], []), "same points"),
        (("(1,2)(2,3)", "()"), "disjoint"),
        (("(1,2", "()"), "cannot read .* as S"),
        (("(24)(37)(58)(69)", "(176834952)"), r"no separators .* \(6,9\)"),
    ],
)
def test_bad_permutations(arguments, message):
    with pytest.raises(ValueError, match=message):
        P(*arguments)


def test_bad_keywords():
    for keywords in ({}, {"S": "()"}, {"S": "()", "S2": "()"}, {"T": "()", "L": "()", "R": "()"}):
        with pytest.raises(TypeError, match="two different matrices"):
            P(**keywords)
    with pytest.raises(ValueError, match="break the relation"):
        P(S2="(1,2)", S3="(1,2,3)", L="(2,3)")
    with pytest.raises(ValueError, match="break the relation"):
        P(L="(1,2)", R="(1,2,3)")
