"""The values of series, against their sums in Arb."""

import numpy as np
import pytest

from sage_farey import FareySubgroup
from sage_farey.engine.expansions.numerical.evaluation import Evaluator
from sage_farey.engine.expansions.numerical.layout import HEIGHT, Layout
from sage_farey.numerics.balls.arrays import BallArray
from tests.sage_names import ComplexBallField, Gamma0


# Narrow and wide cusps are transformed in different ways.
@pytest.mark.parametrize("level", [6, 47, 50, 53])
@pytest.mark.parametrize("is_real", [False, True])
def test_values_against_arb(level, is_real):
    layout, field = Layout(FareySubgroup(Gamma0(level))._action), ComplexBallField(300)
    index, z = len(layout.cosets), field(0.3, 0.9)
    terms = np.random.RandomState(level).randint(-99, 99, size=(1, index, 6)) + 0.0
    series = BallArray.from_floats(terms.view(complex))
    found = Evaluator(layout, [z], 3, 1, 100).values(series, 90, is_real)[0].to_balls().list()
    for place in (0, index // 2, index - 1):
        step, width = int(layout.residues[place]), int(layout.widths[place])
        coefficients = terms.view(complex)[0, place - step :][:width].T.ravel()
        q = (2 * field.pi() * field(0, 1) * (z + step - field(0, HEIGHT)) / width).exp()
        exact = sum(field(a.real, a.imag) * q**m for m, a in enumerate(coefficients))
        exact = field(exact.real()) if is_real else exact
        assert field(found[place]).contains_exact(exact) and found[place].rad() < 2.0**-80
