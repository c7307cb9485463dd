"""Each bound against its formula in the manual, and the facts that the formulas rest on.

The bounds have so much slack that a lost factor would not show in any enclosure.
"""

import random
from math import e, exp, factorial, gcd, log, log2, pi, sqrt, tanh

import numpy as np
import pytest

from sage_farey.engine.expansions.numerical import bounds as form_bounds
from sage_farey.engine.expansions.rational import bounds as exact_bounds
from sage_farey.engine.hecke.bounds import coefficient_growth
from sage_farey.engine.periods import bounds
from sage_farey.numerics.balls.rounding import BOUNDS
from tests.sage_names import pari

SEEDS = pytest.mark.parametrize("seed", range(8))


def is_formula(found, expected):
    return expected * (1 - 1e-12) <= found <= expected * (1 + 1e-9)


def draw(seed):
    """Return three reals and three integers, none of which is near 1."""
    chooser = random.Random(seed)
    return [chooser.uniform(2, 9) for _ in range(3)] + chooser.sample(range(2, 12), 3)


@SEEDS
def test_the_residual(seed):
    x, y, z, w, nodes, _ = draw(seed)
    disc = 2 * w * sum(s * exp(2 * pi * k * (0.85 - 1 / 19)) for k, s in ((1, x), (2, y / 100)))
    assert is_formula(bounds.disc_bound([BOUNDS(x), BOUNDS(y / 100)], w), disc)
    residual = (1 + 2 / pi * log(nodes)) * x + 3 * z * 6**nodes / 6.5**nodes
    assert is_formula(bounds.arc_residual(BOUNDS(x), BOUNDS(z * 6**nodes), nodes), residual)


@SEEDS
def test_periods(seed):
    x, y, z, index, genus, _ = draw(seed)
    assert is_formula(bounds.pairing_bound(BOUNDS(x), index), 6.1 * x * sqrt(index))
    error, norm = bounds.tau_error(BOUNDS(x), genus, BOUNDS(y), BOUNDS(z))
    assert is_formula(norm, genus * y * x + sqrt(z))
    assert is_formula(error, genus * y * x * (genus * y * x + sqrt(z)))


@SEEDS
def test_integrals(seed):
    x, y, z, w, terms, n = draw(seed)
    delta, zero = 2 * pi * (0.86 - 1 / 16), BOUNDS(0)
    assert is_formula(bounds.form_norm(n, BOUNDS(x), BOUNDS(y)), n * x * y)
    kept = x * w * terms * exp(2 * pi * terms * (8 / 7 - 0.86))
    assert is_formula(bounds.primitive_error(BOUNDS(x), zero, w, terms), kept)
    left_out = sqrt(35 / pi) * y * (1 + w / delta) * exp(-terms * delta)
    assert is_formula(bounds.primitive_error(zero, BOUNDS(y), w, terms), left_out)
    assert is_formula(bounds.path_error(BOUNDS(x), n), 2 * n * x)
    speed = w * 2 * pi * (x + 2 * y) + 144 * z
    assert is_formula(bounds.speed_bound([BOUNDS(x), BOUNDS(y)], BOUNDS(z), w), speed)


@SEEDS
def test_classical_periods(seed):
    growth, c, terms = draw(seed)[3:]
    r = exp(-2 * pi / c)
    assert coefficient_growth(c, terms) == 3 * c * terms
    tail = 2 * growth * (terms + 1) * r ** (terms + 1) / (1 - r) ** 2
    assert is_formula(bounds.loop_tail(growth, c, terms), tail)
    assert 2 * sum(growth * n * r**n for n in range(terms + 1, 500)) <= tail
    tail = 2 * growth * (terms + 1) ** 2 * r**terms / (1 - r) ** 3
    assert is_formula(exact_bounds.value_tail(growth, r, terms), tail)
    assert sum(growth * n * n * r ** (n - 1) for n in range(terms + 1, 500)) <= tail


