"""The paper's first lemma, and its relations between all arcs."""

import random
from collections import Counter

import pytest

from sage_farey import ExtendedFareySymbol, arc_gluing
from tests.sage_names import Cusp
from tests.samples import mixed_groups, random_cusp


def image(matrix, cusp):
    return Cusp(cusp).apply((matrix * matrix.denominator()).list())


@pytest.mark.parametrize("seed", range(10))
def test_the_lemma_on_random_arcs(seed):
    chooser = random.Random(seed)
    r, s, t, u = sorted({random_cusp(chooser) for _ in range(9)})[:4]
    g, half, third = (
        arc_gluing((r, s), (t, u)),
        arc_gluing((r, s), order=2),
        arc_gluing((r, s), order=3),
    )
    assert (image(g, u), image(g, t)) == (r, s) and g.trace() ** 2 > 4 * g.det() > 0
    assert image(half, r) == s and half**2 == -1
    assert image(third, s) == r and 1 + third + third**2 == 0


@mixed_groups(4)
def test_the_arcs_of_a_symbol(group):
    symbol = ExtendedFareySymbol(group)
    arcs, partners = symbol.arcs(), symbol.involution()
    for arc, g in enumerate(symbol.gluing_matrices()):
        order = symbol.elliptic_orders().get(arc)
        ours = arc_gluing(arcs[arc], None if order else arcs[partners[arc]], order)
        assert ours in (g.matrix(), -g.matrix())
    relations = symbol.divisor_module().arc_relations()
    assert len(relations) == 1 + len(arcs)
    for relation in relations:
        total = Counter()
        for arc, coefficient in relation.items():
            for g, n in coefficient.monomial_coefficients().items():
                for end, sign in zip(arcs[arc], (-n, n)):
                    total[image(g.matrix(), end)] += sign
        assert total and not any(total.values())


@pytest.mark.parametrize(
    "arguments",
    [((0, 0), (1, 2)), ((0, 1),), ((0, 1), (1, 2), 2), ((0, 1), None, 4), ((0, 1, 2), None, 2)],
)
def test_bad_arcs(arguments):
    with pytest.raises(ValueError, match=r"different cusps|either|order"):
        arc_gluing(*arguments)
