"""The cusp forms of a classical group, as products of forms of lower weights.

The trace formula is slow in a high weight, and a product costs next to nothing. Products are tried
until their rank modulo a prime is the dimension. What they leave, the trace formula still gives.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache, partial

import numpy as np
from sage.matrix.constructor import matrix
from sage.modular.modform.eis_series import eisenstein_series_qexp
from sage.modular.modform.vm_basis import delta_qexp
from sage.rings.integer_ring import ZZ

from sage_farey.engine.expansions.numerical.law import Law, sturm_bound
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.echelon import Echelon
from sage_farey.numerics.multimodular import working_primes
from sage_farey.support.aliases import Polynomial, SageMatrix
from sage_farey.support.progress import reporter, with_progress

from .pari_forms import PariForms

# A form gives any number of its terms.
Form = Callable[[int], Polynomial]

# From this weight on, all cusp forms are sums of multiples of E4 and of E6, by the pencil trick.
_LEAST_OF_MULTIPLES = 13
_MOST_IN_VAIN = 24


def monomials_of_weight(weight: int) -> list[tuple[int, int, int]]:
    """Return the exponents of ``E4``, ``E6`` and ``Delta`` in a basis of level 1."""
    sixths = weight // 2 % 2
    fourths = (weight - 6 * sixths) // 4
    return [(fourths - 3 * c, sixths, c) for c in range(fourths // 3 + 1)]


def monomial_series(exponents: tuple[int, int, int], terms: int) -> Polynomial:
    e4, e6 = (eisenstein_series_qexp(k, terms, ZZ, normalization="integral") for k in (4, 6))
    a, b, c = exponents
    return ZZ["x"]((e4**a * e6**b * delta_qexp(terms) ** c).padded_list(terms))


def _product(f: Form, g: Form) -> Form:
    return lru_cache(1)(lambda terms: f(terms).multiplication_trunc(g(terms), terms))


class CuspProducts:
    """For a weight, and the ``GammaH(level, units)`` with the same expansions as the action's."""

    def __init__(self, action: CosetAction, level: int, units: list[int], weight: int) -> None:
        self._action, self._level, self._units, self._weight = action, level, units, weight
        self._terms, self._prime = sturm_bound(action, weight) + 1, next(working_primes())
        self._basis, self._of_pari = cache(self._new_basis), cache(self._new_of_pari)

    def _new_of_pari(self, weight: int, is_cuspidal: bool) -> list[Form]:
        every = lru_cache(1)(PariForms(self._level, self._units, weight, is_cuspidal).series)

        def member(i: int) -> Form:
            return lambda terms: every(terms)[i]

        return list(map(member, range(len(every(self._terms)))))

    def _pairs(self, weight: int, lower: int) -> Iterator[Form]:
        """Yield cusp forms times all forms of an even lower weight, in a scrambled order."""
        if first := self._basis(weight - lower):
            second = self._basis(lower) + self._of_pari(lower, False)
            size = len(first) * len(second)
            for k in random.Random(0).sample(range(size), min(size, 50 * self._terms)):
                yield _product(first[k % len(first)], second[k // len(first)])

    def _multiples(self, weight: int) -> Iterator[Form]:
        for lower in range(8 - weight % 2, _LEAST_OF_MULTIPLES, 2):
            for exponents in monomials_of_weight(weight - lower):
                factor = lru_cache(1)(partial(monomial_series, exponents))
                yield from (_product(f, factor) for f in self._basis(lower))

    def _new_basis(self, weight: int) -> list[Form]:
        count = Law(weight, is_cuspidal=True).dimension(self._action)
        span, found = Echelon(self._terms, self._prime), list[Form]()
        report = reporter(f"cusp forms of weight {weight} found", count)

        def take(candidates: Iterable[Form], most_in_vain: float = float("inf")) -> None:
            in_vain = 0
            for form in candidates if len(found) < count else ():
                report(len(found))
                entries = form(self._terms).padded_list(self._terms)
                is_new = span.add(np.array([int(x) % self._prime for x in entries], float))
                found.extend([form] * is_new)
                if len(found) == count or (in_vain := 0 if is_new else in_vain + 1) > most_in_vain:
                    return

        if weight >= _LEAST_OF_MULTIPLES:
            take(self._multiples(weight))
        else:
            for lower in dict.fromkeys((weight // 4 * 2, 2, 4, 6)):
                take(self._pairs(weight, lower) if 2 <= lower <= weight - 2 else (), _MOST_IN_VAIN)
        return found if len(found) == count else self._of_pari(weight, True)

    def coefficients(self, terms: int) -> SageMatrix:
        """Return a row for each form of a basis over the rationals, from ``q^0`` on."""
        forms = self._basis(self._weight)
        listed = with_progress(forms, "products expanded", len(forms))
        return matrix(
            ZZ, len(forms), terms, [x for f in listed for x in f(terms).padded_list(terms)]
        )
