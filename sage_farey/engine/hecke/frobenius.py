"""The Frobenius at a good prime, from the relation of Eichler and Shimura."""

from __future__ import annotations

import math

import numpy as np
from sage.misc.misc_c import prod
from sage.rings.integer import Integer

from sage_farey.numerics.characteristic import characteristic_polynomial, square_root
from sage_farey.support.aliases import Polynomial, SageMatrix
from sage_farey.support.limits import check_size

from .operators import HeckeOperators
from .spectrum import POLYNOMIALS, factored


def frobenius_polynomial(hecke: HeckeOperators, prime: int) -> Polynomial:
    """Return the square root of ``det(x^2 - T_p x + p <p>)`` on homology."""
    hecke.check_good_prime(prime)
    t, x = hecke.at_prime(prime, spare_table=True), POLYNOMIALS.gen()
    if hecke.is_diamond_trivial(prime):
        factors = [(_with_roots_split(f, prime), e) for f, e in factored(t, 2 * math.sqrt(prime))]
    else:
        # Semisimple too, since no a_p reaches Weil's bound (Coleman and Edixhoven).
        companion = np.block(
            [[0 * t, hecke.diamond(1)], [-prime * hecke.diamond(prime).astype(np.int64), t]]
        )
        factors = factored(companion, math.sqrt(prime))
    return prod((factor**exponent for factor, exponent in factors), x**0)


def polynomial_on_part(t: SageMatrix, diamond: SageMatrix, prime: int) -> Polynomial:
    """Return the Frobenius polynomial of a subvariety or a quotient, from its two operators."""
    if not (is_plain := diamond == 1):
        t = (0 * t).augment(t**0).stack((-prime * diamond).augment(t))
    square = characteristic_polynomial(t, radius=2 * math.isqrt(prime) + 2)
    root = square_root(POLYNOMIALS(square))
    return _with_roots_split(root, prime) if is_plain else root


def _with_roots_split(polynomial: Polynomial, prime: int) -> Polynomial:
    """Return the product of the ``x^2 - a x + p``, over the roots ``a`` of a polynomial."""
    x, result = POLYNOMIALS.gen(), POLYNOMIALS.zero()
    for k, coefficient in enumerate(reversed(polynomial.list())):
        result = result * (x**2 + prime) + coefficient * x**k
    return result


def count_points(hecke: HeckeOperators, prime: int, degree: int) -> Integer:
    """Return the number of points over the field with ``prime^degree`` elements."""
    hecke.check_good_prime(prime)
    if degree == 1 or not hecke.cycles.genus:
        return (
            Integer(prime) ** degree + 1 - int(hecke.at_prime(prime, spare_table=True).trace()) // 2
        )
    return points_from(frobenius_polynomial(hecke, prime), prime, degree)


def points_from(polynomial: Polynomial, prime: int, degree: int) -> Integer:
    """Return the number of points, from the polynomial of the Frobenius."""
    check_size(2 * polynomial.degree() * degree * prime.bit_length(), "the power of the Frobenius")
    trace = _power_sum(polynomial, degree) if polynomial.degree() else 0
    return Integer(prime) ** degree + 1 - trace


def _power_sum(polynomial: Polynomial, exponent: int) -> Integer:
    """Return the sum of the powers of the roots, which is a residue at infinity."""
    power, x = POLYNOMIALS.one(), POLYNOMIALS.gen()
    for bit in bin(exponent)[2:]:
        power = power * power * x ** int(bit) % polynomial
    return (power * polynomial.derivative() % polynomial)[polynomial.degree() - 1]
