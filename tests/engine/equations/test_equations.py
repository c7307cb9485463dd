"""Models, against published ones, the Hecke operators and the periods."""

import random
from statistics import median

import pytest

from sage_farey import ModularCurve, TooLargeError
from sage_farey.engine.equations.equations import most_hyperelliptic_index
from sage_farey.engine.equations.lattices import reducing_change
from sage_farey.engine.equations.sections import relations, terms_that_prove
from sage_farey.engine.equations.series import Site
from tests.engine.periods.invariants import as_array, theta_invariant
from tests.sage_names import QQ, ZZ, EllipticCurve, Zmod, dumps, loads, matrix, pari
from tests.samples import published

from .counting import curve_of, points_modulo, published_models

KINDS = {
    "line": "line",
    "conic": "conic",
    "elliptic": "elliptic",
    "genus_one": "genus one",
    "hyperelliptic": "hyperelliptic",
    "conic_double_cover": "double cover of a conic",
    "quartic": "canonical",
    "canonical": "canonical",
}


def length(equations):
    return sum(len(str(f).replace(" ", "")) for f in equations)


@pytest.mark.parametrize("kind", KINDS)
def test_the_published_point_counts(kind, sample):
    for row in sample(published_models(kind), 4):
        curve = curve_of(row)
        assert curve._model.description() == KINDS[kind], row["label"]
        assert curve.is_hyperelliptic() == (kind in ("hyperelliptic", "conic_double_cover"))
        assert [[p, points_modulo(curve, p)] for p, _ in row["points"]] == row["points"], row[
            "label"
        ]


def test_the_curves_with_published_plane_models(sample):
    for row in sample(published_models("plane"), 2):
        curve = curve_of(row)
        prime = next(p for p in (5, 7, 11) if row["level"] % p)
        assert points_modulo(curve, prime) == curve.count_points(prime), row["label"]


def test_the_obstructions_of_conics(sample):
    for row in sample(published_models("conic"), 5):
        found = [max(p, 0) for p in curve_of(row).model().local_obstructions()]
        assert sorted(found) == sorted(row["obstructions"]), row["label"]


@pytest.mark.parametrize("kind", ["hyperelliptic", "quartic", "canonical"])
def test_the_equations_are_short(kind, sample):
    def ratio(row):
        theirs = [row["weierstrass"]] if kind == "hyperelliptic" else row["equations"]
        return length(curve_of(row)._model.equations) / length(theirs)

    assert median(map(ratio, sample(published_models(kind), 4))) <= 1.1


def test_elliptic_curves_are_minimal(sample):
    for row in sample(published_models("elliptic"), 4):
        E = curve_of(row).model()
        assert E == E.minimal_model() == curve_of(row).jacobian().elliptic_curve(), row["label"]


def test_the_published_quotients(sample):
    for row in sample([r for r in published("modular_curve_equations") if r["atkin_lehner"]], 6):
        curve = ModularCurve(row["name"])
        for p in [p for p in (5, 7, 11) if row["level"] % p][:2]:
            assert points_modulo(curve, p) == curve.count_points(p), row["name"]
        assert curve.is_hyperelliptic() == (not row.get("quartic"))


def random_curve(seed, genera):
    chooser = random.Random(seed)
    while True:
        level = chooser.choice([6, 7, 8, 9, 10, 12, 14, 15, 16])
        entries = ([chooser.randrange(level) for _ in range(4)] for _ in range(99))
        units = [m for m in entries if matrix(Zmod(level), 2, m).det().is_unit()]
        curve = ModularCurve(level, units[: chooser.randint(2, 3)])
        if curve.genus() in genera and curve._kind.structure().has_all_determinants():
            return curve


@pytest.mark.parametrize("seed", range(7))
@pytest.mark.slow(after=3)
def test_random_groups_have_the_counts_of_their_hecke_operators(seed):
    curve = random_curve(seed, [[0], [1], [2, 3], [4, 5]][seed % 4])
    for prime in (11, 13)[: 1 + (curve.genus() < 4)]:
        assert points_modulo(curve, prime) == curve.count_points(prime)


