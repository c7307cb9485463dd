"""The names of groups."""

import pytest

from sage_farey.support.reading.groups import _index_of_units, checked_gamma_h, parse_group
from tests.sage_names import SL2Z, Gamma, Gamma0, Gamma1, GammaH, gcd


@pytest.mark.parametrize(
    ("texts", "group"),
    [
        (
            [
                "37",
                " 37\r\n",
                "\ufeff37",
                "Gamma0(37)",
                "gamma_0( 37 )",
                "Γ₀(37)",
                r"$\Gamma_{0}(37)$",
                "X0(37)",
            ],
            Gamma0(37),
        ),
        (["Gamma1(13)", "GAMMA1 (13)", "Γ₁(13)"], Gamma1(13)),
        (["Gamma(7)", "X(7)"], Gamma(7)),
        (["GammaH(13, [3])", "GammaH(13,3)", "Gamma_H(13, [3, 9])"], GammaH(13, [3])),
        (["SL2Z", "SL(2,Z)", "PSL2(Z)", "SL₂(ℤ)", "1"], SL2Z),
    ],
)
def test_spellings(texts, group):
    for text in texts:
        assert parse_group(text) == group


def test_the_index_of_units_against_sage():
    for level in range(1, 50):
        for units in ([], [-1], [5], [7, -11]):
            if all(gcd(unit, level) == 1 for unit in units):
                group = GammaH(level, units)
                assert checked_gamma_h(level, units) == group
                assert _index_of_units(level, units) * Gamma0(level).index() == group.index()
