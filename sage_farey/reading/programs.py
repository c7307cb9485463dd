"""Find generators, and their level, in the LMFDB's downloads and in Magma's input and output."""

from __future__ import annotations

import re

from sage.arith.misc import is_prime

from .scalars import read_positive

_NUMBER = r"\s*([0-9]{1,100})\s*"
_RINGS = r"\b(?:Integers|IntegerRing|ResidueClassRing|Zmod)"
_FIELDS = r"\b(?:GF|FiniteField|GaloisField)"
_RING = rf"(?:{_RINGS}|{_FIELDS})\([\w\s]*\)"
_LINEAR = r"\b(?:[GS]L|(?:General|Special)LinearGroup)\(\s*2\s*,"
_AMBIENT = rf"{_LINEAR}\s*(?:{_RING}|\w+)\s*\)"
_ASSIGNED = r"""["']?\s*(?::=|=|:)\s*"""

_COMMENT = re.compile(r"/\*.*?\*/|(?://|#)[^\n]*", re.DOTALL)
_GENERATORS = re.compile(rf"\b(?:gens|generators){_ASSIGNED}(?=\[)")
_LEVEL = re.compile(
    rf"\blevel{_ASSIGNED}([0-9]{{1,100}})(?=\s*(?:[;,}}]|$))|{_RINGS}\({_NUMBER}\)", re.M
)
_FIELD = re.compile(rf"{_FIELDS}\({_NUMBER}\)|{_LINEAR}{_NUMBER}\)")
# Each rule leaves more of a bare list of matrices.
_REWRITES = [
    (re.compile(pattern, re.DOTALL), replacement)
    for pattern, replacement in (
        (r"^[\ufeff\s>]*(?:\w+\s*:?=)?", ""),
        (r"(?i)^\s*trivial\s+(?:sub)?group\s*$", "[]"),
        (
            rf"^\s*(?:sub\s*<\s*{_AMBIENT}|MatrixGroup\s*<\s*2\s*,\s*{_RING})\s*\|(.*)>[\s;]*$",
            r"\1 ",
        ),
        (rf"^\s*MatrixGroup\(2,\s*{_RING}\)(?:\s*of order[0-9^*\s]+)?\s*(?:Generators:)?", " "),
        (rf"{_AMBIENT}\s*[!|]|\b[A-Za-z]\w*\s*!", ""),
        (rf"\b[Mm]atrix\(\s*(?:{_RING}\s*,\s*)?(?:2\s*,\s*){{0,2}}", "Mat("),
    )
]


def _statement_at(text: str, start: int) -> str:
    """Return what stands from a place on, up to the end of a statement or of a JSON value."""
    depth = 0
    for mark in re.finditer(r"[][;,}\n]", text[start:]):
        if mark[0] in "[]":
            depth += 1 if mark[0] == "[" else -1
        elif not depth and not re.match(r"[,\s]*(\[|cat\b)", text[start + mark.start() :]):
            return text[start : start + mark.start()]
    return text[start:]


def _level(text: str) -> int:
    fields, levels = (
        {read_positive("".join(found), "the level") for found in pattern.findall(text)}
        for pattern in (_FIELD, _LEVEL)
    )
    for size in fields:
        if not is_prime(size):
            raise ValueError(f"the field of {size} elements is not the integers modulo {size}")
    if len(levels := levels | fields) > 1:
        raise ValueError(f"the text names several levels, {sorted(levels)}: give one group")
    return min(levels, default=0)


def split_program(text: str) -> tuple[int, str]:
    """Return the level that a text names, or 0, and the part of it that lists the generators."""
    text = _COMMENT.sub("", text)
    level, lists = _level(text), list(_GENERATORS.finditer(text))
    if len(lists) > 1:
        raise ValueError(f"the text has {len(lists)} lists of generators: give one group")
    if lists:
        text = _statement_at(text, lists[0].end())
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return level, "[]" if level and not text.strip() else text
