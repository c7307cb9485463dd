"""Integrals between cusps and inner points."""

import random
from functools import cache

import numpy as np
import pytest

from sage_farey import FareySubgroup
from tests.engine.periods.invariants import echelon_forms
from tests.sage_names import (
    QQ,
    ComplexBallField,
    ComplexField,
    ComplexIntervalField,
    EllipticCurve,
    Gamma,
    Gamma0,
    Gamma1,
    GammaH,
    QQbar,
    matrix,
    oo,
    pari,
    vector,
)
from tests.samples import (
    NINE,
    homology,
    name_of,
    noncongruence_groups,
    published,
    random_cusp,
    random_word,
)

CC = ComplexField(120)


def denominator(H, r, s):
    """Return the order of a divisor in the Jacobian, or ``None`` if it is above 10^4."""

    def parts(column):
        # Exactly, since Sage 9.5 inverts real matrices without pivoting.
        return [part.exact_rational() for z in column for part in (z.real(), z.imag())]

    lattice = matrix(list(map(parts, H.period_matrix(100).columns())))
    place = vector(parts(H.integral(r, s, 100))) * ~lattice
    near = vector(x.n(100).nearby_rational(max_denominator=10**4) for x in place)
    return near.denominator() if max(map(abs, place - near)) < 1e-22 else None


@pytest.mark.parametrize("label", [[0, -1, 1, -10, -20], [1, 0, 1, 4, -6], [0, 0, 1, 0, -7]])
@pytest.mark.usefixtures("either_road")
def test_the_integral_from_infinity_to_0_is_an_l_value(label):
    curve = EllipticCurve(label)
    value = pari(curve).ellL1(precision=192).sage()
    assert abs(homology(Gamma0(curve.conductor())).integral(oo, 0, 120)[0] - value) < 2.0**-119


@pytest.mark.parametrize("p", [11, 23, 37, 67])
@pytest.mark.usefixtures("either_road")
def test_the_cuspidal_divisor_has_the_order_of_ogg(p):
    assert denominator(homology(Gamma0(p)), 0, oo) == QQ((p - 1, 12)).numerator()


def test_other_cuspidal_divisors():
    assert denominator(homology(Gamma1(13)), 0, "1/2") == 19
    assert denominator(homology(Gamma(7)), 0, oo) == 14
    # On the Fermat curves they are torsion by Rohrlich's theorem; on most curves they are not.
    row = next(row for row in published("noncongruence_large") if "Fermat" in row["name"])
    assert denominator(homology(FareySubgroup.from_permutations(row["S"], row["T"])), 0, oo) == 3
    group = FareySubgroup(noncongruence_groups()[0])
    assert denominator(homology(group), *group.cusps()[-2:]) is None


@pytest.mark.parametrize(("level", "unit"), [(37, 2), (13, 1), (44, 3)])
@pytest.mark.slow(after=1)
def test_inner_points_against_the_series_of_pari(level, unit):
    H, forms = homology(GammaH(level, [unit, -1])), echelon_forms(level, (unit, -1), 2, 300)
    assert len(forms) == H.genus()
    for z in (CC(0.3, 0.05), CC(-7.5, 0.9), CC(0, 3), QQbar(-2).sqrt() / 7, QQbar(-1) ** QQ(0.2)):
        q = (2 * CC.pi() * CC(0, 1) * CC(z)).exp()
        for ours, f in zip(H.integral(oo, z, 80), forms):
            direct = sum(f[n] * q**n / n for n in range(1, 300))
            assert abs(CC(ours) - direct) < 2.0**-78 * max(abs(direct), abs(q) / 2**20)


@pytest.mark.parametrize("group", [Gamma(7), *noncongruence_groups()], ids=name_of)
def test_closed_paths_give_periods(group):
    H, chooser = homology(group), random.Random(0)
    for start in (random_cusp(chooser), QQbar(-1).sqrt() / 3 + QQ((2, 7))):
        g = random_word(chooser, FareySubgroup(group).gens(), 4)
        end = start.apply(g.matrix().list()) if hasattr(start, "apply") else g.acton(start)
        found = H.integral(start, end, 70, balls=True)
        assert found.base_ring() is ComplexBallField(70)
        exact = H.period_matrix(70, balls=True) * H(g).vector()
        assert all(x.overlaps(y) and x.rad() < 1e-18 for x, y in zip(found, exact))


