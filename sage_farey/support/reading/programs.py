"""Find generators, and their level, in the LMFDB's downloads and in Magma's input and output.

Nothing is run, so a text that goes on to change its group is refused.
"""

from __future__ import annotations

import re

from sage.arith.misc import is_prime

from sage_farey.support.messages import brief

from .scalars import read_positive

_NUMBER = r"\s*([0-9]{1,100})\s*"
_RINGS = r"\b(?:Integers|IntegerRing|ResidueClassRing|Zmod)"
_FIELDS = r"\b(?:GF|FiniteField|GaloisField)"
_RING = rf"(?:(?:{_RINGS}|{_FIELDS})\([\w\s]*\)|Integer Ring|\w+)"
_LINEAR = r"\b(?:[GS]L|(?:General|Special)LinearGroup)\(\s*2\s*,"
_AMBIENT = rf"(?:{_LINEAR}\s*{_RING}\s*\)|\b[A-Za-z]\w*)"

_COMMENT = re.compile(r"/\*.*?\*/|(?://|#)[^\n]*", re.DOTALL)
_PROMPT = re.compile(r"^[\ufeff\s>]*(?:\w+\s*:?=)?")
_GENERATORS = re.compile(r"\b(?:gens|generators)\b")
# As the last statement, but for one that prints it.
_CONSTRUCTOR = re.compile(
    rf"(?:^|[;=])[\ufeff\s>]*(?:sub\s*<\s*({_AMBIENT})|MatrixGroup\s*<\s*2\s*,\s*({_RING}))"
    r"\s*\|([^<>]*)>\s*(?:;[\s>]*(?:\w+\s*;\s*)?)?$"
)
_PRINTED = re.compile(
    rf"\s*MatrixGroup\(2,\s*({_RING})\)(?:\s*of order([0-9^*\s]+))?\s*(?:Generators:)?(.*)",
    re.DOTALL,
)
# Each rule leaves more of a bare list of matrices.
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?i)^\s*trivial\s+(?:sub)?group\s*$", "[]"),
        (rf"{_AMBIENT}\s*[!|]", ""),
        (r"\]\s*cat\s*\[", ","),
        (rf"\b[Mm]atrix\(\s*(?:(?![0-9]){_RING}\s*,\s*)?(?:2\s*,\s*){{0,2}}", "Mat("),
    )
]


def _statement_at(text: str, start: int) -> str:
    """Return what stands from a place on, up to the end of a statement or of a JSON value."""
    depth = 0
    for mark in re.finditer(r"[][();,}\n]", text[start:]):
        if mark[0] in "[]()":
            depth += 1 if mark[0] in "[(" else -1
        elif not depth and not re.match(r"[,\s]*(\[|cat\b)", text[start + mark.start() :]):
            return text[start : start + mark.start()]
    return text[start:]


def _definition(name: str, text: str) -> str | None:
    places = [found.end() for found in re.finditer(rf"""\b{name}["']?\s*(?::=|=|:)\s*""", text)]
    if len(places) > 1:
        raise ValueError(f"the text sets {name!r} {len(places)} times: give one group")
    return _statement_at(text, places[0]).strip() if places else None


def _level(part: str, text: str) -> int:
    """Return the level that a part of a text names, or that the text sets, or 0."""
    for _ in range(3):  # a group, its ring, and the modulus
        part = re.sub(r"\b[A-Za-z]\w*\b(?!\()", lambda m: _definition(m[0], text) or m[0], part)
    fields = re.findall(rf"{_FIELDS}\({_NUMBER}\)|{_LINEAR}{_NUMBER}\)", part)
    sizes = {read_positive("".join(found), "the level") for found in fields}
    for size in sizes:
        if not is_prime(size):
            raise ValueError(f"the field of {size} elements is not the integers modulo {size}")
    moduli = re.findall(rf"{_RINGS}\({_NUMBER}\)", part)
    if (stated := _definition("level", text)) is not None:
        moduli.append(stated)
    if len(levels := sizes | {read_positive(found, "the level") for found in moduli}) > 1:
        raise ValueError(f"the text names several levels, {sorted(levels)}: give one group")
    return min(levels, default=0)


def _ring_and_list(text: str) -> tuple[str, str]:
    names = _GENERATORS.findall(text)
    listed = _definition(names[0], text) if names else None
    constructor = _CONSTRUCTOR.search(text)
    uses = len(_GENERATORS.findall(constructor[3])) if constructor else 0
    if listed is not None and len(names) > 1 + uses:
        raise ValueError(
            f"the text goes on to use {names[0]!r}, and is not run: give the final list"
        )
    if constructor:
        body = constructor[3]
        if listed is not None:
            body = _GENERATORS.sub(lambda _: listed[1:-1], body)
        return constructor[1] or constructor[2], body if body.strip() else "[]"
    if re.search(r"\b(?:sub|MatrixGroup)\s*<", text):
        raise ValueError(f"cannot read {brief(text)}: it must end with sub<GL(2, ring) | matrices>")
    if listed is not None:
        return "", listed
    if printed := _PRINTED.fullmatch(text := _PROMPT.sub("", text)):
        if not printed[3].strip() and (printed[2] or "").strip() != "1":
            raise ValueError(f"{brief(text)} lists no generators: print Generators(G) too")
        return printed[1], printed[3] if printed[3].strip() else "[]"
    return "", text


def split_program(text: str) -> tuple[int, str]:
    """Return the level that a text names, or 0, and the part of it that lists the generators."""
    text = _COMMENT.sub("", re.sub("\r\n?", "\n", text))
    ring, listed = _ring_and_list(text)
    level = _level(f"{ring} {listed}", text)
    for pattern, replacement in _REWRITES:
        listed = pattern.sub(replacement, listed)
    return level, listed
