"""Spaces of forms as parents, and their elements."""

import random

import pytest

from sage_farey import FareySubgroup, ModularCurve, storage
from sage_farey.kernel.matrix import Mat2
from tests.engine.expansions.rational.test_traces import random_curve
from tests.engine.periods.test_primitives import disturb, with_noise
from tests.sage_names import (
    QQ,
    SL2Z,
    ComplexBallField,
    ComplexField,
    CuspForms,
    Gamma0,
    Gamma1,
    ModularForms,
    QQbar,
    QuadraticField,
    SageTestSuite,
    dumps,
    latex,
    load,
    loads,
    matrix,
    oo,
    pari,
)
from tests.samples import NINE, STORED, homology, random_group

CC = ComplexField(200)
SPACES = {
    "X0(37)": lambda: ModularCurve(37).modular_forms(2),
    "X1(4), odd": lambda: ModularCurve("X1(4)").modular_forms(5),
    "Xns+(11)": lambda: ModularCurve("Xns+(11)").modular_forms(2),
    "over a field": lambda: ModularCurve(23).modular_forms(2).change_ring(QuadraticField(5)),
    "zero": lambda: ModularCurve(1).modular_forms(2),
    "classical": lambda: FareySubgroup(Gamma1(5)).modular_forms(5, 30),
    "noncongruence": lambda: NINE.modular_forms(4),
}


@pytest.mark.parametrize("name", SPACES)
def test_the_test_suites(name):
    M = SPACES[name]()
    for thing in (M, M.cuspidal_submodule(), M.eisenstein_submodule(), M.an_element()):
        SageTestSuite(thing).run(raise_on_failure=True)
        assert latex(thing) and "texttt" not in latex(thing)


@pytest.mark.parametrize("name", SPACES)
def test_a_form_is_found_from_its_expansion_and_its_coordinates(name):
    M, chooser = SPACES[name](), random.Random(0)
    form = sum((chooser.randint(1, 9) * f / 7 for f in M.basis()), M.zero())
    assert M(form.q_expansion(M.sturm_bound() + 5)) == form == M(form.vector())
    assert form - form == 0 and bool(form) == bool(M.dimension()) == (form != 2 * form)
    assert M.cuspidal_submodule() + M.eisenstein_submodule() == M


def test_an_eigenform_at_level_37():
    for f, g in (FareySubgroup(Gamma0(37)).cusp_forms(), homology(Gamma0(37)).differentials()):
        assert (f - 2 * g)[3] == -3 and f.parent().dimension() == 3 and f.is_cuspidal()


def test_eigenforms_over_a_field():
    field = QuadraticField(5)
    S = ModularCurve(23).modular_forms(2).change_ring(field).cuspidal_submodule()
    (form,) = (S.T(2) - (field.gen() - 1) / 2).kernel().basis()
    assert form[6] == form[2] * form[3] != 0 and form[4] == form[2] ** 2 - 2
    assert abs(form.n()[3] + 5**0.5) < 1e-14
    assert (QQbar(2).sqrt() * ModularCurve(11).modular_forms(2).gen(0))[2] ** 2 == 8


@pytest.mark.parametrize("seed", range(6))
def test_products_multiply_the_expansions_at_every_cusp(seed):
    curve = random_curve(seed + 20, 24)
    f, g = (sum(curve.modular_forms(k).basis()) for k in (2 + seed % 2, 4 + seed % 2))
    group, product = FareySubgroup(curve.group()), f * g
    assert product.parent() is curve.modular_forms(6 + seed % 2 * 2)
    for cusp in group.cusps():
        step = 2 if seed % 2 and not group.is_regular_cusp(cusp) else 1
        first, second = (form.q_expansion(6 * step, cusp) for form in (f, g))
        assert (first * second).padded_list(6 * step)[::step] == product.q_expansion(
            6, cusp
        ).padded_list(6)


@pytest.mark.parametrize("prec", [None, 10, 100])
def test_the_ring_of_level_1(prec):
    e4, e6, delta = (ModularCurve(1).modular_forms(k, prec).gen(0) for k in (4, 6, 12))
    assert e4**3 - e6**2 == 1728 * delta != e4**3 and (e4**3 - e6**2).valuation() == 1
    assert e4 * e6 == e6 * e4 and not e4 * e4 * e6 - e4 * (e4 * e6) and e4 != e6
    f = ModularCurve(11).modular_forms(2, prec).gen(0)
    assert (e4 * f).level() == 11 and (e4 * f)[2] == 238


