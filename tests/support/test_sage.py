"""What rests on Sage's private names."""

import pytest

from sage_farey.support._sage import element_maker
from tests.sage_names import SL2Z, ZZ


@pytest.mark.parametrize("broken", [lambda entries: entries.gone, lambda entries: SL2Z.one()])
def test_elements_fall_back_to_the_constructor(broken):
    element = element_maker(broken)(list(map(ZZ, (7, -2, 11, -3))))
    assert element == SL2Z([7, -2, 11, -3]) and element.parent() is SL2Z


def test_a_fast_way_that_works_is_taken():
    assert element_maker(SL2Z) is SL2Z
