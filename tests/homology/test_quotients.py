"""Quotient curves."""

from itertools import combinations

import pytest

from sage_farey import NormalizedFareySymbol, intersection_matrix
from tests.engine.periods.invariants import as_array, j_invariant, largest, theta_invariant
from tests.sage_names import ZZ, Gamma, Gamma0, Gamma1, dumps, loads, matrix, pari, vector
from tests.samples import homology, published


def test_published_quotients():
    rows = [row for row in published("modular_curve_equations") if row["atkin_lehner"]]
    assert len(rows) == 34
    for row in rows:
        curve = homology(Gamma0(row["level"])).atkin_lehner_quotient(*row["atkin_lehner"])
        assert curve.genus() == row["genus"]
        found = theta_invariant(as_array(curve.riemann_matrix()))
        assert found == pytest.approx(row["theta_invariant"], rel=1e-8), row["name"]


@pytest.mark.parametrize("level", [1, 11, 30, 35, 39, 60, 72, 85])
def test_all_atkin_lehner_quotients(level):
    H, primes = homology(Gamma0(level)), ZZ(level).prime_divisors()
    parts = [d for d in ZZ(level).divisors() if d.is_squarefree()]
    for chosen in [*combinations(parts, 1), *combinations(parts, 2)]:
        curve = H.atkin_lehner_quotient(*chosen)
        fixed = H.submodule(H)
        for part in chosen:
            fixed = fixed.intersection(H.hom(H.atkin_lehner_matrix(part) - 1).kernel())
        assert H.submodule(curve.symplectic_basis()).saturation() == fixed
        half = curve.degree() * matrix.identity(curve.genus())
        assert (
            intersection_matrix(curve.symplectic_basis()).list()
            == matrix.block([[0 * half, half], [-half, 0 * half]]).list()
        )
    star = H.atkin_lehner_quotient()
    assert star.degree() == 2 ** len(primes) and star == H.atkin_lehner_quotient(*parts) == loads(
        dumps(star)
    )


def test_quotients_that_are_modular_curves():
    upstairs, downstairs = homology(Gamma1(11)), homology(Gamma0(11))
    curve = upstairs.quotient_curve(Gamma0(11))
    assert curve.degree() == 5
    assert abs(j_invariant(curve.riemann_matrix(80)[0, 0]) + ZZ(122023936) / 161051) < 1e-15
    areas = [
        (a.conjugate() * b).imag() for a, b in (X.period_matrix()[0] for X in (curve, downstairs))
    ]
    assert abs(areas[0] - areas[1]) < 1e-14
    klein = homology(Gamma(7))
    assert (klein.quotient_curve(Gamma0(1)).degree(), klein.quotient_curve(Gamma0(1)).genus()) == (
        168,
        0,
    )
    assert klein.quotient_curve(Gamma0(1)).riemann_matrix().dimensions() == (0, 0)
    assert largest(klein.quotient_curve([]).riemann_matrix() - klein.riemann_matrix()) < 1e-15


def test_bad_requests():
    H = homology(Gamma0(22))
    for request, message in (
        (lambda: H.quotient_curve([[1, 0, 1, 1]]), "does not normalize"),
        (lambda: H.quotient_curve([[-1, 0, 0, 1]]), "positive determinant"),
        (lambda: H.quotient_curve([[1, 1, 1, 1]]), "not invertible"),
        (lambda: H.atkin_lehner_quotient(3), "divisor of 22"),
        (lambda: homology(Gamma(7)).atkin_lehner_quotient(), "Gamma0, Gamma1 or GammaH"),
    ):
        with pytest.raises(ValueError, match=message):
            request()


def test_divisors_in_a_list():
    H = NormalizedFareySymbol(Gamma0(119)).homology()
    for form in ([119], (119,), "[119]", "119", {119}, pari([119]), vector([119]), pari(119)):
        assert H.atkin_lehner_quotient(form) == H.atkin_lehner_quotient(119)
    assert H.atkin_lehner_quotient([7, 17]) == H.atkin_lehner_quotient()
    assert H.atkin_lehner_quotient([]).genus() == H.genus()
