"""From the numerical coefficients of a map to exact ones, as the precision rises."""

from __future__ import annotations

from math import isqrt

from sage.arith.misc import xgcd

from sage_farey.support.aliases import PariObject, SageElement

from .fields import SURE_BITS, Field, Rounding, minimal_polynomial
from .scaling import best_scale

# With so many bits for the square of the degree, a field is worth a search.
BITS_FOR_A_DEGREE = 8


def _unit_of_scale(values: list[SageElement], weights: list[int]) -> tuple[SageElement, int]:
    """Return a monomial of the least weight. Only the first value has a negative exponent."""
    width = least = weights[0]
    exponents: dict[int, int] = {}
    for i in sorted(range(1, len(values)), key=weights.__getitem__):
        if weights[i] % least and not values[i].contains_zero():
            least, old, new = map(int, xgcd(least, weights[i]))
            exponents = {k: n * old for k, n in exponents.items()} | {i: new}
    found, weight = values[0].parent().one(), 0
    for i, n in exponents.items():
        found, weight = (
            found * values[i] ** (n % (width // least)),
            weight + n % (width // least) * weights[i],
        )
    return found * values[0] ** ((least - weight) // width), least


class Recognition:
    """What is known so far: a field, a scale in it, and some coefficients at that scale."""

    def __init__(self, weights: list[int], field: Field, smallest: list[int] | None = None) -> None:
        """The first value is a unit at the good primes. Those at ``smallest`` fix the scale."""
        self._given_weights, self._smallest = weights, smallest
        self._order = sorted(range(1, len(weights)), key=weights.__getitem__)
        self._start(field)
        self._in_field = set[int]()

    def _start(self, field: Field) -> None:
        self.field, self.known = field, dict[int, PariObject]()
        self._scale, self._scaled_for = field.element([1] + [0] * (field.degree - 1), 1), 0

    def _rescale(self, places: list[int], has_large_primes: bool = False) -> None:
        weighted = [(self.known[i], self._weights[i]) for i in places]
        scale = best_scale(self.field, weighted, has_large_primes)
        self._multiply(scale)
        self._scaled_for = len(self.known)

    def _multiply(self, scale: PariObject) -> None:
        self.known = {i: c * scale ** self._weights[i] for i, c in self.known.items()}
        self._scale *= scale

    def _round(self, invariants: list[SageElement], rounding: Rounding) -> bool:
        """Find more coefficients. Return whether there was precision to spare for the next."""
        if not self.known:
            # Its inverse is integral but for small primes.
            if not ((found := rounding.exact(~invariants[0], 1)) and found[0]):
                return True
            self.known[0] = 1 / found[0]
            self._rescale([0], has_large_primes=True)
        while True:
            scale = self.field.value(self._scale, invariants[0].parent().precision())
            denominator, used = 1, 0
            for i in self._order:
                if i in self.known:
                    column = self.field.nf.nfalgtobasis(self.known[i])
                    denominator = int(column.denominator().lcm(denominator))
                    used = max(used, *(int(x * denominator).bit_length() for x in column))
                elif found := rounding.exact(
                    invariants[i] * scale ** self._weights[i], denominator
                ):
                    self.known[i], denominator, bits = found
                    used = max(used, bits)
                else:
                    break
            if len(self.known) == len(invariants) or 4 * len(self.known) <= 5 * self._scaled_for:
                return 3 * used < rounding.capacity
            self._rescale(list(self.known))

    def _enlarge(self, invariants: list[SageElement], rounding: Rounding, degree: int) -> bool:
        """Look for a larger field that holds the simplest coefficient which may be outside."""
        for i in (*self._order, 0):
            if i in self.known or i in self._in_field or rounding.exact(invariants[i], 1):
                continue
            z = invariants[i] + self.field.root(invariants[i].parent().precision())
            if (f := minimal_polynomial(z, degree)) is None:
                return False
            self._in_field.add(i)
            if f.degree() <= self.field.degree:
                return False
            self._in_field = {i}
            self._start(self.field.containing(f, z))
            return True
        return False

    def _finish(self) -> None:
        """Fix the scale, and its sign."""
        self._rescale(self._smallest or list(self.known))
        odd = (self.known[i] for i in (*self._order, 0) if self._weights[i] % 2 and self.known[i])
        if next((c.lift().pollead() < 0 for c in odd), False):
            self._multiply(-(self._scale**0))

    def attempt(self, values: list[SageElement], bits: int, max_degree: int) -> SageElement | None:
        """Return the factor for the weight 1 that leads to ``known``, once that is whole."""
        unit, step = _unit_of_scale(values, self._given_weights)
        self._weights = [weight // step for weight in self._given_weights]
        invariants = [z / unit**w for z, w in zip(values, self._weights)]
        degree = min(max_degree, isqrt(bits // BITS_FOR_A_DEGREE))
        while True:
            rounding = Rounding(self.field, bits * 7 // 8 - 2 * SURE_BITS)
            has_spare = self._round(invariants, rounding)
            if len(self.known) == len(values):
                self._finish()
                return _any_root(
                    self.field.value(self._scale, unit.parent().precision()) / unit, step
                )
            multiple = degree - degree % self.field.degree
            if not (
                has_spare
                and multiple > self.field.degree
                and self._enlarge(invariants, rounding, multiple)
            ):
                return None

    def forget(self) -> None:
        self._start(self.field)


def _any_root(z: SageElement, n: int) -> SageElement:
    return (z.squash().log() / n).exp()
