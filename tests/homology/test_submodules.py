"""Abelian subvarieties of Jacobians."""

import numpy as np
import pytest

from sage_farey import FareySubgroup, ModularCurve, intersection_matrix
from tests.engine.periods.invariants import as_array, largest, theta_invariant
from tests.sage_names import GF, Gamma0, ModularSymbols, dumps, loads, matrix
from tests.samples import homology, noncongruence_groups


def test_a_frobenius_basis_has_a_chain_of_divisors():
    H = homology(Gamma0(43))
    a1, a2, a3, b1, b2, b3 = H.basis()
    lattice = H.submodule([4 * a1, 6 * a2, 15 * a3, b1, b2, b3])
    half = matrix.diagonal([1, 6, 60])
    assert intersection_matrix(lattice) == matrix.block([[0 * half, half], [-half, 0 * half]])
    assert H.submodule(lattice.basis()) == lattice
    assert lattice.polarization_type() == [1, 1, 1] and H.submodule(H).basis() == H.basis()
    assert lattice.riemann_matrix() == H.riemann_matrix()
    assert largest(lattice.period_matrix() - H.period_matrix()) < 1e-14


@pytest.mark.parametrize("level", [43, 67, 77, 91])
@pytest.mark.slow(after=2)
def test_factors_against_sage(level):
    ours = ModularCurve(Gamma0(level)).decomposition()
    for theirs in ModularSymbols(level).cuspidal_submodule().new_submodule().decomposition():
        A = homology(Gamma0(level)).submodule(theirs.integral_basis())
        assert (
            A in ours
            and np.prod(A.polarization_type()) == theirs.abelian_variety().modular_degree()
        )


@pytest.mark.parametrize("name", ["X0(67)", "X0(44)", "X1(17)", "Xns(11)"])
def test_periods_are_right_to_every_bit(name):
    for A in ModularCurve(name).decomposition():
        for variety in (A, A.optimal_quotient()):
            tau, periods = variety.riemann_matrix(40), variety.period_matrix(100)
            size, degrees = tau.nrows(), variety.polarization_type()
            assert tau.is_symmetric() and min(np.linalg.eigvalsh(as_array(tau).imag)) > 0
            finer = matrix.diagonal(degrees) / degrees[0] * ~periods[:, :size] * periods[:, size:]
            for rough, fine in zip(tau.list(), finer.list()):
                assert abs(fine.parent()(rough) - fine) <= 2.0**-39 * abs(fine) + 1e-25
            gram = intersection_matrix(variety.basis())
            assert [gram[i, size + i] / gram[0, size] for i in range(size)] == [
                d / degrees[0] for d in degrees
            ]


def test_the_differentials_are_the_echelon_basis_of_the_factor():
    H, space = homology(Gamma0(67)), ModularSymbols(67).cuspidal_submodule()
    whole = matrix([f.padded_list(8)[1:6] for f in space.q_expansion_basis(8)])
    assert whole.is_one()
    for theirs in space.decomposition():
        forms = matrix([f.padded_list(8)[1:6] for f in theirs.q_expansion_basis(8)])
        A = H.submodule(theirs.integral_basis())
        expected = forms * H.period_matrix(80) * A.free_module().basis_matrix().transpose()
        assert largest(A.period_matrix(80) - expected) < 1e-20


def test_the_old_part_of_a_noncongruence_curve():
    below = FareySubgroup(noncongruence_groups()[0])
    downstairs, upstairs = homology(below), homology(below.intersection(Gamma0(2)))
    A = downstairs.hom(downstairs.pullback_matrix(upstairs), upstairs).image()
    assert A.polarization_type() == [3] * below.genus() and loads(dumps(A)) == A
    ours, theirs = (theta_invariant(as_array(X.riemann_matrix())) for X in (A, downstairs))
    assert ours == pytest.approx(theirs, rel=1e-9)


def test_what_is_not_a_subvariety():
    H = homology(Gamma0(43))
    a1, a2, _, b1, _, _ = H.basis()
    near = ModularCurve("X0(43)").decomposition()[0].basis()
    for classes, message in (
        ([a1], "degenerate"),
        ([a1, a2], "degenerate"),
        ([a1, b1], "not a complex subspace"),
        ([10**12 * near[0] + a2, near[1]], "not a complex subspace"),
    ):
        A = H.submodule(classes)
        for request in (A.polarization_type, A.period_matrix, A.riemann_matrix, A.optimal_quotient):
            with pytest.raises(ValueError, match=message):
                request()
    with pytest.raises(ValueError, match="integral homology"):
        H.change_ring(GF(5)).submodule([a1, b1]).riemann_matrix()
    zero = H.submodule([])
    assert zero.polarization_type() == [] and zero.riemann_matrix().dimensions() == (0, 0)
    assert zero.optimal_quotient().basis() == []
