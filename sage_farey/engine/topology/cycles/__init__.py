"""Homology classes in plain arrays.

From a normalized polygon, this gives the coordinates of any closed path in the symplectic basis,
lattices and torsion, and the topology of quotients. Start at ``basis``.
"""
