"""Quotient curves, against their published equations."""

from itertools import product

import pytest

from sage_farey import FareySubgroup, ModularCurve, intersection_matrix
from tests.engine.periods.invariants import as_array, theta_invariant
from tests.sage_names import GF, QQ, Gamma0, ModularSymbols, SageTestSuite, dumps, loads, oo, pari
from tests.samples import published


def points_on(row, prime):
    """Count them on a published equation, or return ``None`` if that is singular."""
    if not row.get("quartic"):
        f, h = (GF(prime)["x"](row[key]) for key in "fh")
        if (sextic := 4 * f + h * h).degree() < 5 or not sextic.is_squarefree():
            return None
        return int(pari(sextic).hyperellcharpoly()[3]) + prime + 1
    quartic = pari(f"(x, y, z) -> ({row['quartic']}) % {prime}")
    plane = [
        (1, 0, 0),
        *((x, 1, 0) for x in range(prime)),
        *product(range(prime), range(prime), [1]),
    ]
    return sum(not quartic(*point) for point in plane)


def test_point_counts_of_the_published_quotients():
    rows = [row for row in published("modular_curve_equations") if row["atkin_lehner"]]
    assert len(rows) == 34
    for row in rows:
        curve, level = ModularCurve(row["name"]), row["level"]
        assert curve == ModularCurve(level).atkin_lehner_quotient(row["atkin_lehner"])
        counts = {p: points_on(row, p) for p in (3, 5, 7, 11, 13, 17) if level % p}
        assert len(counts := {p: n for p, n in counts.items() if n is not None}) > 2
        assert {p: curve.count_points(p) for p in counts} == counts, row["name"]
        assert sum(A.dimension() for A in curve.jacobian()) == curve.genus() == row["genus"]


def test_the_periods_are_those_of_the_quotient():
    row = next(row for row in published("modular_curve_equations") if row["name"] == "X0(35)/w7")
    curve = ModularCurve(row["name"])
    for thing in (curve, curve.jacobian(), curve.jacobian()[0], curve.decomposition()[0]):
        tau = as_array(thing.riemann_matrix(reduced=True))
        assert theta_invariant(tau) == pytest.approx(row["theta_invariant"])


@pytest.mark.parametrize(
    "name",
    [
        "X0+(67)",
        pytest.param("X0*(210)", marks=pytest.mark.slow),
        "X0+(11)",
        "X0(66)/w11",
        "X0(3)*Xns+(7)/w3",
        pytest.param("X0(2)*Xns(7)/w2", marks=pytest.mark.slow),
    ],
)
def test_homology_forms_and_factors_agree(name):
    curve = ModularCurve(name)
    H, S = curve.homology(), curve.modular_forms(2).cuspidal_submodule()
    assert S.hecke_polynomial(13) ** 2 == curve.hecke_matrix(13).charpoly()
    assert curve.modular_forms(2).dimension() == curve.genus() + curve.ncusps() - 1
    assert curve.modular_forms(2, 53).cuspidal_submodule().dimension() == curve.genus()
    assert intersection_matrix(H) == H.intersection_matrix()
    traces = sum(A.multiplicity() * A.hecke_trace(13) for A in curve.jacobian())
    polynomial = curve.frobenius_polynomial(13)
    assert curve.count_points(13) == 14 - traces and polynomial.degree() == H.rank()
    assert curve.covering_curve().frobenius_polynomial(13) % polynomial == 0
    for thing in (H, curve.jacobian(), *curve.decomposition()[:1], *curve.jacobian()[:1]):
        SageTestSuite(thing).run(raise_on_failure=True)
    assert all(form * form in curve.modular_forms(4) for form in S.basis()[:1])


def test_elliptic_quotients():
    assert ModularCurve("X0+(67)").count_points(3) == 7
    curve = ModularCurve("X0+(37)")
    E = curve.jacobian().elliptic_curve()
    assert E.ainvs() == (0, 0, 1, -1, 0) and curve.jacobian().hecke_trace(37) == -1
    assert curve.count_points(16) == E.change_ring(GF(2)).cardinality(extension_degree=4)
    assert curve.jacobian().differentials(20)[0][3] == -3 and not curve.jacobian().integral(0, oo)


@pytest.mark.parametrize(
    "level",
    [37, pytest.param(70, marks=pytest.mark.slow), pytest.param(130, marks=pytest.mark.slow)],
)
def test_the_involution_of_a_product_is_the_classical_one(level):
    """X0(M) times Xsp(p) is X0(M p^2), though it is not given so."""
    curve = ModularCurve(f"X0({level})*Xsp(3)/w{level}")
    twin = ModularCurve(f"X0({9 * level})/w{level}")
    assert curve.frobenius_polynomial(11) == twin.frobenius_polynomial(11)


def test_the_genus_of_the_plus_quotient_against_sage():
    for level in (22, 37, 64, 99):
        sign = ModularSymbols(level, sign=1).cuspidal_submodule().atkin_lehner_operator().matrix()
        assert ModularCurve(f"X0+({level})").genus() == (sign - 1).change_ring(QQ).nullity()


