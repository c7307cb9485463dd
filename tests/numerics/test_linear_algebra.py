"""Library calls that are cut into pieces give what the whole call does."""

import ast
import random
from pathlib import Path

import numpy as np
import pytest

import sage_farey
from sage_farey import TooLargeError
from sage_farey.numerics import floats, linear_algebra
from sage_farey.numerics.multimodular import working_primes
from tests.sage_names import GF, QQ, ZZ, ComplexBallField, matrix


@pytest.mark.parametrize("ring", [ZZ, QQ, GF(7), ComplexBallField(80)])
@pytest.mark.parametrize("sparse", [False, True])
def test_products_in_blocks(ring, sparse, monkeypatch):
    monkeypatch.setattr(linear_algebra, "_WORK_AT_ONCE", 1)
    left, right = matrix(ZZ, 37, 3, range(111), sparse=sparse), matrix(ring, 3, 2, range(6))
    found = linear_algebra.product(left, right)
    assert found == left * right and found.base_ring() is ring


def long_rows(seed, rank):
    chooser = random.Random(seed)
    rows = matrix(QQ, rank, 36, lambda i, j: chooser.randint(-9, 9) * (j % 7 != 2) / QQ(j + 1))
    mixer = matrix(QQ, 34, rank, lambda i, j: chooser.randint(-(2**300), 2**300))
    # The first prime sees a smaller rank, and the second other pivots.
    primes = working_primes()
    mixer.rescale_col(0, next(primes))
    rows.rescale_col(0, next(primes))
    return mixer * rows


@pytest.mark.parametrize("rank", [1, 12, 31])
def test_echelon_forms_by_primes(rank):
    rows = long_rows(rank, rank)
    found, expected = linear_algebra.echelon_form(rows), rows.echelon_form(algorithm="flint")
    assert found == expected and linear_algebra.echelon_pivots(found) == list(expected.pivots())


def test_an_echelon_form_that_outgrows_the_memory_is_refused(small_memory):
    chooser = random.Random(0)
    with pytest.raises(TooLargeError, match="echelon form"):
        linear_algebra.echelon_form(matrix(QQ, 40, 80, lambda i, j: chooser.getrandbits(300)))


@pytest.mark.parametrize("kind", [float, complex])
def test_inverses_in_blocks(kind, monkeypatch):
    monkeypatch.setattr(floats, "_SMALL", 0)
    square = np.random.RandomState(0).standard_normal((450, 900)).view(kind)[:, :450].copy()
    square[:200, :200] = 0
    assert np.abs(floats.float_inverse(square) @ square - np.eye(450)).max() < 1e-9


def test_warnings_are_silenced_in_our_products_only():
    large = np.full((2, 2), 1e300)
    with np.errstate(all="raise"):
        assert np.isinf(floats.matmul(large, large)).all() and np.geterr()["over"] == "raise"
    sources = Path(sage_farey.__file__).parent.rglob("*.py")
    trees = {path.name: ast.walk(ast.parse(path.read_text())) for path in sources}
    users = {name for name, tree in trees.items() for x in tree if isinstance(x, ast.MatMult)}
    assert users == {"floats.py"}


@pytest.mark.parametrize("shape", [(7, 4, 9), (9, 6, 6), (5, 5, 8), (4, 0, 4)])
def test_hermite_forms_modulo_a_minor(shape, monkeypatch):
    monkeypatch.setattr(linear_algebra, "_MOST_FOR_PLAIN_HERMITE", 0)
    chooser = random.Random(0)
    for _ in range(20):
        left, right = (
            matrix(ZZ, m, n, [chooser.choice((0, 0, 2, -3, 6)) for _ in range(m * n)])
            for m, n in (shape[:2], shape[1:])
        )
        assert linear_algebra.echelon_form(left * right) == (left * right).hermite_form("pari")


def test_a_span_whose_numerators_are_saturated_already():
    rows = matrix(QQ, [[2, 0, 1, 0], [0, 2, 0, 1]])
    assert linear_algebra.saturated_span(rows).basis_matrix() == rows
