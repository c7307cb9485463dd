"""The factors of Jacobians, against the LMFDB, PARI and Cremona's tables."""

from collections import Counter

import pytest

from sage_farey import ModularCurve, intersection_matrix
from sage_farey.engine.hecke import splitting
from tests.sage_names import (
    QQ,
    ZZ,
    ComplexField,
    EllipticCurve,
    Gamma0,
    dumps,
    loads,
    matrix,
    pari,
)
from tests.samples import published

from .test_curve import PRIMES

# The optimal curves of some levels and their modular degrees, from J. E. Cremona's tables.
OPTIMAL = {
    11: [([0, -1, 1, -10, -20], 1)],
    26: [([1, 0, 1, -5, -8], 2), ([1, -1, 1, -3, 3], 2)],
    37: [([0, 0, 1, -1, 0], 2), ([0, 1, 1, -23, -50], 2)],
    38: [([1, 0, 1, 9, 90], 6), ([1, 1, 1, 0, 1], 2)],
    43: [([0, 1, 1, 0, 0], 2)],
    57: [([0, -1, 1, -2, 2], 4), ([1, 0, 1, -7, 5], 3), ([0, 1, 1, 20, -32], 12)],
    67: [([0, 1, 1, -12, -21], 5)],
    389: [([0, 1, 1, -2, 0], 40)],
}


def summary(factor, primes):
    dimension = factor.rank() // (2 * factor.multiplicity())
    return dimension, factor.multiplicity(), *map(factor.hecke_trace, primes)


def test_published_jacobians(sample):
    forms = {row["label"]: row for row in published("newform_traces")}
    rows = sorted(published("gl2_jacobians"), key=lambda row: row["genus"])
    for row in sample(rows, 30):
        curve = ModularCurve(row["level"], row["gens"])
        places = [i for i, p in enumerate(PRIMES) if row["level"] % p]
        primes, factors = [PRIMES[i] for i in places], curve.decomposition()
        for i, p in zip(places, primes):
            total = sum(A.multiplicity() * A.hecke_trace(p) for A in factors)
            assert p + 1 - curve.count_points(p) == total == row["traces"][i], row["label"]
        found = Counter(summary(A, primes) for A in factors)
        for label, multiplicity in row["newforms"]:
            form = forms[label]
            key = form["dim"], multiplicity, *(form["traces"][i] for i in places if form["traces"])
            found[next(x for x in +found if x[: len(key)] == key)] -= 1
        assert not +found and all(A.is_proved() for A in factors), row["label"]


