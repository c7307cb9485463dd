"""The map from its coefficients, and the identities that prove its ramification.

Polynomials in ``x`` are PARI's over a number field, or Sage's over balls. On a torus, a pair of
them stands for ``u + y v``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import prod

from sage_farey.support.aliases import Polynomial, SageElement

from .dessin import ONES, POLES, ZEROS
from .frames import Coefficients, Frame, VertexClass

Pair = tuple[Polynomial, Polynomial]


def derivative(f: Polynomial) -> Polynomial:
    return f.derivative() if hasattr(f, "derivative") else f.deriv("x")


class Formulas:
    """The map is ``(top[0] + y top[1]) / low``."""

    def __init__(
        self,
        frame: Frame,
        coefficients: Coefficients,
        polynomial: Callable[[list[SageElement]], Polynomial],
    ) -> None:
        self.frame, self.coefficients, self.polynomial = frame, coefficients, polynomial
        self._one, self._zero = polynomial([1]), polynomial([])
        if frame.dessin.genus:
            a, b, *self._constants = coefficients.constants
            self.cubic = polynomial([1, 0, a, b])
            self._sums = [self._sum_of_kernels(fibre) for fibre in range(3)]
            self.low = self._product(POLES)
            self.top = self._numerator()
        else:
            scalars = -coefficients.leading, 1, -1
            self._terms = [self._product(k) * scalars[(k - frame.fibre) % 3] for k in range(3)]
            self.top, self.low = (-self._terms[ZEROS], self._zero), self._terms[POLES]

    def factors(self, fibre: int) -> Iterable[VertexClass]:
        return (factor for factor in self.coefficients.factors if factor.fibre == fibre)

    def _product(self, fibre: int) -> Polynomial:
        return prod(
            (self.polynomial(p.f) ** p.multiplicity for p in self.factors(fibre)), start=self._one
        )

    def _times(self, left: Pair, right: Pair) -> Pair:
        (a, b), (c, d) = left, right
        return a * c + b * d * self.cubic, a * d + b * c

    def _sum_of_kernels(self, fibre: int) -> tuple[Pair, Polynomial]:
        """Return ``sum m (y + y_i) / (x - x_i)`` over a fibre, as a fraction."""
        u, v, low = self._zero, self._zero, self._one
        for factor in self.factors(fibre):
            f, g, scaled = (
                self.polynomial(factor.f),
                self.polynomial(factor.g),
                low * factor.multiplicity,
            )
            u, v, low = u * f + g * scaled, v * f + derivative(f) * scaled, low * f
        return (u, v), low

    def _slope(self, first: int, second: int, constant: SageElement, sign: int = -1) -> Pair:
        """Return the numerator of a logarithmic derivative with poles in two fibres.

        With the other sign of ``y``, the second fibre counts as the negatives of its points.
        """
        ((a, b), left), ((c, d), right) = self._sums[first], self._sums[second]
        return a * right - c * left + left * right * constant, b * right + d * left * sign

    def _numerator(self) -> Pair:
        """The map is ``s / (s - r)``, for the logarithmic derivatives of itself, less 0 and 1."""
        at_0, at_1 = self._constants
        u, v = self._slope(ONES, ZEROS, at_1 - at_0)
        # The norm of s - r is known up to its leading coefficient.
        degree = sum(
            len(p.members) * (p.multiplicity - 1 if p.fibre == POLES else 1)
            for p in self.coefficients.factors
        )
        norm = u * u - v * v * self.cubic
        scale = 1 / (norm[degree] if hasattr(norm, "derivative") else norm.polcoef(degree, "x"))
        a, b = self._times(self._slope(ONES, POLES, at_1), (u, -v))
        return a // self._sums[ONES][1] * scale, b // self._sums[ONES][1] * scale

    def _has_divisor(self, top: Pair, fibre: int) -> bool:
        """Return whether ``top / low`` has its zeros in a fibre, by its logarithmic derivative."""
        (u, v), low = top, self._sums[fibre][1] * self._sums[POLES][1]
        own = 2 * self.cubic * derivative(v) + derivative(self.cubic) * v, 2 * derivative(u)
        expected = self._times(top, self._slope(fibre, POLES, self._constants[fibre], 1))
        return any(top) and all(a * low == b for a, b in zip(own, expected))

    def is_ramified_as_claimed(self) -> bool:
        """For exact coefficients. On a torus, each factor must also be a set of points."""
        if not self.frame.dessin.genus:
            return all(self._terms) and not sum(self._terms)
        less_1 = self.top[0] - self.low, self.top[1]
        return self._has_divisor(self.top, ZEROS) and self._has_divisor(less_1, ONES)
