"""Cusp forms against exact bases, published tables and their own transformation law."""

import random

import pytest

from sage_farey import FareySubgroup, NormalizedFareySymbol, PrecisionError, TooLargeError
from sage_farey.engine.expansions.numerical.cusp_series import CuspSeries
from sage_farey.engine.expansions.numerical.law import Law
from sage_farey.engine.expansions.numerical.slow_modes import SlowModes
from sage_farey.kernel.matrix import IDENTITY
from sage_farey.numerics.balls.rounding import BOUNDS
from tests.engine.periods.invariants import echelon_forms
from tests.engine.periods.test_primitives import disturb, primitives, with_noise
from tests.sage_names import (
    QQ,
    SL2Z,
    ComplexField,
    CuspForms,
    Gamma,
    Gamma0,
    Gamma1,
    GammaH,
    dumps,
    latex,
    loads,
    oo,
    pari,
)
from tests.samples import (
    name_of,
    noncongruence_groups,
    published,
    random_cusp,
    random_group,
    random_word,
)

CC = ComplexField(200)


def forms(group, weight=2, prec=53):
    return FareySubgroup(group).cusp_forms(weight, prec)


def assert_close(found, exact, prec):
    assert len(found) == len(exact)
    for x, y in zip(found, exact):
        assert abs(CC(x) - y) <= 2.0 ** (1 - prec) * max(1, abs(y))


def terms_of(form, count, cusp=oo):
    series = form.q_expansion(count, cusp)
    assert series.prec() == count
    return [series[n] for n in range(count)]


@pytest.mark.usefixtures("either_road")
def test_ramanujan_delta():
    (delta,), exact = forms(SL2Z, 12, 150), pari("q * eta(q + O(q^400))^24")
    assert_close(terms_of(delta, 400), [0, *exact.Vec().sage()[:399]], 150)
    for z in (CC(0.3, 0.001), CC(10**9, 0.4), CC(0, 20)):
        assert_close([delta(z)], [CC(pari(z).eta(1, precision=256) ** 24)], 140)
    assert delta.weight() == 12 and delta.q_expansion(3).base_ring() is ComplexField(150)
    assert forms(SL2Z, 28)[0]("1e-400*I") == 0
    assert delta("1/2 + 1e400*I") == 0 and delta.q_expansion(0) == delta.q_expansion(1) == 0


@pytest.mark.parametrize("weight", range(2, 13))
@pytest.mark.usefixtures("either_road")
@pytest.mark.slow(after=10)
def test_the_echelon_bases_of_sage(weight):
    for group in (
        Gamma1(4),
        Gamma1(7) if weight < 6 else Gamma0(3),
        Gamma0(14 if weight < 5 else 2),
    ):
        exact = [
            f.q_expansion(12).padded_list(12) for f in CuspForms(group, weight).echelon_basis()
        ]
        ours = forms(group, weight)
        assert len(ours) == len(exact)
        for form, row in zip(ours, exact):
            assert_close(terms_of(form, 12), row, 53)


@pytest.mark.parametrize(
    ("level", "unit", "weight"),
    [
        (32, 5, 2),
        (44, 3, 2),
        (27, 2, 4),
        (13, 3, 3),
        (5, 1, 11),
        (3, 1, 27),
        (2, 1, 40),
        (1, 1, 120),
    ],
)
@pytest.mark.usefixtures("either_road")
def test_the_echelon_bases_of_pari(level, unit, weight):
    units = (unit, -1) if weight % 2 == 0 else (unit,)
    ours, exact = forms(GammaH(level, list(units)), weight), echelon_forms(level, units, weight, 60)
    assert len(ours) == len(exact) > 0
    for form, row in zip(ours, exact):
        assert_close(terms_of(form, 60), row, 53)


