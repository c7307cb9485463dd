"""The proof holds whatever the solver returns."""

import numpy as np
import pytest

from sage_farey import NormalizedFareySymbol, PrecisionError
from sage_farey.balls.arrays import BallArray
from sage_farey.balls.rounding import BOUNDS
from sage_farey.periods import bounds, certificate
from sage_farey.periods.primitives import Collocation
from sage_farey.points import INFINITY
from sage_farey.reading.points import read_inner_point
from sage_farey.series.evaluation import Evaluator
from sage_farey.series.horocycle import Horocycles
from sage_farey.series.refinement import Stage

from ..sage_names import QQ, ComplexBallField, Gamma0
from ..samples import name_of, noncongruence_groups

GROUPS = pytest.mark.parametrize("group", [Gamma0(11), *noncongruence_groups()[:2]], ids=name_of)


def solver(group):
    return Collocation(NormalizedFareySymbol(group)._cycles)


def holds(wide, narrow):
    return wide.midpoints().minus(narrow, 300).size <= wide.radius


def disturb(monkeypatch, change):
    honest = Stage.improved
    monkeypatch.setattr(Stage, "improved", lambda *arguments: change(honest(*arguments)))


def with_noise(size, term, seed):
    def change(series):
        noise = np.zeros(series.shape, dtype=complex)
        noise[..., term] = np.random.RandomState(seed).standard_normal(series.shape[:2]) * size
        return series.plus(BallArray.from_floats(noise), 300).midpoints()

    return change


@GROUPS
@pytest.mark.parametrize("term", [0, 1, -1])
@pytest.mark.parametrize("size", [1e-7, 1e-15])
def test_disturbed_series_give_wide_balls_that_hold(group, term, size, monkeypatch):
    ends = [INFINITY, (2, 7), read_inner_point("0.49 + 0.88*I")]

    def results(source, bits):
        tau = source.riemann_matrix(bits)
        return [tau, *(source.integral(ends[0], end, bits // 4) for end in ends[1:])]

    truth = results(solver(group), 240)
    disturb(monkeypatch, with_noise(size, term, 0))
    rough = results(solver(group), 60)
    assert all(map(holds, rough, truth)) and size / 1000 < rough[0].radius < 10**8 * size


@GROUPS
@pytest.mark.parametrize("kept", [2, 5])
def test_series_that_are_cut_short_give_balls_that_hold(group, kept, monkeypatch):
    end = read_inner_point("0.5 + 0.87*I")
    source = solver(group)
    truth = source.riemann_matrix(100), source.integral(INFINITY, end, 100)
    disturb(monkeypatch, lambda series: series[..., :kept])
    source = solver(group)
    assert holds(source.riemann_matrix(10), truth[0])
    assert holds(source.integral(INFINITY, end, 10), truth[1])


@GROUPS
def test_the_terms_that_are_left_out_are_bounded(group):
    source, end = solver(group), read_inner_point("0.5 + 0.87*I")
    truth = source.integral(INFINITY, end, 100)
    source._series = source._series[..., :3]
    assert holds(source.integral(INFINITY, end, 100), truth)


@pytest.mark.parametrize("answer", [0, 1e-3])
def test_a_solver_that_fails_raises(answer, monkeypatch):
    def solve(self, values, *_):
        return answer * self.coefficients(values)

    monkeypatch.setattr(Horocycles, "solve", solve)
    with pytest.raises(PrecisionError, match="10 bits"):
        NormalizedFareySymbol(Gamma0(11)).homology().integral(0, "1/2", 10)


@pytest.mark.parametrize("nodes", [3, 9, None])
def test_the_residual_is_bounded_between_the_nodes(nodes, monkeypatch):
    source, field = solver(Gamma0(11)), ComplexBallField(200)
    source.riemann_matrix(40)
    layout = source.layout
    series = with_noise(1e-9, -1, 1)(source._series) if nodes is None else source._series
    if nodes:
        honest = certificate.Certifier._values
        monkeypatch.setattr(certificate.Certifier, "_values", lambda *own: honest(*own[:2], nodes))
        # As if the error hid from the nodes.
        monkeypatch.setattr(bounds, "lebesgue_constant", lambda nodes: BOUNDS(0))
    found = certificate.Certifier(source.cycles, layout, 60).certify(series)
    points = [(field.pi() * field(0, 1) * QQ((60 + k, 180))).exp() for k in range(61)]
    values = Evaluator(layout, points, series.shape[-1], 1, 90).values(series, 80)
    jumps = values.minus(values[:, ::-1, layout.opposite], 80)
    assert jumps.minus(jumps[:, 30:31], 80).size <= 2 * found.residual
