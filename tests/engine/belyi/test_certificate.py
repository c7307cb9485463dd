"""The certificate refuses what it should, and its bounds hold."""

import numpy as np
import pytest

from sage_farey import PrecisionError, belyi_map
from sage_farey.engine.belyi import arguments, edges
from sage_farey.engine.belyi.certificate import MapCertificate, exact_polynomial
from sage_farey.engine.belyi.dessin import Dessin
from sage_farey.engine.belyi.enclosures import all_roots, root_ball
from sage_farey.engine.belyi.fields import Field
from sage_farey.engine.belyi.formulas import Formulas
from sage_farey.engine.belyi.maps import BelyiSolver, Limits
from sage_farey.engine.belyi.theta import LEAST_HEIGHT, OVERHANG, TAIL, pairs_needed, theta
from sage_farey.numerics.balls.discs import Discs
from sage_farey.numerics.balls.errors import MoreBitsNeededError
from sage_farey.support.permutations import inverse
from tests.sage_names import ComplexBallField

from .checks import CC, are_conjugate, monodromy

BALLS = ComplexBallField(100)
# Neither is its own mirror image.
PAIRS = [([1, 2, 0, 4, 3, 5, 6], [5, 1, 3, 2, 6, 0, 4]), ([1, 4, 5, 0, 2, 3], [2, 4, 0, 1, 3, 5])]


@pytest.fixture(params=PAIRS, ids=["sphere", "torus"], scope="module")
def solver(request):
    return BelyiSolver(Dessin.from_monodromy(*request.param))


def passes(solver, formulas=None, field=None, dessin=None):
    found, surface = solver.exact(Limits()), solver.approximation.at(400)
    certificate = MapCertificate(
        formulas or found.formulas, field or found.field, surface, found.scale
    )
    return certificate.direction(dessin or solver.dessin) is not None


def test_the_mirror_image_is_told_apart(solver):
    mirror = Dessin(inverse(solver.dessin.at_poles), inverse(solver.dessin.at_ones))
    assert passes(solver) and not passes(solver, dessin=mirror)
    field = solver.exact(Limits()).field
    assert not passes(solver, field=Field(field.polynomial, field.root(200).conjugate(), field.bad))


@pytest.mark.parametrize("pair", PAIRS)
def test_the_mirror_image_has_the_other_embedding(pair):
    maps = belyi_map(*pair), belyi_map(*map(inverse, pair))
    assert [are_conjugate(pair, monodromy(f)) for f in maps] == [True, False]
    first, second = (f.base_ring() for f in maps)
    assert first.polynomial() == second.polynomial()
    assert (
        abs(CC(first.gen()) - CC(second.gen())) > 1e-3 or maps[0].fraction() != maps[1].fraction()
    )


def test_an_altered_map_fails(solver):
    """Each change is far too small for the balls to see."""
    found = solver.exact(Limits()).formulas
    leading, constants, factors = found.coefficients
    values = [leading, *constants, *(c for p in factors for c in p.f[1:] + p.g)]
    for i in range(solver.dessin.genus, len(values)):
        changed = [c + (k == i) / (0 * c + 10**2000) for k, c in enumerate(values)]
        formulas = Formulas(found.frame, found.frame.unflattened(changed), exact_polynomial)
        assert not passes(solver, formulas)


def test_the_ball_of_a_root():
    x = BALLS["x"].gen()
    assert root_ball(x**5, BALLS(1)).contains_zero() and root_ball(x**5, BALLS(1)).rad() < 2.1
    for near in ([1], [1, 1.001]):
        with pytest.raises(MoreBitsNeededError):
            all_roots(x * x - 1, near)


def test_the_bound_on_the_argument():
    def bound(step, ends, curvature, radii=(0, 0, 0, 0)):
        values = [0.1], [2j], [[0.25, 1.05]], [step]
        *samples, steps = map(Discs, values, radii)
        with np.errstate(divide="ignore"):
            orders = np.array([3, -2])
            return arguments.argument_bounds(
                arguments.Samples(*samples), orders, steps, ends, curvature
            )[0]

    assert bound(0.05, None, 30) == pytest.approx(0.2 + (3 * 25 + 2 + 5 * 30) / 800)
    assert bound(-0.05, None, 0) == pytest.approx(0.1 + (3 * 25 + 2) / 800)
    assert bound(0.25j, np.array([0]), 0) == pytest.approx(2.9 + 2 / 0.64 / 32)
    assert bound(0.3, None, 0) == bound(0.15, None, 30) == np.inf
    assert bound(0.04, None, 0, (0.5, 3, 0.1, 0.01)) == pytest.approx(
        0.6 + 5 * 0.05 + (3 * 100 + 2 / 0.81) / 800
    )


