"""The rational class of a path between any two cusps, by the theorem of Manin and Drinfeld."""

from __future__ import annotations

from sage.rings.rational_field import QQ

from sage_farey.engine.hecke.operators import HeckeOperators
from sage_farey.engine.topology.cosets.units import good_primes
from sage_farey.engine.topology.cycles.basis import Path, edges_of
from sage_farey.support.aliases import SageMatrix
from sage_farey.support.to_sage import integer_array


def rational_classes(hecke: HeckeOperators, paths: list[Path]) -> SageMatrix:
    """Return for each path the class along which each cusp form has the same integral.

    If a prime's Galois action and diamond fix the ends, ``T_p - p - 1`` closes the path. By Weil's
    bound that operator is invertible on homology.
    """
    cycles, group, cusp_of = hecke.cycles, hecke.group, hecke.cycles.action.cusp_of
    edges = [edges_of(cycles.action, [path]) for path in paths]
    if all(cusp_of(start) == cusp_of(end) for start, end in paths):
        return integer_array(cycles.classes_of_edges(edges)).change_ring(QQ)
    ends = {cusp_of(point): point for path in paths for point in path}

    def fixes_the_ends(prime: int) -> bool:
        diamond = group.diamond(prime)
        return all(
            group.conjugate_cusp(prime, point) == cusp == cusp_of(diamond.act(point))
            for cusp, point in ends.items()
        )

    prime = next(filter(fixes_the_ends, good_primes(group.level)))
    # The table of classes is linear, so it may be used on the open parts of a closed sum.
    closed = hecke.images(prime, edges) - (prime + 1) * cycles.classes_of_edges(edges)
    operator = (integer_array(hecke.at_prime(prime)) - (prime + 1)).change_ring(QQ)
    return operator.solve_left(integer_array(closed).change_ring(QQ), check=False)
