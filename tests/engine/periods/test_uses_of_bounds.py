"""Each bound gets the quantities that the manual names, and reaches the radius of the result."""

import inspect
import sys

import pytest

from sage_farey import FareySubgroup, ModularCurve, PrecisionError
from sage_farey.engine.expansions.numerical import bounds as form_bounds
from sage_farey.engine.expansions.rational import bounds as exact_bounds
from sage_farey.engine.periods import bounds
from tests.sage_names import ComplexBallField, Gamma0, oo
from tests.samples import homology

# Of index 36 and genus 2. Its cusps have the widths 1, 2, 11 and 22, and that at infinity is 2.
# As one of Sage's groups, it keeps nothing that is computed for it.
SKEW = FareySubgroup(Gamma0(22)).conjugate([1, 0, 11, 1]).as_permutation_group()
SMALL = FareySubgroup(Gamma0(2)).conjugate([1, 0, 1, 1]).as_permutation_group()
WIDE = ComplexBallField()(0.25, 0.5).add_error(1e-30)


def periods():
    return homology(SKEW).riemann_matrix(10)


def integral():
    return homology(SKEW).integral(oo, "2/5", 10)


def classical():
    return homology(Gamma0(11)).period_matrix(10)


def form(weight=2):
    return FareySubgroup(SKEW).cusp_forms(weight, 10)[0]


def solved(weight):
    return form(weight).q_expansion(2)


def eisenstein_series():
    return FareySubgroup(SKEW).modular_forms(2, 10).eisenstein_series()[0].q_expansion(2)


def exact_value():
    # Of level 12, though its part in SL2 is Gamma0(6). The cusp 1/3 has the width 2.
    curve = ModularCurve(
        12, [[1, 1, 0, 1], [1, 0, 6, 1], [5, 0, 0, 1], [7, 0, 0, 1], [1, 0, 0, 5], [1, 0, 0, 7]]
    )
    return curve.modular_forms(16).gen(0).n(10)("1/3 + 1/10*I")


def rough_after_fine():
    group = FareySubgroup(SKEW)
    return group.cusp_forms(2, 100), group.cusp_forms(2, 10)


def late_terms():
    return form().q_expansion(80)


def replace(monkeypatch, name, change):
    """Change a bound in each module that has it; ``change`` gets its result and its arguments."""
    honest = next(vars(m)[name] for m in (bounds, form_bounds, exact_bounds) if name in vars(m))

    def changed(*arguments):
        return change(honest(*arguments), inspect.signature(honest).bind(*arguments).arguments)

    for module in [m for key, m in sys.modules.items() if key.startswith("sage_farey")]:
        if vars(module).get(name) is honest:
            monkeypatch.setattr(module, name, changed)


USES = [
    ("disc_bound", periods, {"width": 22}),
    ("arc_residual", periods, {}),
    ("pairing_bound", periods, {"index": 36}),
    ("tau_error", periods, {"genus": 2}),
    ("form_norm", integral, {"genus": 2}),
    ("primitive_error", integral, {"width": 22}),
    ("path_error", integral, {}),
    ("speed_bound", lambda: homology(SKEW).integral(oo, WIDE, 10, balls=True), {"width": 22}),
    ("loop_tail", classical, {"denominator": 11}),
    ("derivative_error", form, {"width_at_infinity": 2}),
    ("ellipse_bound", lambda: solved(4), {"width": 22, "weight": 4}),
    ("lens_defect", lambda: solved(4), {}),
    ("form_error", lambda: solved(4), {"index": 36, "weight": 4, "width": 22, "is_cuspidal": True}),
    ("moment_error", eisenstein_series, {"weight": 2, "width": 22}),
    ("cauchy_tail", lambda: form()(100j), {"period": 2}),
    ("monomial_bound", lambda: FareySubgroup(SMALL).cusp_forms(40, 10)[0](100j), {"degree": 2}),
    ("trace_growth", exact_value, {"level": 12, "modulus": 6, "index": 12, "scale": 3}),
    ("monomial_growth", exact_value, {}),
    ("series_tail", exact_value, {"weight": 16}),
    ("coefficient_error", lambda: form().q_expansion(2), {"width": 2}),
    ("truncation_error", rough_after_fine, {"width": 22}),
    ("truncation_error", integral, {"width": 22}),
    ("series_bound", late_terms, {"width": 22}),
    ("invariant_bound", late_terms, {"weight": 2, "width": 22}),
    ("aliasing_error", late_terms, {"weight": 2}),
]


@pytest.mark.parametrize(("name", "work", "expected"), USES, ids=[use[0] for use in USES])
def test_the_arguments(name, work, expected, monkeypatch):
    calls = []
    replace(monkeypatch, name, lambda result, arguments: calls.append(arguments) or result)
    work()
    assert calls and all(call[key] == value for call in calls for key, value in expected.items())
    for key in calls[0]:
        assert any(call[key] for call in calls), key


# Larger values of these only bring more points or terms, and the last only a wider ball.
HARMLESS = {
    *("disc_bound", "ellipse_bound", "series_bound", "invariant_bound", "monomial_bound"),
    *("trace_growth", "monomial_growth", "series_tail", "speed_bound"),
}


@pytest.mark.parametrize(
    ("name", "work"),
    [use[:2] for use in USES if use[0] not in HARMLESS],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bound_that_does_not_shrink_stops_the_result(name, work, monkeypatch):
    def huge(result, _):
        return (huge(result[0], _), result[1]) if isinstance(result, tuple) else result + 2.0**500

    replace(monkeypatch, name, huge)
    monkeypatch.setattr("sage_farey.numerics.precision._ATTEMPTS", 1)
    with pytest.raises(PrecisionError):
        work()
