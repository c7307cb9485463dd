"""Exact forms modulo an integer, and over the p-adic numbers."""

import pytest

from sage_farey import ModularCurve
from tests.sage_names import (
    GF,
    QQ,
    ZZ,
    CuspForms,
    ModularForms,
    Qp,
    QuadraticField,
    SageTestSuite,
    Zmod,
    Zp,
    dumps,
    loads,
    matrix,
)


def test_level_one_modulo_two():
    space = ModularCurve(1).cusp_forms(36).change_ring(GF(2))
    assert space.hecke_polynomial(3) == GF(2)["x"].gen() ** 3 and space.hecke_matrix(3)
    delta = ModularCurve(1).cusp_forms(12).change_ring(GF(2)).gen(0)
    assert delta.q_expansion(200).exponents() == [n * n for n in range(1, 15, 2)]
    assert space.T(3)(delta**3).q_expansion(50) == delta.q_expansion(50)


@pytest.mark.parametrize("ring", [GF(2), GF(9), Zmod(12), ZZ, Zp(5, 6)], ids=str)
@pytest.mark.parametrize(("level", "weight"), [(23, 2), (10, 4), (1, 24)])
def test_the_reduction_of_sages_integral_basis(level, weight, ring):
    whole = ModularCurve(level).modular_forms(weight).change_ring(ring)
    space, terms = whole.cuspidal_submodule(), 3 * whole.sturm_bound()
    expected = CuspForms(level, weight).q_integral_basis(terms)
    assert space.q_expansion_basis(terms) == [f.change_ring(ring) for f in expected]
    assert space == ModularCurve(level).cusp_forms(weight).change_ring(ring)
    rows = matrix([f.padded_list(terms) for f in whole.change_ring(ring).basis()])
    if ring is ZZ:
        lattice = ModularForms(level, weight).q_integral_basis(terms)
        assert rows.row_module() == matrix([f.padded_list(terms) for f in lattice]).row_module()
    for f in whole.basis():
        image = f * whole.hecke_matrix(3)
        for n in range(terms // 3):
            assert image[n] == f[3 * n] + (0 if n % 3 else 3 ** (weight - 1) * f[n // 3])
    assert loads(dumps(space)) == space and loads(dumps(f)) == f


def test_the_eisenstein_congruence_of_level_11():
    exact = ModularCurve(11).modular_forms(2)
    space = exact.change_ring(GF(5))
    assert space.eisenstein_submodule() == space.cuspidal_submodule()
    assert space(5 * exact.gen(1)) == 2 * space(exact.gen(0)) == space(exact.gen(0)) / 3
    with pytest.raises(ValueError, match="denominator 5"):
        space(exact.gen(1))
    SageTestSuite(space).run(raise_on_failure=True)


@pytest.mark.parametrize(("name", "weight"), [("Xns+(11)", 2), ("X1(7)", 3), ("X1(4)", 5)])
def test_curves_with_roots_of_unity(name, weight):
    exact = ModularCurve(name).modular_forms(weight)
    integral, space = exact.change_ring(ZZ), exact.change_ring(GF(3))
    for f in integral.basis():
        lifted, reduced = exact(f), space(f)
        assert lifted * lifted == f * f
        assert reduced * reduced == (reduced * reduced).parent()(lifted * lifted)
        assert space(exact.T(5)(lifted)) == space.T(5)(reduced)
    assert space.hecke_polynomial(5) == exact.hecke_polynomial(5).change_ring(GF(3))


def test_p_adic_numbers():
    exact, field = ModularCurve(23).cusp_forms(2), Qp(11, 8)
    space = exact.change_ring(field)
    root = field["x"]([-1, 1, 1]).roots()[0][0]
    form = space.gen(0) + root * exact.gen(1)
    assert space.T(2)(form) == root * form and form[3] == -2 * root - 1
    assert (form * form)[3] == 2 * root and form.q_expansion(3, cusp=0)[1] == QQ((-1, 23))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda M: M.change_ring(GF(2)["t"]), "finite field"),
        (lambda M: M.change_ring(QuadraticField(5)).change_ring(GF(2)), "over Q"),
        (lambda M: M.change_ring(GF(2)).change_ring(QQ), "give none"),
        (lambda M: M.change_ring(GF(2)).gen(0).q_expansion(3, cusp=0), "infinity only"),
        (lambda M: M.change_ring(GF(2)).gen(0)(1j), "no complex values"),
        (lambda M: M.change_ring(GF(11)).atkin_lehner_matrix(), "denominator"),
        (lambda M: M.change_ring(GF(2)).newforms(), "over Q"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call(ModularCurve(11).modular_forms(4))


@pytest.mark.parametrize("ring", [Qp(5, 4), Zp(5, 4)], ids=str)
def test_an_unknown_digit_stays_unknown(ring):
    space = ModularCurve(11).modular_forms(2).change_ring(ring)
    f, g = space.gens()
    for power, result in ((0, lambda h: h), (1, lambda h: h * f), (0, lambda h: h * g)):
        rough, some = (result(c * g + f)[power] for c in (ring(0, 2), ring(25)))
        assert rough.precision_absolute() == 2 and rough == some
    exact = ModularCurve(11).cusp_forms(2).gen(0)
    assert f / 3 * 3 == f == exact and f * exact == exact * exact
    SageTestSuite(space).run(raise_on_failure=True)
