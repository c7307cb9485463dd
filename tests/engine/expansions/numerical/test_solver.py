"""The solver for forms that need not vanish at the cusps, against Sage's exact spaces."""

import pytest

from sage_farey import FareySubgroup
from sage_farey.engine.expansions.numerical.cusp_series import CuspSeries
from sage_farey.engine.expansions.numerical.law import Law
from sage_farey.kernel.matrix import IDENTITY
from sage_farey.numerics.balls.arb import ball_at, solve
from sage_farey.support.reading.points import read_inner_point
from tests.sage_names import QQ, SL2Z, ComplexBallField, Gamma0, Gamma1, ModularForms, QQbar, matrix


def found_and_exact(group, weight, terms):
    series = FareySubgroup(group)._surface.solver(Law(weight, is_cuspidal=False)).forms(120)
    exact = [f.padded_list(terms) for f in ModularForms(group, weight).q_echelon_basis(terms)]
    # The pivots of these spaces are their first columns.
    return solve(series.expansions(IDENTITY, len(exact)), series.expansions(IDENTITY, terms)), exact


@pytest.mark.parametrize(("group", "weight"), [(SL2Z, 12), (Gamma0(5), 4), (Gamma1(4), 3)], ids=str)
@pytest.mark.parametrize("terms", [3, 40])
def test_forms_with_constant_terms(group, weight, terms):
    found, exact = found_and_exact(group, weight, terms)
    for ball, value in zip(found.list(), matrix(exact).list(), strict=True):
        assert ball.contains_exact(value) and ball.rad() < 1e-8 * (1 + abs(value))


def test_too_few_samples_give_balls_that_hold(monkeypatch):
    monkeypatch.setattr(CuspSeries, "_sample_count", lambda self, count, *_: count + 3)
    found, exact = found_and_exact(SL2Z, 4, 40)
    assert all(ball.contains_exact(value) for ball, value in zip(found.list(), exact[0]))


def test_a_solution_is_cut_down_soundly():
    solver = FareySubgroup(Gamma0(5))._surface.solver(Law(4, is_cuspidal=True))
    fine, rough = solver.forms(300), solver.forms(20)
    z = read_inner_point("0.5 + 0.87*I")
    narrow, wide = (series.values(lambda bits: z)[0, 0] for series in (fine, rough))
    assert narrow.parent()(wide).contains_exact(narrow) and 2.0**-100 < wide.rad() < 2.0**-20


def test_the_ball_of_a_point_holds_all_that_is_within_its_accuracy():
    field, bits = ComplexBallField(300), 40
    ball = field(ball_at((13, 2, 1), bits))
    for direction in (1, -1, field(0, 1), field(0, -1)):
        assert ball.contains_exact(field(2, 3) + 3 * direction * QQ((2001, 1000)) / 2**bits)
    z = QQbar(2).nth_root(3) + QQbar(-3).sqrt() + QQbar.gen()
    assert field(ball_at(read_inner_point(z, bits), bits)).contains_exact(field(z))
