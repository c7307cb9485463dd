"""Generators in GL2(Z/N) for the curves that the LMFDB names."""

from collections.abc import Callable, Iterable
from itertools import count
from math import gcd, prod

from sage.arith.misc import factor, is_prime, kronecker_symbol, prime_divisors

from sage_farey.kernel.matrix import IDENTITY, Mat2, S

from .units import unit_generators


def _split_cartan(level: int) -> list[Mat2]:
    return [m for u in unit_generators(level) for m in (Mat2(u, 0, 0, 1), Mat2(1, 0, 0, u))]


def _inert_norm(level: int) -> int:
    """Return the least ``n`` for which ``x^2 - x + n`` is irreducible modulo each prime."""
    primes = prime_divisors(level)
    return next(n for n in count(1) if all(kronecker_symbol(1 - 4 * n, p) == -1 for p in primes))


def _is_scalar_power(matrix: Mat2, exponent: int, prime: int) -> bool:
    power = IDENTITY
    for bit in bin(exponent)[2:]:
        power = Mat2(*(x % prime for x in power * power * (matrix if bit == "1" else IDENTITY)))
    return not power.c


def _nonsplit_cartan(level: int) -> list[Mat2]:
    """Return generators for the units of ``Z[w]/level``, where ``w^2 = w - n``."""
    norm = _inert_norm(level)

    def times(a: int, b: int) -> Mat2:
        return Mat2(a, -norm * b, b, a + b)

    generators = [times(unit, 0) for unit in unit_generators(level)]
    for prime, exponent in (map(int, pair) for pair in factor(level)):
        # Up to scalars, the units modulo the prime are a cyclic group of order prime + 1.
        parts = [(prime + 1) // int(divisor) for divisor in prime_divisors(prime + 1)]
        shift = next(
            a for a in count() if not any(_is_scalar_power(times(a, 1), n, prime) for n in parts)
        )
        rest = level // prime**exponent
        one = rest * pow(rest, -1, prime**exponent)
        local = [(shift, 1), (1, prime), (1, prime * prime)]
        generators += [times(1 + one * (a - 1), one * b) for a, b in local]
    return generators


def _octahedral(prime: int) -> list[Mat2]:
    """Return the scalars, and the quaternions ``1 + i`` and ``1 + i + j + k``."""
    if prime == 2 or not is_prime(prime):
        raise ValueError(f"XS4(p) needs an odd prime, not {prime}")
    a = next(a for a in count() if kronecker_symbol(-1 - a * a, prime) >= 0)
    b = next(b for b in count() if (a * a + b * b + 1) % prime == 0)
    j = Mat2(a, b, b, -a)
    scalars = [Mat2(u, 0, 0, u) for u in unit_generators(prime)]
    return [*scalars, Mat2(1, -1, 1, 1), Mat2(*map(sum, zip(IDENTITY, S, j, S * j)))]


def _fixing_a_point(torsion: int, level: int = 0) -> list[Mat2]:
    """Return generators for all ``[1, torsion *; 0, *]``; a level alone has the torsion 1."""
    torsion, level = (torsion, level) if level else (1, torsion)
    return [Mat2(1, torsion, 0, 1), *(Mat2(1, 0, 0, unit) for unit in unit_generators(level))]


def _fixing_a_pair(*arguments: int) -> list[Mat2]:
    return [*_fixing_a_point(*arguments), -IDENTITY]


# At composite levels too, the "+" adds one involution, as in the LMFDB.
FAMILIES: dict[str, Callable[..., list[Mat2]]] = {
    "X0": lambda level: [Mat2(1, 1, 0, 1), *_split_cartan(level)],
    **dict.fromkeys(("X", "Xarith"), lambda level: _fixing_a_point(level, level)[1:]),
    **dict.fromkeys(("X1", "Xarith1"), _fixing_a_point),
    **dict.fromkeys(("Xpm1", "Xarithpm1"), _fixing_a_pair),
    "Xsp": _split_cartan,
    "Xsp+": lambda level: [*_split_cartan(level), Mat2(0, 1, 1, 0)],
    "Xns": _nonsplit_cartan,
    "Xns+": lambda level: [*_nonsplit_cartan(level), Mat2(1, 1, 0, -1)],
    "XS4": _octahedral,
}


def least_index(family: str, arguments: tuple[int, ...]) -> int:
    """Return a lower bound for the index of a curve of a family."""
    *torsion, level = arguments
    primes = list(map(int, prime_divisors(level)))
    if family == "XS4":
        return level * (level * level - 1) // 48
    if family == "X0":
        return level * prod(p + 1 for p in primes) // prod(primes)
    if "sp" in family or "ns" in family:
        cartan = level * level * prod(p + (1 if "sp" in family else -1) for p in primes)
        return cartan // prod(primes) // (1 + family.endswith("+"))
    points = level * level * prod(p * p - 1 for p in primes) // prod(primes) ** 2 // 2
    return points * (level if family in ("X", "Xarith") else prod(torsion))


def least_index_of_product(terms: Iterable[tuple[str, tuple[int, ...]]]) -> int:
    """Return a lower bound for the index of a fibre product. At coprime levels they multiply."""
    index, level = 1, 1
    for own, own_level in sorted(((least_index(*t), t[1][-1]) for t in terms), reverse=True):
        if gcd(level, own_level) == 1:
            index, level = index * max(1, own), level * own_level
    return index
