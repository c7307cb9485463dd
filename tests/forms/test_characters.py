"""The usual series of newforms, and their characters, against PARI."""

import pytest

from sage_farey import FareySubgroup, ModularCurve
from tests.sage_names import QQ, ComplexField, DirichletGroup, Gamma1, QuadraticField, gcd, pari
from tests.samples import NINE

CC = ComplexField(100)


def from_pari(level, weight, terms):
    """Return the coefficients and then the character of each newform, in all embeddings."""
    found, units = [], pari(level).znstar(1)
    for n in (n for n in range(1, level) if gcd(n, level) == 1):
        space = pari.mfinit([level, weight, pari.Mod(n, level)], 0)
        turns = [units.chareval(n, d) for d in range(1, level) if gcd(d, level) == 1]
        values = [CC(0, 2 * CC.pi() * QQ(turn)).exp() for turn in turns]
        for form in space.mfeigenbasis() if space.mfdim() else ():
            images = form.mfembed(form.mfcoefs(terms - 1), precision=128)
            for series in images if images[0].type() == "t_VEC" else [images]:
                found.append([*(CC(a.real().sage(), a.imag().sage()) for a in series), *values])
    return found


def in_all_embeddings(form, terms):
    level, series, character = form.level(), form.normalized_q_expansion(terms), form.character()
    assert series.base_ring() is character.base_ring() is form.base_ring()
    numbers = series.padded_list() + [character(d) for d in range(level) if gcd(d, level) == 1]
    return [list(map(embedding, numbers)) for embedding in form.base_ring().embeddings(CC)]


@pytest.mark.parametrize(
    ("arguments", "weight"),
    [
        (["X1(7)"], 3),
        (["X1(13)"], 2),
        (["X1(5)"], 5),
        (["X1(12)"], 3),
        (["X1(16)"], 2),
        ([13, [[1, 1, 0, 1], [2, 0, 0, 1]]], 2),
    ],
)
def test_newforms_against_pari(arguments, weight):
    curve = ModularCurve(*arguments)
    forms = curve.modular_forms(weight).newforms()
    found = [row for form in forms for row in in_all_embeddings(form, 10)]
    expected = from_pari(int(curve.level()), weight, 10)
    assert len(found) == len(expected) > 0
    for row in expected:
        assert any(max(abs(a - b) for a, b in zip(row, other)) < 1e-10 for other in found)


def test_the_expansion_at_0_is_the_conjugate():
    (form,) = ModularCurve("X1(13)").modular_forms(2).newforms()
    conjugate = form.base_ring().automorphisms()[1]
    assert form.q_expansion(9, cusp=0) == form.normalized_q_expansion(9).map_coefficients(conjugate)


def test_numerical_forms():
    (exact,) = ModularCurve("X1(7)").modular_forms(3).newforms()
    for form in (exact.n(20), FareySubgroup(Gamma1(7)).cusp_forms(3, prec=4)[0] * CC(1, 2)):
        assert form.normalized_q_expansion().padded_list() == [0, 1, -3, 0, 5, 0]
        assert [form.character()(d) for d in (2, 3)] == [1, -1]
    space = FareySubgroup(Gamma1(13)).modular_forms(2).cuspidal_submodule()
    zeta = ComplexField(53).zeta(6)
    (form,) = (space.diamond_bracket_operator(2) - zeta).kernel().basis()
    assert abs(CC(form.character()(2)) - zeta) < 1e-10


def test_other_forms():
    form = ModularCurve(11).modular_forms(4).gen(1)
    assert form.character() == DirichletGroup(11, QQ)(1)
    assert (3 * form).normalized_q_expansion(2) == form.q_expansion(2) == 0
    assert ModularCurve(1).modular_forms(4).gen(0).character().modulus() == 1
    for ring in (QQ, QuadraticField(2, "r")):
        form = ModularCurve("Xns+(11)").modular_forms(2).change_ring(ring).gen(0)
        assert form.normalized_q_expansion() * form[1] == form.q_expansion()


def test_forms_without_a_character():
    form = ModularCurve("X1(13)").modular_forms(2).gen(0)
    for other, message in (
        (form, "not an eigenvector for <2>"),
        (form.n(), "not an eigenvector for <2>"),
        (0 * form, "every character"),
        (NINE.cusp_forms(2)[0], "Diamond operators need"),
    ):
        with pytest.raises(ValueError, match=message):
            other.character()
    with pytest.raises(ZeroDivisionError, match="no leading coefficient"):
        (0 * form).normalized_q_expansion()
