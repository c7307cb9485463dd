"""Read the names of groups."""

from __future__ import annotations

import numbers
import re
from typing import NamedTuple

from sage.modular.arithgroup.all import SL2Z, Gamma, Gamma0, Gamma1, GammaH

from ..aliases import SageGroup, Unread
from ..limits import check_range
from ..messages import brief
from .foreign import unwrapped
from .scalars import read_positive
from .text import tidy

_SPELLINGS = str.maketrans(
    {"γ": "gamma", "₀": "0", "₁": "1", "₂": "2", "₄": "4", "⁺": "+", "ℤ": "z"}
    | dict.fromkeys("_{}\\$'\"")
)
_NUMBER = "-?[0-9]{1,100}"
_GROUP = re.compile(
    rf"(?P<bare>{_NUMBER})|(?:gamma|g|x)(?P<family>[01]?)\((?P<level>{_NUMBER})\)"
    rf"|(?:gamma|g|x)h\((?P<modulus>{_NUMBER}),\[?(?P<units>(?:{_NUMBER}(?:,{_NUMBER})*)?)\]?\)"
)
_MODULAR_GROUP = re.compile(r"p?sl(2z|2\(zz?\)|\(2,zz?\))")
_FAMILIES = {"sp": "Xsp", "sp+": "Xsp+", "ns": "Xns", "ns+": "Xns+", "s4": "XS4"}
_CURVE = re.compile(rf"x(?P<family>sp\+?|ns\+?|s4)\((?P<level>{_NUMBER})\)")
_GENERATORS = re.compile(r"(?i)\[[^]]*\]\s*[],;[]|\[[^]]*[;[]|matrix|sub\s*<|trivial")


class CurveName(NamedTuple):
    """A name of the LMFDB, such as ``Xns+(13)``."""

    family: str
    level: int

    def __str__(self) -> str:
        return f"{self.family}({self.level})"


def _spelled(text: str) -> str:
    return re.sub(r"(?<![0-9]) | (?![0-9])", "", tidy(text).lower().translate(_SPELLINGS))


def _classical_group(spelled: str) -> SageGroup | None:
    if _MODULAR_GROUP.fullmatch(spelled):
        return SL2Z
    if not (match := _GROUP.fullmatch(spelled)):
        return None
    level = _read_level(match["bare"] or match["level"] or match["modulus"])
    if match["modulus"]:
        return GammaH(level, [int(unit) for unit in match["units"].split(",") if unit])
    return {None: Gamma0, "0": Gamma0, "1": Gamma1, "": Gamma}[match["family"]](level)


def _read_level(value: object) -> int:
    level = read_positive(value, "the level")
    check_range(level, "the level")
    return level


def parse_group(text: str) -> SageGroup | CurveName:
    """Return the classical group, or the other curve of the LMFDB, that a text names."""
    spelled = _spelled(text)
    if match := _CURVE.fullmatch(re.sub(r"\^|math(rm|sf)|text|operatorname", "", spelled)):
        return CurveName(_FAMILIES[match["family"]], _read_level(match["level"]))
    if (group := _classical_group(spelled)) is None:
        raise ValueError(
            f"cannot read {brief(text)} as a group or a curve: write 37, Gamma0(37), Gamma1(13), "
            "Gamma(7), GammaH(13, [3]), SL2Z, X0(N), X1(N), X(N), Xsp(N), Xsp+(N), Xns(N), Xns+(N) "
            "or XS4(p); for a label of the LMFDB, give its level and generators"
        )
    return group


def read_named(value: Unread) -> Unread:
    """Return what a name or a bare level stands for, and any other value as it is."""
    plain = unwrapped(value)
    if isinstance(plain, numbers.Number):
        return Gamma0(_read_level(plain))
    if isinstance(plain, str) and not _GENERATORS.search(plain):
        return parse_group(plain)
    return value
