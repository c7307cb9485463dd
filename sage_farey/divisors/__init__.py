"""The divisors of degree 0 on the projective line, and homomorphisms from them.

From a symbol, this gives their presentation, and the modular symbols of any weight with their
operators. Start at ``module``, and then ``hom``.
"""
