"""The names of curves, which can be read again, and their LaTeX."""

from __future__ import annotations

import re

from sage.modular.arithgroup.congroup_gamma import Gamma_class
from sage.modular.arithgroup.congroup_gamma0 import Gamma0_class
from sage.modular.arithgroup.congroup_gamma1 import Gamma1_class

from sage_farey.support._sage import unit_generators_of
from sage_farey.support.aliases import SageGroup
from sage_farey.support.reading.groups import parse_curve

_LATEX = [
    (r"XH\((\d+), \[(.*?)\]\)", r"X_{\\langle \2 \\rangle}(\1)"),
    (r"\)\*X", r") \\times X"),
    (r"Xarithpm1", r"X_{\\mathrm{arith},\\pm 1}"),
    (r"Xarith1", r"X_{\\mathrm{arith},1}"),
    (r"X(sp|ns|arith)", r"X_{\\mathrm{\1}}"),
    (r"Xpm1", r"X_{\\pm 1}"),
    (r"XS4", r"X_{S_4}"),
    (r"X([01])", r"X_\1"),
    (r"([+*])\(", r"^\1("),
    (r"w(\d+)", r"w_{\1}"),
    (r"<(.*)>", r"\\langle \1 \\rangle"),
    (r"^(.*times.*)/", r"\\left(\1\\right)/"),
]


def classical_name(group: SageGroup) -> str:
    for name, kind in (("X0", Gamma0_class), ("X1", Gamma1_class), ("X", Gamma_class)):
        if isinstance(group, kind):
            return f"{name}({group.level()})"
    return f"XH({group.level()}, {unit_generators_of(group)})"


def product_name(first: str | None, second: str | None) -> str | None:
    name = parse_curve(f"{first}*{second}")
    return name and str(name)


def quotient_name(name: str | None, involutions: list[int]) -> str | None:
    if not (known := parse_curve(name or "")):
        return None
    return str(known._replace(involutions=tuple(sorted({*known.involutions, *involutions}))))


def latex_of_name(name: str) -> str:
    for pattern, replacement in _LATEX:
        name = re.sub(pattern, replacement, name)
    return name
