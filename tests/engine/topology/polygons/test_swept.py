"""Unimodular and normalized symbols pass the certificate, and have small numbers."""

import pytest

from sage_farey import ExtendedFareySymbol, FareySubgroup, NormalizedFareySymbol
from sage_farey.engine.topology.polygons.swept import SweptPolygon
from sage_farey.kernel.gauge import bits_of_factors
from sage_farey.kernel.plan import Plan
from sage_farey.kernel.sweep import sweep
from tests.certificate import apply, certify, certify_normalized
from tests.sage_names import (
    SL2Z,
    Cusp,
    FareySymbol,
    Gamma,
    Gamma0,
    Gamma1,
    GammaH,
    Integer,
    oo,
    pari,
)
from tests.samples import all_even_subgroups, mixed_groups, name_of, permutation_group, random_group


def check(group):
    unimodular, normalized = ExtendedFareySymbol(group), NormalizedFareySymbol(group)
    certify(unimodular, group)
    assert unimodular.is_unimodular()
    certify_normalized(normalized, group)
    if unimodular.is_normalized():
        # The constructor then takes no step, so run the sweep itself.
        action = unimodular._coset_action()
        swept = SweptPolygon(sweep(action, print))
        certify_normalized(NormalizedFareySymbol._of(swept, group), group)
    assert normalized.height() <= normalized.index() + 1
    assert normalized.is_normalized() and normalized.is_untangled()
    if not group.are_equivalent(Cusp(0), Cusp(oo)):
        assert unimodular.vertex(1) == normalized.vertex(1) == Cusp(0)


@pytest.mark.parametrize("first", range(1, 301, 50))
def test_gamma0(first):
    for level in range(first, first + 50):
        check(Gamma0(level))


@pytest.mark.parametrize(
    "group",
    [
        *map(Gamma1, range(2, 31)),
        *map(Gamma, range(2, 13)),
        *(group for level in (15, 16, 24, 26, 36) for group in Gamma0(level).gamma_h_subgroups()),
    ],
    ids=name_of,
)
def test_other_classical_groups(group):
    check(group)


def test_every_subgroup_of_index_at_most_7():
    groups = all_even_subgroups(7)
    # Hall's numbers of subgroups of PSL2(Z).
    assert [sum(g.index() == n for g in groups) for n in range(1, 8)] == [1, 1, 4, 8, 5, 22, 42]
    assert any([0, 1, -1, 1] in group and group.index() > 2 for group in groups)
    assert any(group.are_equivalent(Cusp(0), Cusp(oo)) and group.ncusps() > 1 for group in groups)
    for group in groups:
        check(group)


@pytest.mark.parametrize("first", range(0, 120, 30))
def test_random_groups(first):
    for seed in range(first, first + 30):
        check(random_group(seed, 120))


def test_a_group_whose_triangles_form_one_long_path():
    # No ear is in sight for most of the sweep, and the unimodular entries outgrow a machine word.
    count = 120
    s, tau = list(range(3 * count)), [x - x % 3 + (x + 1) % 3 for x in range(3 * count)]
    for triangle in range(count - 1):
        exit_arc = 3 * triangle + 1 + triangle % 2
        s[exit_arc], s[3 * triangle + 3] = 3 * triangle + 3, exit_arc
    group = permutation_group(s, tau)
    assert ExtendedFareySymbol(group).height() > 64
    check(group)


@pytest.mark.parametrize(
    ("level", "ratio"), [(4001, 0.62), pytest.param(10007, 0.55, marks=pytest.mark.slow)]
)
def test_height_against_pari(level, ratio):
    pari.allocatemem(10**7, 2**31, silent=True)
    theirs = max(
        abs(entry).sage().nbits() for arc in pari(level).mspolygon(1)[0] for entry in arc[0]
    )
    symbol = NormalizedFareySymbol(Gamma0(level))
    assert symbol.height() <= ratio * theirs
    assert level < 10**4 or symbol.normalize("search").height() <= 0.51 * theirs


