"""The search for small symbols."""

from functools import cache

import pytest

from sage_farey import (
    ExtendedFareySymbol,
    NormalizedFareySymbol,
    TooLargeError,
    intersection_matrix,
)
from sage_farey.engine.topology.polygons import searched
from sage_farey.engine.topology.polygons.least import least_polygon
from tests.certificate import certify_normalized
from tests.exhaustion import symbol_with_entries_up_to
from tests.sage_names import Gamma0, dumps, loads, pari
from tests.samples import all_even_subgroups, published, random_group


@cache
def least_found(level):
    return largest(search(Gamma0(level)))


def search(group, effort=None):
    return ExtendedFareySymbol(group).normalize("search", effort)


def largest(symbol):
    return max(max(abs(v.numerator()), v.denominator()) for v in symbol.vertices())


def largest_of_pari(level):
    return max(abs(entry).sage() for arc in pari(level).mspolygon(1)[0] for entry in arc[0])


@pytest.fixture
def little_work(monkeypatch):
    monkeypatch.setattr(searched, "_SWEPT", 5000)
    monkeypatch.setattr(searched, "_ARCS_TRIED", 10**5)


@pytest.mark.parametrize(
    ("level", "known"),
    [
        (10, 7),
        (22, 43),
        (23, 47),
        pytest.param(30, 901, marks=pytest.mark.slow),
        (37, 149),
        (43, 130),
        pytest.param(67, 2011, marks=pytest.mark.slow),
        (101, 42421),
    ],
)
def test_the_best_of_many_random_sweeps(level, known):
    assert least_found(level) <= known


@pytest.mark.slow
def test_the_search_reaches_the_true_minimum(sample):
    for level in [14, 37, *sample([*range(2, 24), 25, 27, 43], 3)]:
        group, least = Gamma0(level), least_found(level)
        assert symbol_with_entries_up_to(level, group.index(), least - 1) is None or least == 1
        certify_normalized(search(group), group)
        assert largest(ExtendedFareySymbol(group).normalize("least")) == least


def test_exhaustion_on_any_group():
    """It must find a symbol as small as the sweep's, and none that is smaller than its own."""
    for group in [*all_even_subgroups(6), *(random_group(seed, 18) for seed in range(30))]:
        default = NormalizedFareySymbol(group)
        action = default._polygon.action
        # A symbol that was normalized from the start may have infinity within a handle.
        competes = next(default._polygon.normalized_factors())[0] in (0, default.narcs() - 1)
        if action.index > 2 and largest(default) < 100 and competes:
            polygon = least_polygon(action, largest(default))
            certify_normalized(NormalizedFareySymbol._of(polygon, group), group)
            assert least_polygon(action, polygon.largest_entry() - 1) is None


def test_the_search_needs_no_memory_for_exhaustion(small_memory):
    assert largest(search(Gamma0(61))) < largest(NormalizedFareySymbol(Gamma0(61)))


def test_a_minimum_out_of_reach(little_work):
    with pytest.raises(TooLargeError, match="exhaustion reaches entries up to"):
        ExtendedFareySymbol(Gamma0(389)).normalize("least")


def test_never_above_the_default_or_pari(sample):
    for level in [*range(2, 10), *sample(list(range(10, 601)), 2)]:
        ours = least_found(level)
        assert ours <= min(largest(NormalizedFareySymbol(Gamma0(level))), largest_of_pari(level)), (
            level
        )


def test_never_above_the_paper():
    for row in published("paper_examples"):
        if row["normalized"] and row["level"] > 1:
            entries = (int(part) for v in row["vertices"][1:] for part in v.strip("-").split("/"))
            assert least_found(row["level"]) <= max(entries), row["level"]


@pytest.mark.usefixtures("little_work")
def test_any_group():
    for group in [*all_even_subgroups(6), *(random_group(seed, 90) for seed in range(25))]:
        symbol = search(group)
        certify_normalized(symbol, group)
        assert largest(search(group, 3)) <= largest(symbol) <= largest(NormalizedFareySymbol(group))
        assert symbol == search(group) == loads(dumps(symbol))


@pytest.mark.usefixtures("little_work")
def test_its_homology():
    symbol, default = search(Gamma0(67)), NormalizedFareySymbol(Gamma0(67))
    paths = [default.homology().path(*ends) for ends in symbol.symplectic_paths()]
    assert symbol != default and intersection_matrix(paths) == intersection_matrix(
        default.homology().basis()
    )
    change, hecke = default.homology().hom(paths).matrix(), default.homology().hecke_matrix(2)
    assert symbol.homology().hecke_matrix(2) * change == change * hecke


@pytest.mark.parametrize(
    ("arguments", "error"),
    [(("search", 0), ValueError), (("search", 1.5), TypeError), (("sweep", 2), ValueError)],
)
def test_bad_efforts(arguments, error):
    with pytest.raises(error, match="effort"):
        ExtendedFareySymbol(Gamma0(11)).normalize(*arguments)
