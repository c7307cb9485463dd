"""The newforms of a curve over Q.

From a splitting of homology by ``hecke``, this gives each Galois orbit with its level, eigenvalues
and signs. Start at ``orbit``.
"""
