import os
from collections import Counter

import pytest

# Workers that each start a thread for every core would slow one another down.
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from sage_farey import set_memory_limit
from sage_farey.engine.curves.surface import RiemannSurface
from sage_farey.engine.periods.matrices import Periods


def pytest_addoption(parser):
    parser.addoption(
        "--all-rows", action="store_true", help="check every row of the published tables"
    )
    parser.addoption("--slow", action="store_true", help="also run the tests marked as slow")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--slow") or config.getoption("--all-rows"):
        return
    seen, quick, slow = Counter(), [], []
    for item in items:
        seen[test := (item.path, item.originalname)] += 1
        mark = item.get_closest_marker("slow")
        (slow if mark and seen[test] > mark.kwargs.get("after", 0) else quick).append(item)
    config.hook.pytest_deselected(items=slow)
    items[:] = quick


@pytest.fixture
def sample(request):
    """Thin out a table to about ``count`` rows, unless ``--all-rows`` is given."""
    if request.config.getoption("--all-rows"):
        return lambda rows, count: rows
    return lambda rows, count: rows[:: max(1, len(rows) // count)]


@pytest.fixture
def small_memory():
    previous = set_memory_limit(2**22)
    yield
    set_memory_limit(previous)


@pytest.fixture
def solver_only(monkeypatch):
    """Send classical groups to the solver too, where their exact results can check it."""
    monkeypatch.setattr(RiemannSurface, "_classical_space", lambda *_: None)
    honest = Periods.__init__
    monkeypatch.setattr(Periods, "__init__", lambda *own: honest(*own[:-1], None))


@pytest.fixture(params=["exact", "solver"])
def either_road(request):
    if request.param == "solver":
        request.getfixturevalue("solver_only")
