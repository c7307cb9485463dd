"""Dessins of genus 2 and more, on a fundamental domain in the hyperbolic disc.

The triangle group has the least common multiples of the multiplicities as its orders. Each edge is
the diagonal of a kite of two triangles, and the domain has the copy of each kite that is nearest to
the centre.
"""

from __future__ import annotations

import heapq
from itertools import count
from math import lcm

import numpy as np

from sage_farey.engine.belyi.dessin import ZEROS, Dessin
from sage_farey.support.limits import check_size
from sage_farey.support.permutations import inverse

from .scene import ARC_BYTES, Curve, Label, Region, Scene

_GREY, _PALE, _TINT = (0.45, 0.45, 0.45), (0.8, 0.8, 0.8), (0.93, 0.96, 0.99)
_ALONG, _CENTRES = np.linspace(0, 1, 24), 16


def _moved(move: np.ndarray, z: np.ndarray) -> np.ndarray:
    return (move[0, 0] * z + move[0, 1]) / (move[1, 0] * z + move[1, 1])


def _letter(number: int) -> str:
    rounds, place = divmod(number, 26)
    return chr(ord("a") + place) + f"_{{{rounds}}}" * (rounds > 0)


class Kite:
    """Its black vertex is 0, and its white one is positive. ``sides`` go with ``moves``."""

    def __init__(self, dessin: Dessin) -> None:
        orders = (
            lcm(*(dessin.vertices[i].multiplicity for i in dessin.fibre(k))) for k in range(3)
        )
        a, b, c = (np.pi / order for order in orders)

        def radius(near: float, opposite: float) -> float:
            cosh = (np.cos(opposite) + np.cos(a) * np.cos(near)) / (np.sin(a) * np.sin(near))
            return np.sqrt((cosh - 1) / (cosh + 1))

        white, pole = radius(b, c), radius(c, b) * np.exp(1j * a)
        shift = np.array([[1, white], [white, 1]], complex) / np.sqrt(1 - white**2)
        black_turn, turn = (np.diag(np.exp([1j * angle, -1j * angle])) for angle in (a, b))
        white_turn = shift.dot(turn).dot(np.linalg.inv(shift))
        far = _moved(shift, _ALONG * _moved(np.linalg.inv(shift), pole))
        self.edge, self.middle = _ALONG * white, np.tanh(np.arctanh(white) / 2)
        self.moves = [black_turn, np.linalg.inv(black_turn), white_turn, np.linalg.inv(white_turn)]
        self.sides = [_ALONG * pole, _ALONG * pole.conjugate(), far.conjugate(), far]
        self.outline = np.concatenate(
            [self.sides[1], self.sides[2][::-1], far, self.sides[0][::-1]]
        )


def _neighbours(dessin: Dessin) -> list[list[int]]:
    return [
        list(f(images)) for images in (dessin.at_zeros, dessin.at_ones) for f in (list, inverse)
    ]


def _placed_from(first: int, dessin: Dessin, kite: Kite) -> list[np.ndarray]:
    """Return the isometry for each edge."""
    ties, found, neighbours = count(1), dict[int, np.ndarray](), _neighbours(dessin)
    waiting = [(0.0, 0, first, np.eye(2, dtype=complex))]
    while len(found) < dessin.degree:
        _, _, edge, place = heapq.heappop(waiting)
        if edge not in found:
            found[edge] = place
            for images, move in zip(neighbours, kite.moves):
                distance = round(float(abs(_moved(place.dot(move), kite.middle))), 10)
                heapq.heappush(waiting, (distance, next(ties), images[edge], place.dot(move)))
    return [found[edge] for edge in range(dessin.degree)]


def _placed_kites(dessin: Dessin, kite: Kite) -> list[np.ndarray]:
    """The centre is the black vertex from which the others are nearest, among a few."""
    black = [dessin.vertices[i].edge for i in dessin.fibre(ZEROS)]
    choices = (_placed_from(edge, dessin, kite) for edge in black[:: len(black) // _CENTRES + 1])
    return min(choices, key=lambda places: round(sum(np.log(abs(m[0, 0])) for m in places), 6))


def domain_scene(dessin: Dessin) -> tuple[Scene, list[np.ndarray]]:
    """Return the domain, with one letter on the sides that are glued, and the edges in it."""
    check_size(4 * ARC_BYTES * dessin.degree, "the picture of the dessin")
    kite, letters = Kite(dessin), dict[tuple[int, int], str]()
    places, scene = _placed_kites(dessin, kite), Scene(-1.06 - 1.06j, 1.06 + 1.06j)
    scene.add(*(Region(_moved(place, kite.outline).tolist(), _TINT) for place in places))
    scene.add(
        Curve(np.exp(2j * np.pi * np.linspace(0, 1, 200)).tolist(), _PALE, 0.8, is_faint=True)
    )
    for k, (images, move) in enumerate(zip(_neighbours(dessin), kite.moves)):
        for edge, place in enumerate(places):
            own, other = (_moved(m, kite.middle) for m in (place.dot(move), places[images[edge]]))
            if abs(own - other) > 1e-3 * (1 - abs(own)):
                key, side = (k // 2, images[edge] if k % 2 else edge), _moved(place, kite.sides[k])
                letter = letters.setdefault(key, _letter(len(letters)))
                scene.add(Curve(side.tolist(), _GREY, 0.7, "dashed"))
                scene.add(Label([], [], letter, _GREY, 0.8, side=side.tolist()))
    return scene, [_moved(place, kite.edge) for place in places]
