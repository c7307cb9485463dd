"""Names, fibre products, and what follows from the group."""

import random
from itertools import product

import pytest

from sage_farey import FareySubgroup, ModularCurve, NormalizedFareySymbol, TooLargeError
from tests.sage_names import Gamma0, Gamma1, GammaH, SageTestSuite, dumps, gcd, latex, loads
from tests.samples import NINE, published

from .test_curve import random_curve


def elements(curve, level):
    """List the group modulo a multiple of its level, by brute force."""
    own, found = int(curve.level()), {(1, 0, 0, 1)}
    generators, waiting = [list(map(int, g.list())) for g in curve.generators()], list(found)
    for a, b, c, d in waiting:
        for e, f, g, h in generators:
            entries = a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h
            if (new := tuple(x % own for x in entries)) not in found:
                found.add(new), waiting.append(new)
    return {m for m in invertible(level) if tuple(x % own for x in m) in found}


def invertible(level):
    return [
        m for m in product(range(level), repeat=4) if gcd(m[0] * m[3] - m[1] * m[2], level) == 1
    ]


# The definitions in the LMFDB's source, lmfdb/modular_curves/family.py.
@pytest.mark.parametrize(
    ("name", "test"),
    [
        ("X0(8)", lambda a, b, c, d: c == 0),
        ("X1(8)", lambda a, b, c, d: (a, c) == (1, 0)),
        ("Xpm1(8)", lambda a, b, c, d: a in (1, 7) and c == 0),
        ("Xarith(8)", lambda a, b, c, d: (a, b, c) == (1, 0, 0)),
        ("X(8)", lambda a, b, c, d: (a, b, c) == (1, 0, 0)),
        ("X1(2,8)", lambda a, b, c, d: (a, b % 2, c) == (1, 0, 0)),
        ("Xarith1(4,8)", lambda a, b, c, d: (a, b % 4, c) == (1, 0, 0)),
        ("Xarithpm1(4,8)", lambda a, b, c, d: a in (1, 7) and b % 4 == c == 0),
        ("Xs(8)", lambda a, b, c, d: b == c == 0),
        ("XH(8, [3])", lambda a, b, c, d: a in (1, 3) and c == 0),
    ],
)
def test_the_groups_of_the_names(name, test):
    assert elements(ModularCurve(name), 8) == {m for m in invertible(8) if test(*m)}


def test_the_named_curves_of_the_lmfdb():
    rows = [row for row in published("modular_curve_equations") if row["gens"]]
    assert len(rows) == 36
    for row in rows:
        ours, theirs = ModularCurve(row["name"]), ModularCurve(row["level"], row["gens"])
        primes = [p for p in (5, 7, 11, 13, 17, 19) if row["level"] % p]
        for ask in (
            ModularCurve.cusp_orbits,
            lambda X, primes=primes: list(map(X.count_points, primes)),
        ):
            assert ask(ours) == ask(theirs), row["name"]


@pytest.mark.parametrize(
    "spellings",
    [
        ["X0+(67)", "X_0^+(67)", "X0(67)+", "X₀⁺(67)", "X0(67)/w67", "X0*(67)", "$X_{0}^{+}(67)$"],
        [
            "X0*(30)",
            "X0(30)*",
            "X_0^*(30)",
            "X0(30)/<w2,w3,w5>",
            r"X_0(30)/\langle w_5, w_3, w_2\rangle",
        ],
        ["X0(12)/w4", "X0(12) / w_2", "X0(12)/W4"],
        ["X0(3)*Xsp+(5)", "X0(3) x Xs+(5)", "X0(3)×Xs(5)+", r"X_0(3) \times X_{\mathrm{sp}}^+(5)"],
        ["X0(3)*Xns+(7)/w3", "(X0(3)*Xns+(7))/w3", "X0+(3)*Xns+(7)"],
        ["Xpm1(13)", "X±1(13)", r"X_{\pm 1}(13)"],
        ["Xarithpm1(3,12)", r"X_{\mathrm{arith},\pm 1}(3, 12)"],
        ["X1(2,10)", "X_1(2, 10)"],
    ],
    ids=lambda spellings: spellings[0],
)
@pytest.mark.slow(after=4)
def test_spellings_pickles_and_latex(spellings):
    curve = ModularCurve(spellings[0])
    assert f" {spellings[0]} " in repr(curve) == repr(loads(dumps(curve)))
    for twin in map(ModularCurve, [*spellings, str(latex(curve)), curve]):
        assert twin == curve and hash(twin) == hash(curve) and repr(twin) == repr(curve)
    SageTestSuite(curve).run(raise_on_failure=True)


