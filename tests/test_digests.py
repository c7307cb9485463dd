"""The default polygon of a group, and all that is read from it, never changes."""

import json
from pathlib import Path

import pytest

from .digests import FAMILIES, digest

PINNED = json.loads((Path(__file__).parent / "stored" / "digests.json").read_text())


@pytest.mark.parametrize("family", FAMILIES)
def test_the_defaults_are_those_of_the_first_release(family):
    assert digest(family) == PINNED[family]
