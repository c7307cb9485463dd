"""Belyi maps, against published ones and a root follower of their own."""

import random

import pytest

from sage_farey import FareySubgroup, ModularCurve, PrecisionError, TooLargeError, belyi_map
from sage_farey.engine.belyi.dessin import Dessin
from tests.sage_names import (
    QQ,
    SL2Z,
    Gamma,
    Gamma0,
    SageTestSuite,
    SymmetricGroup,
    dumps,
    latex,
    load,
    loads,
    oo,
    pari,
)
from tests.samples import NINE, STORED, published

from .checks import CC, are_conjugate, embedded, monodromy, shape


def curve_of(row):
    return ModularCurve(FareySubgroup.from_permutations(row["S"], row["T"]))


def shape_of(fraction):
    return shape(embedded(fraction.numerator()), embedded(fraction.denominator()))


def lies_in(field, coefficients):
    theirs = pari(list(map(QQ, coefficients))).Polrev()
    return field.degree() == 1 or bool(pari(field.polynomial()).nfisincl(theirs.polredbest()))


@pytest.mark.slow
def test_the_maps_and_curves_of_berghaus_monien_and_radchenko(sample):
    for row in sample(published("noncongruence_qexp"), 12):
        curve = curve_of(row)
        assert lies_in(curve.model().base_ring(), row["field"]), row["label"]
        if row["genus"]:
            for model in (curve.model(), curve.model(100)):
                assert complex(CC(model.j_invariant())) == pytest.approx(complex(CC(*row["j"])))
            continue
        j = pari(row["belyi_map"])
        top, low = (
            CC["x"](
                [CC(c.substvec(["u", "v"], [CC(*row["u"]), CC(*row["v"])])) for c in f.Vecrev()]
            )
            for f in (j.numerator(), j.denominator().Pol())
        )
        assert shape_of(curve.j_map()) == pytest.approx(shape(top, low), rel=1e-9), row["label"]
        # The numerical map is in the same Hauptmodul.
        x, ours = CC(3, 4), curve.j_map(200)
        assert abs(ours.numerator()(x) / ours.denominator()(x) * low(x) / top(x) - 1) < 1e-30


def test_the_published_hauptmoduls(sample):
    for row in sample([r for r in published("noncongruence_qexp") if not r["genus"]], 6):
        curve, expected = curve_of(row), [complex(*c) for c in row["forms"][0]["approx"]]
        numerical, exact = curve.hauptmodul(6, 80), curve.hauptmodul(6)
        assert [complex(numerical[n]) for n in range(-1, 6)] == pytest.approx(expected[:7], 1e-10)
        # Each exact coefficient has the numerical one among its conjugates.
        for n in range(1, 6):
            f = exact[n].minpoly()
            if f.base_ring() is QQ or n == 1:
                terms = [c * CC(numerical[n]) ** k for k, c in enumerate(embedded(f))]
                assert abs(sum(terms)) <= 1e-18 * max(map(abs, terms)), row["label"]


def test_the_maps_over_number_fields(sample):
    for row in sample(published("belyi_number_fields"), 3):
        curve = curve_of(row)
        field = curve.model().base_ring()
        assert field.degree() == row["moduli_degree"] and lies_in(field, row["field"]), row["name"]
        if row["genus"]:
            j = curve.model().j_invariant()
            assert abs(CC(j) / CC(*row["curve_j"]) - 1) < 1e-20
            assert j.minpoly() == QQ["x"](row["curve_j_minpoly"]).monic()


@pytest.mark.slow
def test_the_monodromy_of_the_published_triples(sample):
    for row in sample(published("belyi_number_fields"), 4):
        belyi, sigma = belyi_map(*row["sigma"]), [[x - 1 for x in s] for s in row["sigma"]]
        assert lies_in(belyi.base_ring(), row["field"]), row["name"]
        assert are_conjugate(sigma, monodromy(belyi)), row["name"]
        if row["genus"]:
            assert abs(CC(belyi.domain().j_invariant()) / CC(*row["curve_j"]) - 1) < 1e-20


@pytest.mark.parametrize(
    ("name", "degree"),
    [("M24", 2), ("M23", 4), ("PSL2(29)", 6), pytest.param("J2", 10, marks=pytest.mark.slow)],
)
def test_famous_groups(name, degree):
    row = next(row for row in published("belyi_famous") if row["name"].startswith(name))
    j = curve_of(row).j_map()
    assert j.numerator().base_ring().degree() == degree
    assert max(j.numerator().degree(), j.denominator().degree()) == row["index"]


def random_pair(seed, degree):
    """Add edges one at a time, while the genus stays below 2."""
    chooser, pair = random.Random(seed), ([0], [0])
    while (last := len(pair[0])) < degree:
        larger = [[*images, last] for images in pair]
        for images in chooser.sample(larger, chooser.choice([1, 2, 2])):
            k = chooser.randrange(last)
            images[k], images[last] = last, images[k]
        pair = larger if Dessin.from_monodromy(*larger).genus <= seed % 2 else pair
    return pair


@pytest.mark.parametrize("seed", range(10))
def test_random_dessins(seed):
    pair = random_pair(seed, 6)
    belyi, group = belyi_map(*pair), FareySubgroup.from_dessin(*pair)
    assert are_conjugate(pair, monodromy(belyi))
    assert group.index() == 36 and group.is_subgroup(Gamma(2))
    if group.genus():
        j = complex(pari(ModularCurve(group).riemann_matrix()[0, 0]).ellj())
        assert complex(CC(belyi.domain().j_invariant())) == pytest.approx(j, abs=1e-6)
    SageTestSuite(belyi).run(skip="_test_category", raise_on_failure=True)


