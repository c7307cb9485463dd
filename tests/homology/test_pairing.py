"""The intersection pairing, against PARI, Magma and Sage."""

import pytest

from sage_farey import (
    NormalizedFareySymbol,
    frobenius_basis,
    intersection_matrix,
    intersection_pairing,
)
from tests.sage_names import (
    GF,
    QQ,
    ZZ,
    DirichletGroup,
    Gamma0,
    Gamma1,
    ModularSymbols,
    matrix,
    oo,
    pari,
    vector,
)
from tests.samples import published

from .test_homology import first_cuspidal, standard_form


def test_the_published_pairing_on_x0_37():
    (row,) = published("intersection_x0_37")
    space, homology = ModularSymbols(37), NormalizedFareySymbol(Gamma0(37)).homology()
    symbols = [space.modular_symbol([QQ(r), QQ(s)]) for r, s in row["symbols"]]
    assert intersection_matrix(symbols) == matrix(row["pairing"])
    assert intersection_matrix([homology.path(*ends) for ends in row["symbols"]]) == matrix(
        row["pairing"]
    )


@pytest.mark.parametrize("level", [11, 37, 45])
def test_against_mspetersson(level):
    symbol, space = NormalizedFareySymbol(Gamma0(level)), pari.msinit(level, 2)
    form, genus = space.mspetersson().sage(), symbol.genus()
    paths = [[QQ(cusp) for cusp in path] for path in symbol.symplectic_paths()]
    # PARI's symbols are functions on paths, so its form is dual to the intersection pairing.
    cuspidal = space.mscuspidal()[0].sage().transpose()
    values = matrix(
        QQ, [[space.mseval(pari(row).Col(), path).sage() for path in paths] for row in cuspidal]
    )
    assert (
        cuspidal * form * cuspidal.transpose()
        == -values * standard_form(genus) * values.transpose()
    )


@pytest.mark.parametrize("level", [23, 37, 43, 67])
def test_polarization_types(level):
    for factor in ModularSymbols(level).cuspidal_submodule().decomposition():
        basis, polarization = frobenius_basis(factor)
        half = matrix.diagonal(polarization)
        assert intersection_matrix(basis) == matrix.block([[0 * half, half], [-half, 0 * half]])
        lattice = factor.integral_structure()
        assert lattice.span([x.element() for x in basis], ZZ) == lattice
        # The kernel of the polarization is the intersection with the complement.
        assert half.det() == factor.abelian_variety().modular_degree()


def test_frobenius_basis_of_our_classes():
    a1, a2, b1, b2 = NormalizedFareySymbol(Gamma0(37)).symplectic_basis()
    assert frobenius_basis([2 * a1, 3 * a2, b1, b2])[1] == [1, 6]
    with pytest.raises(ValueError, match="degenerate"):
        frobenius_basis([a1, a2])


@pytest.mark.parametrize(
    ("other", "error", "message"),
    [
        (lambda: ModularSymbols(11).modular_symbol([0, oo]), ValueError, "not cuspidal"),
        (lambda: first_cuspidal(11, 4), ValueError, "weight 2, not 4"),
        (lambda: first_cuspidal(11, sign=1), ValueError, "sign 0, not 1"),
        (lambda: first_cuspidal(37), ValueError, "groups do not match"),
        (lambda: first_cuspidal(Gamma1(11)), ValueError, "groups do not match"),
        (lambda: first_cuspidal(DirichletGroup(13).gen() ** 2), ValueError, "character"),
        (lambda: ModularSymbols(11, base_ring=GF(7)).gen(1), ValueError, "characteristic 0"),
        (
            lambda: NormalizedFareySymbol(Gamma0(14)).symplectic_basis()[0],
            ValueError,
            "groups do not match",
        ),
        (lambda: vector([1, 0]), TypeError, "homology class"),
    ],
)
def test_bad_pairings(other, error, message):
    for x in (NormalizedFareySymbol(Gamma0(11)).symplectic_basis()[0], first_cuspidal(11)):
        with pytest.raises(error, match=message):
            intersection_pairing(x, other())