def test_published_noncongruence_forms(sample):
    for row in sample(published("noncongruence_qexp"), 5):
        group = FareySubgroup.from_permutations(S=row["S"], T=row["T"])
        u, v = CC(*row["u"]), CC(*row["v"])
        for weight in (2, 4, 6):
            ours, theirs = (
                group.cusp_forms(weight, 80),
                [f for f in row["forms"] if f["weight"] == weight],
            )
            assert len(ours) == len(theirs)
            for form, table in zip(ours, sorted(theirs, key=lambda f: f["valuation"])):
                exact = [0] * table["valuation"] + [
                    QQ["v"](list(map(QQ, entry)))(v) * u**i
                    for i, entry in enumerate(table["exact"])
                ]
                assert_close(terms_of(form, len(exact)), exact, 80)


def test_fermat_curves(request):
    rows = [row for row in published("noncongruence_large") if "Fermat" in row["name"]]
    assert len(rows) == 4
    for row in rows if request.config.getoption("--all-rows") else rows[:2]:
        ours = FareySubgroup.from_permutations(S=row["S"], T=row["T"]).cusp_forms(2, 30)
        assert len(ours) == len(row["forms"])
        for form, table in zip(ours, sorted(row["forms"], key=lambda f: f["valuation"])):
            exact = [0] * (table["valuation"] + table["step"] * len(table["coefficients"]))
            exact[table["valuation"] :: table["step"]] = map(QQ, table["coefficients"])
            assert_close(terms_of(form, len(exact)), exact, 30)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow(after=5)
