"""Symbols from their data, and the paper's vocabulary on them."""

from fractions import Fraction
from itertools import combinations

import pytest

from sage_farey import ExtendedFareySymbol, NormalizedFareySymbol
from tests.certificate import apply, arc_matrix, certify, kind_of
from tests.sage_names import QQ, Cusp, Gamma0, Gamma1, oo, pari
from tests.samples import mixed_groups, product_of, published

from_data = ExtendedFareySymbol.from_data


def both_symbols(group):
    return ExtendedFareySymbol(group), NormalizedFareySymbol(group)


def test_the_symbols_of_the_paper():
    rows = published("paper_examples")
    assert len(rows) == 28
    for row in rows:
        symbol = from_data(row["vertices"], row["involution"], row["orders"])
        certify(symbol, Gamma0(row["level"]))
        assert symbol.group() == Gamma0(row["level"])
        assert (symbol.is_unimodular(), symbol.is_normalized()) == (
            row["unimodular"],
            row["normalized"],
        )


@mixed_groups(6)
def test_data_may_start_at_any_vertex(group):
    for symbol in both_symbols(group):
        vertices, partner, orders = symbol.vertices(), symbol.involution(), symbol.elliptic_orders()
        count = len(vertices)
        for shift in {0, 1, count // 2}:
            turned = from_data(
                vertices[shift:] + vertices[:shift],
                [(partner[(arc + shift) % count] - shift) % count for arc in range(count)],
                {(arc - shift) % count: order for arc, order in orders.items()},
            )
            assert turned == symbol
        assert turned.group() == ExtendedFareySymbol(turned).group().to_even_subgroup()
        assert all(g in turned.group() for g in symbol.generators())
        assert turned.group().index() == group.projective_index()


@pytest.mark.parametrize(
    "infinity",
    [
        oo,
        -oo,
        Cusp(oo),
        float("inf"),
        pari("oo"),
        "oo",
        "-oo",
        "+Infinity",
        "INF",
        " infinity\n",
        "∞",
        "−∞",
        r"\infty",
        "1/0",
        "-1/0",
        "i*oo",
    ],
    ids=repr,
)
@pytest.mark.parametrize(
    "half", [QQ((1, 2)), Fraction(1, 2), Cusp(1, 2), "1/2", " 2 / 4 ", pari("1/2")], ids=repr
)
def test_spellings(infinity, half):
    assert from_data([infinity, 0, half, "1"], (3, 2, 1, 0), {}) == ExtendedFareySymbol(Gamma0(4))


def test_infinity_at_both_ends():
    assert from_data(["-oo", 0, 1, "oo"], [2, 1, 0], {1: 2}) == ExtendedFareySymbol(Gamma0(2))


@pytest.mark.parametrize(
    ("vertices", "involution", "orders", "error", "message"),
    [
        ([oo, 0, 0.5, 1], [3, 2, 1, 0], {}, TypeError, "float"),
        ([oo, 0, QQ(1).n()], [2, 1, 0], {1: 2}, TypeError, "float"),
        ([oo, 0, "0.5", 1], [3, 2, 1, 0], {}, ValueError, "exact fraction"),
        ([oo, 0, "0/0"], [2, 1, 0], {1: 2}, ValueError, "cannot read"),
        ([oo, 0, "__import__('os')"], [2, 1, 0], {1: 2}, ValueError, "cannot read"),
        ("vertices", [2, 1, 0], {1: 2}, TypeError, "must be a list"),
        ([], [], {}, ValueError, r"\(F1\)"),
        ([0, 1, 2], [2, 1, 0], {1: 2}, ValueError, r"\(F1\).*oo must be a vertex"),
        ([oo, 1, 0], [2, 1, 0], {1: 2}, ValueError, r"\(F1\) fails at arc 1"),
        ([oo, 0, 0], [2, 1, 0], {1: 2}, ValueError, r"\(F1\) fails at arc 1"),
        ([oo, 0], [0, 1], {0: 2, 1: 2}, ValueError, r"\(F1\).*no area"),
        ([oo, 0], [1, 0], {}, ValueError, r"\(F1\).*no area"),
        ([oo, 0, 1], [2, 1], {1: 2}, ValueError, r"\(F2\)"),
        ([oo, 0, 1], [3, 2, 1], {1: 2}, ValueError, r"\(F2\) fails at arc 0"),
        ([oo, 0, 1], [1, 2, 0], {}, ValueError, r"\(F2\) fails at arc 0"),
        ([oo, 0, 1], [2, 1.0, 0], {1: 2}, TypeError, "integer"),
        ([oo, 0, 1], [2, 1, 0], {}, ValueError, r"\(F3\) fails at arc 1"),
        ([oo, 0, 1], [2, 1, 0], {1: 4}, ValueError, r"\(F3\) fails at arc 1"),
        ([oo, 0, 1], [2, 1, 0], {0: 2, 1: 2}, ValueError, r"\(F3\) fails at arc 0"),
        ([oo, 0, 1], [2, 1, 0], [2], TypeError, "dictionary"),
        ([0, 3, oo], [0, 2, 1], {0: 2}, ValueError, r"\(F4\) fails at arc 0"),
        ([oo, 0, "2/3", 1], [3, 2, 1, 0], {}, ValueError, r"\(F4\) fails at arc 1"),
    ],
)
def test_bad_data(vertices, involution, orders, error, message):
    with pytest.raises(error, match=message):
        from_data(vertices, involution, orders)


def test_a_given_group_is_checked_and_sets_the_signs():
    data = [oo, 0, "1/2", 1], [3, 2, 1, 0], {}
    certify(from_data(*data, group=Gamma1(4)), Gamma1(4))
    with pytest.raises(ValueError, match="index"):
        from_data(*data, group=Gamma0(2))
    with pytest.raises(ValueError, match="not in the group"):
        from_data(*data, group=Gamma0(5))
    with pytest.raises(ValueError, match="not normalized"):
        NormalizedFareySymbol.from_labels([0, "1/3", "1/2", "2/3", 1], [1, 2, 3, 3, 2, 1])


@mixed_groups()
def test_arcs(group):
    for symbol in both_symbols(group):
        partner, gluings = symbol.involution(), symbol.gluing_matrices()
        for kind in ("hyperbolic", "parabolic", "elliptic"):
            arcs = [arc for arc, g in enumerate(gluings) if kind_of(g) == kind]
            assert getattr(symbol, f"{kind}_arcs")() == arcs
        for arc, ends in enumerate(symbol.arcs()):
            assert symbol.arc_matrix(arc) in (arc_matrix(*ends), -arc_matrix(*ends))
            assert symbol.arc_width(arc) == arc_matrix(*ends).det()
        linked = set()
        for i, j in combinations(range(len(partner)), 2):
            low, high = sorted((i, partner[i]))
            separated = partner[i] != j and (low < j < high) != (low < partner[j] < high)
            assert symbol.are_linked(i, j) == separated
            linked |= {i, j} if separated else set()
        distances = [symbol.distance(arc, partner[arc]) for arc in range(len(partner))]
        assert symbol.is_untangled() == all(distances[arc] == 2 for arc in linked)
        assert symbol.is_normalized() == all(
            d <= 2 and (d == 2) == (arc in linked) for arc, d in enumerate(distances)
        )


@mixed_groups()
def test_vertex_cycles(group):
    for symbol in both_symbols(group):
        vertices = symbol.vertices()
        assert sorted(v for c in symbol.cusps() for v in symbol.vertex_cycle(c)) == sorted(vertices)
        for vertex in vertices[:4]:
            cycle = symbol.vertex_cycle(vertex)
            steps = [~symbol.gluing_matrix(vertices.index(v)) for v in cycle]
            assert cycle[0] == vertex
            assert list(map(apply, steps, cycle)) == cycle[1:] + cycle[:1]
            turn, stabilizer = product_of(reversed(steps)).matrix(), symbol.cusp_stabilizer(vertex)
            assert stabilizer in group and stabilizer.matrix() in (turn, -turn)
            assert symbol.cusp_width(vertex) == group.cusp_width(vertex)


@mixed_groups()
def test_elliptic_points_are_exact(group):
    for symbol in both_symbols(group):
        corners = symbol.fundamental_polygon()
        assert len(corners) == symbol.narcs() + group.nu2() + group.nu3()
        for arc in symbol.elliptic_arcs():
            z, (a, b, c, d) = symbol.elliptic_point(arc), symbol.gluing_matrix(arc)
            assert a * z + b == z * (c * z + d) and z.imag() > 0


def test_bad_arc_numbers():
    symbol = ExtendedFareySymbol(Gamma0(11))
    with pytest.raises(IndexError, match="numbered 0 to 5"):
        symbol.gluing_matrix(6)
    with pytest.raises(TypeError, match="integer"):
        symbol.vertex(QQ((1, 2)))
    with pytest.raises(ValueError, match="not elliptic"):
        symbol.elliptic_point(0)
