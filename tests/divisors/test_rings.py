"""Modular symbols over finite fields, Z/n, the p-adic numbers and number fields, and in Symk."""

import random
from math import gcd

import pytest
from sage.modular.pollack_stevens.distributions import OverconvergentDistributions, Symk
from sage.modular.pollack_stevens.sigma0 import Sigma0

from sage_farey import ExtendedFareySymbol
from sage_farey.divisors.representations import Polynomials
from sage_farey.kernel.matrix import IDENTITY
from sage_farey.numerics.characteristic import characteristic_polynomial
from tests.certificate import apply
from tests.sage_names import (
    GF,
    QQ,
    ZZ,
    DirichletGroup,
    Gamma0,
    Gamma1,
    ModularSymbols,
    Qp,
    QuadraticField,
    SageTestSuite,
    Zmod,
    Zp,
    dumps,
    loads,
    matrix,
    oo,
    pari,
)
from tests.samples import random_cusp, random_group


def divisors_of(level):
    return ExtendedFareySymbol(Gamma0(level)).divisor_module()


@pytest.mark.parametrize("prime", [2, 3])
@pytest.mark.parametrize("weight", [2, 4, 6])
@pytest.mark.parametrize("level", [1, 2, 3, 5, 7, 10, 13, 21, 37])
def test_dimensions_at_elliptic_points(level, weight, prime):
    """Sage's symbols are the dual. It drops some 2-torsion, which its presentation still has."""
    ours, field = divisors_of(level).hom(weight, base_ring=GF(prime)), GF(prime)
    symbols = ModularSymbols(level, weight).manin_symbols()
    rows = []
    for i in range(len(symbols)):
        for m in ([0, -1, 1, 0], [0, -1, 1, -1]):
            row, power = [0] * len(symbols), matrix(2, m)
            for k in range(2 if m[3] == 0 else 3):
                for j, c in symbols.apply(i, (power**k).list()):
                    row[j] += c
            rows.append(row)
    assert ours.dimension() == len(symbols) - matrix(field, rows).rank()
    assert ours.dimension() == ModularSymbols(level, weight, base_ring=field).dimension()


def integer_relations(divisors, weight):
    act = Polynomials(weight, ZZ).act
    zero = 0 * act(IDENTITY)
    rows = [
        [
            sum((n * act(g._entries) for g, n in x.monomial_coefficients().items()), zero)
            for x in row
        ]
        for row in divisors.relations()
    ]
    equations = matrix.block(rows, subdivide=False)
    return equations.stack(2 * (weight % 2) * matrix.identity(equations.ncols()))


@pytest.mark.parametrize("seed", range(16))
def test_residues_have_the_invariants_of_smiths_form(seed):
    chooser = random.Random(seed)
    group = random_group(seed, 14) if seed % 2 else Gamma0(seed + 1)
    weight, n = chooser.choice([2, 2, 3, 4, 6]), chooser.choice([4, 8, 9, 12, 36, 6**40])
    symbol = ExtendedFareySymbol(group)
    if group.is_odd():
        weight += weight % 2
    space = symbol.divisor_module().hom(weight, base_ring=Zmod(n))
    equations = integer_relations(symbol.divisor_module(), weight)
    orders = [gcd(int(d), n) for d in pari(equations).matsnf()[-equations.ncols() :]]
    assert list(space.invariants()) == [order for order in orders if order > 1]
    for phi, order in zip(space.basis(), space.invariants()):
        values = [v[weight - 2 - j, j] for v in phi.values() for j in range(weight - 1)]
        assert not equations * matrix([values]).transpose()
        assert phi.additive_order() == order == n // gcd(n, *map(int, values))
        assert not order * phi


@pytest.mark.parametrize(
    ("level", "weight", "n"), [(13, 2, 12), (1, 12, 72), (7, 4, 9), (11, 2, 25)]
)
def test_hecke_operators_modulo_n(level, weight, n):
    space = divisors_of(level).hom(weight, base_ring=Zmod(n))
    two, chooser = space.hecke_matrix(2), random.Random(n)
    for phi in space.basis():
        r, s = random_cusp(chooser), random_cusp(chooser)
        x, y = phi(r, s).parent().gens()
        images = (
            phi(apply(m, r), apply(m, s))(m[0] * x + m[1] * y, m[3] * y)
            for m in ([1, 0, 0, 2], [1, 1, 0, 2], [2, 0, 0, 1])
        )
        assert (phi * two)(r, s) == sum(images)
        assert phi * space.hecke_matrix(4) == phi * two * two - 2 ** (weight - 1) * phi
    SageTestSuite(space).run(raise_on_failure=True)


def test_summands_modulo_n():
    whole = divisors_of(37).hom(2, base_ring=ZZ)
    part = whole.cuspidal_submodule().change_ring(Zmod(12))
    expected = whole.cuspidal_submodule().hecke_matrix(3).change_ring(Zmod(12))
    assert part.hecke_matrix(3) == expected and loads(dumps(part)) == part
    space = part.ambient_module()
    assert part <= space and not space <= part and space.gen(0) not in part
    with pytest.raises(ValueError, match="part of a basis"):
        space.submodule([2 * space.gen(0)])
    with pytest.raises(ValueError, match="does not preserve"):
        space.submodule([space.gen(1)]).hecke_matrix(2)


