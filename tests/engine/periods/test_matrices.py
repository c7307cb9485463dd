"""Period matrices and Riemann matrices, against curves whose periods are known."""

from decimal import Decimal

import numpy as np
import pytest

from sage_farey import FareySubgroup
from sage_farey.engine.periods.loops import LoopPeriods
from sage_farey.engine.topology.cycles.basis import edges_of
from tests.sage_names import (
    QQ,
    ComplexBallField,
    ComplexField,
    EllipticCurve,
    Gamma,
    Gamma0,
    Gamma1,
    GammaH,
    matrix,
)
from tests.samples import homology, name_of, noncongruence_groups, published

from .invariants import as_array, echelon_forms, j_invariant, largest, theta_invariant

# The optimal curves, from J. E. Cremona's tables.
GENUS_1 = {
    11: [0, -1, 1, -10, -20],
    14: [1, 0, 1, 4, -6],
    15: [1, 1, 1, -10, -10],
    17: [1, -1, 1, -1, -14],
    19: [0, 1, 1, -9, -15],
    20: [0, 1, 0, 4, 4],
    21: [1, 0, 0, -4, -1],
    24: [0, -1, 0, -4, 4],
    27: [0, 0, 1, 0, -7],
    32: [0, 0, 0, 4, 0],
    36: [0, 0, 0, 0, 1],
    49: [1, -1, 0, -2, -1],
}


def test_genus_1_gives_the_optimal_curve():
    assert [n for n in range(1, 200) if Gamma0(n).genus() == 1] == list(GENUS_1)
    for level, coefficients in GENUS_1.items():
        curve, ours = EllipticCurve(coefficients), homology(Gamma0(level))
        assert curve.conductor() == level
        assert abs(j_invariant(ours.riemann_matrix(150)[0, 0]) - curve.j_invariant()) < 1e-35
        # The Manin constant is 1, so the periods of the newform are the lattice of the curve.
        first, second = ours.period_matrix(150)[0]
        one, other = map(ComplexField(150), curve.period_lattice().basis(prec=150))
        assert (
            abs((first.conjugate() * second).imag() - abs((one.conjugate() * other).imag())) < 1e-42
        )


@pytest.mark.parametrize(
    "group",
    [*map(Gamma0, (22, 37, 49, 64)), Gamma1(13), GammaH(26, [3]), Gamma(6), Gamma(7)],
    ids=name_of,
)
def test_the_two_methods_agree(group):
    ours = homology(group)
    tau = ours.riemann_matrix(70, balls=True)
    other = ours._surface.primitives.at(90).tau.to_balls()
    assert tau.base_ring() is ComplexBallField(70)
    for ball, second in zip(tau.list(), other.list()):
        assert ball.overlaps(tau.base_ring()(second)) and max(ball.rad(), second.rad()) < 2.0**-66


@pytest.mark.parametrize("group", [Gamma0(97), Gamma1(17), *noncongruence_groups()], ids=name_of)
def test_every_bit_is_right(group):
    tau, better = homology(group).riemann_matrix(40), homology(group).riemann_matrix(120)
    assert tau.is_symmetric() and tau.nrows() == group.genus() > 0
    assert min(np.linalg.eigvalsh(as_array(tau).imag)) > 0
    for rough, fine in zip(tau.list(), better.list()):
        assert abs(fine.parent()(rough) - fine) <= 2.0**-39 * abs(fine)


@pytest.mark.parametrize(("level", "unit"), [(37, 2), (44, 3), (26, 3)])
def test_the_forms_are_the_echelon_basis(level, unit):
    group, field = GammaH(level, [unit, -1]), ComplexField(60)
    ours, forms = homology(group), echelon_forms(level, (unit, -1), 2, 260)
    elements = [g for g in FareySubgroup(group).gens() if 0 < abs(g.c()) <= 52]
    assert any(ours(g) for g in elements)
    for g in elements:
        start = field(-g.d(), g.c().sign()) / g.c()
        q0, q1 = ((2 * field.pi() * field(0, 1) * z).exp() for z in (start, g.acton(start)))
        direct = [sum(f[n] * (q1**n - q0**n) / n for n in range(1, 260)) for f in forms]
        assert largest(matrix([direct]) - matrix(ours.period_matrix(60) * ours(g).vector())) < 1e-12


def test_other_groups_have_normalized_forms():
    ours = homology(noncongruence_groups()[0])
    periods, genus = ours.period_matrix(), ours.genus()
    assert periods[:, :genus] == 1 and largest(periods[:, genus:] - ours.riemann_matrix()) < 1e-14


def test_noncongruence_j_invariants():
    rows = [row for row in published("berghaus_monien_radchenko") if "j" in row]
    assert len(rows) == 38
    for row in rows:
        group = FareySubgroup.from_permutations(S=row["S"], T=row["T"])
        found = j_invariant(homology(group).riemann_matrix(100)[0, 0])
        assert abs(found - found.parent()(*row["j"])) < 1e-13 * max(1, abs(found))
        if "j_exact" in row:
            assert abs(found - QQ(row["j_exact"])) < 1e-24 * max(1, abs(found))


