"""Cusps, and points of the upper half-plane, in plain integers."""

from collections.abc import Callable

# A numerator and a denominator.
Point = tuple[int, int]
INFINITY: Point = (1, 0)
# A point z of the upper half-plane, as integers in the proportion |z|^2 : Re z : 1.
InnerPoint = tuple[int, int, int]
# Gives a point within the hyperbolic distance 2^(1 - bits), for any number of bits.
Approximation = Callable[[int], InnerPoint]
