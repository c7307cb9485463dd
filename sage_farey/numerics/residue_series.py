"""Long power series modulo a prime below ``2^25``, as arrays of their residues.

A product is one of two integers, by Kronecker's substitution. Sage's polynomials would spend more
on making an object of each coefficient than on that.
"""

import numpy as np
from gmpy2 import mpz

# Holds a sum of 2^30 products of residues.
_SLOT = np.dtype([("low", "<u8"), ("high", "<u2")])


def _packed(series: np.ndarray) -> mpz:
    slots = np.zeros(len(series), _SLOT)
    slots["low"] = series
    return mpz(int.from_bytes(slots.tobytes(), "little"))


def times(f: np.ndarray, g: np.ndarray, terms: int, prime: int) -> np.ndarray:
    """Return so many terms of a product."""
    size = terms * _SLOT.itemsize
    whole = int(_packed(f[:terms]) * _packed(g[:terms]) & (mpz(1) << 8 * size) - 1)
    slots = np.frombuffer(whole.to_bytes(size, "little"), _SLOT)
    low = (slots["low"] % np.uint64(prime)).astype(np.int64)
    return (low + slots["high"].astype(np.int64) * (2**64 % prime)) % prime


def quotient(f: np.ndarray, g: np.ndarray, terms: int, prime: int) -> np.ndarray:
    """Return so many terms of ``f / g``, by Newton's steps. ``g[0]`` must be a unit."""
    if terms == 1:
        return f[:1] * pow(int(g[0]), -1, prime) % prime
    half = (terms + 1) // 2
    inverse = quotient(np.eye(1, half, dtype=np.int64)[0], g, half, prime)
    first = inverse if f[0] == 1 and not f[1:half].any() else times(f, inverse, half, prime)
    missing = (f[half:terms] - times(first, g, terms, prime)[half:]) % prime
    return np.concatenate([first, times(missing, inverse, terms - half, prime)])
