"""The Hecke algebra on homology.

From the cycles and a subgroup of GL2(Z/N), this gives the operators, their eigenspaces, the
Frobenius, and exact q-expansions of weight 2. Start at ``operators``, and then ``splitting``.
"""
