"""Belyi maps of genus 2 and more, against published ones and the periods of their groups."""

import cmath
from itertools import combinations

import numpy as np
import pytest

from sage_farey import FareySubgroup, ModularCurve, belyi_map
from sage_farey.drawing.tilings import Kite, domain_scene
from sage_farey.engine.belyi.dessin import Dessin
from sage_farey.engine.belyi.fields import Field, Rounding
from tests.sage_names import (
    QQ,
    ComplexBallField,
    Gamma0,
    SageTestSuite,
    dumps,
    latex,
    loads,
    oo,
    pari,
)
from tests.samples import published

from .checks import CC, are_conjugate, from_0, monodromy_on_double_cover

CYCLIC, SEVEN = ("(1,2,3,4,5)",) * 2, ("(1,2,3,4,5,6,7)", "(1,4,5,3)(2,6,7)")
KLEIN = "(1,2,3,4,5,6,7)", "(1,3,5,7,2,4,6)"


def igusa(roots):
    """Igusa and Clebsch's ``I2^5, I2^3 I4, I2^2 I6`` over ``I10``, from six projective roots."""

    def square(i, k):
        return (roots[i][0] * roots[k][1] - roots[i][1] * roots[k][0]) ** 2

    i2 = i4 = i6 = 0
    for others in combinations(range(1, 6), 2):
        (a, b, c), (d, e, f) = (0, *others), sorted(set(range(1, 6)) - set(others))
        inner = square(a, b) * square(b, c) * square(a, c) * square(d, e) * square(e, f)
        inner *= square(d, f)
        for x, y, z in [(d, e, f), (d, f, e), (e, d, f), (e, f, d), (f, d, e), (f, e, d)]:
            across = square(a, x) * square(b, y) * square(c, z)
            i2, i6 = i2 + across / 4, i6 + inner * across
        i4 += inner
    i10 = np.prod([square(i, k) for i, k in combinations(range(6), 2)])
    return [complex(i / i10) for i in (i2**5, i2**3 * i4, i2**2 * i6)]


def igusa_of(curve):
    f = CC["x"]([CC(c) for c in curve.hyperelliptic_polynomials()[0].list()])
    return igusa(
        [(CC(z), 1) for z in pari(f).polroots(precision=400)] + [(1, 0)] * (6 - f.degree())
    )


def igusa_of_periods(curve):
    """The gradients of the six odd theta functions are the branch points."""
    tau = np.array(curve.riemann_matrix(80).list(), complex).reshape(2, 2)
    # Siegel's reduction is not needed for so few digits.
    grid, roots = np.mgrid[-40:41, -40:41].reshape(2, -1).T, []
    for a, b in np.mgrid[:2, :2, :2, :2].reshape(4, -1).T.reshape(-1, 2, 2) / 2:
        if 4 * a.dot(b) % 2:
            n = grid + a
            roots.append(np.exp(1j * np.pi * ((n.dot(tau) * n).sum(1) + 2 * n.dot(b))).dot(n))
    return igusa(roots)


def are_close(ours, theirs):
    return all(
        cmath.isclose(x, y, rel_tol=1e-6, abs_tol=1e-6) for x, y in zip(ours, theirs, strict=True)
    )


@pytest.fixture(scope="module")
def cyclic():
    return belyi_map(*CYCLIC)


def test_the_smallest(cyclic):
    assert cyclic.base_ring() is QQ and cyclic.genus() == cyclic.domain().genus() == 2
    assert str(cyclic) == "Belyi map (2*z^3 + y)/(4*z^3)"
    assert cyclic.domain().hyperelliptic_polynomials()[0].list() == [4, 0, 0, 0, 0, 2]
    assert [cyclic(P) for P in [(0, 2), (0, -2), (1, 0, 0), cyclic.domain()(0, 2)]] == [1, 0, oo, 1]
    assert cyclic.passport() == ([5], [5], [5]) and cyclic.automorphism_group().order() == 5
    assert loads(dumps(cyclic)) == cyclic and r"\frac" in latex(cyclic)
    with pytest.raises(ValueError, match="not a point of the domain"):
        cyclic((1, 1))
    cyclic._test_ramification()


@pytest.mark.slow
def test_a_map_over_a_field():
    f = belyi_map(*SEVEN)
    assert f.base_ring().polynomial().list() == [1, 0, 1] and f.field_of_moduli() == f.base_ring()
    assert are_conjugate(monodromy_on_double_cover(f), from_0(f.monodromy()))
    own, other = map(from_0, f.galois_orbit())
    assert are_conjugate(other, [np.argsort(images).tolist() for images in own])
    SageTestSuite(f).run()