@SEEDS
def test_forms(seed):
    x, y, z, w, k, n = draw(seed)
    assert is_formula(form_bounds.derivative_error(BOUNDS(x), w), 30 * w * x)
    assert is_formula(form_bounds.coefficient_error(BOUNDS(x), n, w), x * exp(n / (9 * w)))
    assert is_formula(form_bounds.truncation_error([BOUNDS(x), BOUNDS(y)], w), w * (x + y))
    assert is_formula(form_bounds.series_bound(BOUNDS(x), BOUNDS(y), w, n), w * n * x + y)
    assert is_formula(form_bounds.invariant_bound(BOUNDS(x), k, w), x * (1 + k * w) ** (k / 2))
    assert is_formula(form_bounds.growing_bound(BOUNDS(x), k, 1 / z), x * z ** (k / 2))
    r = exp(-7 * n * (z / 16) / 8)
    aliased = n * x * 8 ** (k / 2) * r / (1 - r)
    assert is_formula(form_bounds.aliasing_error(BOUNDS(x), k, z / 16, n), aliased)


@SEEDS
def test_the_distance_to_a_true_form(seed):
    x, y, z, w, k, n = draw(seed)
    k += 1
    total = sum(s * exp(2 * pi * j * (0.85 - 1 / 12)) for j, s in ((1, x), (2, y / 100)))
    sizes = [BOUNDS(x), BOUNDS(y / 100)]
    assert is_formula(form_bounds.ellipse_bound(sizes, w, 3), (1 + 12**3) * w * total)
    assert is_formula(form_bounds.ellipse_bound(sizes, w, k), (1 + 12**k) * w * total)
    defect = (1 + 2 / pi * log(n)) * x + 4 * z * 3**n / 3.2**n
    assert is_formula(form_bounds.lens_defect(BOUNDS(x), BOUNDS(z * 3**n), n), defect)
    for is_cuspidal, c, kappa in ((True, 1, k - 2), (False, 29, k - 2 + 6 / w)):
        error = 55 * c * x * sqrt(n) * (1 + 1 / sqrt(kappa)) * 0.85 ** (1 - k / 2)
        assert is_formula(form_bounds.form_error(BOUNDS(x), n, k, w, is_cuspidal), error)
    moment = x * factorial(k - 2) * (1 + w) ** (k - 1)
    assert is_formula(form_bounds.moment_error(BOUNDS(x), k, w), moment)
    assert is_formula(form_bounds.monomial_bound(n), 4**n)
    r = exp(2 * pi / w) / (30 * y)
    assert is_formula(form_bounds.cauchy_tail(BOUNDS(x), 1 / (30 * y), w, n), x * r**n / (1 - r))


@SEEDS
def test_exact_forms(seed):
    level, modulus, n, h, k, s, t = random.Random(seed).sample(range(2, 12), 7)
    growth = level * modulus**3 / n * modulus**2 * s * t * h ** (k + 1)
    assert is_formula(exact_bounds.trace_growth(level, modulus, n, h, k, (s, t)), growth)
    assert is_formula(exact_bounds.monomial_growth(s, t), 300**s * 600**t)
    r = 1 / h
    tail = factorial(k + 1) * (n + 1) ** (k + 1) * r**n / (1 - r) ** (k + 2)
    assert is_formula(exact_bounds.series_tail(k, r, n), tail)
    assert sum((m + 1) ** (k + 1) * r**m for m in range(n, 500)) <= tail


def test_the_lens_and_its_ellipse():
    half, rate = float(form_bounds.HALF_LENGTH), float(form_bounds.RATE)
    assert half**2 > 1 - 0.85**2 and 2 * (1 + 2 / (rate - 1)) < 4
    circle = rate * np.exp(2j * pi * np.arange(10**4) / 10**4)
    z = 0.85j + half * (circle + 1 / circle) / 2
    assert min(z.imag.min(), (-1 / z).imag.min()) > form_bounds.LOWEST_IN_ELLIPSE


