"""Read the names of groups."""

from __future__ import annotations

import re

from sage.modular.arithgroup.all import SL2Z, Gamma, Gamma0, Gamma1, GammaH

from ..aliases import SageGroup
from ..limits import check_range
from .messages import brief
from .scalars import read_positive
from .text import tidy

_SPELLINGS = str.maketrans(
    {"γ": "gamma", "₀": "0", "₁": "1", "₂": "2", "ℤ": "z"} | dict.fromkeys("_{}\\$'\"")
)
_NUMBER = "-?[0-9]{1,100}"
_GROUP = re.compile(
    rf"(?P<bare>{_NUMBER})|(?:gamma|g|x)(?P<family>[01]?)\((?P<level>{_NUMBER})\)"
    rf"|(?:gamma|g|x)h\((?P<modulus>{_NUMBER}),\[?(?P<units>(?:{_NUMBER}(?:,{_NUMBER})*)?)\]?\)"
)


def parse_group(text: str) -> SageGroup:
    """Return the group that a text such as ``37`` or ``Gamma1(13)`` names."""
    spelled = re.sub(r"(?<![0-9]) | (?![0-9])", "", tidy(text).lower().translate(_SPELLINGS))
    if re.fullmatch(r"p?sl(2z|2\(zz?\)|\(2,zz?\))", spelled):
        return SL2Z
    match = _GROUP.fullmatch(spelled)
    if not match:
        raise ValueError(
            f"cannot read {brief(text)} as a group: write 37, Gamma0(37), Gamma1(13), Gamma(7), "
            "GammaH(13, [3]) or SL2Z"
        )
    level = read_positive(int(match["bare"] or match["level"] or match["modulus"]), "the level")
    check_range(level, "the level")
    if match["modulus"]:
        return GammaH(level, [int(unit) for unit in match["units"].split(",") if unit])
    return {None: Gamma0, "0": Gamma0, "1": Gamma1, "": Gamma}[match["family"]](level)
