"""Exact forms of X_H against the solver, the homology, PARI, and series that are summed by hand."""

import random
from itertools import product

import numpy as np
import pytest

from sage_farey import FareySubgroup, ModularCurve, TooLargeError
from sage_farey.engine.expansions.rational import generators, traces
from sage_farey.engine.expansions.rational.basis import EmbeddedForms
from sage_farey.kernel.eisenstein import Series, add_products, cusp_columns
from sage_farey.kernel.matrix import IDENTITY
from tests.sage_names import QQ, ZZ, ComplexBallField, Gamma0, Gamma1, gcd, matrix, oo, pari

CBF = ComplexBallField(300)


def random_curve(seed, largest=40):
    """Return a curve with all determinants. For an odd seed, its group lacks -1."""
    chooser = random.Random(seed)
    while True:
        level = chooser.choice([3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 16])
        step = chooser.choice(ZZ(level).divisors())
        rows = [[chooser.randrange(level) for _ in range(4)] for _ in range(chooser.randint(1, 3))]
        rows = [[a, b, c * step, d] for a, b, c, d in rows if gcd(a * d - b * c * step, level) == 1]
        curve = ModularCurve(level, rows + [[-1, 0, 0, -1]] * (1 - seed % 2))
        action = curve._surface.action
        is_wanted = 8 <= action.index <= largest and action.odd == seed % 2
        if is_wanted and curve._kind.group.has_all_determinants():
            return curve


def embedded(x):
    """Return the ball of an element of a cyclotomic field, whose generator is e(1/N)."""
    if x.parent() is QQ:
        return CBF(x)
    return CBF(x.polynomial()(CBF(QQ((2, x.parent().gen().multiplicative_order()))).exppii()))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.usefixtures("solver_only")
@pytest.mark.slow(after=6)
def test_exact_and_numerical_forms_agree_at_every_cusp(seed):
    curve, weight = random_curve(seed, 24), (2, 3, 4, 5)[seed % 4]
    exact, numerical = curve.modular_forms(weight), curve.modular_forms(weight, 60)
    chooser = random.Random(seed)
    for part in (exact.cuspidal_submodule(), exact.eisenstein_submodule()):
        form = sum(chooser.randint(1, 9) * f for f in part.basis())
        if not form:
            continue
        # Its coordinates alone pass to the solver's basis.
        coordinates = numerical(form).vector()
        own = coordinates[: exact.cuspidal_submodule().dimension()]
        assert form.is_cuspidal() or own.norm() < 1e-12 * coordinates.norm()
        twin = numerical(coordinates)
        for cusp in curve.group().cusps():
            expected, found = (f.q_expansion(8, cusp) for f in (form, twin))
            size = max(1, *(abs(embedded(a)).mid() for a in expected.padded_list(8)))
            for n in range(8):
                assert abs(embedded(expected[n]) - CBF(found[n])).upper() < 1e-9 * size


@pytest.mark.parametrize("seed", range(12))
def test_dimensions_against_the_formulas(seed):
    curve = random_curve(seed + 100)
    group = FareySubgroup(curve.group()).as_permutation_group()
    for weight in (2, 3, 4, 13 - seed % 3):
        M = curve.modular_forms(weight)
        assert M.dimension() == group.dimension_modular_forms(weight)
        assert M.cuspidal_submodule().dimension() == group.dimension_cusp_forms(weight)
        series = M.q_expansion_basis(M.sturm_bound())
        rows = [[x for a in f.padded_list(M.sturm_bound()) for x in a.list()] for f in series]
        assert matrix(QQ, rows).rank() == M.dimension()


def curves_of_positive_genus():
    curves = (random_curve(seed, 110) for seed in range(200, 260))
    return [curve for curve in curves if curve.genus()][:8]


@pytest.mark.parametrize("name", ["Xns+(13)", "XS4(13)", "X1(13)", "X(7)", "Xns(11)", "random"])
def test_hecke_polynomials_against_the_homology(name):
    for curve in curves_of_positive_genus() if name == "random" else [ModularCurve(name)]:
        S = curve.modular_forms(2).cuspidal_submodule()
        for n in [n for n in (2, 3, 4, 5, 7, 9, 25) if gcd(n, curve.level()) == 1]:
            assert S.hecke_polynomial(n) ** 2 == curve.hecke_matrix(n).charpoly()


@pytest.mark.parametrize(("level", "weight"), [(1, 24), (2, 8), (4, 6), (11, 2), (12, 4), (25, 2)])
def test_gamma0_against_pari(level, weight):
    M = ModularCurve(level).modular_forms(weight)
    for part, code in ((M, 4), (M.cuspidal_submodule(), 1), (M.eisenstein_submodule(), 3)):
        space = pari.mfinit([level, weight], code)
        rows = matrix(QQ, [column.sage() for column in space.mfcoefs(29)]).echelon_form()
        assert [f.padded_list(30) for f in part.echelon_basis()] == list(map(list, rows))
        for n in (2, 3, 4, 6) if part.rank() else ():
            assert part.hecke_polynomial(n).list() == space.mfheckemat(n).charpoly().Vecrev().sage()