def test_kleins_quartic():
    f = belyi_map(*KLEIN)
    quartic = f.domain().defining_polynomial()
    assert sorted(map(sorted, quartic.exponents())) == [[0, 1, 3]] * 3 and f.domain().genus() == 3
    assert sorted(map(f, [(1, 0, 0), (0, 1, 0), (0, 0, 1)])) == [0, 1, oo]


def test_published_maps(sample):
    rows = [row for row in published("belyi_higher") if row["curve"]]
    for row in sample(rows[3:] + rows[:3], 2):
        f = belyi_map(*row["triples"][0][:2])
        ours, orbit = igusa_of(f.domain()), list(map(from_0, f.galois_orbit()))
        assert are_close(ours, [complex(*z) for z in row["igusa_numeric"][0]])
        group = FareySubgroup.from_dessin(*f.monodromy())
        assert are_close(ours, igusa_of_periods(ModularCurve(group)))
        assert f.field_of_moduli().degree() == len(orbit) == row["orbit_size"]
        for triple in row["triples"]:
            theirs = [[edge - 1 for edge in images] for images in triple[:2]]
            assert sum(are_conjugate(pair, theirs) for pair in orbit) == 1


@pytest.mark.slow
def test_passports_that_the_database_lacks(sample):
    rows = [row for row in published("belyi_higher") if row["passport_size"] <= 4]
    for row in sample([row for row in rows if not row["curve"]], 3):
        f = belyi_map(*row["triples"][0][:2], descend=True)
        assert f.base_ring().degree() == len(f.galois_orbit()) <= row["passport_size"]
        assert [list(part) for part in f.passport()] == row["types"]
        assert f.automorphism_group().order() == row["automorphisms"]
        if row["genus"] == 2:
            periods = igusa_of_periods(ModularCurve(FareySubgroup.from_dessin(*f.monodromy())))
            assert are_close(igusa_of(f.domain()), periods)


@pytest.mark.slow
def test_the_curve_of_a_subgroup():
    ours, theirs = ModularCurve(FareySubgroup(Gamma0(23))), ModularCurve(23)
    f, h = theirs.model().hyperelliptic_polynomials()
    roots = [(CC(z), 1) for z in pari(4 * f + h * h).polroots(precision=400)]
    assert are_close(igusa_of(ours.model()), igusa(roots))
    assert ours.is_hyperelliptic() and ours.equation().degree() == 6
    # The two cusps have the same x.
    assert [n for _, n in ours.j_map().denominator().factor()] == [23]


@pytest.mark.slow(after=1)
@pytest.mark.parametrize("pair", [SEVEN, KLEIN])
def test_numerical_maps(pair):
    f = belyi_map(*pair, prec=100)
    assert f.base_ring().precision() == 100
    if f.genus() == 2:
        assert are_conjugate(monodromy_on_double_cover(f), from_0(f.monodromy()))
    else:
        (quartic,) = f.domain().defining_polynomials()
        assert len(quartic.monomials()) == 3 and len(f.denominator().monomials()) == 1


def test_the_domain_in_the_disc(cyclic):
    dessin = Dessin.from_monodromy(*from_0(cyclic.monodromy()))
    scene, paths = domain_scene(dessin)
    letters = [shape.latex for shape in scene.shapes if hasattr(shape, "latex")]
    assert sorted(letters) == list("aabbccddee")
    assert np.allclose(
        [path[-1] / paths[0][-1] for path in paths], np.exp(2j * np.pi * np.arange(5) / 5)
    )
    # The third rotation of the triangle group has the order 5 too.
    black, _, white, _ = Kite(dessin).moves
    assert np.isclose(abs(np.trace(black.dot(white))), 2 * np.cos(np.pi / 5))
    assert str(cyclic.plot()).startswith("Graphics object")


def test_sages_point_at_infinity():
    odd = belyi_map("(1,2,3,4,5)", "(1,2,3,4,5)")
    assert odd((0, 1, 0)) == odd((1, 0, 0)) == oo
    even = belyi_map("(1,2,3,4)(5,6,7,8)", "(1,4,2,6)(3,7,5,8)", descend=True)
    with pytest.raises(ValueError, match="two points"):
        even((0, 1, 0))


@pytest.mark.slow
def test_a_pencil_whose_values_would_crowd():
    f = belyi_map(*([(edge + step) % 12 + 1 for edge in range(12)] for step in (1, 4)))
    assert (f.genus(), f.base_ring()) == (4, QQ)


def test_a_fraction_near_an_integer_is_recognized():
    """The dessin 8T49-[15,4,4] has the first of these as a coefficient."""
    rounding = Rounding(Field.rationals(8), 3000)
    for number in (QQ((-1, 2**33)), 5 + QQ((3, 7**20))):
        assert rounding.exact(ComplexBallField(3200)(number), 1)[0].lift() == number
