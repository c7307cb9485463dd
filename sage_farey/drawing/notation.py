"""The paper's notation for a symbol, as text and as LaTeX."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from gmpy2 import mpz

from sage_farey.engine.topology.cosets.groups import CLASSICAL_TYPES
from sage_farey.engine.topology.polygons.polygon import Polygon
from sage_farey.support._sage import has_type
from sage_farey.support.aliases import SageGroup
from sage_farey.support.points import Point
from sage_farey.support.reading.scalars import read_positive

DEFAULT_MAX_ARCS = 40
_MAX_DIGITS = 30
_LATEX_MARKS = {0: "", 2: r"\circ", 3: r"\bullet"}
_TEXT_MARKS = {0: "", 2: "∘", 3: "•"}


class ArcName(NamedTuple):
    """Arcs are numbered as they first appear; the second of a pair has a star."""

    number: int
    starred: bool
    order: int

    def text(self) -> str:
        return f"a{self.number}{'*' * self.starred}{_TEXT_MARKS[self.order]}"

    def latex(self) -> str:
        return rf"\alpha_{{{self.number}}}" + "^{*}" * self.starred


def arc_names(polygon: Polygon) -> Iterator[ArcName]:
    numbers: dict[int, int] = {}
    for arc, partner in enumerate(polygon.involution):
        number = numbers.setdefault(min(arc, partner), len(numbers) + 1)
        yield ArcName(number, partner < arc, polygon.orders[arc])


def integer_text(number: int, gap: str = "..({} digits)..") -> str:
    text = mpz(number).digits()
    length = len(text.lstrip("-"))
    return text if length <= _MAX_DIGITS else text[:6] + gap.format(length) + text[-6:]


def point_text(point: Point) -> str:
    p, q = map(integer_text, point)
    return "oo" if q == "0" else p if q == "1" else f"{p}/{q}"


def point_latex(point: Point) -> str:
    p, q = (integer_text(number, r"\ldots_{{[{}]}}") for number in point)
    if q in ("0", "1"):
        return p if q == "1" else r"\infty"
    return "-" * p.startswith("-") + rf"\frac{{{p.lstrip('-')}}}{{{q}}}"


def _shown_arcs(polygon: Polygon, max_arcs: int) -> Iterator[tuple[ArcName, Point]]:
    for arc, name in enumerate(islice(arc_names(polygon), min(max_arcs, len(polygon)))):
        yield name, polygon.point((arc + 1) % len(polygon))


def as_text(polygon: Polygon, max_arcs: object) -> str:
    max_arcs = read_positive(max_arcs, "max_arcs")
    parts = [f"[{name.text()}] {point_text(end)}" for name, end in _shown_arcs(polygon, max_arcs)]
    if (rest := len(polygon) - max_arcs) > 0:
        parts.append(f"... ({rest} more arc{'s' * (rest > 1)}) ... oo")
    return " ".join(["oo", *parts])


def as_latex(polygon: Polygon) -> str:
    """Return the notation in commands that plain LaTeX and MathJax share."""
    shown = len(polygon) if len(polygon) <= 24 else 10
    parts = [r"\infty"]
    for name, end in _shown_arcs(polygon, shown):
        label = name.latex() + _LATEX_MARKS[name.order]
        parts.append(rf"\underbrace{{\quad}}_{{{label}}} {point_latex(end)}")
    if rest := len(polygon) - shown:
        parts.append(rf"\underbrace{{\quad\cdots\quad}}_{{{rest}\ \mathrm{{arcs}}}} \infty")
    return " ".join(parts)


def group_name(polygon: Polygon, group: SageGroup | None) -> str:
    """Return Sage's name for a classical group, and a description of any other."""
    if has_type(group, CLASSICAL_TYPES):
        return str(group)
    return f"a subgroup of index {polygon.index()} in PSL(2,Z)"


def title(polygon: Polygon, kind: str, group: SageGroup | None) -> str:
    return f"{kind} with {len(polygon)} arcs for {group_name(polygon, group)}"
