"""The indices of Hecke operators."""

from sage.rings.integer import Integer

from ..limits import check_size

# For each matrix of a Hecke operator.
_HECKE_BYTES = 400


def check_prime_fits(prime: int) -> None:
    check_size(_HECKE_BYTES * prime, f"the Hecke operator at the prime {prime}")


def hecke_factors(n: int) -> list[tuple[int, int]]:
    """Return the primes of the index of a Hecke operator, with their exponents.

    A large prime is refused without the search for it, which might never end.
    """
    rest, factors, bound = Integer(n), [], 1000
    while rest > 1:
        prime = rest.trial_division(bound)
        if prime == rest > bound**2:
            check_size(_HECKE_BYTES * bound, f"the Hecke operator at a prime above {bound}")
            bound *= 2
            continue
        exponent, rest = rest.val_unit(prime)
        factors.append((int(prime), int(exponent)))
    return factors