def test_the_convention_of_from_dessin():
    s0, s1 = random_pair(4, 7)
    group, chooser = FareySubgroup.from_dessin(s0, s1), random.Random(0)
    point, word = 0, SL2Z.one()
    for _ in range(60):
        images, entries = chooser.choice([(s0, [1, 2, 0, 1]), (s1, [1, 0, -2, 1])])
        point, word = images[point], word * SL2Z(entries)
        assert (word in group) == (point == 0)


@pytest.mark.parametrize(
    ("s0", "s1", "text"),
    [
        ([1], [1], "t"),
        ("(1,2,3,4,5,6,7)", "()", "t^7"),
        ("(1,2)(3,4)", "(1,3)(2,4)", "(t^4 + 2*t^2 + 1)/(4*t^2)"),
    ],
)
def test_maps_with_automorphisms(s0, s1, text):
    ours, theirs = belyi_map(s0, s1).fraction(), pari(text)
    assert theirs in (pari(ours), pari(ours).subst("t", "-t"))


def test_a_star_over_1():
    top = belyi_map(range(32), [*range(1, 32), 0], 20).numerator()
    assert top.dict() == {0: 1, 32: 1}


def test_numerical_maps_have_their_precision():
    for pair in (random_pair(2, 14), random_pair(3, 12)):
        rough, fine = belyi_map(*pair, prec=40), belyi_map(*pair, prec=200)
        for a, b in zip(rough.numerator().coefficients(), fine.numerator().coefficients()):
            assert abs(CC(a) / CC(b) - 1) < 2.0**-39
        assert fine.base_ring().precision() == 200 and loads(dumps(rough)) == rough != fine


def test_the_numerical_map_in_genus_1_is_j():
    curve = ModularCurve(NINE)
    (form,), model, j = NINE.cusp_forms(2, 100), curve.model(100), curve.j_map(100)
    tau = CC(0.3, 4)
    q = (2 * CC.pi() * CC(0, 1) * tau / 9).exp()
    z = sum(CC(form[n]) * q**n / n for n in range(1, 25))
    x, y = map(
        CC, pari.ellinit([model.a4(), model.a6()], precision=128).ellztopoint(z, precision=128)
    )
    assert abs(j.numerator()(x, y, 1) / j.denominator()(x, y, 1) / CC(pari(tau).ellj()) - 1) < 1e-20


def test_values():
    curve = FareySubgroup(Gamma0(11))
    belyi = belyi_map("(1,2,3,4)", "(1,2,3,4)")
    assert sorted(map(belyi, belyi.domain().torsion_points()), key=str) == [oo, oo, 0, 1]
    line = belyi_map("(1,2,3)", "(1,2)")
    assert [line(t) for t in (-2, 0, oo, (1, 1))] == [0, oo, oo, 1] and "frac" in latex(line)
    assert ModularCurve(curve).model().conductor() == 11
    assert abs(line(CC(1, 1)) - CC(3, 1) ** 3 / CC(27, 27)) < 1e-100
    with pytest.raises(ValueError, match="only the first two"):
        belyi_map([2, 1], [2, 1], [2, 1])
    with pytest.raises(ValueError, match="not a point of the domain"):
        belyi((5, 5))


def test_bad_requests(small_memory):
    with pytest.raises(ValueError, match="does not go with prec"):
        belyi_map("(1,2)", "(1,2)", prec=20, descend=True)
    with pytest.raises(TypeError, match="True or False, not 'no'"):
        belyi_map("(1,2)", "(1,2)", descend="no")
    with pytest.raises(ValueError, match="not transitive"):
        belyi_map("(1,2)", "(3,4)")
    with pytest.raises(ValueError, match="needs genus 0"):
        ModularCurve(11).hauptmodul()
    with pytest.raises(ValueError, match="no map to the j-line"):
        ModularCurve("X0+(11)").plot_dessin()
    with pytest.raises(PrecisionError, match=r"degree up to 2, from 1000 bits.*give prec"):
        belyi_map("(1,2,3)(4,5)", "(3,4)(5,6)", max_degree=2, max_prec=1000)
    with pytest.raises(TooLargeError, match="the series of a Belyi map"):
        belyi_map(*random_pair(0, 40))


def test_the_stored_sample_opens():
    exact, numerical = load(str(STORED / "format_3_belyi.sobj"))
    assert exact.fraction() == belyi_map("(1,2,3)(4,5)", "(3,4)(5,6)").fraction()
    assert numerical.base_ring().precision() == 30 and numerical.domain().j_invariant() == 0


def test_a_triple_of_permutations():
    s0, s1 = map(SymmetricGroup(4), ("(1,2,3)", "(3,4)"))
    exact, rough = belyi_map(s0, s1), belyi_map(s0, s1, 20)
    assert ~(s0 * s1) != ~(s1 * s0) and belyi_map(s0, s1, "20", 24) == rough
    for third in (~(s0 * s1), ~(s1 * s0)):
        for form in (third, str(third), list(third.tuple())):
            assert belyi_map(s0, s1, form) == exact
        assert belyi_map(s0, s1, third, 20) == belyi_map(s0, s1, third, prec=20) == rough
        assert FareySubgroup.from_dessin(s0, s1, third) == FareySubgroup.from_dessin(s0, s1)
    for wrong in (s0 * s1, "()", "(1,2)(5,6)"):
        with pytest.raises(ValueError, match="product of the three permutations is not 1"):
            belyi_map(s0, s1, wrong)
    with pytest.raises(TypeError, match="at most three permutations"):
        belyi_map(s0, s1, third, third)
    with pytest.raises(TypeError, match="only once"):
        belyi_map(s0, s1, 20, prec=30)
