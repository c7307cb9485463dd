"""The divisors of degree 0 on the projective line, and homomorphisms from them.

From a symbol, this gives their presentation, and the modular symbols of any weight with their
operators. The relations of the polygon are formal sums, in ``ArcGenerators``; the coefficients are
in ``representations`` and ``distributions``. Start at ``module``, and then ``hom``.
"""