@pytest.mark.parametrize("ring", [Qp(2, 30), Zp(3, 20), QuadraticField(-3)], ids=str)
def test_characteristic_zero(ring):
    space, expected = divisors_of(13).hom(4, base_ring=ring), ModularSymbols(13, 4)
    assert space.base_ring() is ring and space.dimension() == expected.dimension()
    for ours, theirs in (
        (space, expected),
        (space.cuspidal_submodule(), expected.cuspidal_submodule()),
    ):
        assert (ours.hecke_matrix(2) ** 2).trace() == (theirs.hecke_matrix(2) ** 2).trace()
    assert loads(dumps(space)) == space


def test_kernels_over_the_p_adic_integers():
    exact, space = (divisors_of(13).hom(4, base_ring=ring) for ring in (ZZ, Zp(2, 40)))
    for operator in (exact.conjugation_matrix() - 1, exact.hecke_matrix(2) - 9):
        kernel = space.hom(operator.change_ring(space.base_ring())).kernel()
        assert kernel.rank() == operator.left_nullity()
        assert not any(x * operator for x in kernel.basis())


@pytest.mark.parametrize("ring", [QQ, GF(2), Zmod(9), Qp(5)], ids=str)
def test_values_in_symk(ring):
    module, chooser = Symk(2, ring), random.Random(1)
    space = divisors_of(7).hom(module)
    phi = sum(i * phi for i, phi in enumerate(space.basis(), 1))
    r, s = random_cusp(chooser), random_cusp(chooser)

    def moved(m):
        acting = Symk(2).acting_matrix(Sigma0(1)(m), 3).change_ring(ring)
        return module(list(phi(apply(m, r), apply(m, s)).moments() * acting))

    assert phi(r, s).parent() is module and moved([3, 2, 7, 5]) == phi(r, s)
    expected = moved([1, 0, 0, 2]) + moved([1, 1, 0, 2]) + moved([2, 0, 0, 1])
    assert (phi * space.hecke_matrix(2))(r, s) == expected
    assert loads(dumps(phi)) == phi


@pytest.mark.parametrize(("level", "weight"), [(7, 3), (13, 2), (5, 4)])
def test_symk_with_a_character(level, weight):
    chi = next(c for c in DirichletGroup(level, QQ) if c.order() == 2)
    space = divisors_of(level).hom(Symk(weight - 2, character=chi))
    for n in (2, 4, level):
        expected = ModularSymbols(chi, weight).hecke_matrix(n)
        assert characteristic_polynomial(space.hecke_matrix(n)) == characteristic_polynomial(
            expected
        )
    with pytest.raises(ValueError, match="character"):
        space.atkin_lehner_matrix()


def test_odd_groups():
    space = ExtendedFareySymbol(Gamma1(5)).divisor_module().hom(Symk(1))
    expected = ModularSymbols(Gamma1(5), 3).hecke_matrix(4)
    assert characteristic_polynomial(space.hecke_matrix(4)) == characteristic_polynomial(expected)
    assert any(phi(0, oo) for phi in space.basis())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda D: D.hom(2, base_ring=ZZ["x"]), "cannot be solved over"),
        (lambda D: D.hom(2, base_ring=Zmod(1)), "cannot be solved over"),
        (lambda D: D.hom(2, base_ring=Zmod((2**127 - 1) * (2**89 - 1))), "must be factored"),
        (lambda D: D.hom(representation=lambda g: g.matrix().change_ring(Qp(5))), "exact field"),
        (lambda D: D.hom(2, base_ring=GF(2)).cuspidal_submodule(), "no complement"),
        (lambda D: D.hom(2, base_ring=Zmod(4)).submodule([]), "free module"),
        (lambda D: D.hom(2, base_ring=Zmod(4)).change_ring(GF(2)), "not defined"),
        (lambda D: D.hom(2, base_ring=Zmod(4)).petersson_matrix(), "invertible"),
        (lambda D: D.hom(Symk(2), base_ring=GF(5)), "of its own"),
        (lambda D: D.hom(Symk(2)).cuspidal_submodule(), "polynomials"),
        (lambda D: D.hom(Symk(2, character=DirichletGroup(101, QQ).gen())), "modulus 101"),
        (lambda D: D.hom(Symk(2, act_on_left=True)), "from the right"),
        (lambda D: D.hom(OverconvergentDistributions(0, 5, 3)), r"within Gamma0\(5\)"),
        (lambda D: D.hom(OverconvergentDistributions(0, 13, 3, ZZ)), "Zp or Qp"),
    ],
)
def test_what_cannot_be_served(call, message):
    with pytest.raises(ValueError, match=message):
        call(divisors_of(13))
