"""Sage's modules of Pollack and Stevens, whose elements are the moments of a distribution.

A matrix acts from the right: the moment ``j`` of the image is the integral of
``(a + c y)^k ((b + d y) / (a + c y))^j``. A module may also be twisted by a character or a power of
the determinant, or take the entries in another order. Then Sage is asked for the action.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from sage.modular.pollack_stevens.distributions import (
    OverconvergentDistributions,
    OverconvergentDistributions_abstract,
    Symk,
)
from sage.modular.pollack_stevens.sigma0 import Sigma0
from sage.rings.integer import Integer

from sage_farey.kernel.matrix import Mat2
from sage_farey.support.aliases import SageMatrix, SageModule
from sage_farey.support.messages import brief
from sage_farey.support.progress import with_progress


def has_moments(module: object) -> bool:
    return isinstance(module, OverconvergentDistributions_abstract)


def is_plain(module: SageModule) -> bool:
    """Return whether a module has Sage's default action."""
    weight, ring = module.weight(), module.base_ring()
    if module.is_symk():
        return module is Symk(weight, ring)
    return module is OverconvergentDistributions(
        weight, module.prime(), module.precision_cap(), ring
    )


def check_acts(module: SageModule, generators: Iterable[Mat2]) -> None:
    """Refuse a module on which a group does not act from the right."""
    # Sage shows these arguments to pickling only.
    *_, character, _, is_left, _, _, _ = module.__reduce_ex__(2)[1][2]
    if is_left:
        raise ValueError(f"the matrices must act from the right on {module}")
    if character is not None and any(g.c % int(character.modulus()) for g in generators):
        raise ValueError(
            f"a character of modulus {character.modulus()} needs a group within "
            f"Gamma0({character.modulus()})"
        )
    g, h, size = Mat2(1, 1, 0, 1), Mat2(1, 0, 0, -1), min(2, module.precision_cap())
    first, second, both = (acting_matrix(module, m, size) for m in (g, h, g * h))
    if first * second != both:
        raise ValueError(f"the adjuster of {module} does not give an action from the right")


def acting_matrix(module: SageModule, g: Mat2, size: int) -> SageMatrix:
    """Return the matrix by which the first moments, as a row, are multiplied."""
    return module.acting_matrix(Sigma0(1)(list(map(Integer, g))), size)


def residue_actions(module: SageModule, matrices: Sequence[Mat2]) -> np.ndarray:
    """Return ``acting_matrix`` for many matrices, as integers modulo the precision cap."""
    prime, size = int(module.prime()), int(module.precision_cap())
    modulus, weight = prime**size, int(module.weight())
    for g in matrices:
        if g.c % prime or not g.a % prime:
            raise ValueError(
                f"the matrix {brief(g)} does not act on {prime}-adic distributions: "
                f"they need a group within Gamma0({prime})"
            )
    found = np.zeros((size, size, len(matrices)), object)
    if not is_plain(module):
        for i, g in enumerate(with_progress(matrices, "matrices applied", len(matrices))):
            entries = acting_matrix(module, g, size).list()
            if any(entry.valuation() < 0 for entry in entries):
                raise ValueError(f"the matrix {brief(g)} does not act integrally on {module}")
            found[:, :, i] = np.array([int(x.lift()) for x in entries], object).reshape(size, size)
        return found.transpose(2, 0, 1)
    a, b, c, d = np.array([list(map(int, g)) for g in matrices], object).reshape(-1, 4).T
    inverse = np.array([pow(x, -1, modulus) for x in a], object)
    b, c, d = (x * inverse % modulus for x in (b, c, d))
    power, binomial = np.array([pow(x, weight, modulus) for x in a], object), 1
    for row in with_progress(range(size), "moments moved", size):
        found[row, 0] = power * binomial % modulus
        power, binomial = power * c % modulus, binomial * (weight - row) // (row + 1)
        # A column times ``1 + c y`` is the one before times ``b + d y``.
        for j in range(1, size):
            above = d * found[row - 1, j - 1] - c * found[row - 1, j] if row else 0
            found[row, j] = (b * found[row, j - 1] + above) % modulus
    return found.transpose(2, 0, 1)
