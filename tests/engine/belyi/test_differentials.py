"""The refined differentials, against Sage's cusp forms and against Hejhal's method."""

import pytest

from sage_farey import ModularCurve
from sage_farey.engine.belyi.dessin import POLES, Dessin
from sage_farey.engine.belyi.differentials.echelon import Differentials, in_echelon_form
from sage_farey.engine.belyi.differentials.jets import Jets
from tests.sage_names import CuspForms


@pytest.mark.parametrize("level", [23, pytest.param(22, marks=pytest.mark.slow)])
def test_classical_forms(level):
    s, tau = ModularCurve(level)._surface.action.permutations(True)
    dessin = Dessin.from_monodromy(list(tau), list(s))
    found = Differentials(dessin).echelon(dessin.corners[POLES][0], 12, 600)
    for ours, theirs in zip(found, CuspForms(level).q_expansion_basis(13), strict=True):
        for n in range(1, 13):
            assert (ours[n] - theirs[n]).above_abs() << 550 < 1


@pytest.mark.slow(after=1)
@pytest.mark.parametrize(
    ("s0", "s1"),
    [
        ([1, 2, 3, 4, 0], [2, 4, 3, 1, 0]),
        ([1, 2, 3, 4, 5, 6, 0], [1, 2, 3, 4, 5, 6, 0]),
        ([1, 2, 3, 4, 5, 6, 7, 8, 0], [1, 2, 3, 4, 5, 6, 7, 8, 0]),
    ],
)
def test_newton_agrees_with_hejhal(s0, s1):
    dessin = Dessin.from_monodromy(s0, s1)
    refined = Differentials(dessin).echelon(1, 10, 400)
    for ours, theirs in zip(refined, in_echelon_form(Jets(dessin).at(1, 10, 400)), strict=True):
        assert (ours - theirs).body(1).above_abs() << 250 < 1
