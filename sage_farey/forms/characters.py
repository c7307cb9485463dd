"""The Dirichlet character of a form, from its eigenvalues under the diamond operators."""

from __future__ import annotations

from math import lcm, prod

from sage.arith.misc import factor
from sage.groups.generic import order_from_multiple
from sage.modular.dirichlet import DirichletGroup
from sage.rings.finite_rings.integer_mod_ring import Zmod

from sage_farey.support.aliases import SageElement, SageMatrix, SageVector


def _not_an_eigenvector(unit: int) -> ValueError:
    return ValueError(f"the form has no character: it is not an eigenvector for <{unit}>")


def _exact_value(row: SageVector, diamond: SageMatrix, unit: int) -> SageElement:
    image, place = row * diamond, row.nonzero_positions()[0]
    if image != (value := image[place] / row[place]) * row:
        raise _not_an_eigenvector(unit)
    return value


def _rounded_power(row: SageVector, diamond: SageMatrix, unit: int, order: int, bits: int) -> int:
    """Return the power of ``e(1/order)`` that is the eigenvalue, to so many bits."""
    image, ring = row * diamond, row.base_ring()
    place = max(range(len(row)), key=lambda i: abs(row[i]))
    power = int(((image[place] / row[place]).arg() * order / (2 * ring.pi().real())).round())
    error = (image - ring.zeta(order) ** power * row).norm()
    if error > row.norm() * max(map(abs, diamond.list())) >> bits:
        raise _not_an_eigenvector(unit)
    return power


def character_of(
    row: SageVector, level: int, diamonds: dict[int, SageMatrix], prec: int | None
) -> SageElement:
    """Return the character of a form, from its coordinates and the diamonds of Sage's units.

    A numerical form may have been made from numbers of only ``prec`` bits.
    """
    ring, exponent = row.base_ring(), Zmod(level).unit_group_exponent()
    if prec:
        group, bits = DirichletGroup(level), max(16, 3 * prec // 4)
        zeta, order = group.zeta(), int(group.zeta_order())
        return group([zeta ** _rounded_power(row, m, u, order, bits) for u, m in diamonds.items()])
    values = [_exact_value(row, diamond, unit) for unit, diamond in diamonds.items()]
    orders = [int(order_from_multiple(value, exponent, operation="*")) for value in values]
    # Left to itself, Sage would look for all roots of unity, which is slow in a large field.
    parts = (
        next(value ** (n // p**e) for value, n in zip(values, orders) if n % p**e == 0)
        for p, e in factor(lcm(*orders))
    )
    return DirichletGroup(level, ring, prod(parts, start=ring.one()), lcm(*orders))(values)