@pytest.mark.parametrize("seed", [2, *(pytest.param(n, marks=pytest.mark.slow) for n in (0, 1))])
def test_random_elliptic_curves_have_our_periods(seed):
    curves = (random_curve(100 * seed + k, [1]) for k in range(99))
    curve = next(X for X in curves if X._model.description() == "elliptic")
    tau = curve.riemann_matrix()[0, 0]
    assert complex(pari(tau).ellj()) == pytest.approx(float(curve.model().j_invariant()), abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_random_hyperelliptic_curves_have_our_periods(seed):
    pytest.importorskip("sage.all")
    from sage.schemes.riemann_surfaces.riemann_surface import RiemannSurface

    curve = random_curve(seed, [2])
    (f, h), (x, y) = curve.model().hyperelliptic_polynomials(), QQ["x,y"].gens()
    theirs = RiemannSurface(y * y - (4 * f + h * h)(x), differentials=[x**0, x]).riemann_matrix()
    ours = theta_invariant(as_array(curve.riemann_matrix()))
    assert theta_invariant(as_array(theirs)) == pytest.approx(ours)


@pytest.mark.parametrize(
    ("name", "degrees"),
    [
        ("X0(43)", [4]),
        ("X0(38)", [2, 3]),
        ("X0(42)", [2, 2, 2]),
        # A trigonal curve of genus 5.
        ("X0+(181)", [2, 2, 2, 3, 3]),
        ("X0(58)", [2] * 6),
    ],
)
def test_the_degrees_of_canonical_models(name, degrees):
    curve = ModularCurve(name)
    assert [f.degree() for f in curve.model().defining_polynomials()] == degrees
    assert curve.model().dimension() == 1
    assert points_modulo(curve, 5) == curve.count_points(5)


def test_the_bound_for_hyperelliptic_curves():
    """The degree is at least the index times 1/24 of Kim and Sarnak's eigenvalue."""
    least_degree = most_hyperelliptic_index(3) * QQ((975, 4096)) / 24
    assert 2 * 3 <= least_degree < 2 * 3 * 1.01


def test_the_hyperelliptic_levels_are_oggs():
    levels = [22, 23, 26, 28, 29, 30, 31, 33, 35, 37, 39, 40, 41, 46, 47, 48, 50, 59, 71]
    assert [N for N in range(1, 75) if ModularCurve(N).is_hyperelliptic()] == levels
    assert not ModularCurve("Xns+(97)").is_hyperelliptic()
    # The covering curve has an index above 202.
    assert (
        ModularCurve("X0*(165)").is_hyperelliptic() and ModularCurve("X0*(176)").is_hyperelliptic()
    )


@pytest.mark.parametrize("name", ["X0(7)", "Xns(3)", "X0(11)", "X0(30)", "X0(43)", "X0+(67)"])
def test_the_forms_satisfy_the_equations(name):
    curve = ModularCurve(name)
    forms = curve.coordinate_forms()
    series = [f.q_expansion(40) for f in forms]
    assert all(series) and not any(f(*series) for f in curve._model.equations)
    assert loads(dumps(curve)).model() == curve.model()


def test_a_relation_needs_all_the_terms_that_prove_it():
    """The power of a form has as many zeros at one cusp as its bundle allows."""
    assert [terms_that_prove(Site(None, 1, 1, 3), zeros) for zeros in (5, 6)] == [2, 3]
    model = ModularCurve(2)._model
    powers = [model.coordinates[0] ** 5, model.coordinates[1] ** 5]
    assert relations(model.source.site, powers, 5)[0] == [0, 1]
    assert relations(model.source.site, powers, 4)[0] == [1]
    # So has Delta, by the valence formula.
    source = ModularCurve(1)._kind.source
    assert source.relations(source.basis(12))[0] == [0, 1]
    # And on a quotient, the zeros of the curve above count: here the cusp is ramified.
    model = ModularCurve(4).quotient_curve([[2, 1, 0, 2]])._model
    assert model.source.relations([form**3 for form in model.coordinates], 3)[0] == [0, 1]


@pytest.mark.parametrize("seed", range(5))
def test_the_exact_lll(seed):
    chooser = random.Random(seed)
    rows = matrix(ZZ, 6, 8, lambda *_: chooser.randint(-(10**9), 10**9) * chooser.randrange(3))
    change = reducing_change(rows * rows.transpose())
    stars, mu = (change * rows).change_ring(QQ).gram_schmidt()
    assert abs(change.det()) == 1
    for k in range(1, 6):
        assert all(2 * abs(x) <= 1 for x in mu[k][:k])
        assert stars[k] * stars[k] >= (QQ((99, 100)) - mu[k, k - 1] ** 2) * (
            stars[k - 1] * stars[k - 1]
        )


def test_bad_requests():
    with pytest.raises(ValueError, match="determinant is not onto"):
        ModularCurve(7, [[1, 1, 0, 1]]).model()
    with pytest.raises(TooLargeError, match="the quadrics in 353 variables"):
        ModularCurve("Xns+(97)").model()
    assert ModularCurve(27).model() == EllipticCurve([0, 0, 1, 0, -7])


@pytest.mark.parametrize(
    ("name", "prime"), [("X0(5)*Xns(3)/w5", 7), ("X0(7)*Xns(3)/w7", 5), ("X0(85)/w5", 3)]
)
def test_conjugate_cusps_of_quotients_and_saturated_cubics(name, prime):
    curve = ModularCurve(name)
    assert points_modulo(curve, prime) == curve.count_points(prime)


@pytest.mark.parametrize(("level", "shift"), [(27, 3), (63, 3), (64, 4)])
def test_a_quotient_by_automorphisms_that_galois_moves(level, shift):
    curve = ModularCurve(level).quotient_curve([[shift, 1, 0, shift]])
    assert points_modulo(curve, 5) == curve.count_points(5)
    assert curve.modular_forms(2).cuspidal_submodule().dimension() == curve.genus()
