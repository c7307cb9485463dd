"""Digests of the default polygons and bases, which users' doctests hold and which never change."""

import hashlib

from sage_farey import ExtendedFareySymbol, NormalizedFareySymbol

from .sage_names import Gamma, Gamma0, Gamma1, GammaH
from .samples import permutation_group, random_permutations


def _random(seeds, degree):
    return [permutation_group(*random_permutations(i, degree + i, odd=i % 3 == 2)) for i in seeds]


FAMILIES = {
    "Gamma0 to 100": lambda: map(Gamma0, range(1, 101)),
    "Gamma0 to 200": lambda: map(Gamma0, range(101, 201)),
    "large Gamma0": lambda: map(Gamma0, (389, 720, 1009, 2048, 2310, 4001)),
    "Gamma1": lambda: map(Gamma1, range(3, 41)),
    "Gamma": lambda: map(Gamma, range(2, 14)),
    "GammaH": lambda: [GammaH(n, [4]) for n in range(15, 66, 2)],
    "random": lambda: _random(range(100), 1),
    "large random": lambda: _random(range(10), 600),
}


def _description(group):
    for symbol in (ExtendedFareySymbol(group), NormalizedFareySymbol(group)):
        yield symbol.vertices(), symbol.pairings(), symbol.cusps()
        for matrices in (symbol.generators(), symbol.gluing_matrices(), symbol.coset_reps()):
            yield list(map(list, matrices))
    homology = symbol.homology()
    if symbol.index() <= 150:
        yield [homology(g) for g in ExtendedFareySymbol(group).generators()]
        yield [x.paths() for x in homology.basis()]
    if symbol.index() <= 24:
        yield [[phi.values() for phi in symbol.divisor_module().hom(k).basis()] for k in (2, 3, 4)]


def digest(family):
    result = hashlib.sha256()
    for group in FAMILIES[family]():
        result.update(repr(list(_description(group))).encode())
    return result.hexdigest()[:32]
