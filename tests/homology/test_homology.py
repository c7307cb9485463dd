"""The symplectic basis, classes of paths, and the intersection pairing."""

import random

import pytest

from sage_farey import (
    ExtendedFareySymbol,
    NormalizedFareySymbol,
    frobenius_basis,
    intersection_matrix,
    intersection_pairing,
)
from tests.certificate import apply
from tests.sage_names import (
    QQ,
    ZZ,
    ComplexField,
    Cusp,
    Gamma0,
    Gamma1,
    GammaH,
    ModularSymbols,
    SageTestSuite,
    latex,
    matrix,
    oo,
    pari,
    vector,
)
from tests.samples import mixed_groups, name_of, random_cusp, random_word

with_modular_symbols = pytest.mark.parametrize(
    "group",
    [
        *map(Gamma0, (11, 22, 37, 49, 64, 65, 91)),
        Gamma1(13),
        Gamma1(16),
        GammaH(21, [4]),
        GammaH(37, [10]),
    ],
    ids=name_of,
)


def standard_form(genus):
    return matrix(ZZ, 2 * genus, 2 * genus, lambda i, j: (j == i + genus) - (i == j + genus))


@mixed_groups(30)
def test_the_basis_is_that_of_the_paths(group):
    siegel = ExtendedFareySymbol(group).normalize(algorithm="siegel")
    for symbol in (NormalizedFareySymbol(group), siegel):
        homology = symbol.homology()
        assert homology.rank() == 2 * group.genus()
        assert [homology(path) for path in symbol.symplectic_paths()] == symbol.symplectic_basis()
        assert (
            homology.intersection_matrix()
            == standard_form(group.genus())
            == intersection_matrix(homology)
        )
        SageTestSuite(homology).run(raise_on_failure=True)
    mixed = NormalizedFareySymbol(group).symplectic_basis()[:1] + siegel.symplectic_basis()
    assert intersection_matrix(mixed)[1:, 1:] == standard_form(group.genus())


def test_the_test_suite_notices_a_rotated_basis():
    homology = NormalizedFareySymbol(Gamma0(37)).homology()
    cycles = homology._cycles
    a1, a2, b1, b2 = cycles.basis_edges
    cycles.basis_edges = [b1, a2, cycles.action.reverse(a1), b2]
    with pytest.raises(AssertionError):
        homology._test_symplectic_basis()


def test_any_symbol_has_a_homology():
    unimodular = ExtendedFareySymbol(Gamma0(37))
    assert unimodular.homology() is unimodular.homology() == unimodular.normalize().homology()
    normalized = unimodular.normalize("siegel")
    homology = ExtendedFareySymbol.from_labels(*normalized.to_labels()).homology()
    assert list(map(homology, normalized.symplectic_paths())) == homology.basis()
    assert homology != unimodular.homology()


def test_inject_variables():
    symbol, scope = NormalizedFareySymbol(Gamma0(11)), {}
    homology, space = symbol.homology(), symbol.divisor_module().hom(2)
    homology.inject_variables(scope, verbose=False)
    space.inject_variables(scope, verbose=False)
    assert scope == {str(x): x for x in homology.gens() + space.gens()} and len(scope) == 5


@mixed_groups()
def test_classes_of_elements_and_paths(group):
    chooser, symbol = random.Random(0), NormalizedFareySymbol(group)
    homology = symbol.homology()
    g, h = (random_word(chooser, symbol.generators(), 6) for _ in range(2))
    cusp = random_cusp(chooser)
    assert (
        homology(g * h)
        == homology(g) + homology.class_of(list(h))
        == homology(h.matrix() * g.matrix())
    )
    assert homology.path(cusp, apply(g, cusp)) == homology(g)
    assert homology(symbol.cusp_stabilizer(cusp)) == 0
    x = homology([chooser.randint(-(10**30), 10**30) for _ in range(homology.rank())])
    assert sum((n * homology(path) for n, path in x.paths()), homology.zero()) == x


