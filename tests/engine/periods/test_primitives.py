"""The proof holds whatever the solver returns."""

import numpy as np
import pytest

from sage_farey import NormalizedFareySymbol, PrecisionError
from sage_farey.engine.expansions.numerical.evaluation import Evaluator
from sage_farey.engine.expansions.numerical.refinement import Stage
from sage_farey.engine.expansions.numerical.slow_modes import SlowModes
from sage_farey.engine.periods import bounds, certificate
from sage_farey.engine.periods.primitives import Primitives
from sage_farey.numerics.balls.arrays import BallArray
from sage_farey.numerics.balls.rounding import BOUNDS
from sage_farey.support.points import INFINITY
from sage_farey.support.reading.points import read_inner_point
from tests.sage_names import QQ, ComplexBallField, Gamma0
from tests.samples import homology, name_of, noncongruence_groups

GROUPS = pytest.mark.parametrize("group", [Gamma0(11), *noncongruence_groups()[:2]], ids=name_of)


def primitives(group, bits):
    return homology(group)._surface.primitives.at(bits)


def integral(source, end):
    return source.integral(INFINITY, end, 600)


def holds(wide, narrow):
    return wide.midpoints().minus(narrow, 300).size <= wide.radius


def disturb(monkeypatch, change):
    honest = Stage.improved
    monkeypatch.setattr(Stage, "improved", lambda *own: change(honest(*own)))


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
    ends = [(2, 7), read_inner_point("0.49 + 0.88*I")]

    def results(source):
        return [source.tau, *(integral(source, end) for end in ends)]

    truth = results(primitives(group, 240))
    disturb(monkeypatch, with_noise(size, term, 0))
    rough = results(primitives(group, 60))
    assert all(map(holds, rough, truth)) and size / 1000 < rough[0].radius < 10**8 * size


@GROUPS
@pytest.mark.parametrize("kept", [2, 5])
def test_series_that_are_cut_short_give_balls_that_hold(group, kept, monkeypatch):
    end = read_inner_point("0.5 + 0.87*I")
    truth = primitives(group, 170)
    disturb(monkeypatch, lambda series: series[..., :kept])
    source = primitives(group, 40)
    assert holds(source.tau, truth.tau) and holds(integral(source, end), integral(truth, end))


@GROUPS
def test_the_terms_that_are_left_out_are_bounded(group):
    source, end = primitives(group, 170), read_inner_point("0.5 + 0.87*I")
    short = Primitives(source.cycles, source.layout, source.series[..., :3], 170, source._found)
    assert holds(integral(short, end), integral(source, end))


@pytest.mark.parametrize("answer", [0, 1e-3])
@pytest.mark.usefixtures("solver_only")
def test_a_solver_that_fails_raises(answer, monkeypatch):
    def solve(self, system, values, bits):
        return answer * system.coefficients(values)

    monkeypatch.setattr(SlowModes, "solve", solve)
    with pytest.raises(PrecisionError, match="10 bits"):
        NormalizedFareySymbol(Gamma0(11)).homology().integral(0, "1/2", 10)


@pytest.mark.parametrize("nodes", [3, 9, None])
def test_the_residual_is_bounded_between_the_nodes(nodes, monkeypatch):
    source, field = primitives(Gamma0(11), 40), ComplexBallField(200)
    layout = source.layout
    series = with_noise(1e-9, -1, 1)(source.series) if nodes is None else source.series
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
