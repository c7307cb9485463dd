"""PARI's sieve, against a plain double loop."""

import random
from math import gcd, isqrt

import pytest

from sage_farey import ModularCurve, TooLargeError
from sage_farey.engine.equations import search, sieve
from tests.sage_names import QQ

x = QQ["x"].gen()


def by_a_double_loop(f, h, bound):
    branch = list(map(int, 4 * f + h * h))
    half, found = len(branch) // 2, []
    for b in range(1, bound + 1):
        for a in (a for a in range(-bound, bound + 1) if gcd(a, b) == 1):
            value = sum(c * a**n * b ** (2 * half - n) for n, c in enumerate(branch))
            if value >= 0 and (root := isqrt(value)) ** 2 == value:
                t = QQ((a, b))
                found += [(t, (QQ((r, b**half)) - h(t)) / 2) for r in {root, -root}]
    return sorted(found)


def check_every_bound(f, h):
    expected = by_a_double_loop(f, h, 30)
    for bound in range(1, 31):
        within = [P for P in expected if P[0].height() <= bound]
        assert sorted(sieve.affine_points(f, h, bound)) == within, (f, h, bound)


@pytest.mark.parametrize(
    ("arguments", "bound", "count"),
    [
        (["X0+(92)"], 1, 5),
        (["Xns+(16)"], 1, 6),
        ([15], 1, 2),
        ([10, [[9, 7, 0, 3], [9, 3, 5, 6]]], 18, 2),
    ],
)
def test_curves_with_a_branch_point_at_minus_the_bound(arguments, bound, count):
    curve = ModularCurve(*arguments)
    check_every_bound(*curve._model.weierstrass_pair())
    points = curve.rational_points(bound)
    assert len(points) == count and all(search.is_on(curve._model, P) for P in points)


@pytest.mark.parametrize("fractions_at_once", [10**9, 60])
def test_random_curves_with_rational_branch_points(fractions_at_once, monkeypatch, sample):
    monkeypatch.setattr(sieve, "_FRACTIONS_AT_ONCE", fractions_at_once)
    for seed in sample(range(1000), 21):
        chooser, degree = random.Random(seed), 3 + seed % 6
        # Neighbouring roots, in either chart, make the first bounds that are tried unsafe.
        end = chooser.randint(-30, 30)
        roots = chooser.sample([x, x + end, x + end + 1, end * x + 1, (end + 1) * x + 1], 2)
        rest = QQ["x"]([*(chooser.randint(-3, 3) for _ in range(degree - 2)), 1])
        h = QQ["x"]([chooser.randint(0, 1) for _ in range(seed % 3)])
        g = chooser.choice([1, -1, 2, 12]) * roots[0] * roots[1] * rest
        for f, linear in ((g, 0 * h), (g, h)):
            if (branch := 4 * f + linear**2).degree() > 2 and branch.is_squarefree():
                check_every_bound(f, linear)


def test_a_search_that_would_not_end_is_refused():
    for name, most in (("X0(43)", search.MOST_IN_THE_PLANE), ("X0(22)", sieve.MOST_IN_EVEN_DEGREE)):
        for bound in (most + 1, 10**9):
            with pytest.raises(TooLargeError, match=f"must be at most {most}"):
                ModularCurve(name).rational_points(bound)
