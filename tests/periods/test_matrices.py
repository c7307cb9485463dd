"""Period matrices and Riemann matrices, against curves whose periods are known."""

from itertools import product

import numpy as np
import pytest

from sage_farey import FareySubgroup, NormalizedFareySymbol, PrecisionError
from sage_farey.cycles.basis import edges_of
from sage_farey.periods import collocation
from sage_farey.periods.expansions import Expansions

from ..sage_names import (
    QQ,
    ComplexField,
    CuspForms,
    EllipticCurve,
    Gamma,
    Gamma0,
    Gamma1,
    GammaH,
    matrix,
    pari,
)
from ..samples import name_of, noncongruence_groups, published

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


def homology(group):
    return NormalizedFareySymbol(group).homology()


def j_invariant(tau):
    return tau.parent()(pari(tau).ellj(precision=tau.prec()))


def as_array(entries):
    return np.array([list(map(complex, row)) for row in entries])


def largest(entries):
    return max(abs(z) for z in entries.list())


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
    tau, genus = ours.riemann_matrix(70), group.genus()
    balls = collocation.collocation_periods(ours._cycles, 90)[:, genus:]
    assert tau.base_ring() is ComplexField(70)
    assert largest(balls.apply_map(lambda ball: ball.mid()) - tau) < 2.0**-66


@pytest.mark.parametrize("group", [Gamma0(97), Gamma1(17), *noncongruence_groups()], ids=name_of)
def test_every_bit_is_right(group):
    tau, better = homology(group).riemann_matrix(40), homology(group).riemann_matrix(120)
    assert tau.is_symmetric() and tau.nrows() == group.genus() > 0
    assert min(np.linalg.eigvalsh(as_array(tau).imag)) > 0
    for rough, fine in zip(tau.list(), better.list()):
        assert abs(fine.parent()(rough) - fine) <= 2.0**-39 * abs(fine)


@pytest.mark.parametrize("group", [Gamma0(37), Gamma0(44), GammaH(26, [3])], ids=name_of)
def test_the_forms_are_the_echelon_basis(group):
    ours, field = homology(group), ComplexField(60)
    forms = [f.q_expansion(260).padded_list(260) for f in CuspForms(group, 2).echelon_basis()]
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


def theta_invariant(tau):
    """Return det(Im tau)^2 times the sum of |theta|^8 over all characteristics."""
    tau, genus = reduced(tau), len(tau)
    box = np.array(list(product(range(-5, 6), repeat=genus)))
    total = 0
    for top in product((0, 0.5), repeat=genus):
        points = box + top
        terms = np.exp(1j * np.pi * np.einsum("ni,ij,nj->n", points, tau, points))
        for bottom in product((0, 1), repeat=genus):
            total += abs(terms @ np.exp(1j * np.pi * points @ bottom)) ** 8
    return np.linalg.det(tau.imag) ** 2 * total


def reduced(tau):
    """Move a Riemann matrix near Siegel's fundamental domain, where theta series converge fast."""
    while True:
        gram = matrix(QQ, np.round(tau.imag * 1e12).astype(int).tolist())
        change = as_array(pari(gram + gram.transpose()).qflllgram().sage()).real
        tau = change.T @ tau @ change
        tau -= np.round((tau.real + tau.real.T) / 2)
        if abs(tau[0, 0]) > 0.99:
            return tau
        first = np.diag([1] + [0] * (len(tau) - 1))
        rest = np.eye(len(tau)) - first
        tau = (rest @ tau - first) @ np.linalg.inv(first @ tau + rest)


def test_klein_fermat_and_bring():
    for row in published("period_matrices"):
        group = FareySubgroup.from_congruence(row["level"], [*row["gens"], [-1, 0, 0, -1]])
        tau = as_array(homology(group).riemann_matrix())
        assert theta_invariant(tau) == pytest.approx(row["theta_invariant"], rel=1e-9)


def test_a_precision_that_is_not_reached_raises(monkeypatch):
    monkeypatch.setattr(collocation, "_LSQR_TOLERANCE", 0.3)
    with pytest.raises(PrecisionError):
        homology(noncongruence_groups()[0]).riemann_matrix()


@pytest.mark.parametrize("group", [Gamma0(11), noncongruence_groups()[0]], ids=name_of)
@pytest.mark.parametrize(
    ("prec", "error"), [(0, ValueError), (1, ValueError), (53.0, TypeError), (10**8, MemoryError)]
)
def test_bad_precisions(group, prec, error):
    with pytest.raises(error, match=r"precision|would take"):
        homology(group).riemann_matrix(prec)


def test_the_working_precision_rises_until_every_bit_is_right(monkeypatch):
    expected, honest = homology(Gamma0(37)).period_matrix(80), Expansions.periods
    monkeypatch.setattr(Expansions, "periods", lambda self, bits: honest(self, bits // 3))
    assert homology(Gamma0(37)).period_matrix(80) == expected


@pytest.mark.parametrize("group", [Gamma0(11), Gamma0(64), Gamma1(13)], ids=name_of)
def test_the_bound_on_the_coefficients_holds_for_any_edges(group):
    cycles = homology(group)._cycles
    expansions = Expansions(cycles, cycles.classical_group)
    for a, c in expansions._forms[0]:
        for n in (1, 2, 3, 7):
            paths = [((1, 0), (a + j * c, n * c)) for j in range(n)]
            worst = np.abs(cycles.table).max() * len(edges_of(cycles.action, paths))
            assert worst <= expansions._growth * n**2
