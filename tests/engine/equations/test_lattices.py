"""Short bases, and series over the field of a cusp."""

import random

import pytest

from sage_farey import ModularCurve
from sage_farey.engine.equations import lattices
from sage_farey.engine.equations.sections import LevelOne, leading_rows
from sage_farey.engine.equations.subfields import SubfieldSite
from sage_farey.numerics.linear_algebra import row_relations, saturated_rows
from tests.sage_names import ZZ, matrix


def short_rows(seed, count, size):
    chooser = random.Random(seed)
    return matrix(ZZ, count, size, [chooser.randint(-9, 9) for _ in range(count * size)])


@pytest.mark.parametrize("seed", range(4))
def test_row_by_row_is_sages_lll(seed):
    rows = saturated_rows(short_rows(seed, 70, 85))[::-1]
    assert rows.height().nbits() > 200 and lattices._row_by_row(rows, 17) == rows.LLL()


@pytest.mark.parametrize("seed", range(6))
def test_saturation(seed):
    rows = short_rows(seed, 5, 5) * short_rows(seed + 9, 5, 6 + seed % 3)
    assert saturated_rows(rows) == rows.saturation().hermite_form()


@pytest.mark.parametrize("name", ["Xns+(11)", "XS4(13)", "Xsp+(11)", "X0(49)"])
def test_relations_over_the_field_of_a_cusp(name):
    source = ModularCurve(name)._kind.source
    forms, j = source.basis(2)[:4], LevelOne(0)
    products = [f * g * h for f in forms for g in forms for h in (LevelOne(4), LevelOne(4) * j)]
    products += [f * LevelOne(6) for f in forms]
    pairs = [(site, small) for site in source.sites if (small := SubfieldSite.of(site))]
    for site, small in pairs:
        found = [leading_rows(own, products, 3 + 12 // site.degree) for own in (site, small)]
        assert row_relations(found[0]) == row_relations(found[1])
    assert pairs
