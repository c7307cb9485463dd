"""One object owns what is computed for a curve."""

import gc
import weakref

import pytest

from sage_farey import ExtendedFareySymbol, FareySubgroup, ModularCurve, NormalizedFareySymbol
from sage_farey.engine.expansions.numerical.solver import Solver
from sage_farey.engine.hecke.operators import HeckeOperators
from sage_farey.engine.topology.cycles.basis import Cycles
from tests.sage_names import GF, Gamma0, Gamma1, dumps, loads
from tests.samples import homology


def count_made(monkeypatch, kind):
    made, honest = [], kind.__init__
    monkeypatch.setattr(kind, "__init__", lambda *own: made.append(1) or honest(*own))
    return made


def use(curve):
    group, H = FareySubgroup(curve), curve.homology()
    others = [
        NormalizedFareySymbol(group),
        ExtendedFareySymbol(curve).normalize(),
        ModularCurve(curve),
    ]
    for space in (H, H.change_ring(GF(2)), *(other.homology() for other in others)):
        space.riemann_matrix(10), space.integral(0, 1j, 10), space.differentials(10)
    group.cusp_forms(2, 10), FareySubgroup(group).cusp_forms(2, 20)
    return H.hecke_matrix(2), curve.count_points(3), curve.decomposition(), group


@pytest.mark.parametrize("name", ["X0(11)", "Xns+(11)"])
@pytest.mark.usefixtures("solver_only")
def test_nothing_is_built_twice(name, monkeypatch):
    counts = [count_made(monkeypatch, kind) for kind in (Cycles, HeckeOperators, Solver)]
    group = use(ModularCurve(name))[-1]
    assert counts == [[1]] * 3
    group.cusp_forms(4, 10), group.cusp_forms(4, 70), group.farey_symbol().group().cusp_forms(4, 10)
    assert counts[2] == [1, 1]


@pytest.mark.parametrize("name", ["X0(11)", "Xns+(11)"])
@pytest.mark.slow(after=1)
def test_all_is_freed_with_its_holders(name):
    curve = ModularCurve(name)
    use(curve)
    held = weakref.ref(curve._surface)
    del curve
    # Sage's weak caches let go one collection at a time.
    for _ in range(4):
        gc.collect()
    assert held() is None


def test_another_polygon_keeps_its_own_basis():
    group = FareySubgroup(Gamma0(37))
    other = ExtendedFareySymbol(group).normalize("siegel")
    alone = NormalizedFareySymbol.from_data(
        other.vertices(), other.involution(), other.elliptic_orders()
    )
    assert other.homology().hecke_matrix(2) == alone.homology().hecke_matrix(2)
    assert homology(group).hecke_matrix(2) == homology(Gamma0(37)).hecke_matrix(2)
    assert homology(group).hecke_matrix(2) != other.homology().hecke_matrix(2)


def test_the_homology_of_a_curve_knows_its_operators():
    curve = ModularCurve("Xns+(13)")
    H = curve.homology()
    assert homology(curve.group()) == H and H.farey_symbol().homology() is H
    for space in (H, loads(dumps(H)), loads(dumps(H.gen(0))).parent(), H.change_ring(GF(5))):
        assert space.hecke_matrix(6) == curve.hecke_matrix(6).change_ring(space.base_ring())
    with pytest.raises(ValueError, match="ModularCurve"):
        homology(curve.group()).hecke_matrix(2)


def test_a_twist_of_a_classical_curve():
    curve = ModularCurve(13, [[1, 1, 0, 1], [2, 0, 0, 1]])
    assert curve.homology().hecke_matrix(2) == homology(Gamma1(13)).hecke_matrix(2)
    assert curve.homology().hecke_matrix(2) != curve.hecke_matrix(2)