@with_modular_symbols
def test_the_basis_spans_the_integral_cuspidal_symbols(group):
    symbol, space = NormalizedFareySymbol(group), ModularSymbols(group, 2)
    basis = symbol.symplectic_basis(space)
    assert basis == [space.modular_symbol(list(path)) for path in symbol.symplectic_paths()]
    lattice = space.cuspidal_submodule().integral_structure()
    assert lattice.span([x.element() for x in basis], ZZ) == lattice
    assert intersection_matrix(basis) == standard_form(group.genus())
    assert list(map(symbol.homology(), basis)) == symbol.symplectic_basis()
    assert symbol.symplectic_basis(space.cuspidal_submodule()) == basis
    assert intersection_pairing(symbol.symplectic_basis()[0], basis[group.genus()] / 3) == QQ(
        (1, 3)
    )


def pari_periods(level, paths):
    """Return the integrals of PARI's basis of cusp forms."""
    space = pari.mfinit([level, 2], 1)
    ends = [[pari("oo") if cusp.is_infinity() else QQ(cusp) for cusp in path] for path in paths]
    rows = []
    for form in space.mfbasis():
        symbol = pari.mfsymbol(space, form, precision=64)
        rows.append(
            [pari.mfsymboleval(symbol, path, precision=64).polcoef(0).sage() for path in ends]
        )
    return matrix(ComplexField(53), rows)


@pytest.mark.parametrize("level", [11, 22, 37, 43])
def test_riemanns_relations_with_the_integrals_of_pari(level):
    symbol = NormalizedFareySymbol(Gamma0(level))
    periods, genus = pari_periods(level, symbol.symplectic_paths()), symbol.genus()
    tau = ~periods[:, :genus] * periods[:, genus:]
    assert (tau - tau.transpose()).norm() < 1e-9
    assert all(tau[:n, :n].apply_map(lambda z: z.imag()).det() > 0 for n in range(1, genus + 1))
    assert (tau - symbol.homology().riemann_matrix()).norm() < 1e-9


def test_large_genus_has_small_coordinates():
    symbol = NormalizedFareySymbol(Gamma0(12007))
    homology = symbol.homology()
    assert homology.genus() == 1000
    assert homology.path(*symbol.symplectic_paths()[700]) == homology.gen(700)
    assert max(map(abs, vector(homology.path(0, QQ((5, 17)))))) <= 20
    assert max(end.denominator() for _, path in homology.gen(700).paths() for end in path) < 10**4


def test_genus_0_and_display():
    symbol = NormalizedFareySymbol(Gamma0(10))
    assert symbol.symplectic_paths() == symbol.symplectic_basis(ModularSymbols(10)) == []
    assert frobenius_basis(ModularSymbols(10).cuspidal_submodule()) == ([], [])
    assert intersection_pairing(symbol.homology().zero(), symbol.homology().path(0, 1)) == 0
    assert symbol.homology().zero().paths() == []
    x = NormalizedFareySymbol(Gamma0(37)).homology()([0, 2, -1, 0])
    assert (repr(x), latex(x).replace(" ", ""), repr(0 * x)) == ("2*a2 - b1", "2a_{2}-b_{1}", "0")


def first_cuspidal(*arguments, **options):
    return ModularSymbols(*arguments, **options).cuspidal_submodule().basis()[0]


def test_bad_classes():
    symbol = NormalizedFareySymbol(Gamma0(37))
    homology = symbol.homology()
    for wrong, message in (
        ((Cusp(0), Cusp(oo)), "not closed"),
        (matrix([[1, 0], [1, 1]]), "not in the group"),
        ([1, 2, 3], "4 coordinates"),
        (first_cuspidal(37) / 7, "integral"),
        (NormalizedFareySymbol(Gamma0(22)).symplectic_basis()[0], "is not in"),
    ):
        with pytest.raises(ValueError, match=message):
            homology(wrong)
    with pytest.raises(TypeError, match="cannot make an element"):
        homology("a1")
    with pytest.raises(ValueError, match="subspace"):
        symbol.symplectic_basis(ModularSymbols(37).cuspidal_submodule()[0])
    with pytest.raises(TypeError, match="space of modular symbols"):
        symbol.symplectic_basis(37)
