"""Parse the numbers and nested lists that GAP, Magma, PARI, Sage and the LMFDB print."""

from __future__ import annotations

import math
import re
from fractions import Fraction
from itertools import chain

from gmpy2 import mpz
from sage.arith.misc import is_prime, primitive_root
from sage.rings.finite_rings.integer_mod import Mod

from sage_farey.support.aliases import Unread
from sage_farey.support.limits import check_size

_LOOKALIKES = str.maketrans(
    dict.fromkeys("\ufeff\u200b")
    | dict.fromkeys("\u2212\u2013", "-")
    | dict.fromkeys("\u2018\u2019", "'")
    | dict.fromkeys("\u201c\u201d", '"')
)
# Each rule turns a decoration of one of the systems into the plain grammar.
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"^%[0-9]+ ?= ?|;+$|\$|\\(left|right)[][()]?|(?<=\])~", ""),
        (r"\\begin\{\w*matrix\}", "["),
        (r"\\end\{\w*matrix\}", "]"),
        (r"\\\\", ";"),
        ("&", ","),
        (r"\bId\(\w*\)", "()"),
    )
]
_INTEGER = "[0-9]+"
_TOKEN = re.compile(
    rf""" \ ?(?:
      (?P<wrapper>(?:vecsmall|mat|group|permlist)\() | (?P<open>[\[({{]) | (?P<close>[\])}}])
    | (?P<separator>[,;])
    | (?P<infinity>[+-]?\ ?(?:i\ ?\*?\ ?)?(?:oo|\\?inf(?:ty|inity)?|∞)(?!\w))
    | (?:mod|zmodnzobj|zmodpzobj)\(\ ?(?P<residue>-?{_INTEGER})\ ?,\ ?(?P<modulus>{_INTEGER})\ ?\)
    | (?P<zero>0\*)?z\((?P<prime>[0-9]{{1,9}})\)(?:\^(?P<power>{_INTEGER}))?
    | (?P<first>-?{_INTEGER})\ ?\.\.\ ?(?P<last>-?{_INTEGER})
    | (?P<p>[+-]?{_INTEGER})(?:\ ?/\ ?(?P<q>[+-]?{_INTEGER}))?(?![\w.+/-])
    | (?P<quote>["']?)(?P<word>[a-z∘•]+|(?<=["'])[^"']+)(?P=quote)(?![\w(])
    )""",
    re.IGNORECASE | re.VERBOSE,
)
_CLOSING = {"[": "]", "(": ")", "{": "}"}
_MAX_DEPTH = 8


def tidy(text: str) -> str:
    """Undo what copying from a document does to typed text."""
    return " ".join(text.translate(_LOOKALIKES).split())


class _Group:
    """What stands between two brackets: rows of parts, each a run of items without a comma."""

    def __init__(self, closing: str, is_wrapper: bool = False) -> None:
        self.closing, self.is_wrapper = closing, is_wrapper
        self.rows: list[list[list[Unread]]] = [[[]]]

    def value(self) -> Unread:
        rows = [_items(parts) for parts in self.rows]
        items = rows[0] if len(rows) == 1 else rows
        if self.is_wrapper:
            return items[0] if len(items) == 1 else items
        return tuple(items) if self.closing == ")" else items


def _items(parts: list[list[Unread]]) -> list[Unread]:
    if parts == [[]]:
        return []
    if not all(parts):
        raise ValueError("a comma has nothing on one side")
    if len(parts) == 1:
        return parts[0]
    if not all(isinstance(item, list | tuple) for part in parts for item in part):
        return list(chain.from_iterable(parts))
    # The rows of a matrix, and the cycles of a permutation, stand together without commas.
    return [part[0] if len(part) == 1 else part for part in _taken_apart(parts)]


def _taken_apart(parts: list[list[Unread]]) -> list[list[Unread]]:
    """Undo how Sage prints matrices side by side: first all upper rows, then all lower ones."""
    result: list[list[Unread]] = []
    start = 0
    while start < len(parts):
        *upper, lower = parts[start]
        rest = parts[start + 1 : start + len(upper)]
        if len(upper) > 1 and [len(part) for part in rest] == [1] * (len(upper) - 1):
            result += map(list, zip(upper, [lower, *chain.from_iterable(rest)]))
            start += len(upper)
        else:
            result.append(parts[start])
            start += 1
    return result


def _integer(digits: str) -> int:
    # Python's own conversion refuses more than 4300 digits.
    return int(mpz(digits.lstrip("+")))


def _atoms(token: re.Match[str]) -> list[Unread]:
    if token["p"]:
        p, q = _integer(token["p"]), _integer(token["q"] or "1")
        if not (p or q):
            raise ValueError("0/0 is not a number")
        return [p if q == 1 else Fraction(p, q) if q else math.inf]
    if token["first"]:
        first, last = _integer(token["first"]), _integer(token["last"])
        check_size(40 * (last - first), "a range of integers")
        return list(range(first, last + 1))
    if token["modulus"]:
        return [Mod(_integer(token["residue"]), _integer(token["modulus"]))]
    if token["prime"]:
        prime = int(token["prime"])
        if not is_prime(prime):
            raise ValueError(f"Z({prime}) is not in a prime field")
        # GAP's Z(p) is the least primitive root.
        root = Mod(0 if token["zero"] else primitive_root(prime), prime)
        return [root ** _integer(token["power"] or "1")]
    return [math.inf if token["infinity"] else token["word"]]


def parse(text: str) -> Unread:
    """Return the value of a text, or raise a ``ValueError`` that says where it fails.

    Round brackets make tuples, and the others lists. Several values in a row make a list too.
    """
    # GAP ends a line with a backslash when it breaks it inside a number.
    text = tidy(re.sub(r"(?<!\\)\\\r?\n", "", text))
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    text = re.sub(r"^([+-]) ", r"\1", tidy(text))
    groups, position = [_Group("", is_wrapper=True)], 0
    while position < len(text):
        token = _TOKEN.match(text, position)
        if (
            not token
            or len(groups) > _MAX_DEPTH
            or token["close"] not in (None, groups[-1].closing)
        ):
            raise ValueError(f"{text[position : position + 12].strip()!r} is out of place")
        position = token.end()
        if token["wrapper"] or token["open"]:
            groups.append(_Group(_CLOSING[token[0][-1]], bool(token["wrapper"])))
        elif token["close"]:
            value = groups.pop().value()
            groups[-1].rows[-1][-1].append(value)
        elif token["separator"] == ";":
            groups[-1].rows.append([[]])
        elif token["separator"]:
            groups[-1].rows[-1].append([])
        else:
            groups[-1].rows[-1][-1] += _atoms(token)
    if len(groups) > 1:
        raise ValueError(f"a closing {groups[-1].closing!r} is missing")
    return groups[0].value()