@pytest.mark.parametrize("level", [1, 11, 64, 90, 125, 210, 431])
def test_x0_against_pari(level):
    primes, expected = [p for p in PRIMES if level % p], []
    for divisor in ZZ(level).divisors():
        space = pari.mfinit([divisor, 2], 0)
        for form, field in zip(space.mfeigenbasis(), space.mffields()):
            degree = field.poldegree()
            traces = [(form.mfcoef(p) * pari(1).Mod(field)).trace() for p in primes]
            expected.append((degree, len(ZZ(level // divisor).divisors()), *traces))
    factors = ModularCurve(Gamma0(level)).decomposition()
    found = [summary(A, primes) for A in factors]
    assert found == sorted((tuple(map(ZZ, x)) for x in expected), key=lambda x: (x[0], x[2:]))


@pytest.mark.parametrize("name", ["X0(66)", "X0(211)", "X1(21)", "X(8)", "Xns(11)", "Xsp(12)"])
def test_the_lattices(name):
    curve = ModularCurve(name)
    homology, factors = curve.homology(), curve.decomposition()
    assert not any("_span" in vars(A) for A in factors if A.rank())
    hecke = homology.hom(curve.hecke_matrix(13))
    assert sum(A.rank() for A in factors) == sum(factors[1:], factors[0]).rank() == homology.rank()
    for A in factors:
        half = matrix.diagonal(A.polarization_type())
        assert intersection_matrix(A) == matrix.block([[0 * half, half], [-half, 0 * half]])
        assert A.free_module() == A.free_module().saturation()
        assert hecke.restrict(A).matrix().trace() == 2 * A.multiplicity() * A.hecke_trace(13)
        assert len(hecke.restrict(A).matrix().charpoly().factor()) == 1
    again = loads(dumps(factors[-1]))
    assert again == factors[-1] and summary(again, [13]) == summary(factors[-1], [13])


@pytest.mark.parametrize("level", OPTIMAL)
def test_modular_degrees_and_optimal_curves(level):
    factors, field = ModularCurve(Gamma0(level)).decomposition(), ComplexField(80)
    primes = [p for p in PRIMES if level % p]
    for coefficients, degree in OPTIMAL[level]:
        curve = EllipticCurve(coefficients)
        (A,) = (A for A in factors if summary(A, primes) == (1, 1, *map(curve.ap, primes)))
        quotient = A.optimal_quotient()
        assert A.polarization_type() == quotient.polarization_type() == [degree]
        # The Manin constant is 1, so the periods of the newform are the lattice of the curve.
        one, other = map(field, curve.period_lattice().basis(prec=80))
        plane = matrix([list(one), list(other)])
        change = matrix([list(z) for z in quotient.period_matrix(80)[0]]) * ~plane
        rounded = change.apply_map(lambda x: x.round())
        assert abs(rounded.det()) == 1 and max(map(abs, (change - rounded).list())) < 1e-20
        tau = quotient.riemann_matrix(80)[0, 0]
        assert abs(field(pari(tau).ellj(precision=80)) / curve.j_invariant() - 1) < 1e-18


def test_what_is_assumed_is_said(monkeypatch):
    monkeypatch.setattr(splitting, "PROOF_BUDGET", 0)
    curve = ModularCurve("Xsp(30)")
    assumed = curve.decomposition()
    assert {(A.is_proved(), A.multiplicity() == 1) for A in assumed} == {
        (True, True),
        (False, False),
    }
    proved = curve.decomposition(proof=True)
    assert all(A.is_proved() for A in proved)
    assert [summary(A, [7]) for A in proved] == [summary(A, [7]) for A in assumed]


def test_a_wrong_assumption_is_noticed_and_proof_mends_it(monkeypatch):
    monkeypatch.setattr(splitting, "PROOF_BUDGET", 0)
    monkeypatch.setattr(splitting, "_LEAST_BOUND", 2)
    curve = ModularCurve("Xsp(12)")
    with pytest.raises(ArithmeticError, match="proof=True"):
        [summary(A, PRIMES[3:]) for A in curve.decomposition()]
    expected = [summary(A, PRIMES[3:]) for A in ModularCurve("X0(144)").decomposition()]
    assert [summary(A, PRIMES[3:]) for A in curve.decomposition(proof=True)] == expected


def test_characters_are_compared_before_any_prime(monkeypatch):
    """Sturm's bound holds only for newforms that have the same character."""
    monkeypatch.setattr(splitting, "separating_bound", lambda level: 0)
    curve = ModularCurve("X1(32)")
    diamond = curve.homology().hom(curve.homology().diamond_bracket_matrix(5))
    monkeypatch.setattr(splitting.Splitting, "_compare", lambda *_: 0)
    monkeypatch.setattr(splitting.HeckeOperators, "at_prime", lambda self, p: 0 * self.diamond(1))
    factors = curve.decomposition()
    assert all(len(diamond.restrict(A).matrix().charpoly().factor()) == 1 for A in factors)


def test_the_sturm_bound_is_that_of_the_square_of_the_level():
    for level in (1, 7, 12, 60, 121):
        assert splitting.separating_bound(level) in (
            Gamma0(level**2).sturm_bound(2) - k for k in (0, 1)
        )


@pytest.mark.parametrize("generators", [[[1, 1, 0, 1], [2, 0, 0, 1]], [[2, 0, 0, 1], [1, 0, 0, 2]]])
def test_a_factor_has_the_operators_of_its_curve(generators):
    for factor in ModularCurve(13, generators).decomposition():
        t, diamond = factor.hecke_matrix(2), factor.diamond_bracket_matrix(2)
        assert t.trace() == 2 * factor.multiplicity() * factor.hecke_trace(2)
        assert factor.hecke_matrix(4) == t * t - 2 * diamond
        for same in (factor.saturation(), loads(dumps(factor.saturation())), factor + factor):
            assert same.hecke_matrix(2) == t and same.diamond_bracket_matrix(2) == diamond
        assert factor.change_ring(QQ).hecke_matrix(2).trace() == t.trace()