def test_the_constants_of_the_distance_to_a_true_form():
    corner, under_arc = sqrt(3) / 2, pi / 6 + sqrt(3) / 4 - 0.85
    assert sqrt(pi / 3) / 2 < 0.52 and under_arc < 0.11 and 0.52 * sqrt(3) + sqrt(0.11) < 1.4
    assert corner - 0.016 > 0.85 and corner + 0.016 < 0.89 and 1 / (sqrt(pi) * 0.016) < 35.3
    assert exp(-2 * pi * (corner - 0.85)) > 0.904 and 35.3 * 1.4 / 0.904 < 55

    def invariant(z):
        q = np.exp(2j * pi * z)
        return z.imag**6 * abs(q * np.prod([(1 - q**m) ** 24 for m in range(1, 20)], axis=0))

    x = np.linspace(0, 0.5, 51)[:, None]
    assert invariant(x + 1j * np.linspace(0.85, 0.89, 41)).min() > 1 / 29**2
    assert invariant(x + 1j * np.linspace(0.85, 9, 900)).max() < 1


def test_the_forms_of_level_1():
    e4, e6, delta = (
        list(map(int, pari(form).mfcoefs(200))) for form in ("mfEk(4)", "mfEk(6)", "mfDelta()")
    )
    for series, constant, power in ((e4, 300, 3), (e6, 600, 5), (delta, 1, 11)):
        assert all(abs(a) <= constant * (m + 1) ** power for m, a in enumerate(series))
    largest = [sum(abs(a) * exp(-2 * pi * m) for m, a in enumerate(f)) for f in (e4, delta)]
    assert max(largest[0] ** 3, largest[1]) < 4


@pytest.mark.parametrize("nodes", [3, 5, 21, 101])
def test_the_constants_of_interpolation(nodes):
    places = np.cos((2 * np.arange(nodes) + 1) * np.pi / (2 * nodes))
    weights = [np.prod([(1 - y) / (x - y) for y in places if y != x]) for x in places]
    assert np.abs(weights).sum() <= bounds.lebesgue_constant(nodes)
    # The power (t / 0.9)^nodes is at most 1 in the disc, and differs from its interpolant by this.
    assert 2 * (0.268 / 0.9 / 2) ** nodes <= bounds.interpolation_error(BOUNDS(1), nodes)


def test_the_constants_of_the_proofs():
    corner, rate = sqrt(3) / 2, float(bounds.RATE)
    assert 2 - sqrt(3) < bounds.HALF_LENGTH < 0.9 * 2 / (rate + 1 / rate)
    assert 2 * (1 + 2 / (rate - 1)) < 3
    assert log(3) * sqrt(6 / pi) / (4 * tanh(1 / 16)) < bounds.BERGMAN
    assert log(3) / 2 + 1 / 8 < log(2) and e ** (1 / 8) < bounds.UPPER
    assert corner > bounds.LOWEST_POINT and corner / (corner - 0.86) < 144
    assert exp(2 * pi * (corner - 0.85)) / (corner - 0.86) / (2 * pi) < 30
    assert 2 * pi * (corner - 0.85) < 1 / 9
    assert all((1 + log(n)) * (1 + log2(n)) <= 3 * n for n in range(1, 100))


def test_the_covering_numbers():
    chooser = random.Random(0)
    rows = [(0, 1)] + [(c, d) for c in range(1, 9) for d in range(-20, 21) if gcd(c, d) == 1]
    centres = [(b + 1j) / a for a in range(1, 11) for b in range(-20, 21) if (b * b + 1) % a == 0]
    for _ in range(300):
        x = chooser.uniform(-0.5, 0.5)
        z = complex(x, sqrt(1 - x * x) * 16 ** chooser.random() ** 3)
        sheets = sum(z.imag / abs(c * z + d) ** 2 > bounds.LOWER for c, d in rows)
        discs = sum(abs((z - p) / (z - p.conjugate())) < 1 / 3 for p in centres)
        strips = sum(z.imag / abs(c * z + d) ** 2 > 0.85 for c, d in rows)
        assert sheets <= bounds.SHEETS and discs <= 3 and strips <= 3