def test_rounded_scalars_do_not_spoil_equality():
    f, g = FareySubgroup(Gamma0(37)).cusp_forms()
    h, M = f / 3 + g / 3, (f * g).parent()
    # The coefficient of q^3 cancels in the product.
    assert (f + g) * (f - g) / 9 == h * (f / 3 - g / 3) == (f * f - g * g) / 9
    assert M((h * h).q_expansion(30)) == h * h == M((h * h).vector()) != h * (h + 1e-12 * g)


def test_scalars_are_not_rounded():
    e4, e6, delta = (FareySubgroup(SL2Z).modular_forms(k).gen(0) for k in (4, 6, 12))
    form = (e4 / 3) ** 3 * 27 - e6**2
    assert form.valuation() == 1 and abs(form(10j) / delta(10j) - 1728) < 1e-11
    assert (3**40 + 1) * e4 - e4 * 3**40 == e4 == (e4 + 2.0**60 * e4) - 2.0**60 * e4
    root = QQbar(2).sqrt()
    for scalar, twin in ((QQ((1, 3)), e4 / 3), (root, root * e4), (root, e4.parent()([root]))):
        assert all(abs(f.n(200)[0] - CC(scalar)) < 2.0**-198 for f in (twin, loads(dumps(twin))))
    assert not root * (root * e4) - 2 * e4 and (e4 / 0.3).n(200)[0] == 1 / CC(
        QQ((0.3).as_integer_ratio())
    )
    assert (e4 * ComplexField(10)(3)).base_ring().prec() == 10


def test_the_balls_of_a_form_that_comes_as_0_hold():
    e4, e8 = (FareySubgroup(SL2Z).modular_forms(k).gen(0) for k in (4, 8))
    small, tiny = (e4 * e4 - (1 + QQ(2) ** -bits) * e8 for bits in (51, 200))
    assert small.valuation() == 0 and small[0] == -(2.0**-51) and not tiny and tiny == 0
    for form in (tiny, tiny * e4, tiny.n(20), FareySubgroup(Gamma0(2)).modular_forms(8)(tiny)):
        assert form.q_expansion(1, balls=True)[0].contains_exact(-(QQ(2) ** -200))
        assert form(1j) == 0 and not form(1j, balls=True).is_exact()


def test_a_tiny_constant_term_is_seen():
    f, e = (form.n() for form in ModularCurve(11).modular_forms(2).basis())
    assert not (f + e / 10**20).is_cuspidal() and (f * e).is_cuspidal()


@pytest.mark.parametrize("field", [QQbar, QuadraticField(-7), QuadraticField(-1)], ids=str)
def test_expansions_with_a_root_of_unity_that_the_ring_may_have(field):
    M = ModularCurve("X1(7)").modular_forms(3)
    form = M.gen(0) + field.gen() * M.gen(1)
    assert form.parent()(form.q_expansion(M.sturm_bound())) == form
    assert abs(CC(form[3]) - form.n()[3]) < 1e-13 * abs(form.n()[3])


@pytest.mark.parametrize("prec", [None, 53])
def test_forms_of_other_groups_and_of_sage_coerce(prec):
    e4, M = ModularCurve(1).modular_forms(4, prec).gen(0), ModularCurve(11).modular_forms(4, prec)
    theirs = ModularForms(11, 4).gen(0)
    assert e4 in M and theirs in M and M(theirs) == theirs and (e4 + M.gen(0))[1] == 241
    assert (M(e4) * theirs)[2] == 240 + theirs[2] and e4**0 * e4 == e4


def test_twists_have_other_forms_over_q():
    rows = ([2, 0, 0, 1], [1, 0, 0, 2])
    first, second = (ModularCurve(3, [[1, 1, 0, 1], row]) for row in rows)
    assert first.modular_forms(4).gen(0) in second.modular_forms(4)
    with pytest.raises(ValueError, match="neither covers"):
        first.modular_forms(3).gen(0) * second.modular_forms(3).gen(0)


