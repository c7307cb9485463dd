"""The rise of the working precision."""

import pytest

from sage_farey import PrecisionError
from sage_farey.precision import to_precision

from .sage_names import QQ, ComplexBallField, matrix


def source(loss, known):
    """Return balls round 1 that lose some bits, and are never worse than earlier work."""
    field = ComplexBallField(5000)
    return lambda bits: matrix([[field(1).add_error(QQ(2) ** (loss - max(bits, known)))]])


@pytest.mark.parametrize("loss", [0, 150, 260])
def test_earlier_work_causes_no_failure(loss):
    for known in range(0, 1200, 25):
        assert to_precision(source(loss, known), 53, known) == 1


def test_the_attempts_end():
    with pytest.raises(PrecisionError):
        to_precision(source(10**6, 300), 53, 300)
