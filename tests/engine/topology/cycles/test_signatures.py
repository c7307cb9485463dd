"""Signatures of quotients, against class numbers, homology, and the cosets of larger groups."""

import random
from array import array

import pytest

from sage_farey import ModularCurve
from sage_farey.engine.topology.cosets.generators import generated_action
from sage_farey.engine.topology.cosets.groups import coset_action
from sage_farey.engine.topology.cycles.basis import Cycles
from sage_farey.engine.topology.cycles.quotients import automorphisms
from sage_farey.engine.topology.cycles.signatures import signature
from sage_farey.engine.topology.polygons.explicit import tree_polygon
from sage_farey.kernel.matrix import Mat2
from tests.sage_names import Gamma, Gamma0, Gamma1, ModularSymbols, gcd, pari
from tests.samples import random_group, random_matrix


def test_the_genus_needs_no_homology(monkeypatch):
    monkeypatch.delattr(Cycles, "basis_edges")
    for prime in (5, 7, 11, 67, 389, 9973, 10007):
        fixed = pari(4 * prime).qfbhclassno()
        genus = (2 * Gamma0(prime).genus() + 2 - fixed) / 4
        assert ModularCurve(f"X0+({prime})").genus() == genus
    assert ModularCurve(10007).homology().atkin_lehner_quotient().genus() == genus


def test_the_genus_against_the_traces_of_sage(sample):
    for level in sample(range(12, 160), 6):
        space = ModularSymbols(level, sign=1).cuspidal_submodule()
        parts = [Q for Q in range(2, level + 1) if level % Q == 0 and gcd(Q, level // Q) == 1]
        traces = [space.atkin_lehner_operator(Q).matrix().trace() for Q in parts]
        for Q, trace in zip(parts, traces):
            assert 2 * ModularCurve(f"X0({level})/w{Q}").genus() == space.dimension() + trace
        star = ModularCurve(f"X0*({level})")
        assert (1 + len(parts)) * star.genus() == space.dimension() + sum(traces)


def test_the_triangle_groups_of_hecke():
    found = [ModularCurve(f"X0+({level})")._kind.signature for level in (2, 3, 4)]
    assert [(s.genus, s.cusps, [*s.elliptic.values()]) for s in found] == [
        (0, 1, [1, 0, 1, 0]),
        (0, 1, [1, 0, 0, 1]),
        (0, 2, [1, 0, 0, 0]),
    ]
    # The first has a form in each of the weights 4, 6 and 8, with one relation in weight 12.
    assert [found[0].dimension(k, False) for k in range(2, 18, 2)] == [0, 1, 1, 2, 1, 2, 2, 3]


@pytest.mark.parametrize("seed", range(12))
def test_quotients_that_are_curves_of_subgroups(seed):
    chooser = random.Random(seed)
    normal = coset_action(Gamma(chooser.randint(2, 9)))
    generators = [Mat2(*map(int, random_matrix(chooser))) for _ in range(1 + seed % 2)]
    gluings = [m for _, m in tree_polygon(normal).leading_gluings()]
    larger = generated_action([*gluings, *generators, Mat2(-1, 0, 0, -1)])
    assert signature(normal, generators, automorphisms(normal, generators)) == (
        larger.genus(),
        larger.ncusps,
        {2: larger.nu2, 3: larger.nu3, 4: 0, 6: 0},
    )


@pytest.mark.parametrize(
    ("name", "matrices"),
    [
        ("X1(21)/<w3,w7>", []),
        ("X0(6)*Xns+(7)/<w2,w3>", []),
        ("X0*(144)", [[12, 1, 0, 12]]),
        ("X0(63)/w9", [[3, 1, 0, 3]]),
        ("X0(64)", [[8, 1, 0, 8]]),
    ],
)
def test_the_genus_against_the_traces_on_homology(name, matrices):
    curve = ModularCurve(name).quotient_curve(matrices)
    cycles, group = curve._surface.cycles, curve._kind.automorphisms
    assert cycles.map_to(cycles, group).trace() == 2 * len(group) * curve.genus()
    assert curve.ncusps() == len(curve.cusps())


@pytest.mark.parametrize("group", [Gamma1(7), random_group(4), random_group(5)])
def test_many_cosets_times_a_matrix(group):
    action = coset_action(group)
    for length in (0, 3, 60):
        m = Mat2(*map(int, random_matrix(random.Random(length), length)))
        expected = [action.state_of(g * m) >> 1 for g in action.representatives()]
        assert list(action.times(array("i", range(action.index)), m)) == expected
    with pytest.raises(IndexError):
        action.times(array("i", [action.index]), m)


def test_the_count_by_primes_is_that_by_cosets(sample):
    for level in [2, 3, 4, 6, 12, 18, 36, 48, 100, 144, *sample(range(5, 1500), 25)]:
        curve = ModularCurve(level)
        parts = [Q for Q in range(2, level + 1) if level % Q == 0 and gcd(Q, level // Q) == 1]
        for kind in (curve.atkin_lehner_quotient(some)._kind for some in (*parts, parts)):
            assert kind.signature == signature(kind.action, kind.symmetries, kind.automorphisms)