def test_repeated_eigenvalues():
    T = ModularCurve("X(5)").modular_forms(2, 53).T(2)
    exact, found = ModularCurve("X(5)").modular_forms(2).hecke_polynomial(2), T.eigenvalues()
    assert len(set(found)) == exact.radical().degree() < len(found) == exact.degree()
    for value in set(found):
        assert abs(exact.radical()(value)) < 1e-9 and (T - value).kernel().rank() == found.count(
            value
        )


def noncongruence_group(seed):
    groups = (random_group(30 * seed + i, 20) for i in range(30))
    return FareySubgroup(
        next(g for g in groups if g.is_odd() == (seed == 0) and not g.is_congruence())
    )


@pytest.mark.parametrize("seed", range(5))
def test_e4_lies_in_the_span_for_noncongruence_groups(seed):
    group = noncongruence_group(seed)
    M, width = group.modular_forms(4, 40), group.cusp_width(oo)
    series = sum(M.eisenstein_series()).q_expansion(2 * width + 1, balls=True)
    exact = {0: 1, width: 240, 2 * width: 2160}
    for n in range(2 * width + 1):
        assert series[n].contains_exact(QQ(exact.get(n, 0))) and series[n].rad() < 1e-6
    assert M(ModularForms(1, 4).gen(0)) in M.eisenstein_submodule()


@pytest.mark.parametrize(("group", "weight"), [(Gamma0(11), 2), (Gamma1(4), 5), (Gamma0(5), 6)])
@pytest.mark.parametrize("term", [0, 2])
def test_disturbed_series_give_balls_that_hold(group, weight, term, monkeypatch, request):
    def rows():
        core, frame = FareySubgroup(group).modular_forms(weight)._core, Mat2(0, -1, 1, 0)
        return [
            x for b in (core.cuspidal, core.eisenstein) for x in b.expansions(frame, 4, 200).list()
        ]

    exact = rows()
    request.getfixturevalue("solver_only")
    disturb(monkeypatch, with_noise(1e-45, term, 0))
    found = rows()
    assert all(x.overlaps(x.parent()(y)) for x, y in zip(found, exact, strict=True))
    assert 1e-45 < max(x.rad() for x in found) < 1e-8


@pytest.mark.usefixtures("either_road")
def test_no_silent_zeros():
    form = FareySubgroup(Gamma0(5)).cusp_forms(36)[0]
    exact = ModularCurve(5).modular_forms(36).gen(0).q_expansion(6, cusp=0)
    assert form.valuation(cusp=0) == 1 and 2.8e-23 < abs(exact[1]) < 3e-23
    assert all(abs(form.q_expansion(6, cusp=0)[n] / exact[n] - 1) < 1e-15 for n in range(1, 6))
    (delta,) = FareySubgroup(SL2Z).cusp_forms(12)
    for z in (CC(0, 8), CC(0.25, 10**4), CC(0, 1) / 500):
        expected = CC(pari(z).eta(1, precision=256) ** 24)
        assert abs(delta(z) / expected - 1) < 1e-15
        assert abs(CC(delta(z, balls=True).mid()) / expected - 1) < 1e-15
    last = FareySubgroup(Gamma0(5)).cusp_forms(36)[-1]
    assert abs(last(CC(0, 50)).log() / (-100 * CC.pi()) - last.valuation()) < 1e-9
    assert latex(delta).startswith("1.0") and "O(q^{6})" in latex(delta)


def test_true_zeros():
    e4, e6 = (FareySubgroup(SL2Z).modular_forms(k).gen(0) for k in (4, 6))
    assert e6(1j) == 0 != e4(1j) and e6(1j, balls=True).contains_zero()
    assert abs(e6(CC(0, 1) + 2.0**-150) * 2**150) > 1 and (e4 - e4).valuation() == oo


def test_balls_hold_the_exact_values():
    (form,) = ModularCurve("Xns+(11)").modular_forms(2).cuspidal_submodule().basis()
    ball, exact = form.q_expansion(4, 0, balls=True)[3], form.q_expansion(4, 0)[3]
    assert ball.parent() is ComplexBallField(53) and exact.minpoly()(ball).contains_zero()
    assert 0 < ball.rad() < 1e-14 * abs(ball.mid())


