"""Homomorphisms from the divisors of degree 0."""

import random

import pytest

from sage_farey import ExtendedFareySymbol, FareySubgroup, NormalizedFareySymbol
from sage_farey.divisors.representations import Polynomials
from sage_farey.kernel.matrix import IDENTITY
from tests.certificate import apply
from tests.sage_names import (
    GF,
    QQ,
    SL2Z,
    ZZ,
    Gamma0,
    Gamma1,
    GammaH,
    ModularSymbols,
    SageTestSuite,
    matrix,
    oo,
)
from tests.samples import (
    name_of,
    random_cusp,
    random_group,
    random_word,
)

both_kinds = pytest.mark.parametrize("kind", [ExtendedFareySymbol, NormalizedFareySymbol])


@both_kinds
@pytest.mark.parametrize(
    "group",
    [*map(Gamma0, (1, 2, 3, 11, 13, 22)), *map(Gamma1, (3, 4, 5, 7)), GammaH(13, [3])],
    ids=name_of,
)
def test_dimensions_are_those_of_sage(kind, group):
    divisors = kind(group).divisor_module()
    for weight in (2, 3, 4, 6):
        assert divisors.hom(weight).dimension() == ModularSymbols(group, weight).dimension()


def test_dimensions_for_noncongruence_groups():
    groups = [group for seed in range(15) if not (group := random_group(seed, 30)).is_congruence()]
    assert len(groups) >= 8 and any(group.is_odd() for group in groups)
    for group in groups:
        divisors = ExtendedFareySymbol(group).divisor_module()
        for weight in (2, 3, 4, 6):
            expected = 2 * group.dimension_cusp_forms(weight) + group.dimension_eis(weight)
            assert divisors.hom(weight).dimension() == expected


@both_kinds
@pytest.mark.parametrize(
    ("group", "weight"),
    [(SL2Z, 12), (Gamma0(13), 4), (Gamma1(4), 5), (random_group(2, 30), 3)],
    ids=name_of,
)
def test_symbols_are_additive_and_equivariant(kind, group, weight):
    chooser, symbol = random.Random(0), kind(group)
    divisors = symbol.divisor_module()
    space = divisors.hom(weight)
    phi = space([chooser.randint(1, 9) for _ in range(space.rank())])
    assert [phi(*path) for path in divisors.generators()] == phi.values() and any(phi.values())
    for _ in range(4):
        r, s, t = (random_cusp(chooser, 30) for _ in range(3))
        assert phi(r, s) + phi(s, t) == phi(r, t)
        a, b, c, d = g = random_word(chooser, symbol.generators(), 3)
        x, y = phi(r, s).parent().gens()
        assert phi(apply(g, r), apply(g, s)) == phi(r, s)(d * x - b * y, a * y - c * x)
    SageTestSuite(space).run(raise_on_failure=True)


def test_shapiros_lemma_for_a_supplied_representation():
    group = FareySubgroup(Gamma0(11))
    reps = group.coset_reps()

    def induced(g):
        return matrix(QQ, [[int(left * g * ~right in group) for right in reps] for left in reps])

    space = ExtendedFareySymbol(SL2Z).divisor_module().hom(representation=induced)
    assert space.dimension() == ModularSymbols(11).dimension()
    phi, g = space.gen(0), SL2Z([2, 1, 7, 4])
    assert phi(apply(g, 0), apply(g, oo)) == induced(g) * phi(0, oo)


def test_other_rings():
    divisors = ExtendedFareySymbol(Gamma0(11)).divisor_module()
    assert divisors.hom(4, base_ring=ZZ).rank() == divisors.hom(4, base_ring=GF(101)).rank() == 6


@pytest.mark.parametrize("ring", [QQ, ZZ, GF(2), GF(3)])
@pytest.mark.parametrize(("level", "weight"), [(1, 12), (13, 4), (10, 3), (21, 2), (2, 24)])
def test_the_basis_is_the_echelon_basis_of_the_relations(ring, level, weight):
    divisors, size = ExtendedFareySymbol(Gamma0(level)).divisor_module(), weight - 1
    act = Polynomials(weight, ring).act
    rows = [
        [
            sum(
                (n * act(g._entries) for g, n in x.monomial_coefficients().items()),
                0 * act(IDENTITY),
            )
            for x in row
        ]
        for row in divisors.relations()
    ]
    equations = matrix.block(rows, subdivide=False)
    if weight % 2:
        equations = equations.stack(2 * matrix.identity(ring, equations.ncols()))
    ours = [
        [value[size - 1 - j, j] for value in phi.values() for j in range(size)]
        for phi in divisors.hom(weight, base_ring=ring).basis()
    ]
    assert ours == list(map(list, equations.right_kernel_matrix(basis="echelon")))
