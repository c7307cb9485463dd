"""Turn the values of PARI, libgap and NumPy, and text, into Python's and Sage's own."""

from __future__ import annotations

import math

import numpy as np
from sage.rings.qqbar import QQbar

from sage_farey.support.aliases import Unread
from sage_farey.support.messages import brief

from .text import parse

_PARI_LISTS = ("t_VEC", "t_COL", "t_VECSMALL", "t_LIST")
_PARI_SCALARS = ("t_INT", "t_FRAC", "t_REAL")


class ComplexPair:
    """A complex number whose parts may each be a fraction or a float."""

    def __init__(self, real: Unread, imag: Unread) -> None:
        self.real, self.imag = real, imag

    def __repr__(self) -> str:
        return f"{self.real} + {self.imag}*I"


def is_gap(value: object) -> bool:
    """Return whether a value is one of libgap's, without starting GAP."""
    return type(value).__module__.startswith("sage.libs.gap")


def is_pari(value: object) -> bool:
    return type(value).__module__.startswith("cypari2")


def plain(value: Unread, what: str, error: type[Exception] = TypeError) -> Unread:
    """Return a value as a number, a word or a list, whose items may still be foreign.

    A value of any other kind comes back as it is. Text that is no value raises ``error``.
    """
    value = unwrapped(value)
    if not isinstance(value, str):
        return value
    try:
        return parse(value)
    except ValueError as cause:
        raise error(f"cannot read {brief(value)} as {what}: {cause}") from None


def unwrapped(value: Unread) -> Unread:
    """Return the same as ``plain``, except that text is left as it is."""
    if isinstance(value, np.ndarray):
        return value.tolist()
    if is_pari(value):
        return _from_pari(value)
    return _from_gap(value) if is_gap(value) else value


def _from_pari(value: Unread) -> Unread:
    kind = value.type()
    if kind in _PARI_SCALARS:
        return value.sage()
    if kind == "t_QUAD":
        # Its "real" and "imaginary" parts are the coordinates in the basis 1, w.
        discriminant = value.component(1).poldisc().sage()
        w = (discriminant % 4 + QQbar(discriminant).sqrt()) / 2
        return value.real().sage() + value.imag().sage() * w
    if kind == "t_COMPLEX":
        # Sage cannot convert an exact part beside a float.
        parts = [_from_pari(part) for part in (value.real(), value.imag())]
        if any(isinstance(part, str) or is_pari(part) for part in parts):
            return value
        if all(hasattr(part, "as_integer_ratio") for part in parts):
            return ComplexPair(*parts)
        if all(part.parent().is_exact() for part in parts):
            return QQbar(parts[0]) + QQbar(parts[1]) * QQbar.gen()
    if kind == "t_MAT":
        return [list(row) for row in value.mattranspose()]
    if kind in _PARI_LISTS:
        return list(value.Vec())
    if kind == "t_INFINITY":
        return math.inf
    return str(value) if kind in ("t_STR", "t_INTMOD") else value


def _from_gap(value: Unread) -> Unread:
    kind = type(value).__name__.removeprefix("GapElement_")
    if kind == "Cyclotomic":
        return QQbar(value.sage())
    if kind in ("Integer", "Rational", "String"):
        return value.sage()
    if kind == "List":
        return list(value)
    if kind in ("Permutation", "FiniteField", "IntegerMod"):
        return str(value)
    return math.inf if value.IsInfinity() or value.IsNegInfinity() else value