@pytest.mark.usefixtures("either_road")
def test_numerical_operators_against_sage():
    S = FareySubgroup(Gamma1(7)).modular_forms(4).cuspidal_submodule()
    for n in (2, 7, 9):
        exact = CuspForms(Gamma1(7), 4).hecke_matrix(n).charpoly()
        assert list(S.hecke_polynomial(n)) == list(exact)
    M = FareySubgroup(Gamma0(11)).modular_forms(2)
    assert M.atkin_lehner_matrix() == -1 and (M.T(2) + 2).kernel() == M.cuspidal_submodule()


def test_hecke_operators_on_forms_and_on_periods_agree():
    curve = ModularCurve("Xns(11)")
    H, S = curve.homology(), curve.modular_forms(2, 53).cuspidal_submodule()
    forms, periods = H.differentials(), H.period_matrix()
    change = matrix([S.free_module().coordinate_vector(f.vector()) for f in forms])
    on_forms = change * S.hecke_matrix(2) * change.inverse()
    assert (on_forms * periods - periods * curve.hecke_matrix(2).transpose()).norm() < 1e-9


def sample_forms():
    M, exact = NINE.modular_forms(4, 30), ModularCurve("Xns+(11)").modular_forms(2)
    (omega,) = NINE.farey_symbol().normalize().homology().differentials(30)
    return {
        "exact space": exact,
        "exact form": exact.gen(0) / 3 + exact.gen(1),
        "subspace": exact.cuspidal_submodule(),
        "over a field": ModularCurve(11).modular_forms(2).gen(0) * QuadraticField(5).gen(),
        "space": M,
        "numerical subspace": M.eisenstein_submodule(),
        "sum": M.gen(0) + 1j * M.gen(2),
        "product": omega * omega,
        "echelon": M.echelon_basis()[1],
        "borrowed": exact.gen(0).n(20),
    }


def test_pickles_and_the_stored_sample():
    stored = load(str(STORED / "format_3.sobj"))
    for name, thing in sample_forms().items():
        for twin in (loads(dumps(thing)), stored[name]):
            assert twin == thing and repr(twin) == repr(thing) and hash(twin) == hash(thing)
    with pytest.raises(ValueError, match="please upgrade"):
        storage.restore_space(storage.NEWEST_FORMAT + 1, NINE, 2, 53)


def level_11(prec=None):
    return ModularCurve(11).modular_forms(2, prec)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: ModularCurve(7, [[1, 1, 0, 1]]).modular_forms(2), ValueError, "not onto"),
        (lambda: ModularCurve(11).modular_forms(1), ValueError, "weight 1"),
        (lambda: level_11()([1]), ValueError, "2 coordinates"),
        (lambda: level_11()(QQ[["q"]]([0, 1, 5], 3)), ValueError, "no form"),
        (lambda: level_11(53)(QQ[["q"]]([0, 1, 5], 3)), ValueError, "no form"),
        (lambda: level_11()(QQ[["q"]]([1], 1)), ValueError, "2 terms"),
        (lambda: level_11()(QQ[["q"]]([1])), ValueError, "error term"),
        (lambda: level_11()(level_11(53).gen(0)), TypeError, "numerical"),
        (lambda: level_11()(ModularForms(1, 4).gen(0)), ValueError, "weight 4"),
        (lambda: level_11()(ModularForms(37, 2).gen(0)), ValueError, "this group"),
        (lambda: level_11().gen(0) / level_11().gen(1), TypeError, "poles"),
        (lambda: level_11().gen(0)[-1], ValueError, "negative"),
        (lambda: list(level_11().gen(0)), TypeError, "endless"),
        (lambda: level_11(53).gen(0) * float("nan"), ValueError, "finite"),
        (lambda: level_11(53).gen(0) / 0.0, ZeroDivisionError, "by zero"),
        (lambda: level_11(53)(["1", 2]), TypeError, "complex number"),
        (lambda: level_11(53).T(2).minpoly(), ValueError, "exact space"),
        (lambda: level_11(53).newforms(), ValueError, "exact space"),
        (lambda: ModularCurve("Xns+(11)").modular_forms().newforms(), ValueError, "Gamma0"),
        (lambda: level_11(10**10), MemoryError, "would take"),
        (lambda: level_11().change_ring(CC), ValueError, "exact ring"),
        (lambda: NINE.modular_forms(2).hecke_matrix(2), ValueError, "Hecke"),
        (lambda: ModularCurve("Xns+(11)").modular_forms(2).T(11), ValueError, "11"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
