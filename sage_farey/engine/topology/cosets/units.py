"""The units modulo a level, and their subgroups."""

from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import TypeVar

from sage.arith.misc import is_prime
from sage.rings.finite_rings.integer_mod_ring import Zmod

Element = TypeVar("Element")


def unit_generators(level: int) -> list[int]:
    """Return generators of the units modulo a level."""
    return list(map(int, Zmod(level).unit_gens()))


def good_primes(level: int) -> Iterator[int]:
    """Yield the primes that do not divide a level, in increasing order."""
    return (p for p in count(2) if level % p and is_prime(p))


def closure(
    generators: Iterable[Element],
    one: Element,
    multiply: Callable[[Element, Element], Element],
    unit_of: Callable[[Element], int],
) -> tuple[dict[int, Element], list[Element]]:
    """Return a product of the generators for each unit that they reach, and the needed ones."""
    found, needed = {unit_of(one): one}, []
    for generator in generators:
        if unit_of(generator) in found:
            continue
        needed.append(generator)
        known, power = list(found.values()), generator
        while unit_of(power) not in found:
            products = [multiply(power, element) for element in known]
            found.update(zip(map(unit_of, products), products))
            power = multiply(power, generator)
    return found, needed


def generated_units(level: int, generators: Iterable[int]) -> tuple[frozenset[int], list[int]]:
    """Return the group that residues generate, and those of them that were needed."""
    found, needed = {1 % level}, []
    for generator in generators:
        if generator not in found:
            needed.append(generator)
            powers = [generator]
            while (power := powers[-1] * generator % level) not in found:
                powers.append(power)
            found.update([x * y % level for x in found for y in powers])
    return frozenset(found), needed
