"""The quick ways to classical forms and to long expansions, against the plain ones."""

import numpy as np
import pytest

from sage_farey import FareySubgroup, ModularCurve
from sage_farey.engine.expansions.rational import continuation
from sage_farey.engine.expansions.rational.descent import Descent
from sage_farey.engine.expansions.rational.pari_forms import PariForms
from sage_farey.engine.expansions.rational.products import CuspProducts
from sage_farey.engine.expansions.rational.residues import ClassicalResidues
from sage_farey.kernel.matrix import IDENTITY
from sage_farey.numerics.residue_series import quotient, times
from tests.sage_names import GF, QQ, Gamma, Gamma0, Gamma1, GammaH, pari

PRIME = 2**25 - 39


@pytest.mark.parametrize("terms", [1, 2, 37, 70000])
def test_series_modulo_a_prime(terms):
    ring = GF(PRIME)["x"]
    # These have the largest sums that a slot must hold.
    f, g = PRIME - 1 - np.random.default_rng(terms).integers(9, size=(2, terms))
    expected = ring(f.tolist()).multiplication_trunc(ring(g.tolist()), terms)
    assert ring((both := times(f, g, terms, PRIME)).tolist()) == expected
    assert (quotient(both, g, terms, PRIME) == f).all()


@pytest.mark.parametrize(
    ("group", "weight"),
    [
        (Gamma0(30), 12),
        (Gamma0(13), 8),
        (Gamma0(1), 38),
        (Gamma0(11), 26),
        (Gamma1(5), 15),
        (Gamma1(7), 6),
        (Gamma(4), 7),
    ],
    ids=str,
)
def test_products_span_what_the_trace_formula_gives(group, weight):
    surface = FareySubgroup(group)._surface
    level, units = surface.classical_in(weight).as_gamma_h(
        surface.cycles.unimodular if weight % 2 else None
    )
    ours = CuspProducts(surface.action, level, units, weight).coefficients(90)
    theirs = PariForms(level, units, weight, is_cuspidal=True).coefficients(90)
    assert (
        ours.change_ring(QQ).rref() == theirs.change_ring(QQ).rref() and ours.rank() == ours.nrows()
    )


@pytest.mark.parametrize(
    ("group", "weight"),
    [
        (Gamma0(36), 2),
        (Gamma0(1), 4),
        (Gamma1(4), 3),
        (Gamma1(9), 5),
        (Gamma(5), 2),
        (GammaH(16, [7]), 4),
    ],
    ids=str,
)
def test_eisenstein_series_are_those_of_the_traces(group, weight):
    basis = FareySubgroup(group)._surface._classical_space(weight).eisenstein
    assert basis.span.expansion(IDENTITY, 40, 1).coordinates == basis.shortcut(40)[:, :40]


@pytest.fixture
def continued(monkeypatch):
    """Take the way by quotients whatever it costs, and list whether it led anywhere."""
    found, series = [], continuation.Continuation.series

    def always(self, start, weight, terms, bound_of, work):
        rows = series(self, start, weight, terms, bound_of, 10**12 if terms >= 600 else 0)
        if rows is not None:
            expected = start(terms)
            assert np.abs(expected).max() <= bound_of()
            found.append((rows == expected).all())
        return rows

    monkeypatch.setattr(continuation.Continuation, "series", always)
    return found


@pytest.mark.parametrize(
    ("name", "weight", "cusp"),
    [
        ("X0(11)", 2, "oo"),
        ("X0(22)", 2, "oo"),
        ("X0(27)", 2, "1/3"),
        ("Xns+(11)", 2, "oo"),
        ("X(5)", 4, "oo"),
        ("X1(5)", 14, 0),
    ],
)
def test_quotients_give_the_same_terms(continued, name, weight, cusp):
    ModularCurve(name).cusp_forms(weight).gen(0).q_expansion(600, cusp)
    assert continued and all(continued)


def test_one_cusp_has_too_few_eisenstein_series(continued):
    form = ModularCurve("Xns+(4)").cusp_forms(8).gen(0)
    assert form.q_expansion(600).prec() == 600 and not continued


@pytest.mark.slow
def test_many_terms_of_an_elliptic_curve():
    expected = pari([0, -1, 1, -10, -20]).ellinit().ellan(60000).sage()
    assert ModularCurve(11).cusp_forms(2).gen(0).coefficients(60000) == expected


def test_a_relation_is_checked_to_sturms_bound():
    """In weight 12 and level 1, one term fewer would take the discriminant for 0."""
    table = continuation.Continuation(1, ClassicalResidues(1, []))._short_table(12, PRIME)
    assert table.terms == 2 and (table[((4, 0),) * 3] != table[((6, 0),) * 2]).any()


def test_large_integers_from_residues():
    numbers = np.array([[0, -1, 2**70, -(3**40)]], object)
    primes = PRIME, PRIME - 10, PRIME - 22
    residues = {prime: (numbers % prime).astype(np.int64) for prime in primes}
    assert (continuation._least_integers(residues) == numbers).all()


def test_the_bound_for_coordinates(monkeypatch):
    """The cyclotomic polynomial of level 105 is the first with a coefficient 2."""
    assert Descent(ModularCurve(105)._kind.group, 0).largest_in_roots == 2
    bounds = []
    monkeypatch.setattr(
        continuation.Continuation, "series", lambda *arguments: bounds.append(arguments[4]())
    )
    for largest in (1, 7):
        monkeypatch.setattr(Descent, "largest_in_roots", largest)
        ModularCurve("Xns+(11)").cusp_forms(2).gen(0).q_expansion(9)
    assert bounds[-1] == 7 * bounds[len(bounds) // 2 - 1]