def test_quotients_by_other_matrices():
    X1, klein = ModularCurve("X1(13)"), ModularCurve("X(7)")
    assert X1.quotient_curve([[2, 1, 13, 7]]) == ModularCurve(13) and X1.quotient_curve([]) == X1
    assert klein.quotient_curve([[1, 1, 0, 1]]) == ModularCurve("X1(7)")
    # Neither involution is rational.
    for curve in (klein.quotient_curve([[0, -1, 1, 0]]), X1.atkin_lehner_quotient()):
        assert curve.genus() == curve.riemann_matrix().nrows() == 1 and loads(dumps(curve)) == curve
        with pytest.raises(ValueError, match="over Q"):
            curve.count_points(2)
    # With the diamonds, Galois only permutes the group.
    star = ModularCurve("X1(37)").atkin_lehner_quotient().quotient_curve([[2, 1, 37, 19]])
    assert star.frobenius_polynomial(5) == ModularCurve("X0+(37)").frobenius_polynomial(5)
    twice = ModularCurve("X0(30)/w2").atkin_lehner_quotient(3)
    assert twice == ModularCurve("X0(30)/<w6,w3>") and "<w2,w3>" in repr(twice)


def test_what_a_quotient_refuses():
    curve = ModularCurve("X0+(67)")
    for call in (
        *(curve.group, curve.index, curve.cusp_orbits, curve.farey_symbol, curve.generators),
        *(lambda: FareySubgroup(curve), lambda: curve.fiber_product(Gamma0(2))),
    ):
        with pytest.raises(ValueError, match="covering_curve"):
            call()
    for call, message in (
        (lambda: curve.hecke_matrix(67), "bad prime"),
        (lambda: curve.count_points(67), "bad prime"),
        (lambda: curve.modular_forms(3), "even weight"),
    ):
        with pytest.raises(ValueError, match=message):
            call()


@pytest.mark.parametrize("name", ["X1(17)/w17", "X1(13)/w13", "X1(15)/w5"])
def test_a_quotient_that_is_not_over_q_has_only_complex_forms(name):
    curve = ModularCurve(name)
    for call in (curve.model, curve.modular_forms, lambda: curve.modular_forms(4)):
        with pytest.raises(ValueError, match="is not defined over Q: Galois moves"):
            call()
    assert curve.modular_forms(2, 53).cuspidal_submodule().dimension() == curve.genus()


def test_too_few_exact_forms_are_noticed(monkeypatch):
    monkeypatch.setattr("sage_farey.engine.curves.quotient.is_galois_stable", lambda *_: True)
    for method in ("modular_forms", "model"):
        with pytest.raises(
            ArithmeticError, match="0 exact forms were found, where there must be 2"
        ):
            getattr(ModularCurve("X1(17)/w17"), method)()


@pytest.mark.parametrize("level", [2, 3, 6, 12, 25])
def test_the_forms_of_a_quotient_in_higher_weights(level):
    for weight in (4, 6, 12):
        space = ModularSymbols(level, weight, sign=1).cuspidal_submodule()
        fixed = space.atkin_lehner_operator().matrix() - level ** (weight // 2 - 1)
        forms = ModularCurve(f"X0+({level})").modular_forms(weight)
        assert forms.cuspidal_submodule().dimension() == fixed.nullity()


def test_an_automorphism_that_only_the_quotient_has():
    v, half = [65, -3, -100, 5], ModularCurve("X0(100)/w25")
    curve = half.quotient_curve([v])
    assert curve.genus() == 2 and curve.frobenius_polynomial(7).list() == [49, 28, 18, 4, 1]
    assert curve == loads(dumps(curve)) == ModularCurve(100).quotient_curve([v, [25, 1, 600, 25]])
    f, h = curve.model().hyperelliptic_polynomials()
    for prime in (3, 7, 11, 13):
        polynomial = curve.frobenius_polynomial(prime)
        assert half.frobenius_polynomial(prime) % polynomial == 0
        assert pari((4 * f + h * h).change_ring(GF(prime))).hyperellcharpoly() == polynomial
    for start, matrix in ((ModularCurve(100), v), (half, [5, 1, 0, 5]), (half, [2, 0, 0, 1])):
        with pytest.raises(ValueError, match="does not normalize"):
            start.quotient_curve([matrix])


def test_such_an_automorphism_on_a_complex_curve():
    w, v = [25, 1, 600, 25], [65, -3, -100, 5]
    curve = ModularCurve(FareySubgroup(Gamma0(100))).quotient_curve([w]).quotient_curve([v])
    assert curve.genus() == curve.homology().pullback_matrix().rank() // 2 == 2


def test_automorphisms_of_a_quotient_that_do_not_commute():
    half, a, b = ModularCurve(88).quotient_curve([[2, 1, 0, 2]]), [4, 1, 0, 4], [1, 0, 44, 1]
    first, second = half.quotient_curve([a, b]), half.quotient_curve([b, a])
    assert first == second and first.genus() == 1
    assert ModularCurve(88).quotient_curve([[2, 1, 0, 2], [48, 1, 176, 4], b]) == first
    assert first.frobenius_polynomial(3) == ModularCurve(11).frobenius_polynomial(3)


@pytest.mark.parametrize(("name", "Q"), [("XH(65, [8])", 5), ("XH(63, [4])", 7)])
def test_an_atkin_lehner_matrix_that_is_no_automorphism(name, Q):
    curve = ModularCurve(name)
    for same in (curve, ModularCurve(curve.level(), curve.generators())):
        with pytest.raises(ValueError, match="does not normalize"):
            same.atkin_lehner_quotient(Q)
