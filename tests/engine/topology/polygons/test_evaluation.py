"""Two threads evaluate a plan as one does, and the second never outlives the call."""

import threading

import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm

from sage_farey import NormalizedFareySymbol
from sage_farey.engine.topology.polygons import evaluation
from sage_farey.kernel.plan import FACTORS_AT_ONCE, Cursor
from tests.certificate import apply
from tests.sage_names import Gamma0, Gamma1
from tests.samples import name_of


@pytest.fixture(autouse=True)
def always_shared(monkeypatch):
    monkeypatch.setattr(evaluation, "_WORTH_SHARING", 0)
    monkeypatch.setattr(evaluation.os, "cpu_count", lambda: 2)


@pytest.mark.parametrize(
    "group", [Gamma0(1), Gamma0(5460), Gamma1(149), Gamma0(13 * 37 * 61)], ids=name_of
)
def test_two_threads_give_what_one_does(group):
    shared, alone = NormalizedFareySymbol(group), NormalizedFareySymbol(group)
    vertices, gluings = shared.vertices(), shared.gluing_matrices()
    assert vertices == list(alone.iter_vertices())
    assert gluings == list(alone.iter_gluing_matrices())
    for arc, partner in list(enumerate(shared.involution()))[::37]:
        g = gluings[arc]
        assert g.matrix().det() == 1 and g in group
        assert arc == partner or apply(g, vertices[(partner + 1) % len(vertices)]) == vertices[arc]


def test_an_error_of_the_second_thread_reaches_the_caller(monkeypatch):
    def cursor(plan):
        if threading.current_thread() is not threading.main_thread():
            raise MemoryError
        return Cursor(plan)

    symbol = NormalizedFareySymbol(Gamma0(389))
    with monkeypatch.context() as patch, pytest.raises(MemoryError):
        patch.setattr(evaluation, "Cursor", cursor)
        symbol.vertices()
    assert symbol.vertices() == NormalizedFareySymbol(Gamma0(389)).vertices()


def test_an_interrupt_stops_both_threads():
    threads = threading.active_count()
    try:
        with pytest.raises(AlarmInterrupt):
            for _ in range(100):
                symbol = NormalizedFareySymbol(Gamma0(40009))
                alarm(0.02)
                symbol.vertices()
    finally:
        cancel_alarm()
    assert threading.active_count() == threads


@pytest.mark.parametrize(
    ("first", "count", "error"),
    [
        (0, 1, IndexError),
        (60, 9, IndexError),
        (5, 0, ValueError),
        (5, FACTORS_AT_ONCE + 1, ValueError),
    ],
)
def test_a_cursor_refuses_factors_that_it_cannot_reach(first, count, error):
    plan = NormalizedFareySymbol(Gamma0(743))._polygon.plan
    assert len(plan.first_arcs) == 62
    cursor = Cursor(plan)
    cursor.evaluate(0, 1)
    with pytest.raises(error):
        cursor.evaluate(first, count)