@pytest.mark.parametrize(("level", "weight"), [(4, 5), (5, 3), (7, 3), (8, 4), (13, 2)])
def test_gamma1_against_pari(level, weight):
    """On X1(N) it is the expansions at 0 that are rational."""
    M, rows = ModularCurve(f"X1({level})").modular_forms(weight), []
    for space in pari(f"mfinit([{level}, {weight}, 0], 4)"):
        degree = int(space.mfparams()[4].poldegree())
        for column in space.mfcoefs(39).lift():
            rows += zip(*(x.Vecrev(degree).sage() for x in column))
    ours = [f.padded_list(40) for f in M.q_expansion_basis(40, cusp=0)]
    assert matrix(QQ, ours).echelon_form() == matrix(QQ, rows).echelon_form()


@pytest.mark.parametrize(("level", "weight"), [(12, 4), (27, 2), (16, 4)])
def test_all_cusps_against_pari(level, weight):
    space, M = pari.mfinit([level, weight], 4), ModularCurve(level).modular_forms(weight)
    theirs = space.mflinear(list(range(1, M.dimension() + 1)))
    form = M(QQ[["q"]](theirs.mfcoefs(30).sage(), 31))
    slashed = pari("(m, f, g) -> my(p, v = mfslashexpansion(m, f, g, 6, 0, &p)); [v, p]")
    for cusp in Gamma0(level).cusps()[:-1]:
        a, c = cusp.numerator(), cusp.denominator()
        d, width = a.inverse_mod(c), Gamma0(level).cusp_width(cusp)
        entries, (shift, period, _) = slashed(space, theirs, matrix(2, [a, (a * d - 1) // c, c, d]))
        series = form.q_expansion(7 * width + 1, cusp)
        for n, entry in enumerate(entries):
            ours = series[ZZ((QQ(shift) + QQ(n) / QQ(period)) * width)]
            assert abs(complex(embedded(ours)) - complex(entry)) < 1e-9 * (1 + abs(complex(entry)))


def test_the_traces_agree_with_the_shortcut():
    for level, weight in ((37, 2), (15, 4), (2, 30)):
        basis = ModularCurve(level).modular_forms(weight)._core.cuspidal
        assert basis.span.expansion(IDENTITY, 20, 1).coordinates == basis.shortcut(20)[:, :20]


def test_the_basis_does_not_depend_on_the_traces(monkeypatch):
    def found():
        return ModularCurve("XS4(13)").modular_forms(2).q_expansion_basis(3, cusp=0)

    expected, honest = found(), random.Random
    monkeypatch.setattr(generators.random, "Random", lambda _: honest(1))
    assert found() == expected


def test_counters_that_might_overflow_are_found_again(monkeypatch):
    def found():
        return ModularCurve("Xns+(7)").modular_forms(10).q_expansion_basis(30)

    expected = found()
    monkeypatch.setattr(traces, "_LIKELY_ADDITION_BITS", 0)
    assert found() == expected


def test_the_level_of_the_part_in_sl2_sets_the_cost():
    level = 8 * 101
    twisted = [[a, 0, 0, 1] for a in (607, 405, 305)] + [[1, 1, 0, 1], [1, 0, 2, 1]]
    M = ModularCurve(level, twisted).modular_forms(8)
    assert M._core.cuspidal.descent.traces.modulus == 4
    assert M.gen(0).q_expansion(4, cusp=0).list() == [0, QQ((1, 16)), QQ((-1, 2)), QQ((3, 4))]


@pytest.mark.parametrize("name", ["Xns+(7)", "X1(5)", "X0(4)"])
@pytest.mark.parametrize("weight", [4, 14])
def test_the_growth_and_the_tails_hold(name, weight, monkeypatch):
    basis = ModularCurve(name).modular_forms(weight)._core.eisenstein
    forms, period = EmbeddedForms(basis, 200), basis.action.cusp_start[1]
    for row, growth in zip(forms.expansions(IDENTITY, 40), basis.span.growth(period), strict=True):
        assert all(abs(a).upper() < growth * (m + 1) ** (weight + 1) for m, a in enumerate(row))
    truth = forms.values(lambda bits: (9, 1, 8))
    monkeypatch.setattr(EmbeddedForms, "_terms", lambda *_: 3)
    rough = EmbeddedForms(basis, 200).values(lambda bits: (9, 1, 8))
    assert all(x.overlaps(y) and x.rad() > 1e-9 > y.rad() for (x,), (y,) in zip(rough, truth))


def test_tall_fractions_stay_exact():
    descent, tall = ModularCurve("X(7)").modular_forms(2)._core.cuspidal.descent, QQ((3**50, 2**70))
    assert descent.reduced(np.array([1, 8]), [tall, tall]).list() == [0, 2 * tall]


@pytest.mark.parametrize(
    ("group", "weight"),
    [
        (Gamma0(1), 24),
        (Gamma0(44), 2),
        (Gamma0(64), 2),
        (Gamma0(9), 8),
        (Gamma0(67), 2),
        (Gamma1(13), 2),
        (Gamma1(8), 5),
        (Gamma1(12), 3),
    ],
    ids=str,
)
def test_newforms_against_pari(group, weight):
    level, expected = group.level(), []
    character = 1 if group == Gamma0(level) else 0
    spaces = pari(f"mfinit([{level}, {weight}, {character}], 0)")
    for space in [spaces] if character else spaces:
        degree = int(space.mfparams()[4].poldegree())
        expected += [degree * int(field.poldegree()) for field in space.mffields()]
    M = ModularCurve(group).modular_forms(weight)
    forms, new, old = M.newforms(), M.new_submodule(), M.old_submodule()
    assert [f.base_ring().degree() for f in forms] == sorted(expected) and new.rank() == sum(
        expected
    )
    assert new + old == M.cuspidal_submodule() and not new.intersection(old).rank()
    for form in forms:
        a = form.q_expansion(36, oo if character else 0)
        assert a[1] == 1 and a[35] == a[5] * a[7] and a[30] == a[2] * a[3] * a[5]
    assert not old.newforms()


def series_by_hand(weight, modulus, a, b, last):
    """Return a table by the power of q and of the root of unity."""
    sizes, table = traces.Sizes(weight, modulus), np.zeros((last + 1, modulus), object)
    if weight == 1 and not a:
        np.add.at(table[0], np.arange(1, modulus) * b % modulus, sizes.constants[1:])
    else:
        table[0, 0] = sizes.constants[a]
    for m, n, sign in product(range(1, last + 1), range(1, last + 1), (1, -1)):
        if m * n <= last and (m - sign * a) % modulus == 0:
            table[m * n, sign * b * n % modulus] += (
                sign**weight * m ** (weight - 1) * sizes.denominator
            )
    return table


@pytest.mark.parametrize("seed", range(10))
def test_the_kernel_against_a_plain_product(seed):
    chooser = random.Random(seed)
    modulus, step, weights = chooser.randint(3, 9), chooser.randint(1, 4), (1 + seed % 2, 3)
    first, rows = (
        chooser.randrange(step),
        [divmod(chooser.randrange(1, modulus**2), modulus) for _ in weights],
    )
    last, counters = first + 5 * step, np.zeros((6, modulus, 1), np.uint64)
    factors = [
        Series(k, modulus, *row, traces.Sizes(k, modulus).table(last, 30))
        for k, row in zip(weights, rows)
    ]
    add_products(*factors, np.array([0, modulus - 1, 1, 0], np.intc), first, step, counters)
    x, y = (series_by_hand(k, modulus, b, -a % modulus, last) for k, (a, b) in zip(weights, rows))
    expected = np.zeros((2 * last + 1, modulus), object)
    for (m, i), (n, j) in product(np.argwhere(x), np.argwhere(y)):
        expected[m + n, (i + j) % modulus] += x[m, i] * y[n, j]
    assert (counters.view(np.int64)[..., 0] == expected[first : last + 1 : step]).all()
    with pytest.raises(ValueError, match="do not fit"):
        add_products(*factors, np.zeros(4, np.intc), first, step, counters[:5])


@pytest.mark.parametrize("group", [Gamma0(12), Gamma1(4), Gamma1(6)], ids=str)
def test_the_matrices_of_each_cusp(group):
    action = FareySubgroup(group)._action
    columns = [list(zip(m[::4], m[2::4])) for m in cusp_columns(action, 12)]
    assert len({column for some in columns for column in some}) == sum(map(len, columns)) == 48
    for cusp, width in enumerate(action.widths()):
        assert len(columns[cusp]) * action.index == 48 * width


@pytest.mark.parametrize(
    "call",
    [
        lambda: ModularCurve("Xns+(11)").modular_forms(10**6),
        lambda: ModularCurve(100003).modular_forms(12),
        lambda: ModularCurve("Xns+(11)").modular_forms(2).gen(0).q_expansion(10**9),
        lambda: ModularCurve("Xns+(11)").modular_forms(2).gen(0)[10**30],
        lambda: ModularCurve("Xns+(11)").modular_forms(2).hecke_matrix(10**9 + 7),
        lambda: ModularCurve(11).modular_forms(2).gen(0) ** 10**9,
        lambda: ModularCurve(11).modular_forms(2).gen(1).q_expansion(10**9, oo),
    ],
)
def test_oversized_requests_are_refused(call):
    with pytest.raises((TooLargeError, OverflowError), match=r"would take|must be below"):
        call()
