"""Submodules, maps and base change, against Sage's free modules."""

import pickle
import random

import pytest

from sage_farey import ExtendedFareySymbol, intersection_pairing
from tests.sage_names import GF, QQ, ZZ, Gamma0, SageTestSuite, dumps, loads, matrix


def homology(level):
    return ExtendedFareySymbol(Gamma0(level)).homology()


def hom_space(ring):
    return ExtendedFareySymbol(Gamma0(11)).divisor_module().hom(4, base_ring=ring)


MODULES = [
    homology(43),
    homology(43).change_ring(GF(5)),
    hom_space(QQ),
    hom_space(ZZ),
    homology(10),
]
every_module = pytest.mark.parametrize("module", MODULES, ids=range(len(MODULES)))


def random_matrix(module, rows, seed):
    chooser, size = random.Random(seed), module.rank()
    return matrix(module.base_ring(), rows, size, lambda i, j: chooser.randint(-3, 3))


@every_module
def test_submodules(module):
    free = module.free_module()
    left, right = (random_matrix(module, rows, rows) for rows in (4, 5))
    ours, other = module.submodule(2 * left), module.submodule(map(module, right))
    theirs = free.span(2 * left)
    assert ours == module.submodule(theirs) == module.submodule(ours.basis())
    assert ours.free_module() == theirs and ours.rank() == theirs.rank()
    assert ours.saturation().free_module() == theirs.saturation()
    assert (ours + other).free_module() == theirs + free.span(right)
    assert ours.intersection(other).free_module() == theirs.intersection(free.span(right))
    assert ours <= ours + other <= module and (other <= ours) == (not module.rank())
    for row in (*left, *right):
        assert (module(row) in ours) == (row in theirs)
    assert all(x.parent() is module for x in ours.basis())
    for thing in (module, ours):
        SageTestSuite(thing).run(raise_on_failure=True)


@every_module
def test_maps(module):
    first = random_matrix(module, 3, 0).transpose() * random_matrix(module, 3, 1)
    second = random_matrix(module, module.rank(), 2)
    f, g = module.hom(first), module.hom(list(map(module, second)))
    x = module(random_matrix(module, 1, 3)[0])
    assert f(x) == x * first == module(x.vector() * first) and g.matrix() == second
    assert (g * f)(x) == x * first * second and g * f == module.hom(first * second)
    assert f.kernel().free_module() == first.left_kernel()
    assert f.image().free_module() == first.row_module()
    on_image = f.restrict(f.image())
    assert on_image(f(x)) == f(f(x)) and on_image.image() == (f * f).image()
    assert on_image.kernel() == f.kernel().intersection(f.image())
    assert loads(dumps(f)) == f == pickle.loads(pickle.dumps(f))


def test_a_map_between_curves():
    upstairs, downstairs = homology(22), homology(11)
    push = upstairs.hom(upstairs.pushforward_matrix(downstairs), downstairs)
    assert push(upstairs.path(0, "1/3")) == downstairs.path(0, "1/3") != 0
    assert (push.kernel().rank(), push.image().rank()) == (2, 2)
    assert upstairs.hom(list(map(push, upstairs.basis()))) == push


def test_other_rings():
    integral = homology(37)
    a1, _, b1, _ = integral.basis()
    rational = integral.change_ring(QQ)
    assert rational != integral == rational.change_ring(ZZ) and rational(a1) == a1
    half = rational([QQ((1, 2)), 0, 0, 0])
    assert (
        half == a1 / 2 == QQ((1, 2)) * a1 == a1 * (matrix.identity(4) / 2) and half + a1 == 3 * half
    )
    assert half not in integral and 2 * half in integral
    assert intersection_pairing(half, b1) == QQ((1, 2))
    assert sum(n * rational.path(*ends) for n, ends in half.paths()) == half
    modular = integral.change_ring(GF(2))
    assert modular.hecke_matrix(2) == integral.hecke_matrix(2).change_ring(GF(2))
    assert modular.hecke_matrix(2).base_ring() is GF(2) and 2 * modular(a1) == 0
    assert integral.submodule([2 * a1, b1]).change_ring(GF(2)).rank() == 1
    phi = sum(hom_space(ZZ).basis())
    reduced = phi.parent().change_ring(GF(7))(phi)
    assert reduced(0, "2/5") == phi(0, "2/5").change_ring(GF(7)) != 0
    assert loads(dumps(reduced)) == reduced and loads(dumps(half)) == half


@pytest.mark.parametrize(
    ("request_", "error", "message"),
    [
        (lambda H: H.gen(0) * matrix(4, 2), TypeError, "hom"),
        (lambda H: H.gen(0) * H.gen(1), TypeError, "unsupported"),
        (lambda H: H.hom(matrix(3, 3)), ValueError, "4 by 4"),
        (lambda H: H.hom(matrix.identity(4) / 2), ValueError, "change_ring"),
        (lambda H: H.hom(matrix(4, 4), ZZ**4), TypeError, "codomain"),
        (
            lambda H: H.hom(H.hecke_matrix(2)).restrict(H.submodule([H.gen(0)])),
            ValueError,
            "not in the sub",
        ),
        (lambda H: H.submodule(homology(22).basis()), ValueError, "is not in"),
        (lambda H: H.submodule([[1, 2, 3]]), ValueError, "4 coordinates"),
        (lambda H: H.intersection(homology(22)), TypeError, "expected a submodule"),
        (lambda H: H.change_ring(3), TypeError, "expected a ring"),
        (
            lambda H: ExtendedFareySymbol(Gamma0(11)).divisor_module().hom(8).change_ring(ZZ),
            ValueError,
            "not defined over",
        ),
    ],
)
def test_bad_requests(request_, error, message):
    with pytest.raises(error, match=message):
        request_(homology(37))