@pytest.mark.parametrize("tau", [0.5 + 0.851j, 1j, -0.2 + 2j, 0.1 + 6j, 0.3 + 200j])
def test_theta_against_arb(tau):
    side = np.linspace(-1, 1, 8)
    u = (2.5 * side[:, None] + 1.4999j * tau.imag * side + 1e-9).ravel()
    factors, half_turns, slopes, _ = theta(Discs(u), Discs(tau))
    angles, field = factors.arguments(half_turns), ComplexBallField(4000 if tau.imag > 9 else 200)

    def value(z):
        return z.jacobi_theta(field(tau))[0] / field(tau).modular_eta() / (field(tau) / 6).exppii()

    assert angles.rad.max() < 1e-6 and (slopes.rad < 1e-5 * (1 + abs(slopes.mid))).all()
    for i, z in enumerate(map(field, u.tolist())):
        turned = value(z) / field(0, float(angles.mid[i].real)).exp() / field(0, 1)
        slope = (value(z + field(2.0**-90)) / value(z) - 1) * 2**90
        assert abs(float(turned.arg())) < angles.rad[i]
        assert abs(complex(slope) - slopes.mid[i]) < slopes.rad[i]


@pytest.mark.parametrize("height", [LEAST_HEIGHT, 1, 1.19, 1.99, 5.9, 6, 50])
def test_the_tail_and_the_curvature_of_theta(height):
    first, reach = pairs_needed(height) + 1, height / 2 + OVERHANG
    terms = np.exp(-2 * np.pi * (np.arange(first, 99) * height - reach))
    assert terms[0] <= 2**-27 and np.expm1(2 * (terms / (1 - terms)).sum()) < TAIL
    side = np.linspace(-1, 1, 14)
    u = (0.5 + OVERHANG + arguments.LONGEST) * side[:, None] + 1j * (
        reach + arguments.LONGEST
    ) * side
    shifts = [n * (0.5 + 1j * height) for n in range(-2, 3) if abs(n) * height < 60]
    second = sum((np.pi / np.sin(np.pi * (u + shift))) ** 2 for shift in shifts)
    assert abs(second - u**-2).max() < arguments.CURVATURE


def test_a_lattice_that_is_not_reduced_or_not_known():
    for u, tau in ((Discs([0.3]), 0.8j), (Discs([0.3]), -1j), (Discs([0.45], 0.1), 1j)):
        with pytest.raises(PrecisionError, match="could not be placed"):
            theta(u, Discs(tau))


def test_the_certificate_heeds_the_radii_of_the_vertices(solver, monkeypatch):
    assert passes(solver)
    exact = edges.Plane.difference
    monkeypatch.setattr(
        edges.Plane, "difference", lambda *own: (z := exact(*own)).add_error(z.above_abs() / 8)
    )
    with pytest.raises(PrecisionError, match="of the dessin could not be"):
        passes(solver)


@pytest.mark.parametrize("fault", ["first", "inner", "last"])
def test_each_kind_of_segment_is_proved(solver, fault):
    found = edges.Edges(solver.dessin.vertices, solver.plane[0])
    found.prove()
    path = max(found.paths, key=len)
    cut = {"first": slice(1, -2), "inner": slice(2, -2), "last": slice(2, -1)}[fault]
    del path[cut]
    with pytest.raises(PrecisionError, match="could not be followed"):
        found.prove()


@pytest.mark.parametrize("pair", PAIRS)
def test_the_picture_is_the_preimage_of_the_segment(pair):
    belyi = belyi_map(*pair)
    (paths, tau), dessin = belyi._cover.flat.sketch(), belyi._cover.dessin
    assert (
        len(paths) == dessin.degree
        and (tau is None) == (dessin.genus == 0)
        and len(belyi.plot()) > 2 * dessin.degree
    )
    if tau is None:
        zeros, ones = (np.array([path[k] for path in paths]) for k in (0, -1))
        # This is f/(f - 1), which is negative on the edges.
        values = [np.prod((z - zeros) / (z - ones)) for path in paths for z in path[1:-1]]
        assert max(abs(np.angle(-np.array(values)))) < 0.1