def test_the_transformation_law_on_random_groups(seed):
    chooser, sage_group = random.Random(seed), random_group(seed, 24)
    group = FareySubgroup(sage_group)
    weight = chooser.choice([3, 5] if group.is_odd() else [2, 4, 6, 8])
    weight = weight if sage_group.dimension_cusp_forms(weight) else weight + 10
    basis = group.cusp_forms(weight, 70)
    assert len(basis) == sage_group.dimension_cusp_forms(weight)
    for form in (basis[0], basis[-1]):
        g, z = random_word(chooser, group.gens(), 3), CC(chooser.random(), chooser.random())
        factor = (g.c() * z + g.d()) ** weight
        assert abs(CC(form(g.acton(z))) / factor - form(z)) < 1e-19 * (1 + abs(form(z)))
        # The value is found on the standard domain, but this series at the point itself.
        cusp = random_cusp(chooser, 9)
        a, c = cusp.numerator(), cusp.denominator()
        d, width = a.inverse_mod(c), group.cusp_width(cusp)
        width *= 2 if weight % 2 and not group.is_regular_cusp(cusp) else 1
        z, frame = CC(chooser.random(), 0.6), SL2Z([a, (a * d - 1) // c, c, d])
        q = (2 * CC.pi() * CC(0, 1) * z / width).exp()
        total = sum(CC(x) * q**n for n, x in enumerate(terms_of(form, 16 * width, cusp)))
        value = form(frame.acton(z)) / (c * z + d) ** weight
        assert abs(total - value) < 1e-12 * (1 + abs(value))


def test_dimensions_against_sage():
    for group in (*map(random_group, range(40)), Gamma1(4), Gamma(3)):
        for weight in range(2, 15):
            action = FareySubgroup(group)._action
            assert Law(weight, True).dimension(action) == group.dimension_cusp_forms(weight)
            assert Law(weight, False).dimension(action) == group.dimension_modular_forms(weight)


def test_an_irregular_cusp():
    # This is eta(z)^4 eta(2z)^2 eta(4z)^4, which has the order 1/2 there.
    (form,) = forms(Gamma1(4), 5)
    series = terms_of(form, 40, "1/2")
    assert not any(series[::2]) and abs(series[1]) == 0.25


@pytest.mark.parametrize("group", [Gamma0(37), Gamma(6), *noncongruence_groups()[::2]], ids=name_of)
def test_the_differentials_are_those_of_the_periods(group):
    H, width = NormalizedFareySymbol(group).homology(), FareySubgroup(group).cusp_width(oo)
    z = CC(0.2, 0.7)
    q = (2 * CC.pi() * CC(0, 1) * z / width).exp()
    for form, value in zip(H.differentials(60), H.integral(oo, z, 60), strict=True):
        total = sum(CC(x) * q**n / n for n, x in enumerate(terms_of(form, 12 * width)) if n)
        assert abs(total - value) < 1e-15


def exact_and_found(series, count):
    balls = series.expansions(IDENTITY, count + 1).list()
    # Read alone, the leading coefficient is as narrow as it can be.
    leading = series.expansions(IDENTITY, 2)[0, 1]
    return zip(echelon_forms(11, (2,), 2, 80)[0], [ball / leading for ball in balls])


def series_of_level_11():
    return primitives(Gamma0(11), 200).forms(200)


def test_too_few_samples_give_balls_that_hold(monkeypatch):
    monkeypatch.setattr(CuspSeries, "_sample_count", lambda self, count, *_: count + 3)
    assert all(ball.contains_exact(n) for n, ball in exact_and_found(series_of_level_11(), 79))


@pytest.mark.parametrize("count", [3, 79])
@pytest.mark.parametrize("term", [1, 2])
def test_disturbed_series_give_balls_that_hold(count, term, monkeypatch):
    disturb(monkeypatch, with_noise(1e-45, term, 0))
    # The noise changes the periods too, and with them the multiple of the form.
    assert all(ball.contains_exact(n) for n, ball in exact_and_found(series_of_level_11(), count))


def test_the_error_of_the_series_reaches_the_values():
    series = series_of_level_11()
    series.error = BOUNDS(1e-9)
    assert series.values(lambda bits: (1, 0, 1))[0, 0].rad() > 1e-10


@pytest.mark.usefixtures("solver_only")
def test_a_solver_that_fails_raises(monkeypatch):
    monkeypatch.setattr(
        SlowModes, "solve", lambda self, system, values, bits: 0 * system.coefficients(values)
    )
    with pytest.raises(PrecisionError):
        forms(Gamma0(5), 4)


def test_forms_compare_pickle_and_print():
    ours = forms(Gamma0(11), 4, 10)
    assert loads(dumps(ours)) == ours == forms(Gamma0(11), 4, 10) and len(set(ours)) == 2
    assert ours[1] != ours[0] == forms(Gamma0(11), 4, 11)[0] and "q^{3}" in latex(ours[0])
    (form,) = NormalizedFareySymbol(Gamma0(11)).homology().differentials(10)
    assert repr(loads(dumps(form))) == repr(form)
    assert forms(Gamma0(11), 3) == forms(Gamma0(2)) == []
    assert NormalizedFareySymbol(SL2Z).homology().differentials() == []


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: forms(Gamma1(23), 1), ValueError, "weight 1"),
        (lambda: forms(SL2Z, 0), ValueError, "at least 2"),
        (lambda: forms(SL2Z, 2.5), TypeError, "weight"),
        (lambda: forms(SL2Z, 12, 1), ValueError, "precision"),
        (lambda: forms(SL2Z, 10**30), TooLargeError, "would take"),
        (lambda: forms(SL2Z, 12, 10**7)[0](1j), TooLargeError, "would take"),
        (lambda: forms(Gamma0(11), 2, 10**7)[0](1j), TooLargeError, "would take"),
        (lambda: forms(Gamma0(10007), 12), TooLargeError, "would take"),
        (lambda: forms(SL2Z, 12)[0].q_expansion(10**12), TooLargeError, "would take"),
        (lambda: forms(SL2Z, 12)[0].q_expansion(-1), ValueError, "negative"),
        (lambda: forms(SL2Z, 12)[0].q_expansion(3, 0.5), TypeError, "not exact"),
        (lambda: forms(SL2Z, 12)[0](-1j), ValueError, "upper half"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
