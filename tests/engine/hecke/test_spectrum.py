"""Exact eigenspaces, also where the primes are unlucky."""

import random
from itertools import islice

import numpy as np
import pytest

from sage_farey import FareySubgroup
from sage_farey.engine.hecke.spectrum import Spectrum, UnluckyPrimeError, factored
from sage_farey.engine.hecke.splitting import Splitting
from sage_farey.numerics.multimodular import working_primes
from tests.sage_names import ZZ, Gamma0, matrix

x = ZZ["x"].gen()
FIRST = next(working_primes())


def scrambled(polynomials, seed):
    chooser = random.Random(seed)
    t = matrix.block_diagonal([matrix.companion(f) for f in polynomials], sparse=False)
    for _ in range(2 * t.nrows()):
        i, j = chooser.sample(range(t.nrows()), 2)
        t.add_multiple_of_row(i, j, 1)
        t.add_multiple_of_column(j, i, -1)
    return t


@pytest.mark.parametrize("seed", range(10))
def test_factors_and_kernels(seed):
    chooser = random.Random(seed)
    candidates = [x, x + 2, x**2 - 5, x**3 - x - 1, x**7 - 3 * x**2 + 3, x**12 + 2 * x + 2]
    exponents = {f: chooser.randint(1, 3) for f in chooser.sample(candidates, 3)}
    t = scrambled([f for f, e in exponents.items() for _ in range(2 * e)], seed)
    entries = np.array(t.rows(), dtype=np.int64)
    assert dict(factored(entries, 3)) == exponents
    spectrum = Spectrum(entries, np.eye(len(entries), dtype=int), 3, len(entries) // 2, FIRST)
    for factor, dimension in spectrum.factors:
        kernel = spectrum.kernel(factor, dimension)
        assert kernel.rank() == dimension == 2 * exponents[factor] * factor.degree()
        assert not kernel * factor(t)


def test_eigenvalues_that_meet_modulo_the_prime_are_told_apart():
    entries = np.diag([1, 1, 1 + FIRST, 1 + FIRST])
    spectrum = Spectrum(entries, np.eye(4, dtype=int), 1 + FIRST, 2, FIRST)
    assert spectrum.degree == 1
    # The prime alone, which is all that such a small radius asks for, shows one eigenvalue.
    spectrum.radius = 1
    with pytest.raises(UnluckyPrimeError):
        assert spectrum.factors
    assert dict(factored(entries, 1 + FIRST)) == {x - 1: 1, x - 1 - FIRST: 1}


def test_factors_that_meet_modulo_the_prime_keep_their_dimensions():
    t = matrix.block_diagonal([matrix([[0, 1], [0, FIRST]]), matrix(1, 1)] * 2)
    assert dict(factored(np.array(t.rows(), dtype=np.int64), FIRST)) == {x: 2, x - FIRST: 1}


def test_a_kernel_that_one_prime_gets_wrong():
    # Modulo the first prime the kernel has the small fraction 1, in place of 1 + FIRST.
    block = matrix([[0, 1 + FIRST], [0, 1]])
    t = matrix.block_diagonal([block] * 2)
    spectrum = Spectrum(np.array(t.rows(), dtype=np.int64), np.eye(4, dtype=int), 1, 2, FIRST)
    assert not spectrum.kernel(x, 2) * t


def test_kernels_that_meet_modulo_a_prime_are_told_apart():
    first, second = islice(working_primes(), 2)
    t = np.array([[0, 1], [0, first]])
    spectrum = Spectrum(t, np.eye(2, dtype=int), first, 2, second)
    for factor, dimension in spectrum.factors:
        basis = spectrum.kernel(factor, dimension)
        assert basis and not basis * factor(matrix(t.tolist()))


@pytest.mark.parametrize("level", [120, 360, 448])
def test_a_single_row_finds_the_operator_that_all_generators_do(level, monkeypatch):
    def operator():
        return Splitting(FareySubgroup(Gamma0(level))._surface.hecke(), False).spectrum.exact

    quick = operator()
    monkeypatch.setattr(Splitting, "_outside", lambda *_: None)
    assert (quick == operator()).all()