def test_klein_fermat_and_bring():
    for row in published("period_matrices"):
        group = FareySubgroup.from_congruence(row["level"], [*row["gens"], [-1, 0, 0, -1]])
        tau = as_array(homology(group).riemann_matrix())
        assert theta_invariant(tau) == pytest.approx(row["theta_invariant"], rel=1e-9)


def test_the_curves_with_published_equations(sample):
    for row in sample([row for row in published("modular_curve_equations") if row["gens"]], 8):
        group = FareySubgroup.from_congruence(row["level"], [*row["gens"], [-1, 0, 0, -1]])
        tau = as_array(homology(group).riemann_matrix())
        assert theta_invariant(tau) == pytest.approx(row["theta_invariant"], rel=1e-8), row["name"]


def test_belyi_curves():
    rows = [row for row in published("noncongruence_large") if row["source"] == "belyidb"]
    assert len(rows) == 12
    for row in rows:
        ours = homology(FareySubgroup.from_permutations(S=row["S"], T=row["T"]))
        if row["genus"] == 1:
            j = QQ(row["j"])
            assert abs(j_invariant(ours.riemann_matrix(100)[0, 0]) - j) < 1e-24 * max(1, abs(j))
        else:
            found = theta_invariant(as_array(ours.riemann_matrix()))
            assert found == pytest.approx(row["theta_invariant"], rel=1e-8)


@pytest.mark.parametrize("group", [Gamma0(43), Gamma(6), *noncongruence_groups()], ids=name_of)
@pytest.mark.parametrize("method", ["period_matrix", "riemann_matrix"])
def test_rough_balls_hold_the_fine_ones(group, method):
    fine = getattr(homology(group), method)(150, balls=True)
    for prec in (2, 30):
        rough = getattr(homology(group), method)(prec, balls=True)
        assert rough.base_ring() is ComplexBallField(prec)
        for wide, narrow in zip(rough.list(), fine.list()):
            assert fine.base_ring()(wide).contains_exact(narrow)
            assert wide.rad() < 2.0 ** (2 - prec) * max(1, abs(narrow.mid()))


@pytest.mark.parametrize("group", [Gamma0(11), Gamma0(64), Gamma1(13)], ids=name_of)
def test_series_that_are_cut_short_give_balls_that_hold(group, monkeypatch):
    truth = homology(group).period_matrix(100, balls=True)
    monkeypatch.setattr(LoopPeriods, "_terms", lambda self, c, bits: 3 * c)
    rough = LoopPeriods(homology(group)._surface._q_expansions).at(100).to_balls()
    assert all(x.contains_exact(x.parent()(y)) for x, y in zip(rough.list(), truth.list()))


@pytest.mark.parametrize("group", [Gamma0(11), noncongruence_groups()[0]], ids=name_of)
@pytest.mark.parametrize(
    ("prec", "error"), [(0, ValueError), (1, ValueError), (53.0, TypeError), (10**8, MemoryError)]
)
def test_bad_precisions(group, prec, error):
    with pytest.raises(error, match=r"precision|would take"):
        homology(group).riemann_matrix(prec)


def test_the_working_precision_rises_until_every_bit_is_right(monkeypatch):
    expected, honest = homology(Gamma0(37)).period_matrix(80), LoopPeriods._periods
    monkeypatch.setattr(LoopPeriods, "_periods", lambda self, bits: honest(self, bits // 3))
    assert homology(Gamma0(37)).period_matrix(80) == expected


@pytest.mark.parametrize("group", [Gamma0(11), Gamma0(64), Gamma1(13)], ids=name_of)
def test_the_bound_on_the_coefficients_holds_for_any_edges(group):
    loops = LoopPeriods(homology(group)._surface._q_expansions)
    cycles, longest = loops.cycles, max(len(source.path) for source in loops.forms._choice.sources)
    assert (np.abs(loops.forms.coefficients(50)) <= loops.forms.growth * np.arange(51) ** 2).all()
    for n in (1, 2, 3, 7, 30):
        # The images of an edge are the paths to j/d, for the divisors d of n, in other frames.
        paths = [((1, 0), (j, d)) for d in range(1, n + 1) if n % d == 0 for j in range(d)]
        edges = len(edges_of(cycles.action, paths))
        assert np.abs(cycles.table).max() * longest * edges <= loops.forms.growth * n**2


def test_the_last_digit_that_is_shown_is_off_by_at_most_one():
    surface, errors = homology(Gamma0(43)), []
    exact = surface.riemann_matrix(200).list()
    for prec in range(8, 40):
        for z, true in zip(surface.riemann_matrix(prec).list(), exact):
            for part, value in zip(z, true):
                shown = Decimal(repr(part))
                unit = Decimal(1).scaleb(shown.as_tuple().exponent)
                errors.append(abs(shown - Decimal(repr(value)).quantize(unit)) / unit)
    assert set(errors) == {0, 1} and repr(surface.riemann_matrix(14)[2, 2]).count("0.815") == 1
