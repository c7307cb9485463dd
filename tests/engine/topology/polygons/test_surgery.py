"""Cut-and-glue operations, Siegel steps and Algorithm 1."""

import random
from collections import Counter
from itertools import combinations, pairwise

import pytest

from sage_farey import ExtendedFareySymbol, NormalizedFareySymbol
from tests.certificate import apply, certify, certify_normalized
from tests.sage_names import Cusp, Gamma0, oo, pari
from tests.samples import all_even_subgroups, mixed_groups, published, random_group


@pytest.fixture
def worked_example():
    rows = [row for row in published("paper_examples") if row["level"] == 22]
    return [ExtendedFareySymbol.from_data(row["vertices"], row["involution"]) for row in rows]


def test_the_worked_example_with_the_pivots_of_the_paper(worked_example):
    # The paper's arcs 4 and 5, then 3, then 2 and 3, counted from (oo, 0).
    pivots = [(3, 4), (2,), (1, 2)]
    for before, chosen, after in zip(worked_example, pivots, worked_example[1:]):
        assert before.siegel_step(*chosen).vertices() == after.vertices()
        assert before.siegel_step(*chosen).involution() == after.involution()
    stages = list(worked_example[0].siegel_stages())
    assert [stage.symbol for stage in stages] == worked_example
    assert [stage.pivots for stage in stages] == [*pivots, ()]
    assert [len(stage.normalized_part) for stage in stages] == [2, 6, 8, 14]
    assert worked_example[0].normalize(algorithm="siegel") == worked_example[-1]


def random_operation(chooser, symbol):
    """Return the name of an operation and its result, or raise ValueError."""
    count, partner = symbol.narcs(), symbol.involution()
    arc, other, vertex = (chooser.randrange(count) for _ in range(3))
    if chooser.random() < 0.3:
        pivots = [arc] if symbol.distance(arc, partner[arc]) < 2 else [arc, other]
        variant = chooser.choice("abcd")
        return "step", symbol.siegel_step(*pivots, variant=variant)
    if partner[arc] == arc:
        move = chooser.choice(["before", "after"])
        return move, symbol.cut_and_glue_elliptic(arc, vertex, move)
    move = chooser.choice(["arc", "partner"])
    return move, symbol.cut_and_glue(arc, other, vertex, move)


def test_random_operations_keep_the_group():
    done = Counter()
    for seed in range(40):
        chooser, group = random.Random(seed), random_group(seed, 40)
        symbol = ExtendedFareySymbol(group)
        for _ in range(25):
            try:
                name, symbol = random_operation(chooser, symbol)
            except ValueError:
                continue
            done[name] += 1
            certify(symbol, group)
        data = symbol.vertices(), symbol.involution(), symbol.elliptic_orders()
        assert ExtendedFareySymbol.from_data(*data).normalize() == NormalizedFareySymbol(group)
        certify_normalized(symbol.normalize(algorithm="siegel"), group)
    assert min(done[name] for name in ("step", "before", "after", "arc", "partner")) >= 10


def test_the_chosen_piece_moves():
    symbol = ExtendedFareySymbol.from_pari(pari(22).mspolygon())
    vertices, g = symbol.vertices(), symbol.gluing_matrix(2)
    moved = [apply(~g, vertex) for vertex in vertices[1:6]]
    assert set(symbol.cut_and_glue(2, 1, 5).vertices()) == {*vertices[:2], *vertices[5:], *moved}
    assert symbol.cut_and_glue(6, 5, 1, move="partner") == symbol.cut_and_glue(2, 1, 5)


@pytest.mark.parametrize(
    "group", [Gamma0(22), Gamma0(37), Gamma0(39), random_group(4), random_group(5)]
)
def test_every_siegel_step_lengthens_the_normalized_part(group):
    symbol = ExtendedFareySymbol(group)
    part = symbol.normalized_part()
    kept = {symbol.arcs()[arc] for arc in part}
    single = [arc for arc in symbol.elliptic_arcs() + symbol.parabolic_arcs() if arc not in part]
    free = [arc for arc in range(symbol.narcs()) if arc not in part]
    steps = [((arc,), variant) for arc in single for variant in "ab"]
    for a, b in combinations(free, 2):
        if a < b < symbol.involution()[a] < symbol.involution()[b]:
            steps += [((a, b), variant) for variant in ("abcd" if b == a + 1 else "cd")]
    assert steps
    for pivots, variant in steps[:80]:
        result = symbol.siegel_step(*pivots, variant=variant)
        certify(result, group)
        gain = 4 if len(pivots) == 2 else 1 if pivots[0] in symbol.elliptic_arcs() else 2
        assert len(result.normalized_part()) >= len(part) + gain
        assert kept <= set(result.arcs())


def check_algorithm_1(group):
    symbol = ExtendedFareySymbol(group)
    result = symbol.normalize(algorithm="siegel")
    certify_normalized(result, group)
    stages = list(symbol.siegel_stages())
    assert stages[-1].symbol == result
    for stage, following in pairwise(stages):
        assert stage.symbol.siegel_step(*stage.pivots, variant=stage.variant) == following.symbol
    if not group.are_equivalent(Cusp(0), Cusp(oo)):
        assert result.vertex(1) == Cusp(0)


@mixed_groups(40)
def test_algorithm_1(group):
    check_algorithm_1(group)


def test_algorithm_1_on_small_groups():
    for group in all_even_subgroups(7):
        check_algorithm_1(group)


@pytest.mark.parametrize(
    ("operation", "message"),
    [
        (lambda F: F.cut_and_glue(1, 1, 1), "does not separate"),
        (lambda F: F.cut_and_glue(1, 1, 10), "does not separate"),
        (lambda F: F.cut_and_glue(3, 1, 5), "is elliptic"),
        (lambda F: F.cut_and_glue(1, 1, 3, move="partner"), "holds the vertex oo"),
        (lambda F: F.cut_and_glue(1, 1, 3, move="left"), "move must be"),
        (lambda F: F.cut_and_glue_elliptic(1, 2), "not elliptic"),
        (lambda F: F.cut_and_glue_elliptic(3, 1, move="after"), "holds the vertex oo"),
        (lambda F: F.siegel_step(), "one elliptic or parabolic pivot"),
        (lambda F: F.siegel_step(0), "already normalized"),
        (lambda F: F.siegel_step(1), "needs a second pivot"),
        (lambda F: F.siegel_step(1, 4), "not linked"),
        (lambda F: F.siegel_step(1, 8), "not linked"),
        (lambda F: F.siegel_step(1, 5), "use variant 'c' or 'd'"),
        (lambda F: F.siegel_step(3, variant="c"), "variant must be"),
        (lambda F: F.normalize(algorithm="fast"), "algorithm must be"),
    ],
)
def test_illegal_requests(operation, message):
    with pytest.raises(ValueError, match=message):
        operation(ExtendedFareySymbol.from_pari(pari(37).mspolygon()))
