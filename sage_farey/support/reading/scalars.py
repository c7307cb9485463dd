"""Read integers, real numbers and options."""

from __future__ import annotations

import math
import numbers
import operator
import re
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from typing import TypeVar

from sage.rings.integer import Integer

from sage_farey.support.aliases import Unread
from sage_farey.support.limits import check_size
from sage_farey.support.messages import brief

from .foreign import plain, unwrapped
from .text import tidy

Choice = TypeVar("Choice")

# A longer prime is too large for any use, and the test for it would take long.
_MOST_BITS_TESTED = 1024
_SIZE = re.compile(
    r"((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e\+?[0-9]{1,2})?) ?(?:([kmgt])(i?b|i)?|(b|bytes))?"
)


def fraction_parts(fraction: Unread) -> tuple[int, int]:
    """Return the numerator and the denominator, which Sage has as methods and Python has not."""
    numerator, denominator = fraction.numerator, fraction.denominator
    if callable(numerator):
        numerator, denominator = numerator(), denominator()
    return int(numerator), int(denominator)


def read_integer(value: object, what: str) -> int:
    """Read an exact integer; ``what`` names it in the error."""
    if type(value) is int:
        return value
    number = plain(value, f"{what}, an integer")
    if not isinstance(number, bool):
        try:
            return operator.index(number)
        except TypeError:
            if isinstance(number, numbers.Rational) and fraction_parts(number)[1] == 1:
                return fraction_parts(number)[0]
    raise TypeError(f"{what} must be an integer, not {brief(value)}")


def read_positive(value: object, what: str) -> int:
    """Read an exact positive integer."""
    number = read_integer(value, what)
    if number <= 0:
        raise ValueError(f"{what} must be positive, not {brief(number)}")
    return number


def read_position(value: object, length: int, what: str) -> int:
    """Read the number of an arc or vertex; negative ones count from the end."""
    position = read_integer(value, f"the number of the {what}")
    if not -length <= position < length:
        raise IndexError(f"there is no {what} {position}: they are numbered 0 to {length - 1}")
    return position % length


def read_real(value: Unread, what: str) -> float:
    """Read a finite real number, in machine precision."""
    try:
        number = float(value)
    except (TypeError, ValueError):
        raise TypeError(f"{what} must be a real number, not {brief(value)}") from None
    if not math.isfinite(number):
        raise ValueError(f"{what} must be finite, not {brief(value)}")
    return number


def read_size(value: object, what: str, unit: int = 1) -> int:
    """Read a number of bytes: a real number of units, or text such as ``"8G"`` or ``"8 GB"``."""
    size = unwrapped(value)
    if isinstance(size, str):
        if match := _SIZE.fullmatch(tidy(size).lower()):
            digits, prefix, suffix, in_bytes = match.groups()
            if prefix or in_bytes:
                unit = (1000 if suffix == "b" else 1024) ** " kmgt".index(prefix or " ")
            size = Fraction(digits)
        elif not re.fullmatch("[+-]?[0-9]+;?", tidy(size)):
            raise TypeError(f"cannot read {brief(value)} as {what}: write 8e9, '8G' or '8 GB'")
    if not isinstance(size, str | bool | numbers.Integral):
        size, unit = math.floor(read_real(size, what) * unit), 1
    return read_positive(size, what) * unit


def read_choice(value: Choice, choices: Iterable[Choice], what: str) -> Choice:
    """Check that an option has one of the allowed values."""
    choices = list(choices)
    if value not in choices:
        listed = ", ".join(map(repr, choices))
        raise ValueError(f"{what} must be one of {listed}, not {brief(value)}")
    return value


def read_prime_power(value: object, what: str) -> tuple[int, int]:
    """Read a power of a prime, and return the prime and the exponent."""
    number = Integer(read_positive(value, what))
    prime, exponent = number.perfect_power()
    if prime.nbits() > _MOST_BITS_TESTED and prime.trial_division(100) == prime:
        check_size(int(prime), f"the Hecke operator for a number of {prime.nbits()} bits")
    # No composite number is known to pass this test, and none below 2^64 does.
    if not prime.is_pseudoprime():
        raise ValueError(f"{what} must be a power of a prime, not {brief(number)}")
    return int(prime), int(exponent)


def read_prime(value: object) -> int:
    """Read a prime."""
    with suppress(ValueError):
        prime, exponent = read_prime_power(value, "p")
        if exponent == 1:
            return prime
    raise ValueError(f"p must be a prime, not {brief(value)}")


def read_precision(prec: object) -> int:
    """Read a number of bits."""
    bits = read_positive(prec, "the precision")
    if bits < 2:
        raise ValueError("the precision must be at least 2 bits")
    return bits


def read_digits(prec: object, digits: object) -> int:
    """Read the arguments of ``numerical_approx`` as a number of bits."""
    if prec is None and digits is not None:
        return int((read_positive(digits, "the number of digits") + 1) * math.log2(10)) + 1
    return read_precision(53 if prec is None else prec)


def read_count(value: object, what: str) -> int:
    """Read an exact integer that is not negative."""
    number = read_integer(value, what)
    if number < 0:
        raise ValueError(f"{what} must not be negative, but is {brief(number)}")
    return number


def read_weight(value: object) -> int:
    """Read the weight of a space of forms."""
    weight = read_integer(value, "the weight")
    if weight == 1:
        raise ValueError(
            "weight 1 is not supported: no formula gives the number of its cusp forms, "
            "so a basis could not be trusted"
        )
    if weight < 1:
        raise ValueError(f"the weight must be at least 2, not {brief(weight)}")
    return weight