@pytest.mark.parametrize(
    ("name", "error", "message"),
    [
        ("X1(3,10)", ValueError, "must divide"),
        ("X0(2,4)", ValueError, "cannot read"),
        ("X1+(5)", ValueError, "cannot read"),
        ("X0(3)*Y(5)", ValueError, "cannot read"),
        ("X0(11)/w2", ValueError, "divisor of 11"),
        ("X0(11)/w0", ValueError, "positive"),
        ("Xns(5)/w5", ValueError, "fibre product"),
        ("X0(3)*Xns(5)/w5", ValueError, "divisor of 3"),
        ("Xpm1(100003)", OverflowError, "index"),
        ("X1(2,10000)", TooLargeError, "would take"),
        ("Xns+(997)*Xns+(991)", OverflowError, "index"),
    ],
)
def test_bad_names(name, error, message):
    with pytest.raises(error, match=message):
        ModularCurve(name)


@pytest.mark.parametrize("file", ["xh_models_low", "xh_models_high"])
def test_published_indices_and_cusp_orbits(file):
    for row in published(file):
        curve = ModularCurve(row["level"], [*row["gens"], [-1, 0, 0, -1]])
        assert (curve.index(), curve.genus()) == (row["index"], row["genus"])
        assert list(map(list, curve.cusp_orbits())) == sorted(row["cusp_orbits"]), row["label"]


@pytest.mark.parametrize("group", [Gamma0(36), Gamma1(12), GammaH(21, [4]), Gamma0(1)], ids=str)
def test_invariants_against_sage(group):
    curve = ModularCurve(group)
    assert (curve.nu2(), curve.nu3(), curve.ncusps()) == (group.nu2(), group.nu3(), group.ncusps())
    assert sorted(map(group.reduce_cusp, curve.cusps())) == sorted(group.cusps())
    assert ModularCurve(curve.level(), curve.generators()) == curve
    assert curve.farey_symbol() == NormalizedFareySymbol(group) and len(curve.plot())


@pytest.mark.parametrize("seed", range(10))
def test_a_fibre_product_is_the_intersection(seed):
    chooser, curves = random.Random(seed), []
    for level in chooser.choice([(4, 4), (2, 4), (3, 6), (4, 6), (3, 4), (6, 6), (5, 2)]):
        curves.append(ModularCurve(level, chooser.sample(invertible(level), chooser.randint(1, 2))))
    both = curves[0].fiber_product(curves[1])
    first, second, common = (elements(curve, int(both.level())) for curve in (*curves, both))
    assert common == first & second and loads(dumps(both)) == both


def test_some_fibre_products():
    assert ModularCurve("X0(3)*Xsp+(5)").count_points(7) == 5
    assert ModularCurve("X0(4)*X0(6)") == ModularCurve(3).fiber_product(4) == ModularCurve(12)
    curve = random_curve(0)[0]
    assert curve.fiber_product(1) == curve == curve.fiber_product(curve)
    assert ModularCurve(2).fiber_product(NINE).group() == NINE.intersection(Gamma0(2))


@pytest.mark.parametrize(
    "source",
    [NINE, NINE.as_permutation_group(), NINE.farey_symbol(), lambda m: m in NINE],
    ids=["ours", "Sage's", "symbol", "test"],
)
def test_a_curve_without_h(source):
    curve = ModularCurve(source)
    assert curve == ModularCurve(NINE) == loads(dumps(curve)) and (
        curve.index(),
        curve.genus(),
    ) == (9, 1)
    assert curve.riemann_matrix() == NormalizedFareySymbol(NINE).homology().riemann_matrix()
    assert FareySubgroup.from_generators(curve.generators()) == NINE
    assert curve.modular_forms(4, 20).dimension() == 3 and curve.jacobian().dimension() == 1


def test_arithmetic_needs_h():
    curve = ModularCurve(FareySubgroup(Gamma0(11)))
    J = curve.jacobian()
    assert curve != ModularCurve(11)
    for call in (
        *(curve.cusp_orbits, curve.decomposition, curve.modular_forms),
        *(J.decomposition, J.cuspidal_subgroup, J.elliptic_curve),
        *(lambda: curve.count_points(2), lambda: J.hecke_matrix(2), lambda: J.eigenvalue(2)),
    ):
        with pytest.raises(ValueError, match="no structure over Q"):
            call()


@pytest.mark.parametrize("first", ["X1(3)", "X(4)", "X0(1)", "Xns(4)"])
@pytest.mark.parametrize("second", ["X1(5)", "X0(7)", "Xpm1(5)"])
def test_a_product_at_coprime_levels_has_the_cosets_of_its_generators(first, second):
    curve = ModularCurve(first).fiber_product(second)
    assert curve == ModularCurve(curve.level(), curve.generators())
