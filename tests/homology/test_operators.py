"""Hecke operators and other maps, in the symplectic basis."""

import pytest

from sage_farey import FareySubgroup, NormalizedFareySymbol
from tests.certificate import apply
from tests.sage_names import (
    QQ,
    SL2Z,
    ZZ,
    EllipticCurve,
    Gamma,
    Gamma0,
    Gamma1,
    GammaH,
    ModularSymbols,
    gcd,
    matrix,
)
from tests.samples import homology, name_of, noncongruence_groups

hecke_groups = pytest.mark.parametrize(
    "group",
    [
        *map(Gamma0, (11, 22, 37, 36, 63)),
        Gamma1(13),
        Gamma1(15),
        Gamma1(18),
        GammaH(28, [13]),
        GammaH(37, [10]),
    ],
    ids=name_of,
)


@hecke_groups
def test_the_operators_are_those_of_sage(group):
    symbol, space = NormalizedFareySymbol(group), ModularSymbols(group, 2)
    ours, level = symbol.homology(), group.level()
    basis = matrix([x.element() for x in symbol.symplectic_basis(space)])
    for n in (1, 2, 3, 4, 5, 6, 8, 9, 13):
        assert ours.hecke_matrix(n) * basis == basis * space.hecke_matrix(n), n
    assert ours.hecke_matrix(2).charpoly() == space.cuspidal_submodule().hecke_matrix(2).charpoly()
    assert ours.hecke_matrix(2).base_ring() is ZZ
    for d in (d for d in (2, 5, 11, -1) if gcd(d, level) == 1):
        assert ours.diamond_bracket_matrix(d) * basis == basis * space.diamond_bracket_matrix(d)
    assert ours.atkin_lehner_matrix() * basis == basis * space.atkin_lehner_operator().matrix()
    assert ours.conjugation_matrix() * basis == basis * space.star_involution().matrix()


@pytest.mark.parametrize("group", [Gamma0(36), Gamma0(70), Gamma1(15), Gamma1(20)], ids=name_of)
def test_partial_atkin_lehner_operators(group):
    symbol = NormalizedFareySymbol(group)
    ours = symbol.homology()
    for divisor in group.level().divisors():
        w = group.atkin_lehner_matrix(divisor).list()
        images = [
            ours.path(apply(w, r), apply(w, s)).vector() for r, s in symbol.symplectic_paths()
        ]
        assert ours.atkin_lehner_matrix(divisor) == matrix(images)


@hecke_groups
def test_adjoints(group):
    ours = homology(group)
    form, fricke = ours.intersection_matrix(), ours.atkin_lehner_matrix()
    assert fricke * form * fricke.transpose() == form
    assert ours.conjugation_matrix() * form * ours.conjugation_matrix().transpose() == -form
    for n in range(2, 8):
        hecke = ours.hecke_matrix(n)
        adjoint = form * hecke.transpose() * ~form
        assert adjoint == fricke * hecke * ~fricke
        if gcd(n, group.level()) == 1:
            assert hecke == adjoint * ours.diamond_bracket_matrix(n)


def test_a_group_is_recognized_however_it_was_given():
    disguised = FareySubgroup(Gamma1(13)).as_permutation_group()
    assert homology(disguised).hecke_matrix(2) == homology(Gamma1(13)).hecke_matrix(2)


@pytest.mark.parametrize("level", [2, 6, 7, 8, 9])
def test_the_principal_groups_have_the_operators_of_their_conjugates(level):
    symbol, conjugate = NormalizedFareySymbol(Gamma(level)), homology(GammaH(level**2, [level + 1]))
    ours, shrink = symbol.homology(), (1, 0, 0, level)
    images = [
        conjugate.path(apply(shrink, r), apply(shrink, s)) for r, s in symbol.symplectic_paths()
    ]
    change = ours.hom(images, conjugate).matrix()
    for n in range(1, 13):
        assert ours.hecke_matrix(n) * change == change * conjugate.hecke_matrix(n)
    assert ours.diamond_bracket_matrix(5) * change == change * conjugate.diamond_bracket_matrix(5)


def test_a_large_power_is_exact():
    a = [1, -2]
    for _ in range(199):
        a.append(-2 * a[-1] - 2 * a[-2])
    assert homology(Gamma0(11)).hecke_matrix(2**200) == a[200]


