"""Groups from generators modulo N."""

import random

import pytest

from sage_farey import FareySubgroup
from tests.sage_names import (
    ZZ,
    CongruenceSubgroup,
    Gamma,
    Gamma0,
    gcd,
)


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
