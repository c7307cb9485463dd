"""The Hecke operator of any index, from those of its primes, in any weight."""

from collections.abc import Callable
from functools import reduce

from gmpy2 import primorial
from sage.rings.integer import Integer

from sage_farey.support.aliases import AnyMatrix
from sage_farey.support.limits import check_size

# For each of the fractions j/p. The same limit on p serves the good primes, which take only time.
_HECKE_BYTES = 400

Product = Callable[[AnyMatrix, AnyMatrix], AnyMatrix]


def check_prime_fits(prime: int) -> None:
    check_size(_HECKE_BYTES * prime, f"the Hecke operator at the prime {prime}")


def _factors(n: int) -> list[tuple[int, int]]:
    """Return the primes of the index of a Hecke operator, with their exponents.

    A large prime is refused without the search for it, which might never end.
    """
    rest, factors, bound = Integer(n), [], 1000
    while rest > 1:
        smooth = rest if rest <= bound**2 else rest.gcd(Integer(primorial(bound)))
        if smooth == 1:
            check_size(_HECKE_BYTES * bound, f"the Hecke operator at a prime above {bound}")
            bound *= 2
            continue
        prime = smooth.trial_division(bound)
        exponent, rest = rest.val_unit(prime)
        factors.append((int(prime), int(exponent)))
    return sorted(factors)


def next_power(
    current: AnyMatrix,
    previous: AnyMatrix,
    at_prime: AnyMatrix,
    correction: AnyMatrix | None,
    product: Product,
) -> AnyMatrix:
    """Apply ``T_(p^(r + 1)) = T_(p^r) T_p - T_(p^(r - 1)) C`` to rows.

    The correction ``C`` is ``p^(k - 1) <p>``, or ``None`` where it is 0 or nothing came before.
    """
    following = product(current, at_prime)
    return following if correction is None else following - product(previous, correction)


def hecke_matrix(
    n: int,
    one: Callable[[], AnyMatrix],
    at_prime: Callable[[int], AnyMatrix],
    correction: Callable[[int], AnyMatrix | None],
    product: Product,
) -> AnyMatrix:
    """Return ``T_n``, from functions that give each matrix when it is needed."""
    factors = []
    for prime, exponent in _factors(n):
        check_prime_fits(prime)
        current = first = at_prime(prime)
        if exponent > 1:
            previous, second = one(), correction(prime)
            for _ in range(exponent - 1):
                previous, current = current, next_power(current, previous, first, second, product)
        factors.append(current)
    return reduce(product, factors or [one()])
