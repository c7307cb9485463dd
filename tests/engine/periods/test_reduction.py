"""Reduced Riemann matrices."""

import numpy as np
import pytest

from sage_farey import ModularCurve, intersection_matrix
from tests.sage_names import matrix
from tests.samples import noncongruence_groups

from .invariants import as_array, theta_invariant

NAMES = ["11", "27", "32", "37", "72", "X(7)", "X1(16)", "X0+(67)", "X0*(165)", "389", 0, 2]


def curve_of(name):
    return ModularCurve(name if isinstance(name, str) else noncongruence_groups()[name])


@pytest.mark.parametrize("name", NAMES)
def test_the_matrix_is_reduced_and_belongs_to_its_basis(name):
    curve = curve_of(name)
    H, genus, tau = curve.homology(), curve.genus(), as_array(curve.riemann_matrix(reduced=True))
    factor = np.linalg.cholesky(tau.imag)
    lengths, mu = factor.diagonal() ** 2, np.tril(factor / factor.diagonal(), -1)
    assert max(abs(tau.real).max(), abs(mu).max()) < 0.5 + 1e-12 and abs(tau[0, 0]) > 0.99
    assert (lengths[1:] >= (0.99 - mu.diagonal(-1) ** 2) * lengths[:-1]).all()
    assert intersection_matrix(H.reduced_basis()) == H.intersection_matrix()
    rows = matrix([x.vector() for x in H.reduced_basis()])
    periods = as_array(curve.period_matrix() * rows.transpose())
    assert abs(np.linalg.solve(periods[:, :genus], periods[:, genus:]) - tau).max() < 1e-6
    if genus < 4:
        assert theta_invariant(tau) == pytest.approx(
            theta_invariant(as_array(curve.riemann_matrix()))
        )


@pytest.mark.parametrize("name", ["27", "X0+(67)", "50"])
def test_halves_do_not_depend_on_the_precision(name):
    first, second = curve_of(name), curve_of(name)
    rough, fine = first.riemann_matrix(10, reduced=True), second.riemann_matrix(300, reduced=True)
    second.riemann_matrix(600)
    assert first.homology().reduced_basis() == second.homology().reduced_basis()
    assert abs(as_array(rough) - as_array(fine)).max() < 0.01
    parts = [z.real() for z in fine.list()]
    assert 0.5 in parts and -0.5 not in parts
    assert all(ball.rad() < 1e-14 for ball in first.riemann_matrix(53, True, True).list())


def test_factors_and_genus_0():
    A, B = ModularCurve(43).jacobian()
    tau = A.riemann_matrix(reduced=True)[0, 0]
    assert tau.real() == 0.5 and abs(tau) > 1 and intersection_matrix(A.reduced_basis())[0, 1] == 2
    with pytest.raises(ValueError, match="principal"):
        B.riemann_matrix(reduced=True)
    line = ModularCurve(5)
    assert line.riemann_matrix(reduced=True).nrows() == 0 and not line.homology().reduced_basis()
