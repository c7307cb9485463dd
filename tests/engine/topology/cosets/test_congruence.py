"""Groups from generators modulo N."""

import random

import pytest

from sage_farey import FareySubgroup
from sage_farey.engine.topology.cosets.congruence import congruence_action
from sage_farey.engine.topology.cosets.gl2 import GL2Subgroup
from sage_farey.kernel.matrix import Mat2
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


def test_a_subgroup_of_gl2_is_a_value():
    def subgroup(level, *rows):
        return GL2Subgroup(level, congruence_action(level, list(rows)), (Mat2(*m) for m in rows))

    first = subgroup(5, (1, 1, 0, 1), (1, 0, 0, 2))
    same = subgroup(5, (1, 2, 0, 3), (1, 0, 0, 3)), GL2Subgroup(5, first.action, None)
    assert len({first, *same}) == 1
    others = subgroup(5, (1, 1, 0, 1), (2, 0, 0, 1)), subgroup(5, (1, 1, 0, 1), (1, 0, 0, 4))
    assert all(other.action == first.action and other != first for other in others)
