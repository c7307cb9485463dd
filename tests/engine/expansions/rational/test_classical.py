"""The exact road of the classical groups, against the solver and against PARI."""

import random

import pytest

from sage_farey import FareySubgroup
from sage_farey.engine.expansions.numerical.solver import Solver
from sage_farey.engine.expansions.rational.values import Sums
from sage_farey.kernel.matrix import IDENTITY
from sage_farey.support.reading.points import read_inner_point
from tests.sage_names import QQ, SL2Z, ComplexField, Gamma, Gamma0, Gamma1, GammaH, oo, pari
from tests.samples import homology, name_of, random_cusp
from tests.support.test_interrupts import python

CASES = [
    (Gamma0(64), 2),
    (Gamma(6), 2),
    (Gamma1(13), 2),
    (SL2Z, 28),
    (Gamma0(8), 6),
    (Gamma1(7), 3),
    (Gamma1(7), 4),
    (GammaH(13, [3]), 3),
    (GammaH(15, [2]), 3),
    (Gamma(3), 5),
    (Gamma(3), 6),
    (Gamma(2), 8),
    (Gamma(4), 3),
]


@pytest.mark.parametrize(("group", "weight"), CASES, ids=name_of)
def test_exact_expansions_lie_in_the_balls_of_the_solver(group, weight, request):
    basis = FareySubgroup(group)._surface.echelon_basis(weight, 53)
    exact = basis.exact_expansions(IDENTITY, 3)
    longer = basis.exact_expansions(IDENTITY, exact.ncols() + 12)
    assert basis.dimension and longer[:, : exact.ncols()] == exact
    request.getfixturevalue("solver_only")
    solved = FareySubgroup(group)._surface.echelon_basis(weight, 53)
    balls = solved.expansions(IDENTITY, 12, 200)
    for ball, value in zip(balls.list(), longer[:, :12].list(), strict=True):
        assert ball.contains_exact(value) and ball.rad() < 1e-6


def test_each_choice_of_signs_has_its_own_forms(request):
    groups = FareySubgroup(Gamma1(5)).to_even_subgroup().odd_subgroups()
    found = [repr(group.cusp_forms(5, 20)) for group in groups]
    request.getfixturevalue("solver_only")
    again = [repr(FareySubgroup(G.as_permutation_group()).cusp_forms(5, 20)) for G in groups]
    assert found == again and len(set(found)) > 4


def test_the_solver_is_not_needed(monkeypatch):
    monkeypatch.delattr(Solver, "solution")
    H, group = homology(Gamma0(96)), FareySubgroup(Gamma0(96))
    assert H.differentials()[0].q_expansion(300) and group.cusp_forms(4)[0].q_expansion(50)
    assert H.integral(oo, "1/4") and group.cusp_forms(2, 1024)[0]("0.3 + 0.2*I")


def test_points_far_up_and_far_down():
    (form,) = FareySubgroup(Gamma0(11)).cusp_forms()
    assert form("1e400*I") == 0 == form("1e-400*I") == form("1/3 + 1e30*I")
    assert form("1e3000 + 0.5*I") == form(0.5j)
    klein = FareySubgroup(Gamma(7)).cusp_forms()[0]
    assert klein("1e3000 + 0.5*I") == klein(10**3000 % 7 + 0.5j) != klein(0.5j)


def test_a_tiny_rational_coefficient_is_not_lost():
    exact = FareySubgroup(Gamma0(67))._surface.echelon_basis(2, 2).exact_expansions(IDENTITY, 40)
    for form, row in zip(FareySubgroup(Gamma0(67)).cusp_forms(2, 2), exact):
        assert form.q_expansion(40).exponents() == row.nonzero_positions()


@pytest.mark.parametrize("z", ["3/10 + 1/5*I", "-7 + 1/20*I", "1/3 + 20*I"])
def test_values_against_pari(z):
    field, space = ComplexField(400), pari.mfinit([11, 2], 1)
    q = (2 * field.pi() * field(0, 1) * field(*(QQ(x) for x in z[:-2].split(" + ")))).exp()
    exact = sum(int(a) * q**n for n, a in enumerate(space.mfcoefs(900)[0]))
    assert abs(FareySubgroup(Gamma0(11)).cusp_forms(2, 300)[0](z) - exact) < 2.0**-298 * abs(exact)


@pytest.mark.parametrize("group", [Gamma0(37), Gamma(7)], ids=name_of)
def test_sums_that_are_cut_short_give_balls_that_hold(group, monkeypatch):
    basis, point = (
        FareySubgroup(group)._surface.echelon_basis(2, 53),
        read_inner_point(0.3 + 0.4j),
    )
    truth = basis._at(150).applied(basis._at(150).forms.values(lambda bits: point))
    monkeypatch.setattr(Sums, "_terms", lambda *_: 9)
    rough = basis.values(lambda bits: point, 150)
    assert all(
        x.contains_exact(x.parent()(y)) and x.rad() > 1e-12
        for x, y in zip(rough.list(), truth.list())
    )


@pytest.mark.parametrize(
    "group",
    [Gamma0(37), Gamma0(49), Gamma0(72), Gamma1(13), GammaH(28, [13]), Gamma(7)],
    ids=name_of,
)
def test_integrals_between_cusps_against_the_solver(group, request):
    chooser = random.Random(0)
    paths = [
        (oo, 0),
        (0, 0),
        *((random_cusp(chooser, 30), random_cusp(chooser, 30)) for _ in range(5)),
    ]
    H = homology(group)
    found = [H.integral(*ends, 30, balls=True) for ends in paths]
    request.getfixturevalue("solver_only")
    H = homology(group)
    for ends, balls in zip(paths, found):
        for x, y in zip(balls, H.integral(*ends, 30, balls=True), strict=True):
            assert x.overlaps(y) and x.rad() < 1e-7


def test_a_full_stack_of_pari_is_named():
    # In a process of its own, since it shrinks the stack.
    program = """
import pytest
from sage_farey import FareySubgroup, TooLargeError
from tests.sage_names import Gamma0, pari
form = FareySubgroup(Gamma0(30)).cusp_forms(12)[0]
pari.allocatemem(500000, 500000, silent=True)
with pytest.raises(TooLargeError, match="allocatemem"):
    form.q_expansion(2000)
pari.allocatemem(10**7, 10**9, silent=True)
assert form.q_expansion(3)[1] == 1
"""
    result = python("-c", program)
    assert result.returncode == 0, result.stderr