def test_the_klein_quartic_has_an_action_of_order_168():
    ours = homology(Gamma(7))
    s, t = ours.action_matrix([0, -1, 1, 0]), ours.action_matrix(SL2Z([1, 1, 0, 1]))
    assert s**2 == (s * t) ** 3 == t**7 == 1 and t != 1
    # Lefschetz: an automorphism has 2 - trace fixed points.
    assert (2 - s.trace(), 2 - (s * t).trace(), 2 - t.trace()) == (4, 2, 3)
    assert homology(Gamma0(36)).action_matrix([1, QQ((1, 6)), 0, 1]).charpoly().list() == [1, -1, 1]


@pytest.mark.parametrize("group", [*noncongruence_groups(), Gamma0(37)], ids=name_of)
def test_push_forward_and_pull_back(group):
    large = FareySubgroup(group)
    small = large.intersection(Gamma0(3))
    upstairs, downstairs = homology(small), homology(large)
    push, pull = upstairs.pushforward_matrix(downstairs), downstairs.pullback_matrix(upstairs)
    assert large.genus() > 0
    assert pull * push == small.projective_index() // large.projective_index()
    assert (
        push * downstairs.intersection_matrix() == upstairs.intersection_matrix() * pull.transpose()
    )
    for g in small.gens()[:10]:
        assert upstairs(g).vector() * push == downstairs(g).vector()


def test_genus_0_gives_empty_matrices():
    ours = homology(Gamma0(10))
    for result in (
        ours.hecke_matrix(4),
        ours.hecke_matrix(1),
        ours.atkin_lehner_matrix(2),
        ours.conjugation_matrix(),
        ours.diamond_bracket_matrix(3),
        ours.intersection_matrix(),
        ours.period_matrix(),
        ours.riemann_matrix(),
        homology(SL2Z).hecke_matrix(2),
        homology(SL2Z).atkin_lehner_matrix(),
    ):
        assert result.dimensions() == (0, 0)
    assert homology(Gamma0(20)).pushforward_matrix(ours).dimensions() == (2, 0)
    assert ours.pullback_matrix(homology(Gamma0(20))).dimensions() == (0, 2)


@pytest.mark.parametrize(
    ("request_", "error", "message"),
    [
        (
            lambda H: homology(Gamma(7)).atkin_lehner_matrix(),
            ValueError,
            "Gamma0, Gamma1 or GammaH",
        ),
        (lambda H: homology(lambda g: g.b() % 11 == 0).hecke_matrix(2), ValueError, "ModularCurve"),
        (
            lambda H: homology(noncongruence_groups()[0]).hecke_matrix(2),
            ValueError,
            "Gamma0, Gamma1 or GammaH",
        ),
        (lambda H: H.hecke_matrix(0), ValueError, "positive"),
        (lambda H: H.hecke_matrix(2.0), TypeError, "integer"),
        (lambda H: H.hecke_matrix(2**127 - 1), MemoryError, "Hecke operator"),
        (lambda H: H.diamond_bracket_matrix(2), ValueError, "unit modulo 22"),
        (lambda H: H.atkin_lehner_matrix(3), ValueError, "divisor of 22"),
        (lambda H: H.action_matrix([1, 0, 1, 1]), ValueError, "does not normalize"),
        (lambda H: H.pushforward_matrix(homology(Gamma0(14))), ValueError, "must contain"),
        (lambda H: H.pullback_matrix(homology(Gamma0(11))), ValueError, "must be contained"),
        (lambda H: H.pullback_matrix(Gamma0(44)), TypeError, "homology"),
    ],
)
def test_bad_requests(request_, error, message):
    with pytest.raises(error, match=message):
        request_(homology(Gamma0(22)))


def test_an_unramified_double_cover_is_not_taken_for_its_base():
    base = homology(Gamma0(11))
    for place in (0, 1):
        cover = homology(
            lambda g, place=place: g in Gamma0(11) and base(g).vector()[place] % 2 == 0
        )
        assert (cover.genus(), cover.group().index(), cover.group().level()) == (1, 24, 11)
        with pytest.raises(ValueError, match="Gamma0, Gamma1 or GammaH"):
            cover.hecke_matrix(2)
        assert abs(cover.pushforward_matrix(base).det()) == 2


def test_an_index_that_is_hard_to_factor_is_refused():
    with pytest.raises(MemoryError, match="Hecke operator"):
        homology(Gamma0(11)).hecke_matrix((2**521 - 1) * (2**607 - 1))
    curve = EllipticCurve([0, -1, 1, -10, -20])
    assert homology(Gamma0(11)).hecke_matrix(2 * 1009**2 * 2003) == curve.an(2 * 1009**2 * 2003)
