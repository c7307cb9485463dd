"""Overconvergent symbols, against Sage's action and PARI's p-adic L-functions."""

import random
from math import comb

import pytest
from sage.modular.pollack_stevens.distributions import OverconvergentDistributions, Symk
from sage.modular.pollack_stevens.sigma0 import Sigma0

from sage_farey import ExtendedFareySymbol, NormalizedFareySymbol
from sage_farey.divisors.moments import residue_actions
from sage_farey.kernel.matrix import Mat2
from tests.certificate import apply
from tests.sage_names import (
    QQ,
    DirichletGroup,
    Gamma0,
    Qp,
    SageTestSuite,
    Zp,
    dumps,
    load,
    loads,
    matrix,
    oo,
    pari,
)
from tests.samples import STORED


def iterated(space, start, prime, alpha):
    size = space.coefficient_module().precision_cap()
    symbol = space([row + [0] * (size - len(row)) for row in start], check=False)
    for _ in range(size):
        symbol = symbol.hecke(prime) / alpha
    return symbol


def lift_of(curve, prime, size, kind=ExtendedFareySymbol):
    """Return the lift of the even symbol of a curve of rank 0, with 1 on the path from oo to 0."""
    level = int(curve.ellglobalred()[0])
    forms = ExtendedFareySymbol(Gamma0(level)).divisor_module().hom(2).cuspidal_submodule()
    phi = (forms.hom(forms.conjugation_matrix()) - 1).kernel().gen(0)
    roots = Zp(prime, size)["x"]([prime, -int(curve.ellap(prime)), 1]).roots()
    alpha = next(root for root, _ in roots if root.is_unit())
    divisors, up = kind(Gamma0(level * prime)).divisor_module(), [prime, 0, 0, 1]
    start = [
        [(QQ(phi(r, s)) - QQ(phi(r.apply(up), s.apply(up))) / alpha) / QQ(phi(oo, 0))]
        for r, s in divisors.generators()
    ]
    space = divisors.hom(OverconvergentDistributions(0, prime, size))
    return iterated(space, start, prime, alpha), alpha


@pytest.mark.parametrize(
    ("coefficients", "prime", "kind"),
    [
        ([0, -1, 1, -10, -20], 5, ExtendedFareySymbol),
        ([0, -1, 1, -10, -20], 3, NormalizedFareySymbol),
        ([1, -1, 1, -1, -14], 5, ExtendedFareySymbol),
    ],
)
def test_p_adic_l_values(coefficients, prime, kind):
    curve = pari(coefficients).ellinit()
    symbol, alpha = lift_of(curve, prime, 10, kind)
    assert symbol.precision_absolute() == 10 and symbol.hecke(prime) == alpha * symbol
    for n in (2, 4, 14):
        assert symbol.hecke(n) == int(curve.ellak(n)) * symbol != (int(curve.ellak(n)) + 1) * symbol
    SageTestSuite(symbol).run(raise_on_failure=True)
    ratio = (curve.ellL1() / curve.omega()[0]).bestappr(100).sage()
    for s in (0, 2, 4, 6):
        value = sum(
            comb(s, j) * a ** (s - j) * prime**j * symbol(oo, QQ((a, prime))).moment(j)
            for a in range(1, prime)
            for j in range(s + 1)
        )
        expected = curve.ellpadicL(prime, 12, s).lift().sage()
        assert value.precision_absolute() == 10 and value / alpha == expected / ratio


@pytest.mark.parametrize("weight", [0, 2, 5, -2])
def test_the_action_is_sages(weight):
    module, chooser = OverconvergentDistributions(weight, 3, 7), random.Random(weight)
    for _ in range(5):
        a, b, c, d = (chooser.randint(-99, 99) for _ in range(4))
        g = [3 * a + 1, b, 3 * c, d]
        expected = module.acting_matrix(Sigma0(3)(g), 7)
        assert matrix(residue_actions(module, [Mat2(*g)])[0].tolist()) == expected


def test_a_character():
    """The Eisenstein series of weight 3 and level 3 that is ordinary has ``a_2 = 1 - 4``."""
    chi, divisors = DirichletGroup(3, QQ).gen(), ExtendedFareySymbol(Gamma0(3)).divisor_module()
    classical = divisors.hom(Symk(1, character=chi))
    phi = (classical.hom(classical.hecke_matrix(3)) - 1).kernel().gen(0)
    start = [list(value.moments() * phi.vector().denominator()) for value in phi.values()]
    space = divisors.hom(OverconvergentDistributions(1, 3, 8, character=chi))
    symbol = iterated(space, start, 3, 1)
    assert symbol and space(symbol.values()) == symbol and symbol.hecke(2) == -3 * symbol
    g, path = [2, 1, 3, 2], (QQ((1, 5)), QQ((2, 7)))
    assert symbol(*(apply(g, x) for x in path)) * Sigma0(3)(g) == symbol(*path)
    SageTestSuite(space).run(raise_on_failure=True)


def test_precision_and_denominators():
    symbol, _ = lift_of(pari([0, -1, 1, -10, -20]).ellinit(), 3, 6)
    space, third = symbol.parent(), symbol / 3
    assert third.precision_absolute() == 5 and 3 * third == symbol and third + third != symbol
    assert third(oo, 0).moment(0) * 3 == symbol(oo, 0).moment(0)
    assert space(third.values()) == third and loads(dumps(third)) == third
    assert space(third.values()).precision_absolute() == 5
    assert (Zp(3)(1, 2) * symbol).precision_absolute() == 2 and not 3**6 * symbol
    values = symbol.values()
    assert space([v.reduce_precision(4) for v in values]).precision_absolute() == 4
    for wrong, message in (([values[1], *values[1:]], "relations"), (values[1:], "expected 9")):
        with pytest.raises(ValueError, match=message):
            space(wrong)


def test_the_stored_sample_opens():
    symbol, residue, form = load(str(STORED / "format_5_rings.sobj"))
    assert symbol == lift_of(pari([0, -1, 1, -10, -20]).ellinit(), 3, 6)[0] / 3
    assert symbol.precision_absolute() == 5
    assert residue.additive_order() == 6 and residue.values() == [0, 4, 6, 6, 8]
    assert form.padded_list(4) == [0, 1, 2, 3] and form.base_ring().order() == 4


def test_equal_spaces_and_other_scalars():
    divisors = ExtendedFareySymbol(Gamma0(5)).divisor_module()
    modules = [OverconvergentDistributions(0, 5, 3, ring(5, 3)) for ring in (Zp, Zp, Qp)]
    a, b, c = (divisors.hom(module)([[1, 0, 0], 0, 0], check=False) for module in modules)
    assert a == b == c == loads(dumps(a)) and a * QQ((1, 2)) + b / 2 == Qp(5)(1) * a
    with pytest.raises(TypeError):
        a.parent()([Zp(5)(0, 2)] * 3)
