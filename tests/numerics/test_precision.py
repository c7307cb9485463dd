"""The rise of the working precision."""

import pytest

from sage_farey import FareySubgroup, PrecisionError, TooLargeError
from sage_farey.engine.expansions.numerical.solver import Solver
from sage_farey.numerics.balls.contracts import by_entries, by_parts
from sage_farey.numerics.precision import Budget, to_precision
from tests.sage_names import QQ, ComplexBallField, Gamma0, dumps, loads, matrix


def source(loss, known):
    """Return balls round 1 that lose some bits, and are never worse than earlier work."""
    field = ComplexBallField(5000)
    return lambda bits: matrix([[field(1).add_error(QQ(2) ** (loss - max(bits, known)))]])


@pytest.mark.parametrize("loss", [0, 150, 260])
def test_earlier_work_causes_no_failure(loss):
    for known in range(0, 1200, 25):
        assert to_precision(source(loss, known), 53, Budget(known), by_parts) == 1


def test_the_attempts_end():
    with pytest.raises(PrecisionError):
        to_precision(source(10**6, 300), 53, Budget(300), by_parts)


def test_a_real_division_by_zero_is_not_swallowed():
    with pytest.raises(ZeroDivisionError):
        to_precision(lambda bits: 1 / 0, 53, Budget(0), by_parts)


@pytest.mark.parametrize("contract", [by_parts, by_entries])
@pytest.mark.parametrize("size", [1, QQ(2) ** -40])
def test_the_margin_for_rounding(contract, size):
    def missing(bits):
        part = ComplexBallField(200)(size).real()
        return contract([part.add_error(size * QQ(2) ** -bits), 0 * part], 53)[1]

    assert missing(56) > 0 >= missing(58)


@pytest.mark.parametrize(("weight", "most"), [(2, 175), (4, 150)])
@pytest.mark.usefixtures("solver_only")
def test_small_forms_take_one_solve(weight, most, monkeypatch):
    asked, honest = set(), Solver.solution
    monkeypatch.setattr(
        Solver, "solution", lambda self, bits: asked.add(bits) or honest(self, bits)
    )
    repr(FareySubgroup(Gamma0(11)).cusp_forms(weight))
    assert len(asked) == 1 and max(asked) <= most


def test_the_errors_keep_their_names():
    assert repr(PrecisionError) == "<class 'sage_farey.periods.balls.PrecisionError'>"
    assert type(loads(dumps(PrecisionError("x")))) is PrecisionError
    assert repr(TooLargeError) == "<class 'sage_farey.limits.TooLargeError'>"
    assert type(loads(dumps(TooLargeError("x")))) is TooLargeError