def test_trivial_and_bad_paths():
    H = homology(Gamma0(11))
    assert H.integral("1/3", "1/3") == 0 and H.integral(1j, 1 + 1j) == 0
    assert homology(Gamma0(37)).integral(0, oo).base_ring() is ComplexField(53)
    assert H.integral(0, "1e400*I") == H.integral("1e-400*I", oo) == H.integral(0, oo)
    assert len(homology(Gamma0(2)).integral(0, 1j)) == 0
    for space in (H, homology(Gamma0(2))):
        for end, message in ((0.5, "not exact"), (1 - 1j, "upper half"), ("x", "cannot read")):
            with pytest.raises((TypeError, ValueError), match=message):
                space.integral(0, end)


@pytest.mark.parametrize("group", [Gamma0(11), Gamma(7), noncongruence_groups()[0]], ids=name_of)
@pytest.mark.parametrize(("x", "y", "radius"), [(0.25, 0.5, 0.01), (0.37, 0.01, 1e-9), (0, 2, 1)])
def test_the_radius_of_an_end_is_carried_through(group, x, y, radius):
    H, ball = homology(group), ComplexBallField()(x, y).add_error(radius)
    for end in (ball, np.array(ball, dtype=object), ComplexIntervalField()(ball)):
        found, back = H.integral(oo, end, balls=True), H.integral(end, oo, balls=True)
        for corner in (1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j):
            exact = H.integral(oo, complex(x, y) + 0.99 * radius * corner, balls=True)
            assert all(z in wide and -z in other for z, wide, other in zip(exact, found, back))
    assert H.integral(oo, ball) == H.integral(oo, complex(x, y))
    with pytest.raises(ValueError, match="does not lie in the upper"):
        H.integral(oo, ball.add_error(y), balls=True)


@pytest.mark.usefixtures("solver_only")
def test_a_tiny_integral_after_a_fine_one():
    H = homology(Gamma0(11))
    H.integral(oo, 0, 600)
    assert H.integral(oo, "1/5 + 64*I") == 0
    for height in range(6, 80, 3):
        exact = (2 * CC.pi() * CC(0, 1) * CC(QQ((1, 5)), height)).exp()
        (found,) = H.integral(oo, f"1/5 + {height}*I")
        assert abs(found - exact) < 2.0**-51 * abs(exact) or (not found and abs(exact) < 2.0**-53)


@pytest.mark.parametrize("seed", [0, 2, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 3))])
def test_the_order_of_calls_does_not_matter(seed):
    # As one of Sage's groups, it shares no earlier work.
    nine = NINE.as_permutation_group()
    chooser, group = random.Random(seed), [Gamma0(11), Gamma0(23), nine, Gamma(6)][seed]

    @cache
    def form(H):
        return H.differentials(40)[0]

    def some_calls(prec):
        z = f"{chooser.random():.3f} + {10 ** chooser.uniform(-4, 1.3):.5f}*I"
        cusp, terms = random_cusp(chooser, 9), chooser.choice([3, 30, 100])
        yield prec, lambda H: H.riemann_matrix(prec).list()
        yield prec, lambda H: H.period_matrix(prec).list()
        yield prec, lambda H: H.submodule(H.basis()).period_matrix(prec).list()
        yield prec, lambda H: H.integral(oo, z, prec)
        yield prec, lambda H: H.integral(cusp, 0, prec)
        yield 40, lambda H: [form(H)(z), *form(H).q_expansion(terms, cusp).padded_list(terms)]

    calls = [call for prec in (2, 30, 120) for call in some_calls(prec)]
    expected = {call: call(homology(group)) for _, call in calls}
    for H in (homology(group), homology(group)):
        for prec, call in chooser.sample(calls, len(calls)):
            for x, y in zip(call(H), expected[call], strict=True):
                assert abs(x - y) <= 2.0 ** (2 - prec) * max(1, abs(y))