@every_module
def test_the_algebra_of_maps(module):
    first, second = (random_matrix(module, module.rank(), seed) for seed in (0, 1))
    f, g, one = module.hom(first), module.hom(second), first.parent().one()
    for ours, expected in (
        (f + g, first + second),
        (f - g, first - second),
        (-f, -first),
        (3 * f + f * ZZ(2) - ZZ(4) * f, first),
        (2 - f + ZZ(1), 3 * one - first),
        (ZZ(2) + f + f.parent().identity(), 3 * one + first),
        (sum([f, g, loads(dumps(f))]), 2 * first + second),
        (f**3, first**3),
        (f**0, one),
        (f.parent().one() - f, one - first),
        (f.parent()(lambda x: 2 * f(x)), 2 * first),
        ((2 * f) / 2, first),
    ):
        assert ours.matrix() == expected and ours.parent() == f.parent()
    assert f**0 == f.parent().identity() and (f**0).is_one()
    theirs = module.free_module().hom(first) if module.rank() else first
    for name in ("charpoly", "fcp", "trace", "det", "rank"):
        assert getattr(f, name)() == getattr(theirs, name)()
    assert f.charpoly()(f) == 0 == f.minpoly()(f) and f - f == 0 and not f - f
    assert f.eigenvalues(extend=False) == first.eigenvalues(extend=False)
    for thing in (f, f.parent()):
        SageTestSuite(thing).run(raise_on_failure=True)


def test_inverses_and_maps_between_modules():
    H, K = homology(22), homology(11)
    w, push = H.hom(H.atkin_lehner_matrix()), H.hom(H.pushforward_matrix(K), K)
    assert w**-3 == w == ~w and w * w == 1 and (w + 3).is_injective() and not (w + 3).is_unit()
    assert ~(w + 3).change_ring(QQ) == (3 - w).change_ring(QQ) / 8
    assert (push + push).matrix() == 2 * push.matrix() and push.is_surjective() and push != 0
    on_kernel = w.restrict((w + 1).kernel())
    assert on_kernel.change_ring(QQ) == -1 and w.pushforward(push.kernel()).rank() == 2
    for request, error, message in (
        (lambda: ~(w + 3), ZeroDivisionError, "not invertible over Integer"),
        (lambda: w / 2, ValueError, "change_ring"),
        (lambda: QQ((1, 2)) * w, ValueError, "change_ring"),
        (lambda: push + w, TypeError, "unsupported"),
        (lambda: push + 1, TypeError, "unsupported"),
        (lambda: w * w.matrix(), TypeError, "a map or a scalar"),
        (lambda: w * GF(3)(1), TypeError, "a map or a scalar"),
        (lambda: w / GF(3)(1), TypeError, "a map or a scalar"),
        (lambda: GF(3)(1) * w, TypeError, "unsupported"),
        (lambda: w.pushforward(H.gen(0)), TypeError, "must be a list"),
        (lambda: hom_space(QQ).change_ring(GF(5)).cuspidal_submodule(), ValueError, "not defined"),
        (lambda: push**2, TypeError, "to itself"),
        (push.charpoly, TypeError, "to itself"),
    ):
        with pytest.raises(error, match=message):
            request()


@every_module
def test_coordinates_and_quotients(module):
    rows = random_matrix(module, 2, 0)
    part = module.span(2 * rows)
    x = part.random_element()
    assert (
        x in part
        and sum((c * y for c, y in zip(part.coordinates(x), part.basis())), module(0)) == x
    )
    assert module.coordinates(x) == [x[i] for i in range(module.rank())] == list(x.vector())
    free = module.free_module()
    assert module.quotient(part) == module / part == free.quotient(free.span(2 * rows))


@pytest.mark.parametrize("module", MODULES[:4], ids=range(4))
def test_stable_submodules_have_the_operators(module):
    whole = module.hom(module.hecke_matrix(2))
    part = whole.charpoly().factor()[0][0](whole).image()
    for name, arguments in (
        ("hecke_matrix", [12]),
        ("diamond_bracket_matrix", [2]),
        ("atkin_lehner_matrix", []),
        ("conjugation_matrix", []),
    ):
        expected = module.hom(getattr(module, name)(*arguments)).restrict(part).matrix()
        assert getattr(part, name)(*arguments) == expected and 0 < part.rank() < module.rank()
    with pytest.raises(ValueError, match="does not preserve"):
        module.submodule([module.gen(0) + module.gen(1)]).hecke_matrix(2)