@pytest.mark.parametrize("level", [389, 1009, 1000])
def test_no_twist_of_a_handle_lowers_the_height(level):
    symbol = NormalizedFareySymbol(Gamma0(level))
    # The ends of the handles do not move under twists, so they bound the height from below.
    ends = [symbol.vertex(factor.arcs[0]) for factor in symbol.factors()]
    assert symbol.height() <= 2 + max(end.denominator().nbits() for end in ends)


@mixed_groups()
def test_the_symbol_depends_on_the_projective_group_only(group):
    even = FareySubgroup(group).to_even_subgroup().as_permutation_group()
    even.relabel()
    for kind in (ExtendedFareySymbol, NormalizedFareySymbol):
        assert kind(even).vertices() == kind(group).vertices()
    assert ExtendedFareySymbol(group).normalize() == NormalizedFareySymbol(group)


@mixed_groups()
def test_single_values_agree_with_the_lists(group):
    whole = NormalizedFareySymbol(group)
    vertices, gluings = whole.vertices(), whole.gluing_matrices()
    lazy = NormalizedFareySymbol(group)
    for i in [*range(len(vertices)), *range(-1, -len(vertices), -3)]:
        assert (lazy.vertex(i), lazy.gluing_matrix(i)) == (vertices[i], gluings[i])
    assert list(lazy.iter_vertices()) == vertices
    assert list(lazy.iter_gluing_matrices()) == gluings


@mixed_groups()
def test_factors(group):
    symbol = NormalizedFareySymbol(group)
    kinds = [factor.kind for factor in symbol.factors()]
    assert kinds.count("handle") == group.genus()
    assert kinds.count("cusp") == group.ncusps() - 1
    assert kinds.count("elliptic") == group.nu2() + group.nu3()
    assert sorted(arc for factor in symbol.factors() for arc in factor.arcs) == list(
        range(symbol.narcs())
    )


def test_a_large_symbol_answers_without_being_written_out():
    group = GammaH(100003, [-1, 4])
    symbol = NormalizedFareySymbol(group)
    assert (symbol.genus(), sum(symbol.cusp_widths())) == (group.genus(), group.index())
    arc = symbol.narcs() // 2
    partner, g = symbol.involution()[arc], symbol.gluing_matrix(arc)
    assert g in group and g.matrix().det() == 1
    assert apply(g, symbol.vertex(partner + 1)) == symbol.vertex(arc)


def test_results_are_native():
    symbol = NormalizedFareySymbol(Gamma0(37))
    assert isinstance(symbol, FareySymbol) and symbol.group() is Gamma0(37)
    assert isinstance(symbol.height(), Integer)
    assert all(
        isinstance(v, Cusp) and isinstance(v.numerator(), Integer) for v in symbol.vertices()
    )
    assert all(g.parent() is SL2Z for g in symbol.generators())


@pytest.mark.parametrize(
    "group",
    [Gamma0(1), Gamma0(2), Gamma0(6000), Gamma1(97), *map(random_group, range(9))],
    ids=name_of,
)
def test_the_bounds_for_the_factors_are_sharp(group):
    action = NormalizedFareySymbol(group)._coset_action()
    polygon = SweptPolygon(sweep(action, print))
    height, largest = polygon.height(), polygon.largest_entry()
    assert (
        largest == max(max(abs(p), q) for p, q in polygon.points())
        and height == largest.bit_length()
    )
    for bound, (points, _) in zip(
        bits_of_factors(action, polygon.plan.steps), polygon._all_values(), strict=True
    ):
        assert 0 <= bound - max(max(abs(p), q) for p, q in points).bit_length() <= 1


@pytest.mark.parametrize("group", [Gamma0(2), Gamma0(13), Gamma0(1365), Gamma1(29)], ids=str)
def test_a_sweep_makes_the_plan_that_its_steps_do(group):
    action = ExtendedFareySymbol(group)._coset_action()
    own = sweep(action, print)
    checked = Plan(action, own.steps)
    for name in ("involution", "orders", "first_arcs", "offsets", "inner_cusps", "total_bits"):
        assert getattr(own, name) == getattr(checked, name)
