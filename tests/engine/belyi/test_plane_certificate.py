"""The certificate for maps on any model, and the bound by which it follows the roots."""

import numpy as np
import pytest

from sage_farey import belyi_map
from sage_farey.engine.belyi.dessin import Dessin
from sage_farey.engine.belyi.fields import Field
from sage_farey.engine.belyi.models import plane, tracking
from sage_farey.engine.belyi.models.embedded import Embedded
from sage_farey.engine.belyi.models.plane import PlaneCertificate
from sage_farey.numerics.balls.errors import MoreBitsNeededError
from tests.sage_names import QQ, ComplexBallField, pari

RATIONALS = Field.rationals(8)
x, y, z = QQ["x,y,z"].gens()
BALLS = ComplexBallField(128)["x"]


def dessin_of(equations, top, low, weights, field=RATIONALS):
    found = PlaneCertificate(Embedded(equations, top, low, weights)).dessin(field)
    return found and found.normal_form


def cyclic(degree, step):
    pair = ([(edge + k) % degree for edge in range(degree)] for k in (1, step))
    return Dessin.from_monodromy(*pair).normal_form


def test_superelliptic_curves():
    assert dessin_of([y**2 - 4 * x**5 * z - z**6], y + z**3, 2 * z**3, (1, 3, 1)) == cyclic(5, 1)
    klein = x**3 * y + y**3 * z + z**3 * x
    assert dessin_of([klein], -(x**2) * y, z**3, (1, 1, 1)) in (cyclic(7, 2), cyclic(7, 4))


def test_a_curve_in_space():
    """Fermat's cubic has the map ``x^3``, also when it is embedded by conics."""
    ring = QQ["a,b,c,d,e,f"]
    images = ring.hom([x * x, x * y, x * z, y * y, y * z, z * z])
    ideal = images.inverse_image((x**3 + y**3 - z**3) * x.parent())
    a, _, c, *_, f = ring.gens()
    expected = dessin_of([x**3 + y**3 - z**3], x**3, z**3, (1, 1, 1))
    assert expected and dessin_of(list(ideal.gens()), a * c, f * f, (1,) * 6) == expected


@pytest.mark.parametrize(
    ("equation", "top", "low"),
    [
        (y**2 - 4 * x**5 * z - 2 * z**6, y + z**3, 2 * z**3),
        (y**2 - 4 * x**5 * z - z**6, y + z**3, 3 * z**3),
        # The monodromy is the same, but the branch points have split a little.
        (y**2 - 4 * x**5 * z - z**6 - x * z**5 / 10**30, y + z**3, 2 * z**3),
        # This is a Belyi map on a singular curve.
        (y**2 - x**5 * z, y, z**3),
        # And this one on each of two components.
        (y**2 - (x**3 + z**3) ** 2, x**3, z**3),
        (y**2 - 4 * x**5 * z - z**6, y + z**2, 2 * z**3),
    ],
)
def test_what_is_no_belyi_map(equation, top, low):
    assert dessin_of([equation], top, low, (1, 3, 1)) is None


@pytest.mark.slow
def test_a_changed_coefficient_and_the_wrong_embedding():
    f = belyi_map("(1,2,3,4,5,6,7)", "(1,4,5,3)(2,6,7)")
    found, (own, other) = f._map, f._cover.exact(f._request).field.conjugates()
    expected = f._cover.dessin.normal_form
    assert dessin_of(*found, own) == expected and dessin_of(*found, other) not in (expected, None)
    for monomial in found.top.monomials()[::5]:
        assert dessin_of(*found._replace(top=found.top + monomial), own) is None
    changed = [found.equations[0] + found.equations[0].monomials()[0]]
    assert dessin_of(*found._replace(equations=changed), own) is None


QUINTIC = [y**2 - 4 * x**5 * z - z**6], y + z**3, 2 * z**3, (1, 3, 1)


def test_a_singular_point_is_not_counted():
    fibre = pari("x^2 * (x - 1)")
    assert plane._count_roots(fibre, pari("x + 1"), 3) == 2
    assert plane._count_roots(fibre, pari("x"), 3) is None
    assert plane._count_roots(fibre, pari("x + 1"), 4) is None


def test_a_factor_in_the_map_alone_is_refused(monkeypatch):
    def times_f_minus_2(*arguments):
        rows = determinant(*arguments)
        return [lower - 2 * own for lower, own in zip([0, *rows], [*rows, 0])]

    determinant = plane._determinant
    assert plane._plane_model(Embedded(*QUINTIC), 1)
    monkeypatch.setattr(plane, "_determinant", times_f_minus_2)
    assert plane._plane_model(Embedded(*QUINTIC), 1) is None


def test_the_monodromy_must_be_transitive(monkeypatch):
    monkeypatch.setattr(plane, "monodromy", lambda rows: [[1, 0, 3, 4, 2]] * 2)
    assert dessin_of(*QUINTIC) is None


def test_the_fraction_must_be_homogeneous(monkeypatch):
    monkeypatch.setattr(plane, "_free_basis", pytest.fail)
    assert dessin_of(QUINTIC[0], y, z**2, (1, 3, 1)) is None


def test_the_formula_of_the_bound():
    distances, radii = np.array([[0.0, 2], [2, 0]]), np.array([0.5, 0.25])
    leads, values, h = np.array([1, 3, 5.0]), np.array([[1, 2], [7, 11], [13, 17.0]]), 0.1
    first, second = 1 + 7 * h + 13 * h * h, 2 + 11 * h + 17 * h * h
    expected = np.array([first / 0.5 + second / 1.5, first / 1.75 + second / 0.25])
    found = tracking.rouche_bounds(distances, radii, leads, values, h)
    assert np.allclose(found, 3 * h + 5 * h * h + expected)


@pytest.mark.parametrize("seed", range(10))
def test_each_circle_keeps_its_root(seed):
    chooser = np.random.default_rng(seed)
    table = chooser.normal(size=(3, 5)) * 10.0 ** chooser.integers(-2, 3, size=(3, 1)) * 1e-3
    rows, place = [BALLS(row.tolist()) for row in table], 0.3 + 0.2j

    def roots(f):
        return np.roots(np.polyval(table[::-1], f)[::-1])

    station = tracking._Station(rows, place, roots(place))
    gaps = np.sort(abs(station.points[:, None] - station.points))[:, 1]
    assert (station._radii < gaps / 2).all()
    for turn in np.exp(2j * np.pi * np.arange(24) / 24):
        ways = abs(roots(place + station.reach() * turn)[:, None] - station.points)
        assert ((ways < gaps / 2).sum(axis=0) == 1).all()


def test_roots_that_meet_are_not_followed():
    # They meet at a corner of the first loop.
    corner = BALLS.base_ring()(-0.48, 0.02)
    with pytest.raises(MoreBitsNeededError):
        tracking.monodromy([BALLS([corner, 0, 1]), BALLS([-1])])
