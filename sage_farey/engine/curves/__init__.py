"""The kinds of curves, which own all that is computed.

A ``RiemannSurface`` is made from a coset action, and a ``Curve`` from that; a ``CurveOverQ`` adds a
subgroup of GL2(Z/N), and a ``Quotient`` a group of automorphisms. Each gives its invariants,
operators, newforms and model, or refuses. Start at ``curve``, also to add a kind.
"""
