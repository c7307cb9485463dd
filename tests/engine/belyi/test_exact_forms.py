"""Exact series of noncongruence forms, against published ones and our numerical ones."""

import pytest

from sage_farey import FareySubgroup, ModularCurve
from tests.sage_names import QQ, ComplexField, Gamma0, Gamma1
from tests.samples import published

SEVEN = "(2,4)(3,5)(6,7)", "(1,2,3)(4,5,6,7)"
NINE = "(2,4)(3,7)(5,8)(6,9)", "(1,7,6,8,3,4,9,5,2)"
CC = ComplexField(100)


def check_against_numerical(space, terms):
    exact, (_, u) = space.exact_basis(terms), space.exact_scale()
    for f, form in zip(exact, space.echelon_basis(), strict=True):
        expected, start = form.q_expansion(terms), f.valuation()
        for n in range(terms if f else 0):
            value = CC(f[n]) * u ** (n - start)
            assert abs(value - expected[n]) < 1e-15 * max(1, abs(value))


@pytest.mark.slow(after=4)
@pytest.mark.parametrize(
    ("group", "weight"),
    [
        (SEVEN, 2),
        (SEVEN, 10),
        (NINE, 2),
        (NINE, 4),
        (NINE, 12),
        (NINE, 26),
        (Gamma1(5), 4),
        (Gamma0(23), 2),
    ],
)
def test_against_numerical_forms(group, weight):
    is_pair = isinstance(group, tuple)
    group = FareySubgroup.from_permutations(*group) if is_pair else FareySubgroup(group)
    space = group.modular_forms(weight, 100)
    for part in (space, space.cuspidal_submodule()):
        check_against_numerical(part, part.dimension() + 8)


def test_published_forms(sample):
    rows = published("noncongruence_qexp")
    for row in (
        row for g in (0, 1) for row in sample([r for r in rows if r["genus"] == g], 3 - 2 * g)
    ):
        group = FareySubgroup.from_permutations(row["S"], row["T"])
        for weight in (2, 4, 6):
            space = group.modular_forms(weight, 100).cuspidal_submodule()
            theirs = [form for form in row["forms"] if form["weight"] == weight]
            ours, (_, u) = space.exact_basis(30), space.exact_scale()
            assert space.exact_scale()[0].parent().degree() == len(row["field"]) - 1
            v, their_u = CC(*row["v"]), CC(*row["u"])
            for f, form in zip(ours, theirs, strict=True):
                assert f.valuation() == form["valuation"]
                for i, coordinates in enumerate(form["exact"]):
                    terms = [QQ(c) * v**k * their_u**i for k, c in enumerate(coordinates)]
                    error = CC(f[f.valuation() + i]) * u**i - sum(terms)
                    assert abs(error) < 1e-20 * (1 + max(map(abs, terms)))


def test_the_congruences_of_atkin_and_swinnerton_dyer():
    """Scholl's example: ``a(np) - A a(n) + p^3 a(n/p) = 0`` modulo ``(np)^3``, with one ``A``."""
    space = FareySubgroup.from_permutations(*SEVEN).modular_forms(4).cuspidal_submodule()
    (f,), (power, _) = space.exact_basis(125), space.exact_scale()
    # Modulo 5, u^3 has one cube root, as cubing is one to one.
    u = next(x for x in range(5**6) if (x**3 - power).valuation(5) >= 6)
    a = [c * u**n for n, c in enumerate(f.list())]
    trace = a[5] / a[1]
    for n in range(1, 25):
        rest = a[5 * n] - trace * a[n] + (125 * a[n // 5] if n % 5 == 0 else 0)
        assert not rest or rest.valuation(5) >= 3
    assert min((c * power ** (n // 3)).valuation(7) for n, c in enumerate(f.list())) < -250


def test_the_hauptmodul_has_the_same_scale():
    group = FareySubgroup.from_permutations(*SEVEN)
    u = ModularCurve(group).hauptmodul(3).base_ring().gen()
    power, value = group.modular_forms(4).exact_scale()
    assert u**3 == power and abs(CC(u) - value) < 1e-15


def test_bad_requests():
    space = FareySubgroup(Gamma1(5)).modular_forms(4)
    with pytest.raises(NotImplementedError, match="even weight"):
        FareySubgroup(Gamma1(5)).modular_forms(3).exact_basis()
    with pytest.raises(ValueError, match="all cusp forms"):
        space.eisenstein_submodule().exact_basis()
    with pytest.raises(ValueError, match="exact already"):
        ModularCurve(11).modular_forms(2).exact_basis()
    assert [f.prec() for f in space.exact_basis(0)] == [0] * 5
