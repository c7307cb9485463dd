"""Integer products through floats."""

import numpy as np
import pytest

from sage_farey import NormalizedFareySymbol
from sage_farey.engine.topology.cycles.basis import exact_product
from sage_farey.engine.topology.cycles.operators import operator_matrix
from tests.sage_names import Gamma0


@pytest.mark.parametrize("bits", range(20, 70))
def test_products_are_exact_at_every_size(bits):
    # The results are odd and just below 2^bits, so they need every bit.
    for length in (1, 3):
        left, right = 2 ** (bits // 2) - 1, 2 ** (bits - bits // 2) // length - 1 | 1
        result = exact_product(np.full((2, length), left), np.full((length, 2), -right))
        assert result.tolist() == [[-length * left * right] * 2] * 2


@pytest.mark.parametrize("scale", [1, 2**20, 2**29, 2**40])
@pytest.mark.parametrize("level", [37, 1729])
def test_sums_along_the_basis_never_overflow(level, scale):
    cycles = NormalizedFareySymbol(Gamma0(level)).homology()._cycles
    found = operator_matrix(cycles, lambda paths: scale * cycles.classes_of_edges(paths))
    assert (found == scale * np.eye(2 * cycles.genus, dtype=int)).all()
